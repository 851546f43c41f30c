"""What a text suggests: the kind of a cell, or what a column of that name holds."""

import re
from collections.abc import Mapping, Sequence


def _names(words: str) -> re.Pattern[str]:
    """A pattern for any of these words as a column's name: "Node", "nodes", "node_id", "node2"."""
    return re.compile(rf"(?i)({words.replace(' ', '|')})s?[ _.-]?(id|name|\d+)?")


NUMBER = re.compile(r"(?i)[-+]?(\d+([.,]\d*)*|\.\d+)(e[-+]?\d+)?")
VALUE = re.compile(r"(?i)[-+]?[\d.,]+(e[-+]?\d+)?|n/?a|nan|null|none|true|false")
MISSING = re.compile(r"(?i)#?n[/.]?[ad]\.?|nan|null|none|<na>|[?.]")
DATE = re.compile(r"(\d{4}([-/])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d{4}|\d\d?/\d\d?/\d\d)([T ]\d.*)?")
_KINDS = {
    "whole numbers": r"[-+]?\d+",
    "dates": rf"{DATE.pattern}|\d\d?:\d\d.{{0,12}}|\d\d?[- ][A-Z][a-z]{{2}}[- ]\d+",
    "decimals": r"[-+$€£]?(\d+([.,]\d*)*|\.\d+)([eE][-+]?\d+|%)?",
    "flags": r"(?i)true|false|yes|no",
    "links": r"\w+://\S+|10\.\d{4,}/\S+",
    "lists": r"(?s).*[^;|][;|]+[^;|].*",
    "prose": r"(?s)(\S+\s+){6}.*",
}
_KIND_PATTERNS = {kind: re.compile(pattern) for kind, pattern in _KINDS.items()}

# A row of these words is a header. The lists below hold words that could also be labels, so a row
# of those needs other evidence too.
COLUMN_WORD = _names(
    "(hyper)?edge node vertex member group weight source target from to src dst id"
)
WEIGHT_WORD = re.compile("(?i)weights?|values?|counts?|strength|frequency|freq|w|n")
END_WORD = _names("from to cc bcc sender recipient receiver tail head substrate product")
PERSON_WORD = _names(
    "node vertex member author authorship au af creator inventor person people user actor cast "
    "character player student employee director participant attendee who"
)
NODE_WORD = _names(
    f"({PERSON_WORD.pattern.removeprefix('(?i)')}) "
    "gene protein item product sku ingredient tag keyword word name"
)
TOPIC_WORD = _names("tag keyword")
EDGE_WORD = _names(
    "(hyper)?edge group team event meeting paper article title doi eid movie film scene order "
    "basket transaction recipe committee board company club project session pathway disease set "
    "invoice receipt bill cart ticket"
)
OTHER_WORD = _names(
    "date time timestamp year month day note comment type label category subject role quantity "
    "qty price amount total rating score age country language status volume issue page affiliation"
)
PLACE_WORD = _names(
    "country countries reporter partner exporter importer origin destination dest donor recipient"
)
_TIME_OR_ID_WORD = re.compile(
    "(?i)t|ts|(date)?time|timestamp|date|year|yr|month|day|period|id|key|code"
)
# Numbers that describe the rows of a table of counts.
FACT_WORD = _names("length start end num number size id taxid year prevalence confidence")
# The usual heading of a matrix's labels.
CORNER_WORD = re.compile(
    "(?i)(otu|asv|feature|taxon|taxa|species|gene|sample|site|clade)?[ _.-]?(id|name)?"
)
KNOWN_WORDS = (COLUMN_WORD, WEIGHT_WORD, END_WORD, NODE_WORD, EDGE_WORD, OTHER_WORD)


def is_known(name: str) -> bool:
    return len(name) > 1 and any(words.fullmatch(name) for words in KNOWN_WORDS)


def mentions(words: re.Pattern[str], name: str) -> bool:
    """Whether a word of a name such as ``InvoiceNo`` or ``authors.name`` is one of these."""
    return any(map(words.fullmatch, re.findall("[A-Z]?[a-z]+|[A-Z]+(?![a-z])", name)))


def is_time_or_id(name: str) -> bool:
    """Numbers under any other name could be weights."""
    return mentions(_TIME_OR_ID_WORD, name)


def kind_of(cell: str) -> str:
    return next(
        (kind for kind, pattern in _KIND_PATTERNS.items() if pattern.fullmatch(cell)), "names"
    )


def mixing_columns(columns: Mapping[int, Sequence[str]], least: float = 0) -> list[int]:
    """The columns that share labels, as columns of members do.

    Two are joined if they share more than `least` of the labels of the one with fewer. Of several
    such groups, the one with the most labels is taken: in a school's contacts that is the two
    columns of pupils, and not the two of their classes.
    """
    groups: list[tuple[set[str], list[int]]] = []
    for at, cells in columns.items():
        labels, positions = set(cells), [at]
        overlapping = [
            (others, their_positions)
            for others, their_positions in groups
            if len(others & labels) > least * min(len(others), len(labels))
        ]
        for others, their_positions in overlapping:
            groups.remove((others, their_positions))
            labels, positions = labels | others, positions + their_positions
        groups.append((labels, positions))
    shared = [
        (len(labels), sorted(positions)) for labels, positions in groups if len(positions) > 1
    ]
    return max(shared, default=(0, []))[1]
