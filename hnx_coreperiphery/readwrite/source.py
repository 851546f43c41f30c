"""A file as bytes, as text or as JSON, each made when a reader first asks for it."""

import bz2
import codecs
import gzip
import io
import json
import lzma
import re
from collections import Counter
from collections.abc import Callable, Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from .._support.choices import FORMATS
from .._support.printing import keyword, passing
from ..errors import InputError, LimitError
from ..tables.reading import normal_form
from .options import Options, byte_limit, check_brackets, check_size, unreadable_as

_CHUNK = 1 << 24  # bytes that are read between two checks of the size
_TRUSTED = 1 << 28  # larger unpacked data are first measured, so that a bomb fills no memory
HEAD = 1 << 16  # bytes, which hold every format's signature
_NEXT_VALUE = re.compile(r"\s*(?=\S)")
PACKINGS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
}


class Source:
    """`raw` may be given, for a part of the file."""

    def __init__(self, path: Path, options: Options, raw: bytes | None = None) -> None:
        self.path, self.options = path, options
        self.name = re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())
        if raw is not None:
            self.raw = raw

    @cached_property
    def raw(self) -> bytes:
        """Unpacked, if it is compressed, whatever its name."""
        try:
            check_size(self.path.stat().st_size, self.options)
            with open(self.path, "rb") as file:  # a pipe does not know its size
                data = file.read() if self.path.is_file() else b"".join(self._chunks(file))
        except OSError as error:
            raise InputError(f"cannot read the file: {error.strerror}") from None
        unpack = next((own for magic, own in PACKINGS.items() if re.match(magic, data)), None)
        if unpack is None:
            return data
        with unreadable_as("compressed file"), unpack(io.BytesIO(data)) as file:
            start: bytes = file.read(int(min(_TRUSTED, byte_limit(self.options) + 1)))
            check_size(len(start), self.options)
            if not file.read(1):
                return start
            file.seek(0)
            size = sum(map(len, self._chunks(file)))
            file.seek(0)
            return bytes(file.read(size))

    @cached_property
    def encoding(self) -> str:
        """That of the options, or else the form of Unicode that the first bytes give."""
        name = self.options.encoding or json.detect_encoding(self.raw)
        try:
            "".encode(name)
        except (LookupError, TypeError, ValueError):
            raise InputError(f"{keyword('encoding')} is {name!r}, which is unknown") from None
        return codecs.lookup(name).name

    @cached_property
    def data(self) -> bytes:
        """The text in UTF-8, with plain line ends. Arrow checks those bytes as it splits them."""
        data = self.raw
        if not self.encoding.startswith("utf-8"):
            data = self.decoded(data, self.encoding).encode("utf-8", "replace")
        if b"\0\0\0" in data[:HEAD]:
            raise unknown_format()
        data = data.removeprefix(codecs.BOM_UTF8)
        return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data

    @cached_property
    def head(self) -> str:
        """The first whole lines."""
        end = self.data.find(b"\n", HEAD)
        return self.decoded(self.data[: end + 1] if end >= 0 else self.data)

    @cached_property
    def text(self) -> str:
        return normal_form(self.decoded(self.data))

    @cached_property
    def json(self) -> Any:
        """JSON Lines give a list."""
        check_brackets(self.data, "JSON", self.options)
        value = _parsed(self.text)
        if "\\u" in self.text:  # escapes hide characters from `normal_form`
            plain = json.dumps(value, ensure_ascii=False)
            value = value if normal_form(plain) == plain else _parsed(normal_form(plain))
        is_one_record = isinstance(value, dict) and "incidences" not in value
        return [value] if is_one_record and self.name.endswith((".jsonl", ".ndjson")) else value

    def decoded(self, data: bytes, encoding: str = "utf-8") -> str:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError as error:
            if b"\0" in data[:HEAD] and encoding == "utf-8":
                raise unknown_format() from None
            line = 1 + data.count(b"\n", 0, error.start)
            raise InputError(
                f"line {line} is not {encoding.upper()}: pass {passing(encoding=...)} with the "
                "file's code page, such as 'cp1252' (Western Europe), 'cp1250' (Central Europe), "
                "'cp1251' (Cyrillic), 'mac_roman', 'shift_jis' or 'gb18030'"
            ) from None

    def lines(self, comment: str) -> Iterator[tuple[int, str]]:
        """The number and the stripped text of each line that is no comment and not blank."""
        for number, line in enumerate(self.text.split("\n"), 1):
            if (line := line.strip()) and line[0] not in comment:
                yield number, line

    def release(self) -> None:
        """Let go of the bytes, once a large file has been split."""
        for name in ("raw", "data"):
            vars(self).pop(name, None)

    def _chunks(self, file: Any) -> Iterator[bytes]:
        size = 0
        while chunk := file.read(_CHUNK):
            size += len(chunk)
            check_size(size, self.options)
            yield chunk


def unknown_format() -> InputError:
    return InputError(
        "this kind of file is not read. Save it as a table, in CSV, Excel, Parquet or JSON, or "
        f"unpack it if it is an archive. The formats are {', '.join(FORMATS)}"
    )


def read_text(path: Path, options: Options) -> str:
    return Source(path, options).text


def _parsed(text: str) -> Any:
    # The hook doubles the time, and the many records of HIF have keys that are no data.
    is_hif = text.count('"incidences"') == 1
    decoder = json.JSONDecoder(object_pairs_hook=None if is_hif else _each_key_once)
    values: list[Any] = []
    end = 0
    try:
        while start := _NEXT_VALUE.match(text, end):
            if values and "\n" not in start[0]:
                raise json.JSONDecodeError("Extra data", text, end)
            value, end = decoder.raw_decode(text, start.end())
            values.append(value)
    except json.JSONDecodeError as error:
        raise InputError(
            f"line {error.lineno}, column {error.colno}, is not valid JSON: {error.msg}. If the "
            f"file is not JSON, pass {passing(format=...)}, or {passing(node_sep=',')} for lists"
        ) from None
    except RecursionError:
        raise LimitError("the JSON is nested deeper than Python can parse") from None
    except ValueError as error:
        raise InputError(str(error)) from None
    return values[0] if len(values) == 1 else values


def _each_key_once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):  # JSON readers would keep the last in silence
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the object that starts {str(pairs)[:60]} has the key {key!r} twice")
    return record
