"""What merely iterates is refused, with a call that gives the right edges."""

import re
from collections import Counter

import pytest

import hnx_coreperiphery as cp

from ..reference import spelled, weighted_edges

EDGES = [("a", "b", "c"), ("a", "d"), ("d", "e")]
REPEATED = Counter(EDGES + EDGES[:1])


def follow(H, which=0):
    """Make the call that the error advises."""
    with pytest.raises(cp.InputError) as caught:
        cp.to_incidence(H)
    calls = re.findall(r"(?i)(?:pass|call) (.*?)(?:\. |$)", str(caught.value))
    advised = eval(calls[which], {"H": H, "to_incidence": cp.to_incidence})
    return weighted_edges(cp.to_incidence(advised))


@pytest.mark.parametrize(
    "H",
    [
        REPEATED.most_common(),
        REPEATED.items(),
        set(REPEATED.items()),
        [(list(edge), {"year": 1999}) for edge in EDGES],
        dict(zip("xyz", EDGES, strict=True)).items(),
        list(enumerate(map(frozenset, EDGES))),
        [(1999, edge) for edge in EDGES],
    ],
)
def test_pairs_of_an_edge_and_a_value(H):
    assert follow(H) == spelled("a b c, a d, d e")


def test_counted_edges_keep_their_counts():
    assert follow(REPEATED.most_common(), 1) == follow(REPEATED) == spelled("a b c = 2, a d, d e")
    assert follow(Counter(EDGES[1:]).items()) == spelled("a d, d e")


def test_tuples_may_still_be_nodes():
    grid = [((0, 0), (0, 1)), ((0, 1), (1, 1))]
    assert len(cp.to_incidence(grid).nodes) == 3
    stars = [((0, 0), "hub"), ((0, 1), "hub")]
    assert follow(stars, -1) == weighted_edges([list(pair) for pair in stars])
    assert len(cp.to_incidence([list(pair) for pair in [*stars, ((0, 0), "other")]]).nodes) == 4
    with pytest.raises(cp.InputError):
        cp.to_incidence([(("a", "b"), ("c",)), (("c",), ("d",))])


class Stream:
    def __init__(self, items, **attributes):
        self.items = items
        vars(self).update(attributes)

    def __iter__(self):
        return iter(self.items)


def test_another_librarys_object_is_refused_unless_it_gives_its_edges():
    faces = [("a",), ("b",), ("a", "b")]
    for H in (Stream(faces[:2]), Stream(faces, nodes="ab")):
        with pytest.raises(cp.InputError, match="need not be its edges"):
            cp.to_incidence(H)
    for H in (Stream(EDGES), Stream(EDGES, nodes="abcde", edges=EDGES)):
        assert weighted_edges(cp.to_incidence(H)) == spelled("a b c, a d, d e")

    SimplicialComplex = type("SimplicialComplex", (Stream,), {"__module__": "toponetx.classes"})
    H = SimplicialComplex(faces, nodes="ab", get_all_maximal_simplices=lambda: faces[2:])
    assert follow(H) == spelled("a b")
