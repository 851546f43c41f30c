"""JSON Lines through Arrow give what Python's parser gives."""

import gzip
import json

import numpy as np
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.readwrite.bulk import json_lines, large

from ..reference import random_edges

pytestmark = pytest.mark.usefixtures("small_heap")

EDGES = [[int(node) for node in edge] for edge in random_edges(0, 40, 60)]
PAIRS = [(e, v) for e, edge in enumerate(EDGES) for v in edge]
REGULAR = {
    "memberships": ([{"edge": e, "node": v, "weight": e % 3 + 0.5} for e, v in PAIRS], {}),
    "links": ([{"source": f"é{e}", "target": f"n{v}"} for e, v in PAIRS], {}),
    "lists": ([{"edge": f"e{e}", "nodes": edge} for e, edge in enumerate(EDGES)], {}),
    "nested": (
        [
            {"id": e, "paper": {"authors": [{"name": f"a{v}"} for v in edge]}}
            for e, edge in enumerate(EDGES)
        ],
        {"edge_col": "id", "node_col": "paper.authors.name"},
    ),
    "every feature": (
        [
            {
                "edge": e,
                "node": f"n{v}",
                "role": "from" if v % 2 else "to",
                "share": v % 4 + 0.25,
                "time": f"2020-01-{e % 28 + 1:02}",
            }
            for e, v in PAIRS
        ],
        {"role_col": "role", "cell_weight": "share", "time_col": "time"},
    ),
}
ODD_VALUES = [
    b"null",
    b'""',
    b'"007"',
    b'" x "',
    b"7",
    b"-1",
    b"7.0",
    b"1e3",
    b"1e999",
    b"NaN",
    b"true",
    b"[]",
    b"[null]",
    b'["a", 1]',
    b"[[1]]",
    b"{}",
    b"9007199254740993",
    b"9" * 30,
    b'"\\ud800"',
    b'"\\u0000"',
    b'"\xff"',
    b'"a\tb"',
    b'"\xe2\x80\xa8"',
]


def lines_of(records):
    return [json.dumps(record, ensure_ascii=False).encode() for record in records]


def contents_of(H):
    """HyperNetX gets the members, both kinds of weight, the roles and the times."""
    converted = cp.to_hypernetx(H)
    tables = converted.incidences.to_dataframe, converted.edges.to_dataframe
    texts = [table.to_csv(escapechar="\\") for table in tables]  # Python 3.10 needs it for a NUL
    return [H.nodes.tolist(), texts]


@pytest.fixture
def outcome(seen_by_user, monkeypatch):
    """All that a user sees of a file, read with or without Arrow; and whether Arrow was used."""
    monkeypatch.setattr(large, "_SAMPLE", 900)
    monkeypatch.setattr(large, "_BLOCK", 600)
    as_rows, used = json_lines.as_rows, []
    monkeypatch.setattr(json_lines, "as_rows", lambda *args: (as_rows(*args), used.append(1))[0])

    def outcome(content, with_arrow, **options):
        monkeypatch.setattr(large, "_LARGE", 0 if with_arrow else 10**9)
        used.clear()
        return seen_by_user(content, contents_of, **options), bool(used)

    return outcome


@pytest.mark.parametrize("name", REGULAR)
def test_regular_records_go_through_arrow(outcome, name):
    records, options = REGULAR[name]
    text = b"\n".join(lines_of(records))
    expected, _ = outcome(text, False, **options)
    assert len(expected[0]) > 30 and isinstance(expected[1], list)
    windows = b"\xef\xbb\xbf" + text.replace(b"\n", b"\r\n")
    for content in (text, text + b"\n", text + b"\n\n", windows, gzip.compress(text)):
        assert outcome(content, True, **options) == (expected, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", REGULAR)
def test_an_odd_value_gives_the_same_result_or_the_same_error(outcome, name):
    (records, options), rng, with_arrow = REGULAR[name], np.random.default_rng(0), 0
    for value in ODD_VALUES:
        for field in records[0]:
            at = rng.integers(40, len(records))
            lines = lines_of([*records[:at], {**records[at], field: "@"}, *records[at + 1 :]])
            text = b"\n".join(lines).replace(b'"@"', value)
            found, used = outcome(text, True, **options)
            assert found == outcome(text, False, **options)[0], (field, value)
            with_arrow += used
    assert 0 < with_arrow < len(ODD_VALUES) * len(records[0])


@pytest.mark.parametrize(
    "line",
    [
        b'{"edge": 1, "node": 2, "weight": 1.5, "late": 3}',
        b'{"edge": 1, "node": 2}',
        b'{"edge": 1, "node": 2, "node": 39, "weight": 1.5}',
        b'{"edge": 1, "node": 2, "weight": 1.5}{"edge": 1, "node": 39, "weight": 1.5}',
        b'{"edge": 1,\n"node": 39, "weight": 1.5}',
        b'{"edge": 1, "node": 2, "weight": 1.5',
        b'\xef\xbb\xbf{"edge": 1, "node": 39, "weight": 1.5}',
        b' {"edge": 1, "node": 39, "weight": 1.5}',
        b"",
        b"{}",
        b"null",
        b"[1, 2]",
        b"# a remark",
    ],
)
def test_an_odd_line_gives_the_same_result_or_the_same_error(outcome, line):
    lines = lines_of(REGULAR["memberships"][0])
    for last in (
        b'{"edge": 99, "node": 1, "weight": 1.5}',
        b'{"edge": 99, "node": 1, "weight": -1}',
    ):
        text = b"\n".join([*lines[:50], line, *lines[50:], last])
        assert outcome(text, True)[0] == outcome(text, False)[0]


@pytest.mark.parametrize("odd", [float("nan"), 0.5, 7.0])
@pytest.mark.parametrize("name", ["memberships", "lists", "every feature"])
def test_a_float_among_the_first_records_leaves_the_integers_whole(outcome, name, odd):
    records, options = REGULAR[name]
    for field, value in records[1].items():
        changed = {**records[1], field: [*value, odd] if isinstance(value, list) else odd}
        text = b"\n".join(lines_of([records[0], changed, *records[2:]]))
        assert repr(outcome(text, True, **options)[0]) == repr(outcome(text, False, **options)[0])


def test_a_block_of_nulls_never_reaches_arrow(outcome):
    text = b"\n".join([*lines_of(REGULAR["memberships"][0]), *[b"null"] * 400])
    assert outcome(text, True) == outcome(text, False)
