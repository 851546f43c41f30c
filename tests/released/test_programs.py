"""Programs that ran with a release, and that hand our objects on to HyperNetX."""

import json
from types import SimpleNamespace

import hypernetx as hnx
import pandas as pd
import pytest

import hnx_coreperiphery as cp

pytestmark = [
    pytest.mark.skipif(not hasattr(hnx, "to_hif"), reason="this HyperNetX does not know HIF"),
    pytest.mark.filterwarnings("ignore:the (data are|graph is) directed"),
]


@pytest.fixture(autouse=True)
def hif_schema(monkeypatch):
    """HyperNetX downloads the schema. These are its rules for an incidence."""
    label = {"type": ["string", "integer"]}
    fields = {
        "edge": label,
        "node": label,
        "weight": {"type": "number"},
        "direction": {"enum": ["head", "tail"]},
        "attrs": {"type": "object"},
    }
    record = {"properties": fields, "additionalProperties": False}
    text = json.dumps({"properties": {"incidences": {"items": record}}})
    monkeypatch.setattr("requests.get", lambda url: SimpleNamespace(text=text))


def directed(*pairs):
    rows = [{"edge": "e", "node": node, "direction": side} for node, side in pairs]
    return json.dumps({"network-type": "directed", "incidences": rows})


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("from,to\na,b;c\nb,a;c\na,d\n", {"node_col": ["from", "to"], "node_sep": ";"}),
        ("source,target\na,b\nb,a\na,c\nc,c\n", {}),
        ("edge,node,direction\n1,a,in\n1,b,out\n2,a,out\n2,c,in\n", {}),
        (directed(("a", "tail"), ("a", "head"), ("b", "head")), {}),
        (directed(("a", "tail"), ("b", "head")), {}),
    ],
    ids=["node columns", "links", "other words", "both sides", "plain direction"],
)
def test_what_was_read_can_be_written_as_hif(tmp_path, text, options):
    (tmp_path / "data").write_text(text)
    H = cp.read_hypergraph(tmp_path / "data", **options)
    assert hnx.to_hif(H, filename=tmp_path / "out.json") is not None
    back = hnx.from_hif(filename=tmp_path / "out.json")
    assert cp.core_score(back) == pytest.approx(cp.core_score(H))


def test_a_plain_direction_is_a_column_and_a_field_and_comes_back(tmp_path):
    (tmp_path / "h.json").write_text(directed(("a", "tail"), ("b", "head")))
    H = cp.read_hypergraph(tmp_path / "h.json")
    assert H.dataframe["direction"].tolist() == ["tail", "head"]
    document = hnx.to_hif(H, network_type="directed")
    assert {pair["node"]: pair["direction"] for pair in document["incidences"]} == {
        "a": "tail",
        "b": "head",
    }
    assert hnx.from_hif(document).incidences[("e", "a")].direction == "tail"


def test_an_unused_column_of_dates_does_not_stop_the_export(tmp_path):
    dates = pd.to_datetime(["2020-01-01", "2020-01-01", "2021-01-01"])
    pd.DataFrame({"edge": [1, 1, 2], "node": list("aba"), "date": dates}).to_parquet(tmp_path / "t")
    assert hnx.to_hif(cp.read_hypergraph(tmp_path / "t"), filename=tmp_path / "out.json")
