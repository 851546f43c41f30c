"""From a path to bytes or text. Every reader comes in through here."""

import gzip
import io
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._support.checks import check_limit
from ..errors import InputError, LimitError
from .options import Options
from .text.decoding import decode

_CHUNK = 1 << 24
_TRUSTED = 1 << 28  # unpacked data beyond this is measured before it is kept


def read_bytes(path: Path, options: Options) -> bytes:
    """The file's bytes, unpacked if it is gzipped, whatever its name."""
    try:
        check_size(path.stat().st_size, options)
        with open(path, "rb") as file:
            data = b"".join(_chunks(file, options))
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            start = file.read(int(min(_TRUSTED, check_limit("max_bytes", options.max_bytes) + 1)))
            check_size(len(start), options)
            if not file.read(1):
                return start
            file.seek(0)
            size = sum(map(len, _chunks(file, options)))
            file.seek(0)
            return file.read(size)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"the gzip data are damaged: {error}") from None


def check_size(size: int, options: Options) -> None:
    limit = check_limit("max_bytes", options.max_bytes)
    if size > limit:
        raise LimitError(f"unpacked, the file is larger than max_bytes = {limit:,.0f}")


def read_text(path: Path, options: Options) -> str:
    return decode(read_bytes(path, options), options.encoding)


def _chunks(file: Any, options: Options) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        check_size(size, options)
        yield chunk
