"""Tables of counts, as biologists' programs write them."""

import re
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp

pytestmark = pytest.mark.filterwarnings("ignore:the incidence .cell. weights")
read_matrix = partial(cp.read_incidence, format="matrix")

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
    said = [
        str(warning.message) for warning in caught if "(cell) weights" not in str(warning.message)
    ]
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
        check(lambda path=path: read_matrix(path, cell_weight=cell_weight), COUNTS, left_out)
    for given in (frame, frame.reset_index(), labels_last):
        check(lambda H=given: cp.to_incidence(H, cell_weight=cell_weight), COUNTS, left_out)


def test_labels_and_samples_may_be_numbers(save):
    numbered = COUNTS.set_axis(RNG.permutation(N) * 7)
    check(lambda: read_matrix(save(biom(numbered.assign(x=LINEAGE)))), numbered, ["x"])
    for names in ([3, 17, 4, 90, 21, 8, 5], range(2001, 2008)):
        table = numbered.set_axis(names, axis=1)
        check(lambda table=table: read_matrix(save(biom(table))), table)
    sites = COUNTS.set_axis(range(1, N + 1)).rename_axis("site")
    check(lambda: read_matrix(save(sites.to_csv())), sites)
    years = COUNTS.set_axis(range(2001, 2008), axis=1).rename_axis("bird")
    check(lambda: read_matrix(save(years.to_csv()), header=True), years)


def test_the_labels_may_be_last(save):
    numbered = COUNTS.set_axis(RNG.permutation(N) * 7)
    last = numbered.assign(lineage=LINEAGE, id=numbered.index).to_csv(index=False)
    check(lambda: read_matrix(save(last)), numbered, ["lineage"])


def test_points_between_semicolons_may_part_thousands(save):
    path = save(COUNTS.replace(COUNTS.iloc[0, 0], "1.162").to_csv(sep=";"))
    with pytest.raises(cp.InputError, match="'1.162'.*decimal=','"):
        read_matrix(path, cell_weight=True)
    assert read_matrix(path, cell_weight=True, decimal=",").cell_weights.max() == 1162


def test_a_header_may_start_like_any_comment(save):
    check(lambda: read_matrix(save(COUNTS.rename_axis("# Gene Family").to_csv())))
    check(lambda: read_matrix(save("Our survey\n\n" + biom(COUNTS)), comments=True))
    pair = COUNTS.iloc[30:, :2]
    check(lambda: read_matrix(save(biom(pair))), pair)


@pytest.mark.parametrize("options", [{}, {"sep": " ", "index_label": False}])
def test_a_table_with_no_zeros_is_a_matrix_if_the_user_says_so(save, options):
    path = save(DENSE.to_csv(**options))
    check(lambda: cp.read_incidence(path, cell_weight=True), DENSE)
    check(lambda: read_matrix(path), DENSE)


@pytest.mark.parametrize("table", [COUNTS, COUNTS.clip(upper=1), DENSE, FRAMES["a lineage"][0]])
@pytest.mark.parametrize("cell", ["NA", "nan", "n.d.", "<5"])
@pytest.mark.parametrize(("row", "column"), [(0, 0), (77, 6)])
def test_a_cell_that_is_no_number_is_named(save, table, cell, row, column):
    table = table.astype(object)
    table.iloc[row, column] = cell
    place = f"line {row + 2}, column 'plot{column}', is (NaN|not a number: '{cell}')"
    with pytest.raises(cp.InputError, match=place):
        read_matrix(save(table.to_csv()))


def test_a_mistyped_count_in_a_frame_is_named():
    table = COUNTS.astype({"plot3": str})
    table.loc["t050", "plot3"] = "?"
    with pytest.raises(cp.InputError, match="row 50, column 'plot3', is not a number"):
        cp.to_incidence(table)


@pytest.mark.parametrize("turn", [lambda table: table, pd.DataFrame.transpose])
def test_a_sum_is_refused(save, turn):
    table = turn(COUNTS.assign(Total=COUNTS.sum(axis=1)))
    for call in (lambda: read_matrix(save(table.to_csv())), lambda: cp.to_incidence(table)):
        with pytest.raises(cp.InputError, match="'Total' is a sum"):
            call()


@pytest.mark.parametrize("row", ["#kind" + ",numeric" * 7, "patient,a,b,c,d,e,f,g"])
def test_rows_of_words_do_not_replace_the_header(save, row):
    header, body = COUNTS.clip(upper=1).to_csv().split("\n", 1)
    for above in ("", "site,north,north,north,north,south,south,south\n"):
        with pytest.warns(cp.InputWarning, match="1 row of words"):
            H = read_matrix(save(f"{above}{header}\n{row}\n{body}"), comments=False)
        assert H.edges.equals(COUNTS.columns)
