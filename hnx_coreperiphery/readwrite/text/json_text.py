"""JSON, parsed within the limits and without losing a repeated key."""

import json
from collections import Counter
from typing import Any

from ..._support.keywords import passing
from ...errors import InputError, LimitError
from ..limits import check_brackets
from ..options import Options

STRING = r'"[^"\\]*(?:\\.[^"\\]*)*"?'


def parse_json(text: str, options: Options) -> Any:
    check_brackets(text, STRING, "JSON", options)
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        first = text[: error.pos].lstrip()  # the first value, and the blanks after it
        if error.msg == "Extra data" and "\n" in first and "\n" not in first.rstrip():
            return _lines(text)
        raise InputError(
            f"line {error.lineno}, column {error.colno}, is not valid JSON: {error.msg}. If the "
            f"file is not JSON, pass {passing(format=...)}"
        ) from None
    except RecursionError:
        raise LimitError("the JSON is nested deeper than Python can parse") from None
    except ValueError as error:
        raise InputError(str(error)) from None


def as_lines(value: Any) -> Any:
    """A file of JSON Lines that has only one line parses as that line's record, or its list."""
    if isinstance(value, dict):
        is_document = {"incidences", "edge-dict", "reactions", "links"} & value.keys()
        return value if is_document else [value]
    is_flat = isinstance(value, list) and not any(isinstance(item, dict | list) for item in value)
    return [value] if is_flat and value else value


def _lines(text: str) -> list[Any]:
    """JSON Lines, as one list."""
    values = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            values += [json.loads(line, object_pairs_hook=_without_repeats)] if line.strip() else []
        except ValueError as error:
            raise InputError(
                f"line {number} is not valid JSON: {getattr(error, 'msg', error)}"
            ) from None
    return values


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):  # JSON readers would keep the last in silence
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the object that starts {str(pairs)[:60]} has the key {key!r} twice")
    return record
