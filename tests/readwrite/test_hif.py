import json

import pytest
import xgi

import hnx_coreperiphery as cp

from ..reference import members, random_edges

CAUSES = {
    "bad_edge_field": "field 'test'",
    "bad_edge_without_id": "None as its edge",
    "bad_incidence_field": "field 'test'",
    "bad_network_type": "badnt",
    "bad_node_field": "field 'test'",
    "bad_node_float": "1.23",
    "bad_node_without_id": "None as its node",
    "bad_top_level_field": "field 'test'",
    "empty": "'incidences'",
    "extra_fields_with_direction": "extra_field",
    "invalid_direction_value": "invalid_value",
    "metadata_as_list": "metadata must",
    "missing_required_field_incidence": "None as its node",
    "missing_required_fields_with_direction": "None as its edge",
    "single_incidence_with_direction_not_in_enum": "'side'",
    "single_incidence_with_weight_as_string": "'hello'",
}


@pytest.mark.filterwarnings("ignore::hnx_coreperiphery.InputWarning")
def test_every_compliant_file_and_example_is_read(hif_data):
    paths = [*hif_data.glob("HIF-compliant/*"), *hif_data.glob("examples/*")]
    assert len(paths) == 18
    for path in paths:
        pairs = {(r["edge"], r["node"]) for r in json.loads(path.read_bytes())["incidences"]}
        incidence = cp.read_incidence(path)
        edges = zip(incidence.edges, members(incidence), strict=True)
        assert {(edge, node) for edge, nodes in edges for node in nodes} == pairs
        assert cp.read_hypergraph(path).incidences.items == pairs


def test_every_other_file_is_refused_with_its_cause(hif_data):
    assert {path.stem for path in hif_data.glob("HIF-non-compliant/*")} == set(CAUSES)
    for name, cause in CAUSES.items():
        with pytest.raises(cp.InputError, match=cause):
            cp.read_hypergraph(hif_data / "HIF-non-compliant" / f"{name}.json")


def test_a_file_from_xgi_scores_as_its_hypergraph(tmp_path):
    X = xgi.Hypergraph(random_edges(0))
    X.set_edge_attributes({e: e / 2 for e in range(10)}, name="weight")
    X.add_node("alone")
    xgi.write_hif(X, tmp_path / "x.json")
    assert cp.core_score(cp.read_incidence(tmp_path / "x.json")) == pytest.approx(cp.core_score(X))


def test_attributes_and_warnings(tmp_path):
    document = {
        "metadata": {"name": "mail"},
        "nodes": [{"node": 1, "attrs": {"job": "boss"}}, {"node": "alone"}],
        "edges": [{"edge": "a", "weight": 3, "attr": {"day": 2}}],
        "incidences": [{"edge": "a", "node": 1, "direction": "head"}, {"edge": "a", "node": "1"}],
    }
    (tmp_path / "h").write_text(json.dumps(document))
    with pytest.warns(cp.InputWarning) as caught:
        H = cp.read_hypergraph(tmp_path / "h")
    assert "undirected" in str(caught[0].message) and "'alone'" in str(caught[1].message)
    assert (H.name, H.nodes[1].job, H.nodes["1"].job) == ("mail", "boss", None)
    assert (H.edges["a"].weight, H.edges["a"].day) == (3, 2)
    assert H.get_cell_properties("a", 1, "direction") == "head"


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        (
            '"edges": [{"edge": 1, "weight": 1},\n{"edge": 1, "weight": 2}]}',
            "edge 1 has two weights",
        ),
        ('"edges": [{"edge": 1, "attrs": {"weight": -1}}]}', "edge 1 is negative"),
        ('"edges": [{"edge": 1, "weight": NaN}]}', "is NaN"),
        ('"nodes": [{"node": "]"},\n7]}', r"nodes\[1\] is not a JSON object"),
        ('"nodes": [{"node": true}]}', "True as its node"),
        ('"incidences": []}', "'incidences' twice"),
        ('"edges": [', "line 2.*not valid JSON"),
        ('"metadata": ' + "[" * 5000, "max_depth"),
    ],
)
def test_broken_files(tmp_path, rest, message):
    (tmp_path / "h.json").write_text('{"incidences": [],\n' + rest)
    with pytest.raises(cp.InputError, match=message):
        cp.read_incidence(tmp_path / "h.json")


def test_any_attribute_is_allowed_and_a_complex_is_flagged(save):
    pairs = [{"edge": e, "node": v, "attrs": {"weight": [v]}} for e in "ab" for v in (1, 2)]
    edges = [{"edge": "a", "weight": 2, "attrs": {"weight": "heavy"}}]
    document = {"incidences": pairs, "edges": [*edges, {"edge": "b", "attrs": {"weight": None}}]}
    with pytest.warns(cp.InputWarning, match="cell_weight"):
        assert cp.read_incidence(save(json.dumps(document))).weights.tolist() == [2, 1]
    document["incidences"] = [{"edge": "a", "node": 1}]
    with pytest.warns(cp.InputWarning, match="simplicial complex"):
        cp.read_incidence(save(json.dumps({**document, "network-type": "asc"})))
