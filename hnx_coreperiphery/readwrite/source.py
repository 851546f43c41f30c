"""From a path to bytes, and from bytes to text. Every reader comes in through here."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..checks import check_limit
from ..errors import InputError, LimitError, warn
from .options import Options

_CHUNK = 1 << 24
_TRUSTED = 1 << 28  # unpacked data beyond this is measured before it is kept
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is the start of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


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


def decode(data: bytes, encoding: str | None) -> str:
    """Text in which every line ends in one line feed, with no byte-order mark."""
    declared = encoding or _declared_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeDecodeError as error:
        line = line_at(_unify(data[: error.start].decode(declared or "utf-8", "replace")), None)
        # Some valid UTF-8 beside the bad bytes means damage, or two files joined.
        if declared or not data.decode("utf-8", "ignore").isascii():
            raise InputError(
                f"line {line} is not valid {declared or 'UTF-8'}; if the file is not damaged, "
                "pass encoding="
            ) from None
        text = decode(data, "cp1252")
        warn(
            f"line {line} is not UTF-8, so the file is read as Windows-1252; if names look wrong, "
            "pass encoding="
        )
    text = _unify(text)
    if "\0" in text:
        raise InputError(
            f"line {line_at(text, text.index(chr(0)))} holds a zero byte: the file is not text, "
            "is damaged, or needs encoding="
        )
    return text


def line_at(text: str, position: int | None) -> int:
    return text.count("\n", 0, position) + 1


def _unify(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Joined files have marks inside, and DOS ends a file with Ctrl-Z.
    return text.replace("\ufeff", "").removesuffix("\x1a")


def _declared_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero bytes of its line ends and plain letters.
    start = data[:4096]
    if re.search(rb"\0[\t-~]|[\t-~]\0", start) and len(data) % 2 == 0:
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) > max(len(start) / 20, 4 * min(even, odd), 1):
            return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _chunks(file: Any, options: Options) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        check_size(size, options)
        yield chunk
