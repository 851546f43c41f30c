"""What a cell's text suggests: a value, a list of labels, or the name of a kind of column."""

import re
from collections.abc import Mapping, Sequence


def _names(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?i)({words.replace(' ', '|')})s?[ _.-]?(id|name|\d+)?")


NUMBER = re.compile(r"(?i)[-+]?(\d+([.,]\d*)*|\.\d+)(e[-+]?\d+)?")
VALUE = re.compile(r"(?i)[-+]?[\d.,]+(e[-+]?\d+)?|n/?a|nan|null|none|true|false")
DATE = re.compile(r"(\d{4}([-/])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4})([T ]\d.*)?")

# These alone make a header. The wider lists below need other evidence too.
COLUMN_WORD = _names(
    "(hyper)?edge node vertex member group weight source target from to src dst id"
)
WEIGHT_WORD = re.compile("(?i)weights?|values?|counts?|strength|frequency|freq|w|n")
MAIL_WORD = _names("from to cc bcc sender recipient receiver")
NODE_WORD = _names(
    "node vertex member author au person people user actor character player student employee "
    "director participant attendee gene protein item product ingredient tag keyword word who name"
)
EDGE_WORD = _names(
    "(hyper)?edge group team event meeting paper article title doi eid movie film scene order "
    "basket transaction recipe committee board company club project session pathway disease set"
)
_OTHER_WORD = _names("date time timestamp year note comment type label category subject role")
KNOWN_WORDS = (COLUMN_WORD, WEIGHT_WORD, MAIL_WORD, NODE_WORD, EDGE_WORD, _OTHER_WORD)

_ITEM = r"""(?:"[^"]*"|(?!{0}).)+"""


def is_known(name: str) -> bool:
    return len(name) > 1 and any(words.fullmatch(name) for words in KNOWN_WORDS)


def split_cell(text: str, separator: str) -> list[str]:
    """The labels in a cell. Quotes shield a separator, and a list as Python prints it is undone."""
    if re.fullmatch(r"""(?s)[({[]\s*((['"]).*['"],?|[\d\s,.-]*)\s*[])}]""", text):
        items = re.findall(r"""'([^']*)'|"([^"]*)"|([^\s,]+)""", text[1:-1])
        return [label for item in items if (label := "".join(item).strip())]
    if '"' in text:
        parts = re.findall(
            f"(?s)({_ITEM.format(re.escape(separator))})(?:{re.escape(separator)}|$)", text
        )
    else:
        parts = text.split(None if separator == " " else separator)
    labels = (
        re.sub(r'^"([^"]*)"$', r"\1", part.strip()) if '"' in part else part.strip()
        for part in parts
    )
    return [label for label in labels if label]


def list_mark(cells: Sequence[str]) -> str | None:
    """The mark that seems to separate several labels inside these cells."""
    joined = "".join(cells)
    for mark in ";|":
        if mark in joined:
            return mark
    if "," not in joined:
        return None
    # "Lee, Al" is one name. In a list, items come again, alone or in cells of another length.
    lists = [split_cell(cell, ",") for cell in dict.fromkeys(cells)]
    lengths: dict[str, set[int]] = {}
    for items in lists:
        for item in items:
            lengths.setdefault(item, set()).add(len(items))
    recurring = sum(len(seen) > 1 for seen in lengths.values())
    addresses = any(cell.count("@") > 1 for cell in cells)
    return "," if addresses or recurring > max(len(lengths) / 20, 0) else None


def mixing_columns(columns: Mapping[int, Sequence[str]]) -> list[int]:
    """Those that share labels, as columns of members do.

    Of several such groups it is the one with the most labels: people, not their classes.
    """
    groups: list[tuple[set[str], list[int]]] = []
    for at, cells in columns.items():
        labels, positions = set(cells), [at]
        for met in [group for group in groups if group[0] & labels]:
            groups.remove(met)
            labels, positions = labels | met[0], positions + met[1]
        groups.append((labels, positions))
    shared = [(len(labels), sorted(own)) for labels, own in groups if len(own) > 1]
    return max(shared, default=(0, []))[1]
