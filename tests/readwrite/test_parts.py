"""A table in any parts is the table, with and without workers."""

import dask
import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.readwrite.options import Options
from hnx_coreperiphery.readwrite.workers import read_on_workers

from ..reference import random_edges, weighted_edges


def scores_on_workers(path, **options):
    with dask.config.set(scheduler="sync"):
        return cp.core_score(read_on_workers(path, Options(**options), None, None).hypergraph)


@pytest.mark.parametrize("seed", range(24))
def test_any_parts_give_the_whole(tmp_path, seed):
    rng, as_text = np.random.default_rng(seed), seed % 2
    labels = [*range(11), [11, "x", 2**64][seed % 3] if as_text else 11]
    rows = [
        (e, labels[v], 1000.5 * (e % 3 + 1))
        for e, own in enumerate(random_edges(seed))
        for v in own
    ]
    frame = pd.DataFrame(rows, columns=["edge", "node", "weight"])
    expected = cp.to_incidence(frame.astype({"node": str}) if "x" in set(frame.node) else frame)
    key = [None, "edge", "weight"][seed // 2 % 3] if as_text else [None, "edge"][seed // 2 % 2]
    for number, part in frame.groupby(rng.integers(4, size=len(frame))):
        for value, own in part.groupby(key) if key else [(None, part)]:
            folder = tmp_path / f"{key}={value}" if key else tmp_path
            folder.mkdir(exist_ok=True)
            own = own[[name for name in rng.permutation(list(own)) if name != key]]
            if as_text:
                own.to_csv(folder / f"{number}.csv", index=False)
            else:
                own.to_parquet(folder / f"{number}.parquet", index=bool(number % 2))
    (tmp_path / "_SUCCESS").write_text("{}")
    for path in (tmp_path, tmp_path / "*", sorted(tmp_path.iterdir())):
        assert weighted_edges(cp.read_incidence(path)) == weighted_edges(expected)
    assert scores_on_workers(tmp_path) == pytest.approx(cp.core_score(expected))


@pytest.mark.parametrize(
    ("parts", "options"),
    [
        (["edge;node;weight\n1;a;1.234,5\n1;b;", "edge;node;weight\n2;a;1,234\n2;c;"], {}),
        (['edge,node,weight\n1,a,"2,5"\n1,b,', 'edge,node,weight\n2,a,"1.000,5"\n2,c,'], {}),
        (["m\na;b\nb;c", "m\na;c"], {"node_col": "m", "node_sep": ";", "transpose": True}),
        (["m,n\na;b.,1\nb;c.,1", "m,n\nc.,1"], {"node_col": "m", "node_sep": ";"}),
    ],
)
def test_workers_settle_spellings_and_row_numbers_once(save, tmp_path, parts, options):
    for number, text in enumerate(parts):
        save(text, f"{number}.csv")
    expected = cp.core_score(cp.read_incidence(tmp_path, **options))
    assert scores_on_workers(tmp_path, **options) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("edge;node;weight\n2;a;2.000", "line 2 of 1.csv.*decimal="),
        ("source,target\na,x\nb,y\na,y", "two_mode="),
        ("paper,who\na,x\nb,y\na,y", "edge_col="),
    ],
)
def test_workers_refuse_what_the_plain_read_refuses(save, tmp_path, text, cause):
    save(text, "1.csv")
    for read in (cp.read_incidence, scores_on_workers):
        with pytest.raises(cp.InputError, match=cause):
            read(tmp_path)


@pytest.mark.parametrize(
    ("log", "name"), [("_delta_log/0.json", "Delta"), ("metadata/v1.metadata.json", "Iceberg")]
)
def test_a_table_with_a_log_is_refused_by_name(tmp_path, log, name):
    pd.DataFrame({"edge": [1], "node": [2]}).to_parquet(tmp_path / "data", partition_cols=["edge"])
    (tmp_path / log).parent.mkdir()
    (tmp_path / log).write_text("{}")
    for path in (tmp_path, tmp_path / "data" / "*" / "*.parquet"):
        with pytest.raises(cp.InputError, match=name):
            cp.read_incidence(path)
