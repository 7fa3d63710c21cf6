"""Reads files within the limit on size, and writes them whole or not at all."""

import codecs
import os
import secrets
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TypeAlias

from algorithms.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MOST_BYTES = 256 * 2**20


@contextmanager
def naming(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of any complaint about its content."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_bytes(path: PathLike) -> bytes:
    """The file's content, if it is within the limit on size."""
    try:
        with open(path, "rb") as file:
            # A pipe or a device reports no size, so the read is bounded too.
            content = None if os.fstat(file.fileno()).st_size > MOST_BYTES else file.read(MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    if content is None or len(content) > MOST_BYTES:
        raise InputError(f"it is larger than the limit of {MOST_BYTES // 2**20} MB; split the problem")
    return content


def check_writable(path: PathLike) -> None:
    """Refuse a path that cannot be written now, before any long work depends on it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{path}: cannot be written: it is a folder; name a file")
    if not target.parent.is_dir():
        raise InputError(f"{path}: cannot be written: the folder {target.parent} does not exist; make it first")
    if not os.access(target if target.exists() else target.parent, os.W_OK):
        raise InputError(f"{path}: cannot be written: permission denied")


def write_whole(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    """Replace the file with this text, or leave it as it was."""
    with writing_whole(path, encoding) as write:
        write(text)


@contextmanager
def writing_whole(path: PathLike, encoding: str = "utf-8") -> Iterator[Callable[[str], None]]:
    """Gives a function that adds text to the file. Until the block has ended well, what was there stays.

    The text gathers in a file with no name, so even a process that is killed leaves nothing behind.
    """
    check_writable(path)
    # Renaming over a device or a pipe would replace it.
    direct = Path(path).exists() and not Path(path).is_file()
    target = Path(path) if direct else Path(path).resolve()
    with _as_input_error(path):
        draft = open(target, "wb") if direct else tempfile.TemporaryFile(dir=target.parent)  # noqa: SIM115
    encode = codecs.getincrementalencoder(encoding)().encode

    def write(text: str) -> None:
        try:
            draft.write(encode(text))
        except OSError as error:
            raise _unwritable(path, error) from None

    try:
        yield write
        with _as_input_error(path):
            draft.flush()
            if not direct:
                _publish(draft, target)
    finally:
        with suppress(OSError):
            draft.close()


def _publish(draft: IO[bytes], target: Path) -> None:
    named = target.with_name(f".{target.name[:100]}.{secrets.token_hex(4)}.part")
    try:
        draft.seek(0)
        with open(named, "wb") as copy:
            if target.exists():
                shutil.copymode(target, named)
            shutil.copyfileobj(draft, copy)
        named.replace(target)
    finally:
        named.unlink(missing_ok=True)


@contextmanager
def _as_input_error(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise _unwritable(path, error) from None


def _unwritable(path: PathLike, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror or error}")
