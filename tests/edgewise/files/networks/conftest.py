import pytest

from algorithms.errors import InputError
from edgewise.files.loading import load


@pytest.fixture
def routed(tmp_path):
    """Loads a table of demands with networks, given as {file name: text or bytes}."""

    def routed(table, files, **options):
        for name, content in {"demands.csv": table, **files}.items():
            (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return load(tmp_path / "demands.csv", networks=[tmp_path / name for name in files], **options)

    return routed


@pytest.fixture
def refusal(routed):
    def refusal(table, files, **options):
        with pytest.raises(InputError) as caught:
            routed(table, files, **options)
        return str(caught.value)

    return refusal
