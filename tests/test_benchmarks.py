"""The benchmark of the interfaces leaves nothing out, and its baselines compute our scores."""

import inspect
import re

import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli.arguments import make_parser

pytestmark = pytest.mark.slow


def test_every_function_and_verb_is_timed():
    import calls

    functions = {name for name in cp.__all__ if inspect.isfunction(getattr(cp, name))}
    verbs = set(re.findall(r"(?m)^    (\w+)\b", make_parser().format_help()))
    timed = {*calls.OF_HYPERGRAPHS, *calls.OTHERS, *calls.OF_FILES}
    # That one is the first step of every call on a bipartite graph.
    assert len(verbs) > 10 and (functions | verbs) - timed == {"from_bipartite"}


def test_each_baseline_gives_our_scores():
    import objects

    rows = objects.DATA["communities"](2_000)
    for kind in objects.KINDS.values():
        H = kind.make(rows)
        theirs = pd.Series(kind.baseline(H)).to_dict()
        assert cp.core_score(kind.first_step(H)) == pytest.approx(theirs, abs=1e-4)
