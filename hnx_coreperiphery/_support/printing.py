"""Labels, tables and the names of arguments, as messages and results show them."""

from __future__ import annotations

import html
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd

# Controls, line separators, marks that reverse the text's direction, and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_LONGEST_LABEL = 60  # characters; this leaves room for other columns on a terminal's line
_KEPT_END = 15  # characters; long labels, such as paths and links, often differ only there
_SHORTER_FLAGS = {"n_samples": "samples", "n_threads": "threads"}
# Not a context variable, since the command's threads write messages too.
_in_command = False
_advised: ContextVar[set[str] | None] = ContextVar("advised", default=None)


def printable(value: Any) -> str:
    """The text of a label or message, with whatever could steer a terminal escaped."""
    return _UNPRINTABLE.sub(lambda match: ascii(match.group())[1:-1], str(value))


def brief(label: Any) -> str:
    """As `printable`, with the middle of a very long label left out."""
    text = printable(label)
    if len(text) <= _LONGEST_LABEL:
        return text
    return f"{text[: _LONGEST_LABEL - _KEPT_END - 1]}…{text[-_KEPT_END:]}"


def as_text(table: pd.DataFrame, number: str = "{:#.6g}") -> str:
    """The columns, aligned for a terminal: numbers to the right and labels to the left."""
    columns = []
    for name, values in table.items():
        write: Callable[[Any], str] = printable
        if values.dtype.kind == "f":
            write = number.format
        elif name in ("node", "name"):
            write = brief
        pairs = zip(values, values.isna(), strict=True)
        cells = [printable(name), *("-" if missing else write(value) for value, missing in pairs)]
        align = str.rjust if values.dtype.kind in "iuf" else str.ljust
        width = min(max(map(len, cells)), _LONGEST_LABEL)  # one long list does not widen every row
        columns.append([align(cell, width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def percent(share: float) -> str:
    """A share that is not quite none or all is never rounded to those."""
    if 0 < share < 0.005 or 0.995 <= share < 1:
        return f"{min(max(share, 0.001), 0.999):.1%}"
    return f"{share:.0%}"


def in_hundredths(number: float) -> str:
    """With two decimals, and never as "-0.00"."""
    return f"{round(number, 2) + 0.0:.2f}"


def counted(number: int, thing: str, things: str = "") -> str:
    """Such as "1 node" or "2,000 nodes"."""
    if number == 1:
        return f"1 {thing}"
    return f"{number:,} {things or thing + 's'}"


def span(low: float, high: float, thing: str) -> str:
    """Such as "2 to 5 nodes", or "1 node"."""
    upper = counted(int(high), thing)
    return upper if low == high else f"{low:,} to {upper}"


def left_out(count: int, thing: str, things: str = "") -> str:
    """A note such as "2 comment lines are left out.", or nothing for none."""
    what = counted(count, f"{thing} is", f"{things or thing + 's'} are")
    return f"{what} left out." if count else ""


def lone_edges_left_out(count: int) -> str:
    return left_out(count, "edge of one node", "edges of one node")


def the_edges(count: int, are_all: bool) -> str:
    """Words for the distinct edges that a share is of. A stored result may lack their `count`."""
    if are_all:
        return "the edges"
    return f"the {counted(count, 'distinct edge')}" if count else "the distinct edges"


def listing(labels: Sequence[Any], total: int, names: Mapping[Any, str] | None = None) -> str:
    """The first few of `total` nodes, by name if they have one."""
    more = f" and {total - len(labels):,} more" if total > len(labels) else ""
    shown = list(map(brief, told_apart(labels, names)))
    return ("; " if any("," in text for text in shown) else ", ").join(shown) + more


def told_apart(labels: Iterable[Any], names: Mapping[Any, Any] | None) -> list[Any]:
    """Each node's name, with its label too if another of them has the same name."""
    if not names:
        return list(labels)
    pairs = [(label, names.get(label, label)) for label in labels]
    counts = Counter(str(name) for _, name in pairs)
    return [
        f"{name} ({label})" if counts[str(name)] > 1 and name is not label else name
        for label, name in pairs
    ]


def as_repr(sentence: str, table: pd.DataFrame, number: str, left_out: int = 0) -> str:
    """How a result shows in a terminal."""
    more = f"\n... and {left_out:,} more" if left_out > 0 else ""
    return f"{sentence}\n\n{as_text(table.reset_index(), number)}{more}"


def as_html(sentence: str, table: pd.DataFrame, left_out: int = 0) -> str:
    """How a result shows in a notebook."""
    table = table.reset_index()
    texts = {
        name: column.map(printable) for name, column in table.items() if column.dtype.kind == "O"
    }
    table = table.assign(**texts).rename(columns=printable)
    rows = table.to_html(index=False, na_rep="-") if len(table) else ""
    more = f"<p>and {left_out:,} more</p>" if left_out > 0 else ""
    # The class keeps a notebook from reading "$" in a label as mathematics.
    body = f"<p>{html.escape(sentence)}</p>{rows}{more}"
    return f'<div class="tex2jax_ignore mathjax_ignore">{body}</div>'


def with_names(table: pd.DataFrame, names: Mapping[Any, str] | None) -> pd.DataFrame:
    """A table by node, with the nodes' names as a last column if they have any."""
    if not names:
        return table
    import pandas as pd

    # As objects, or else pandas 3 would make NaN of a missing name.
    return table.assign(
        name=pd.Series(list(map(names.get, table.index)), table.index, dtype=object)
    )


def moment(time: Any) -> str:
    """A number or a date, without a time of day that says nothing."""
    return f"{time:.12g}" if isinstance(time, float) else re.sub(r" 00:00:00.*", "", str(time))


# How a message names an argument: as a keyword in Python, and as a flag in the command.
#
# The choice is made as the message is written, so nothing reads a message back, and the user's own
# names in it are never touched.


@contextmanager
def advising_flags() -> Iterator[None]:
    """For the command, while it runs."""
    global _in_command
    before, _in_command = _in_command, True
    try:
        yield
    finally:
        _in_command = before


@contextmanager
def advised_arguments() -> Iterator[set[str]]:
    """Collect the names of the arguments that this thread's messages advise."""
    names: set[str] = set()
    token = _advised.set(names)
    try:
        yield names
    finally:
        _advised.reset(token)


def python_or_command(in_python: str, in_command: str) -> str:
    return in_command if _in_command else in_python


def keyword(name: str) -> str:
    """An argument as the subject of a sentence: ``max_bytes``, or ``--max-bytes``."""
    return python_or_command(name, "--" + _SHORTER_FLAGS.get(name, name).replace("_", "-"))


def passing(**arguments: Any) -> str:
    """What to type, such as ``format='table'`` or ``--format 'table'``.

    A value of ``...`` is left for the user to fill in.
    """
    if (advised := _advised.get()) is not None:
        advised.update(arguments)
    if not _in_command:
        return " and ".join(
            f"{name}=" if value is ... else f"{name}={value!r}" for name, value in arguments.items()
        )
    # With no "and" between them, complete flags can be pasted as they stand.
    joiner = " and " if ... in arguments.values() else " "
    return joiner.join(_flag(name, value) for name, value in arguments.items())


def _flag(name: str, value: Any) -> str:
    if value is ... or value is True:
        return keyword(name)
    if value is False:
        return keyword(f"no_{name}")
    values = value if isinstance(value, list) else [value]
    return " ".join(f"{keyword(name)} {item!r}" for item in values)
