"""Regular tables, read the quick way or in parts, give what the ordinary reader gives."""

import gzip

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery._support import texts
from hnx_coreperiphery.readwrite import text as splitting

from ..reference import members, random_edges, weighted_edges

ROWS = [(e, v, e % 3 + 0.5) for e, edge in enumerate(random_edges(0, 40, 60)) for v in edge]
FRAME = pd.DataFrame(ROWS, columns=["edge", "node", "weight"])
REGULAR = {
    "integers": (FRAME.to_csv(index=False), {}),
    "shuffled": (FRAME.sample(frac=1, random_state=0).to_csv(sep="\t"), {}),
    "spread": (
        (FRAME.astype(int) * 10**15 - 7).drop(columns="weight").to_csv(sep=" ", index=False),
        {},
    ),
    "quoted": (
        "\ufeffTitle\r\n"
        + FRAME.assign(node=FRAME.node.map('é "{}", x'.format)).to_csv(
            index=False, quoting=1, lineterminator="\r\n"
        ),
        {},
    ),
    "graph": (
        FRAME.set_axis(["source", "target", "weight"], axis=1).to_csv(
            sep=";", decimal=",", index=False
        ),
        {},
    ),
    "headerless": (FRAME.to_csv(index=False, header=False), {"edge_col": 1, "node_col": 0}),
    "lists": (
        FRAME.assign(node=FRAME.node.map("{}; b".format)).to_csv(index=False),
        {"node_sep": ";"},
    ),
}
ODD_CELLS = [
    "007",
    "+7",
    "-0",
    "0x1F",
    "",
    " 7",
    "x\u00a0",
    "# c",
    "%",
    '"a\nb"',
    "\0",
    "\ufeff7",
    "1,2",
    "\n",
    "\r",
    "1e3",
    "-1",
    "9" * 30,
]


def contents_of(H):
    return [H.nodes.tolist(), H.edges.tolist(), members(H), H.weights.tolist()]


@pytest.fixture
def outcome(seen_by_user, monkeypatch):
    """All that a user sees of a file, by the quick way or the other; and which it took."""
    regular_rows, used = splitting.regular_rows, []

    def outcome(content, is_quick, **options):
        def watched(*arguments):
            used.append(regular_rows(*arguments) if is_quick else None)
            return used[-1]

        monkeypatch.setattr(splitting, "regular_rows", watched)
        monkeypatch.setattr(splitting, "_LONG", 0 if is_quick else 10**9)
        return seen_by_user(content, contents_of, **options), used[-1] is not None

    return outcome


@pytest.mark.parametrize("name", REGULAR)
def test_regular_tables_go_through_arrow(outcome, name):
    text, options = REGULAR[name]
    expected, _ = outcome(text, False, **options)
    assert len(expected) >= 4
    for content in (text, text + "\n", text.rstrip(), gzip.compress(text.encode())):
        assert outcome(content, True, **options) == (expected, True)


@pytest.mark.slow
@pytest.mark.parametrize("name", REGULAR)
def test_an_odd_cell_gives_the_same_result_or_the_same_error(outcome, name):
    (text, options), rng, n_quick = REGULAR[name], np.random.default_rng(0), 0
    header, mark = text.split("\n")[0], next(mark for mark in "\t;, " if mark in text[:20])
    for cell in [*ODD_CELLS * 3, None]:
        lines = text.split("\n")
        at = rng.integers(50, len(lines) - 1)
        cells = lines[at].split(mark)
        cells[rng.integers(len(cells))] = cell
        lines[at] = header if cell is None else mark.join(cells)
        found, used = outcome("\n".join(lines), True, **options)
        assert found == outcome("\n".join(lines), False, **options)[0], lines[at]
        n_quick += used
    assert n_quick > 5


@pytest.mark.parametrize("suffix", ["csv", "csv.gz", "parquet"])
def test_a_folder_a_pattern_or_a_list_of_parts(tmp_path, suffix):
    paths = [tmp_path / f"part-{number}.{suffix}" for number in range(12)]
    for number, path in enumerate(paths):
        part = FRAME[number::12]
        part.to_parquet(path) if suffix == "parquet" else part.to_csv(path, index=False)
    (tmp_path / "_SUCCESS").touch()
    for given in (tmp_path, tmp_path / "part-*", paths):
        assert weighted_edges(cp.read_incidence(given)) == weighted_edges(FRAME)


def test_parts_are_one_table_and_errors_name_the_part(save, tmp_path):
    save("edge,node\n1,7\n", "a.csv"), save("edge,node\n1,x\n2,7\n", "b.csv")
    assert members(cp.read_incidence(tmp_path)) == [{"7", "x"}, {"7"}]
    for text, message in [
        ("edge,node\n1,x\n,y\n", "line 3 of b.csv has no edge"),
        ("source,target\n1,x\n", "no column is in all"),
        ("1 2 3\n", "no column is in all"),
    ]:
        save(text, "b.csv")
        with pytest.raises(cp.InputError, match=message):
            cp.read_incidence(tmp_path)
    with pytest.raises(cp.InputError, match="no file matches"):
        cp.read_incidence(tmp_path / "*.parquet")


def test_texts_are_numbered_as_pandas_does_and_a_shared_hash_is_noticed(monkeypatch):
    words = np.random.default_rng(0).choice(["", *(f"é{n}" for n in range(900))], 5000).tolist()
    chunks = [pa.array(words)[start : start + 100] for start in range(0, 5000, 100)]
    codes, distinct = texts.dictionary_encode(chunks)
    expected, values = pd.factorize(np.array(words, dtype=object))
    assert (codes == expected).all() and distinct.to_pylist() == values.tolist()
    monkeypatch.setattr(texts, "_hash", lambda ends, data, hashes: hashes.fill(7))
    assert texts.dictionary_encode(chunks) is None


def test_many_names_sort_as_few_do(monkeypatch):
    names = [
        "b",
        "B",
        "é",
        "z",
        "\uffff",
        "\U0001f600",
        "a\0b",
        "a",
        "",
        "user",
        "user_1",
        "user_10",
        "user_09",
    ]
    for own in (names, [*names, "\ud800"]):
        assert cp.to_incidence([own]).nodes.tolist() == sorted(own)
