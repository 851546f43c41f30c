"""From bytes to text."""

import codecs
import re

from ..._support.keywords import passing
from ...errors import InputError, warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark is the start of this one
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


def decode(data: bytes, encoding: str | None) -> str:
    """Text in which every line ends in one line feed, with no byte-order mark."""
    declared = encoding or _declared_encoding(data)
    try:
        text = data.decode(declared or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"unknown encoding {declared!r}") from None
    except UnicodeDecodeError as error:
        line = line_at(_unify(data[: error.start].decode(declared or "utf-8", "replace")), None)
        # Some valid UTF-8 beside the bad bytes means damage, or two files joined.
        if declared or not data.decode("utf-8", "ignore").isascii():
            raise InputError(
                f"line {line} is not valid {declared or 'UTF-8'}; if the file is not damaged, "
                f"pass {passing(encoding=...)}"
            ) from None
        text = decode(data, "cp1252")
        warn(
            f"line {line} is not UTF-8, so the file is read as Windows-1252; if names look wrong, "
            f"pass {passing(encoding=...)}"
        )
    text = _unify(text)
    if "\0" in text:
        raise InputError(
            f"line {line_at(text, text.index(chr(0)))} holds a zero byte: the file is not text, "
            f"is damaged, or needs {passing(encoding=...)}"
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
        # Stray zero bytes are few, and fall on both sides. Those of UTF-16 are many, and on one.
        if max(even, odd) > max(len(start) / 20, 4 * min(even, odd), 1):
            return "utf-16-be" if even > odd else "utf-16-le"
    stated = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""", start)
    # Text in which the declaration can be read as it stands is no UTF-16, whatever it says.
    if stated and not stated[1].lower().startswith(b"utf-16"):
        return stated[1].decode()
    return None
