"""A file as bytes, as text or as cells, each made when a reader first asks for it."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from ..errors import InputError
from .limits import byte_limit, check_size
from .options import Options
from .text import delimited, excel
from .text.decoding import decode
from .text.grid import Sheet
from .text.json_text import as_lines, parse_json
from .text.matrix_layout import Parts, parts_of_matrix

_CHUNK = 1 << 24  # bytes that are read between two checks of the size
_TRUSTED = 1 << 28  # larger unpacked data are first measured, so that a bomb fills no memory
_HEAD = 1024  # bytes, which hold every format's magic number
_PACKINGS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d(1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
ZIP = b"PK\x03\x04"


class Source:
    """Each form lets go of the one that it was made from, so a large file is held only once."""

    def __init__(self, path: Path, options: Options, with_properties: bool = False) -> None:
        self.path, self.options, self.with_properties = path, options, with_properties
        self.name = re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())

    @cached_property
    def data(self) -> bytes:
        return read_bytes(self.path, self.options)

    @cached_property
    def head(self) -> bytes:
        if "data" not in vars(self) and self.path.is_file():  # a pipe can be read only once
            with suppress(OSError), open(self.path, "rb") as file:
                if packing_of(start := file.read(_HEAD)) is None:
                    check_size(self.path.stat().st_size, self.options)
                    return start
        return self.data[:_HEAD]

    @cached_property
    def zip_entries(self) -> list[str] | None:
        """None unless this is a sound zip archive."""
        if self.head.startswith(ZIP):
            with suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(self.data)) as archive:
                return archive.namelist()
        return None

    @cached_property
    def text(self) -> str:
        if self.head.startswith(ZIP):
            raise InputError("this is a workbook or an archive, and that format is text")
        text = decode(self.data, self.options.encoding)
        del self.data
        return text

    @cached_property
    def json(self) -> Any:
        value = parse_json(self.text, self.options)
        return as_lines(value) if self.name.endswith((".jsonl", ".ndjson")) else value

    @cached_property
    def sheet(self) -> Sheet:
        if self.head.startswith(ZIP):
            return excel.to_sheet(self.data, self.options)
        sheet = delimited.to_sheet(self.text, self.options)
        del self.text
        return sheet

    @cached_property
    def matrix_parts(self) -> Parts:
        return parts_of_matrix(self.sheet, self.options)

    def lines(self, comment: str) -> Iterator[tuple[int, str]]:
        """The number and the stripped text of each line that is no comment and not blank."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if (line := line.strip()) and line[0] not in comment:
                yield number, line


def read_bytes(path: Path, options: Options) -> bytes:
    """The file's bytes, unpacked if it is compressed, whatever its name."""
    try:
        check_size(path.stat().st_size, options)
        with open(path, "rb") as file:
            data = b"".join(_chunks(file, options))
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}") from None
    if (packing := packing_of(data)) is None:
        return data
    name, unpack = packing
    try:
        with unpack(io.BytesIO(data)) as file:
            start: bytes = file.read(int(min(_TRUSTED, byte_limit(options) + 1)))
            check_size(len(start), options)
            if not file.read(1):
                return start
            file.seek(0)
            size = unpacked_size(file, options)
            file.seek(0)
            return bytes(file.read(size))
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"the {name} data are damaged: {error}") from None


def packing_of(start: bytes) -> tuple[str, Callable[..., Any]] | None:
    """The name of the compression that these bytes start, and what opens it."""
    found = (
        (name, unpack) for name, (magic, unpack) in _PACKINGS.items() if re.match(magic, start)
    )
    return next(found, None)


def read_text(path: Path, options: Options) -> str:
    return decode(read_bytes(path, options), options.encoding)


def unpacked_size(file: Any, options: Options) -> int:
    """Nothing is kept in memory, and a file beyond the limit is refused."""
    return sum(map(len, _chunks(file, options)))


def _chunks(file: Any, options: Options) -> Iterator[bytes]:
    size = 0
    while chunk := file.read(_CHUNK):
        size += len(chunk)
        check_size(size, options)
        yield chunk
