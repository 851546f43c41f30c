"""Each claim of the printed answer, against plain counts, on all the benchmarks' kinds of data."""

import re
from collections import Counter
from itertools import islice
from math import comb

import claims
import numpy as np
import pytest
import strays
import structureless as data
from block_models import block_cases

import hnx_coreperiphery as cp
from hnx_coreperiphery.algorithms.chance.answer import tested as answer_and_test

from ..reference import members


def with_strays(kind):
    return lambda rng: strays.with_strays(rng, strays.mailboxes(rng, 10, 500, 1500), kind, 0.02)


KINDS = {
    name: lambda rng, draw=draw: data.incidence(draw(rng)) for name, draw in claims.KINDS.items()
}
KINDS |= {f"strays, {kind}": with_strays(kind) for kind in strays.STRAYS}
KINDS |= {
    planted.__name__: lambda rng, planted=planted: data.incidence(planted(rng)[0])
    for planted in (data.hitting_set, data.clique, data.heavy)
}


def numbers_in(text, pattern):
    """Those at the # of the pattern, wherever it occurs."""
    matches = re.finditer(re.escape(pattern).replace(r"\#", r"(-?[\d,]*\.?\d+)"), text)
    return [[float(group.replace(",", "")) for group in match.groups()] for match in matches]


def check_the_answer(H):
    found = cp.detect_core(H)
    answer, test = answer_and_test(H, found._facts, found._flags(H.nodes), "degree", 19, 0)
    core, text = found.core, f"{answer} {found.summary} {test}"
    assert len(found.summary.split()) <= 60
    edges = {edge for edge in members(H) if len(edge) > 1}
    degree = Counter(node for edge in edges for node in edge)
    n, k, m = len(degree), len(core), len(edges)
    in_core = Counter(min(len(edge & core), 2) for edge in edges)
    inside = np.mean([degree[node] for node in core] or [0])
    outside = np.mean([count for node, count in degree.items() if node not in core])
    touched = 100 * (1 - in_core[0] / m)
    missed_at_random = 100 * np.mean([comb(n - k, len(e)) / comb(n, len(e)) for e in edges])

    facts = {
        "A core of # among #": [k, len(H.nodes)],
        "No core among #": [len(H.nodes)],
        "touches #%": [touched],
        "the # distinct edges": [m],
        "With # distinct": [m],
        "core node is in # of the distinct edges on average, and another node in #": [
            inside,
            outside,
        ],
        "of them are in # of": [in_core[2]],
        "# edges are stray": [in_core[0]],
        "# tied nodes are undecided": [len(found.undecided)],
        "random nodes would touch #%": [100 - missed_at_random],
    }
    sizes = found.candidates().query("beats_chance and not chosen")["size"].tolist()
    assert set(np.ravel(numbers_in(text, "set of #") + numbers_in(text, "sets of # to #"))) <= set(
        sizes
    )
    best = list(found.scores.values())
    best = {node for node, score in found.scores.items() if score >= sorted(best)[-max(k, 1)]}
    for stated, of_top in numbers_in(text, "It has # of the top #"):
        assert stated < of_top == k and stated <= len(core & best)
    n_checked = 0
    for pattern, counted in facts.items():
        for stated in numbers_in(text, pattern):
            assert stated == pytest.approx(counted, abs=0.51 if "%" in pattern else 0.051), text
            n_checked += 1
    assert n_checked

    ((strength, p_value),) = numbers_in(answer.grounds, "ranking is # (p = #)")
    assert strength == pytest.approx(1 - test.statistic / test.null_statistics.mean(), abs=0.0051)
    assert p_value == pytest.approx(test.p_value, rel=0.01)
    has_a_cause = strength < 0 and test.z_score > 2
    assert ("below 0" in answer.grounds) == has_a_cause != ("1 a perfect" in answer.grounds)
    assert ("natural boundary" in text) == found.distinct
    assert ("a convention" in text) == (found.beats_chance and not found.distinct and m >= 30)
    if "than in any shuffle" in text:
        assert test.statistic >= test.null_statistics.max()

    is_true = {
        "No core": not core,
        "Too few edges to tell": m < 30,
        "Hubs": core and inside > outside and p_value > 0.05 and not found.distinct,
        "Weak": p_value <= 0.05,
        "Unconfirmed": core and p_value > 0.05 and inside <= outside,
        "A distinct core": core and found.distinct,
        "A core beyond hubs": p_value <= 0.05 and (strength >= 0.15 or found.rule == "cover"),
        "A close-knit group": in_core[2] > 0 and in_core[2] > by_degrees_in(text),
        "A core by weight": core and np.ptp(H.weights) > 0,
    }
    assert is_true[answer.words], text


def by_degrees_in(text):
    """The inner edges that the answer says the degrees would give."""
    return min(numbers_in(text, "would give about #"), default=[np.inf])[0]


@pytest.mark.parametrize("kind", KINDS)
def test_each_claim_agrees_with_plain_counts(kind):
    for seed in range(2):
        check_the_answer(KINDS[kind](np.random.default_rng(seed)))


@pytest.mark.slow
def test_each_claim_on_block_models():
    for _, _, H, _ in islice(block_cases(0), 0, None, 13):
        check_the_answer(H)


def test_tied_nodes_share_the_lead():
    edges = [["Ann", "Bob", guest] for guest in range(12)] + [["Cy", -guest] for guest in range(6)]
    ann, bob = (cp.explain_node(edges, name).summary for name in ("Ann", "Bob"))
    for summary in (ann, bob):
        assert "in a tie with 1 other" in summary and "ties for the lead" in summary
        assert "another node leads" not in summary
    assert "tie" not in cp.explain_node(edges, "Cy").summary
