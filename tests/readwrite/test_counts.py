"""Tables of counts, as biologists' programs write them, and tables that only look like them."""

import re
import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import hnx_coreperiphery as cp

pytestmark = pytest.mark.filterwarnings("ignore:the memberships have values")

RNG, N = np.random.default_rng(0), 120
PRESENT = RNG.random((N, 7)) < np.linspace(0.95, 0.05, N)[:, None] ** 2
COUNTS = pd.DataFrame(
    PRESENT * RNG.integers(1, 900, PRESENT.shape),
    pd.Index([f"t{at:03}" for at in range(N)], name="taxon"),
    [f"plot{at}" for at in range(7)],
)
DENSE = COUNTS + RNG.integers(1, 30, COUNTS.shape)
LINEAGE = [f"k__Bacteria; f__F{at % 9}, or so" for at in range(N)]
RANKS = {
    rank: [f"{rank}{at % 5}" if at % 9 > depth else None for at in range(N)]
    for depth, rank in enumerate(
        ["Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Sp", "V"]
    )
}
GENES = {"Chr": "chr1", "Start": np.arange(N) * 70 + 5, "Strand": list("+-") * 60, "Length": 800}


def beside(before=None, after=None, table=COUNTS):
    parts = [pd.DataFrame(part, table.index) for part in (before, table, after)]
    return pd.concat(parts, axis=1)


def biom(table):
    return "# Constructed from biom file\n" + table.rename_axis("#OTU ID").to_csv(sep="\t")


# A table, and the columns that are left out of it.
FRAMES = {
    "plain": (COUNTS, []),
    "a lineage": (beside(after={"lineage": LINEAGE}), ["lineage"]),
    "more ranks than samples": (beside(after=RANKS), list(RANKS)),
    "facts about genes": (beside(GENES), list(GENES)),
    "text among the counts": (
        beside(after={"note": LINEAGE}).iloc[:, [0, 1, 7, *range(2, 7)]],
        ["note"],
    ),
    "as mothur writes": (
        beside({"level": 0.03, "kind": "x y", "numOtus": 7}),
        ["level", "kind", "numOtus"],
    ),
}


def check(read, expected=COUNTS, left_out=()):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        H = read()
    said = [str(warning.message) for warning in caught if "have values" not in str(warning.message)]
    assert len(said) == bool(left_out) and re.findall("'(.*?)'", "".join(said)) == list(left_out)
    found = H.matrix if H.cell_weights is None else H.cell_weights
    table = pd.DataFrame(found.toarray(), H.nodes, H.edges)
    expected = expected.clip(upper=1) if H.cell_weights is None else expected
    assert table.shape == expected.shape and (table.loc[expected.index] == expected).all(axis=None)


@pytest.mark.parametrize("cell_weight", [None, True])
@pytest.mark.parametrize("name", FRAMES)
def test_other_columns_are_left_out_by_name(save, tmp_path, name, cell_weight):
    frame, left_out = FRAMES[name]
    labels_last = frame.assign(taxon=frame.index).reset_index(drop=True)
    frame.to_excel(tmp_path / "counts.xlsx")
    paths = [
        tmp_path / "counts.xlsx",
        save(frame.to_csv(na_rep="NA"), "counts.csv"),
        save(frame[::-1].to_csv(sep="\t", index_label=False, na_rep="NA"), "r.txt"),
        save(labels_last.to_csv(sep=";", index=False), "last.csv"),
        save(biom(frame), "biom.txt"),
    ]
    for path in paths:
        check(lambda path=path: cp.read_incidence(path, cell_weight=cell_weight), COUNTS, left_out)
    for given in (frame, frame.reset_index(), labels_last):
        check(lambda H=given: cp.to_incidence(H, cell_weight=cell_weight), COUNTS, left_out)


def test_labels_and_samples_may_be_numbers(save):
    numbered = COUNTS.set_axis(RNG.permutation(N) * 7)
    check(lambda: cp.read_incidence(save(biom(numbered.assign(x=LINEAGE)))), numbered, ["x"])
    for names in ([3, 17, 4, 90, 21, 8, 5], range(2001, 2008)):
        table = numbered.set_axis(names, axis=1)
        check(lambda table=table: cp.read_incidence(save(biom(table))), table)
    years = COUNTS.set_axis(range(2001, 2008), axis=1).rename_axis("bird")
    check(lambda: cp.read_incidence(save(years.to_csv())), years)


def test_the_labels_may_be_last_under_any_heading(save):
    numbered = COUNTS.set_axis(RNG.permutation(N) * 7)
    last = numbered.assign(lineage=LINEAGE, id=numbered.index).to_csv(index=False)
    check(lambda: cp.read_incidence(save(last)), numbered, ["lineage"])
    check(lambda: cp.read_incidence(save(COUNTS.assign(**{"": COUNTS.index}).to_csv(index=False))))


def test_points_between_semicolons_may_part_thousands(save):
    path = save(COUNTS.replace(COUNTS.iloc[0, 0], "1.162").to_csv(sep=";"))
    with pytest.warns(cp.InputWarning, match="'1.162' is read as a decimal mark.*decimal=','"):
        cp.read_incidence(path, cell_weight=True)
    assert cp.read_incidence(path, cell_weight=True, decimal=",").cell_weights.max() == 1162


def test_a_header_may_start_like_any_comment(save):
    check(lambda: cp.read_incidence(save(COUNTS.rename_axis("# Gene Family").to_csv())))
    check(lambda: cp.read_incidence(save("Our survey\n\n" + biom(COUNTS))))
    pair = COUNTS.iloc[30:, :2]
    check(lambda: cp.read_incidence(save(biom(pair))), pair)


def test_a_remark_above_edges_is_no_header(read):
    edges = "\n".join(",".join(map(str, RNG.choice(40, 6, replace=False))) for _ in range(50))
    assert read("# a,b,c,d,e,f\n" + edges) == read(edges)


def test_zeros_in_every_column_are_enough(save):
    table = DENSE.mask(RNG.random(DENSE.shape) < 0.25, 0)
    check(lambda: cp.read_incidence(save(table.to_csv())), table)
    check(lambda: cp.to_incidence(table), table)


@pytest.mark.parametrize("options", [{}, {"sep": " ", "index_label": False}])
def test_a_table_with_no_zeros_gets_advice_that_works(save, options):
    path = save(DENSE.to_csv(**options))
    with pytest.raises(
        cp.InputError, match="few of which are 0.*cell_weight=True.*format='matrix'"
    ):
        cp.read_incidence(path)
    check(lambda: cp.read_incidence(path, cell_weight=True), DENSE)
    check(lambda: cp.read_incidence(path, format="matrix"), DENSE)


@pytest.mark.parametrize("table", [COUNTS, COUNTS.clip(upper=1), DENSE, FRAMES["a lineage"][0]])
@pytest.mark.parametrize("cell", ["NA", "nan", "n.d.", "<5"])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (77, 6)])
def test_a_cell_that_is_no_number_is_named(save, table, cell, row, column):
    table = table.astype(object)
    table.iloc[row, column] = cell
    place = f"row 't{row:03}' and column 'plot{column}' in line {row + 2} is not a number: '{cell}'"
    for options in ({}, {"cell_weight": True}, {"format": "matrix"}):
        with pytest.raises(cp.InputError, match=place):
            cp.read_incidence(save(table.to_csv()), **options)


def test_a_mistyped_count_in_a_frame_is_named():
    table = COUNTS.astype({"plot3": str})
    table.loc["t050", "plot3"] = "?"
    with pytest.raises(cp.InputError, match="row 't050' and column 'plot3' is not a number"):
        cp.to_incidence(table)


@pytest.mark.parametrize("table", [COUNTS, DENSE])
def test_counts_are_never_offered_as_nodes(save, table):
    twice = beside({"genus": [f"g{at // 2}" for at in range(N)]}, {"lineage": LINEAGE}, table)
    calls = [
        lambda: cp.read_incidence(save(twice.to_csv(index=False))),
        lambda: cp.read_incidence(save(table.to_csv(header=False))),
        lambda: cp.to_incidence(twice.reset_index(drop=True)),
        lambda: cp.to_incidence(pl.from_pandas(twice)),
    ]
    for call in calls:
        with pytest.raises(cp.InputError, match="matrix") as caught:
            call()
        assert not re.search(r"(node|edge)_col=\[?('plot|\d)", str(caught.value))


FLAGS = {name: RNG.integers(2, size=N) for name in ("open", "funded", "cited")}
SIXES = np.array([RNG.choice(49, 6, replace=False) for _ in range(N)])
ENDS = {"u": RNG.integers(40, size=N), "v": RNG.integers(40, size=N)}


@pytest.mark.parametrize(
    ("columns", "advised"),
    [
        ({"authors": [f"a{u}; a{v}" for u, v in SIXES[:, :2]], **FLAGS}, "node_col='authors'"),
        ({f"ball{at}": SIXES[:, at] for at in range(6)}, r"node_col=\['ball0'.*'ball5'\]"),
        ({**ENDS, **FLAGS}, r"node_col=\['u', 'v'\]"),
    ],
)
def test_other_tables_of_numbers_keep_their_advice(save, columns, advised):
    with pytest.raises(cp.InputError, match=rf"^[^(]*\([^)]*\), pass {advised}"):
        cp.read_incidence(save(pd.DataFrame(columns, COUNTS.index).rename_axis("id").to_csv()))
