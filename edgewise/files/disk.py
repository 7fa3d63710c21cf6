"""Reads files within the limit on size, and writes them whole or not at all."""

import codecs
import io
import os
import secrets
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TypeAlias

from algorithms.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MOST_BYTES = 256 * 2**20
# The most rows of a table, entries of a JSON list, or vertices and edges of a network.
MOST_RECORDS = 5_000_000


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
            content = None if os.fstat(file.fileno()).st_size > MOST_BYTES else read_at_most(file, MOST_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    if content is None or len(content) > MOST_BYTES:
        raise InputError(f"it is larger than the limit of {MOST_BYTES // 2**20} MB; split the problem")
    return content


def read_at_most(file: io.BufferedIOBase, size: int) -> bytes:
    """Read a stream of unknown length. In pieces, since one large read would reserve all of `size` at once."""
    content = io.BytesIO()
    while piece := file.read(min(2**20, size - content.tell())):
        content.write(piece)
    return content.getvalue()


def check_writable(path: PathLike) -> None:
    """Refuse a path that cannot be written now, before any long work depends on it."""
    given = Path(path)
    with _as_input_error(path):
        if _open_descriptor(path) is not None:
            return
        if given.is_dir():
            raise InputError(f"{path}: cannot be written: it is a folder; name a file")
        if given.exists() and not os.access(given, os.W_OK):
            raise InputError(f"{path}: cannot be written: permission denied")
        if given.exists() and not given.is_file():
            return
        target = Path(os.path.realpath(given))
        if not target.parent.is_dir():
            folder = target.parent if given.is_symlink() else given.parent
            raise InputError(f"{path}: cannot be written: the folder {folder} does not exist; make it first")
    # Even a file that exists is replaced by a new one, and only a trial shows that its folder takes one.
    try:
        with tempfile.TemporaryFile(dir=target.parent, buffering=0) as trial:
            trial.write(b"\n")
    except OSError as error:
        raise InputError(f"{path}: cannot be written: its folder takes no new file ({error.strerror})") from None


def write_whole(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    """Replace the file with this text, or leave it as it was."""
    with writing_whole(path, encoding) as write:
        write(text)


@contextmanager
def writing_whole(path: PathLike, encoding: str = "utf-8") -> Iterator[Callable[..., None]]:
    """Gives a function that adds text to the file. Until the block has ended well, what was there stays.

    The text gathers in a file with no name, so even a process that is killed leaves nothing behind. With `amend`
    the text overwrites the file's beginning instead, unless that has already gone down a pipe.
    """
    check_writable(path)
    descriptor = _open_descriptor(path)
    # Renaming over a device, a pipe or a redirected stream would replace it.
    direct = descriptor is not None or (Path(path).exists() and not Path(path).is_file())
    target = Path(os.path.realpath(path))
    with _as_input_error(path):
        if descriptor is not None:
            for stream in filter(None, (sys.__stdout__, sys.__stderr__)):
                stream.flush()
        place = path if descriptor is None else os.dup(descriptor)
        draft = open(place, "wb") if direct else tempfile.TemporaryFile(dir=target.parent)  # noqa: SIM115
    encode = codecs.getincrementalencoder(encoding)().encode

    def write(text: str, amend: bool = False) -> None:
        try:
            if not amend:
                draft.write(encode(text))
            elif not direct:
                draft.seek(0)
                draft.write(encode(text))
                draft.seek(0, os.SEEK_END)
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


def _open_descriptor(path: PathLike) -> int | None:
    """The descriptor that this process already has for the file, as for /dev/stdout or /dev/fd/3.

    Writing through it keeps its position, so that `>> log` appends. Opening the file again would empty it.
    """
    given = Path(path)
    numbered = [int(given.name)] if given.parent.name == "fd" and given.name.isdecimal() else []
    for descriptor in (*numbered, 1, 2):
        with suppress(OSError, OverflowError):
            if os.path.samestat(os.stat(path), os.fstat(descriptor)):
                return descriptor
    return None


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
