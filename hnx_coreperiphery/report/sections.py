"""The steps of a report that may be left out. Each gives a section, and perhaps columns by node."""

from collections.abc import Callable, Hashable, Mapping
from contextlib import nullcontext
from functools import partial
from heapq import nlargest
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from .._support.checks import make_rng
from .._support.labels import as_labels, positions_of
from .._support.printing import (
    brief,
    counted,
    listing,
    moment,
    percent,
    span,
    the_edges,
)
from .._support.runtime import thread_count
from ..algorithms.chance.answer import tested
from ..algorithms.chance.significance import Significance
from ..algorithms.chance.stability import core_stability, stability_summary
from ..algorithms.change.steps import beyond_chance, compared
from ..algorithms.change.tracking import CoreHistory
from ..algorithms.cores.detection import CorePeriphery
from ..algorithms.cores.rules import RULE_TABLE
from ..algorithms.coverage import core_coverage, fewest_to_touch
from ..algorithms.explain.contributions import edge_table_of
from ..algorithms.groups.pairs import pairs_of
from ..algorithms.layers import CoreLayers, layers_from
from ..algorithms.ranking import ranking
from ..algorithms.roles import core_by_role, summary_of_roles
from ..algorithms.scores import PAPER_SCORING
from ..algorithms.verdicts import LEVEL, Answer, against_uniform_members, details_of
from ..baselines.comparison import METHODS, evaluate_methods
from ..drawing.against_chance import plot_group_ranks, plot_rank_intervals
from ..drawing.core_changes import plot_movers
from ..drawing.coverage_curves import coverage_by_degree, draw_coverage
from ..drawing.curves import plot_null_band
from ..drawing.panels import panels_of
from ..drawing.role_grid import plot_core_roles
from ..edgesets import distinct_edges, lone_edges_in_words, real_edges
from ..errors import InputError, held_warnings
from ..incidence import cell_weights, edge_arrays, names_of, with_weights
from ..stores import DIRECTION
from .figures import Picture, map_of, picture
from .settings import Context, Settings, Subject

_MOST_MAPS, _DRAWN_NODES = 4, 15
_TOP_EDGES, _MEMBERS_SHOWN = 10, 5
_DRAWN_GROUPS = 15
_MOST_MOVERS = 40  # that are named in one cell
_SHARE_TO_TOUCH = 0.9  # by which the two rankings are compared in words
_MOST_ROWS = 40  # of a table, about a screenful
_LARGE = 500_000  # incidences; beyond this, the rival methods take a third of the report's time


class Section(NamedTuple):
    title: str
    finding: str
    explanation: str = ""
    pictures: tuple[Picture, ...] = ()
    table: pd.DataFrame | None = None  # of text
    by_node: pd.DataFrame | None = None  # more columns for the table of nodes
    in_short: str = ""  # for the top of the page
    answer: Answer | None = None
    of_groups: "Section | None" = None  # follows the test, whose shuffles it shares


def test_section(subject: Subject, settings: Settings, context: Context) -> Section:
    title, incidence = "Is the core real?", subject.incidence
    if len(real_edges(incidence, 2).edges) == 0:
        return Section(title, "There is nothing to test, as no edge joins two nodes.")
    answer, test = tested(
        incidence,
        subject.found._facts,
        subject.found._flags(incidence.nodes),
        settings.null,
        settings.n_samples,
        settings.seed,
        context.n_threads,
        context.progress,
        context.controls,
    )
    # The answer rests on the degrees, so the other null model gets a sentence of its own.
    of_size = against_uniform_members(test.p_value, test._can_reject) if test.null == "size" else ""
    notes = [test._figures_beside_answer(), test._of_weights()]
    if cell_weights(incidence) is not None:
        notes.append("This test does not use the weights of the memberships.")
    return Section(
        title,
        f"The short answer is: {answer} {of_size}",
        "Leave out the top nodes one by one, and see how many of the others' edges need none of "
        "them. The grey band shows the same for shuffled data. A line below the band means that "
        f"the top nodes cover the edges better than in the shuffles. {' '.join(notes)}",
        (picture(lambda ax: plot_null_band(test, ax), 3.3, "The profile against shuffled data"),),
        in_short=of_size,
        answer=answer,
        of_groups=_groups_section(test) if context.controls.groups else None,
    )


def _groups_section(test: Significance) -> Section:
    table, _ = test._shown_groups(_MOST_ROWS)
    drawn, n_undrawn = test._shown_groups(_DRAWN_GROUPS)
    n_groups = len(drawn) + n_undrawn
    shown = {
        "Nodes": table["size"].map("{:,}".format),
        "Mean rank": table["mean_rank"].map("{:,.1f}".format),
        "In the shuffles": table["expected_rank"].map("{:,.1f}".format),
        "Adjusted p": table["adjusted_p"].map("{:.2g}".format),
    }
    explanation = (
        "Rank 1 is the most central. The picture sets each group's mean rank beside the range that "
        "chance gives 19 times in 20. The ranks here take no notice of weights or repeats. The "
        "p-values allow for the number of groups, and hold only if those were chosen in advance."
    )
    if n_undrawn:
        explanation += f" Of the {n_groups:,} groups, only those that differ the most are shown."
    height = 1.3 + 0.35 * len(drawn)
    n_differing = int((test.group_table()["adjusted_p"] <= LEVEL).sum())
    if n_groups == 1:
        which = "Your group is" if n_differing else "Your group is not"
    else:
        which = f"Of your {n_groups:,} groups, {counted(n_differing, 'is', 'are')}"
    rivals = "equally busy nodes" if test.null == "degree" else "nodes picked at random"
    rivals += " of the same strata" if test._has_strata else ""
    return Section(
        "Are your groups more central than expected?",
        test._of_groups(),
        explanation,
        (picture(lambda ax: plot_group_ranks(drawn, ax), height, "The groups' mean ranks"),),
        pd.DataFrame(shown).rename(index=brief).rename_axis("Group"),
        in_short=f"{which} shown to rank differently from {rivals}.",
    )


def coverage_section(subject: Subject, context: Context) -> Section | None:
    """It counts the edges as the core does, so that its figures are those of the opening."""
    core, edges = subject.found._facts, distinct_edges(subject.incidence, least_size=2)
    if len(edges.edges) == 0:
        return None
    what = "the edges' weight"
    if not core.is_by_weights and core.touch is None:
        edges = with_weights(edges, np.ones(len(edges.edges)))
        what = the_edges(0, core.are_all_edges)
    by_score = core_coverage(edges, subject.solution, n_threads=context.n_threads)
    by_degree = coverage_by_degree(edges, context.n_threads)
    share = _SHARE_TO_TOUCH if core.touch is None else core.touch
    n_top, n_busiest = (
        fewest_to_touch(edges, positions_of(as_labels(table["node"]), edges.nodes), share)
        for table in (by_score, by_degree)
    )
    return Section(
        "What the top nodes do",
        f"To touch {100 * share:g}% of {what} takes the top {n_top:,} by score, or the "
        f"{n_busiest:,} busiest.",
        f"The curves give the share of {what} that the top k nodes touch, the share that lies "
        "wholly among them, and the share of the nodes that stay connected without them. The gap "
        "is shaded where the score does better than taking the busiest nodes. Any data have such "
        "curves, so they do not show that there is a core.",
        (picture(lambda ax: draw_coverage(by_score, by_degree, ax), 4, "The coverage curves"),),
    )


def cut_section(found: CorePeriphery) -> Section | None:
    if not found.core:
        return None
    title = "How the core was cut"
    finding = f"The core is {RULE_TABLE[found.rule].takes}. {details_of(found._facts)}"
    table = found._candidates.set_index("rule")
    if len(table) <= 1:
        return Section(title, finding)
    shown = {
        "Nodes": table["size"].map("{:,}".format),
        "Touches": table["touched"].map(percent),
        "Beats chance": table["beats_chance"].map({True: "yes", False: "no"}),
        "Natural boundary": table["distinct"].map({True: "yes", False: "no"}),
        "It takes": [RULE_TABLE[rule].takes for rule in table.index],
    }
    return Section(
        title,
        finding,
        "The first of these rules was chosen, and the others were weighed against it. To beat "
        "chance is a low bar, which any very busy nodes pass.",
        table=pd.DataFrame(shown).rename_axis("Rule"),
    )


def edges_section(subject: Subject) -> Section | None:
    """None if there is no core."""
    incidence, found = subject.incidence, subject.found
    edges = real_edges(incidence, least_size=2)
    if not found.core or len(edges.edges) == 0:
        return None
    z, (_, q) = subject.solution.log_scores, subject.solution._norms
    top = edge_table_of(edges, z, q, found._flags(edges.nodes)).head(_TOP_EDGES)
    offsets, members = edge_arrays(edges)
    listed = []
    for at in positions_of(top.index, edges.edges):
        own = members[offsets[at] : offsets[at + 1]]
        best = edges.nodes[own[ranking(z[own])[:_MEMBERS_SHOWN]]].tolist()
        listed.append(listing(best, len(own), names_of(incidence)))
    shown = {
        "Members": listed,
        "In the core": [f"{row.core_members:,} of {row.size:,}" for row in top.itertuples()],
        "Score": [f"{score:.3g}" for score in top["score"]],
    }
    return Section(
        "The top edges",
        "Of the edges that join two or more nodes, these have the highest scores.",
        "An edge's score is near that of its best member, and higher if others are nearly as good. "
        "Its weight plays no part.",
        table=pd.DataFrame(shown, pd.Index(map(brief, top.index), name="Edge")),
    )


def layers_section(subject: Subject, settings: Settings, context: Context) -> Section:
    layers = layers_from(subject.incidence, subject.solution)
    table = layers.to_dataframe()
    shown = {
        "Nodes": table["nodes"].map("{:,}".format),
        "Distinct edges led": table["edge_share"].map(percent),
        "Rate": table["rate"].map("{:.3g}×".format),
        "Top nodes": table["top_nodes"],
    }
    return Section(
        "Layers",
        f"{layers.summary} {_beside_the_layers(layers, subject.found)}".rstrip(),
        "A layer leads an edge if it holds the edge's best member. Its rate says how many times "
        "more edges it leads than it would if members were drawn at random, and the ranking is cut "
        "where that rate falls. Hubs alone make layers, so layers do not show that a core is more "
        "than its degrees.",
        table=pd.DataFrame(shown).rename_axis("Layer"),
        by_node=layers.node_table()[["layer"]],
    )


def _beside_the_layers(layers: CoreLayers, found: CorePeriphery) -> str:
    """Why the layers and the core differ, if they do."""
    if layers.n_layers == 1 and found.beats_chance:
        why = (
            "count each edge once"
            if RULE_TABLE[found.rule].by_weights
            else "count only touched edges"
        )
        return f"The core above is no layer, because the layers {why}."
    if found.beats_chance is None:  # the user has set the size
        return ""
    if layers.n_layers > 1 and not found.core:
        return "No core is named above, because its rule finds too little evidence for one."
    if layers.n_layers > 1 and layers.layers[0] != found.core:
        return f"The core above, of {len(found.core):,}, is cut by a rule of its own."
    return ""


def compare_section(subject: Subject, settings: Settings, context: Context) -> Section:
    title = "The methods compared"
    incidence = subject.given
    if len(incidence.nodes) == 0:
        return Section(title, "There are no nodes to rank.")
    explanation = (
        "The profile area is lower where low-ranked nodes seldom form an edge among themselves. "
        "It compares methods on one hypergraph, and the strength compares hypergraphs."
    )
    has_cells = cell_weights(incidence) is not None
    if lone_edges_in_words(incidence):
        explanation += " As in the paper, these rankings count the edges of one node too."
    if has_cells:
        explanation += " Only HyperNSM uses the weights of the memberships."
    is_large = len(edge_arrays(incidence).members) > _LARGE
    without = tuple(name for name, method in METHODS.items() if is_large and method.is_slow)
    if without and context.known_core is None:
        return Section(
            title,
            f"The rival methods are left out, because they are slow above {_LARGE:,} incidences.",
        )
    if context.known_core is not None:
        explanation += (
            " The precision is the share of the known core among as many top nodes, and the "
            "average precision is 1 if all of it ranks first."
        )
    if without:
        explanation += (
            f" Three methods ({', '.join(without)}) are left out, because they are slow on data of "
            "this size."
        )
    if settings.scoring != PAPER_SCORING:
        explanation += " The probability was fitted to the default score, and so starts from that."
    with held_warnings() if has_cells else nullcontext():  # the explanation has said it
        table, scores = evaluate_methods(
            incidence,
            None if context.known_core is None else incidence.nodes[context.known_core],
            settings.seed,
            scoring=settings.scoring,
            solution=subject.solution,
            without=without,
            n_threads=context.n_threads,
        )
    figures = table.drop(columns=["seconds", "status"]).map("{:.3g}".format).replace("nan", "-")
    figures.columns = [name.replace("_", " ").capitalize() for name in figures]
    top_nodes = table["status"].copy()  # which, for a method that was refused, says why
    for method, by_node in scores.items():
        best = nlargest(3, by_node, key=by_node.get)
        top_nodes[method] = listing(best, 0, names_of(incidence))
    figures["Top nodes"] = top_nodes
    figures["What it does"] = [METHODS[name].about for name in figures.index]
    finding = _sharpest(table["profile_area"])
    return Section(title, finding, explanation, table=figures.rename_axis("Method"))


def _sharpest(areas: pd.Series) -> str:
    best = areas.index[areas <= areas.min() * 1.001]  # the table's three digits show no more
    if len(best) == areas.count():
        return "All the methods that ran give about equally sharp rankings."
    return f"The sharpest ranking, by profile area: {', '.join(best)}."


def pairs_section(subject: Subject, settings: Settings, context: Context) -> Section:
    incidence = subject.incidence
    groups = pairs_of(
        incidence,
        partition=None,
        rng=make_rng(settings.seed),
        rule=settings.rule,
        scoring=settings.scoring,
        n_threads=thread_count(context.n_threads),
        solution=subject.solution,
    )
    table = groups.to_dataframe().head(_MOST_ROWS)
    shown = {
        "Nodes": table["size"].map("{:,}".format),
        "Distinct edges inside": table["inside"].map(percent),
        "Core": table["core_nodes"].replace("", "none")
        + np.where(table["beats_chance"] | (table["core_size"] == 0), "", " (may be chance)"),
    }
    panels = panels_of(incidence, groups) if len(groups.pairs) > 1 else []  # one has its map above
    maps = tuple(map_of(panel, names_of(incidence)) for panel in panels[:_MOST_MAPS])
    return Section(
        "Groups and their cores",
        groups.summary,
        "A split is kept only if edges that were held out of the search confirm it. An edge across "
        f"groups counts in each by its members there.{_cut_short(len(groups.pairs), 'groups')}"
        + (f" The maps are of the first {_MOST_MAPS}." if len(groups.pairs) > _MOST_MAPS else ""),
        maps,
        pd.DataFrame(shown).rename_axis("Group"),
        groups.node_table()[["group"]],
    )


def history_section(subject: Subject, settings: Settings, context: Context) -> Section:
    history = context.track(
        window=settings.window,
        step=settings.step,
        rule=settings.rule,
        p=settings.p,
        q=settings.q,
        xi=settings.xi,
        progress=context.progress,
        n_threads=context.n_threads,
        seed=settings.seed,
    )
    names = names_of(subject.incidence)
    return Section(
        "The core over time",
        f"{_length_of_windows(history)} {history.summary}",
        "Each window's core comes from its own edges, and the first is listed as joining. The "
        "turnover is the share of the nodes in a core or the one before that are not in both. Much "
        "of that comes by chance, so the test is of the shift: how far the core nodes' shares of "
        "the edges have moved, as a multiple of what chance gives. A change counts if it stands at "
        f"the 5% level for all the windows together.{_cut_short(len(history.cores), 'windows')}",
        (picture(partial(plot_movers, history, _DRAWN_NODES, names), 6.6, "The largest movers"),),
        _table_of_windows(history, names),
    )


def _table_of_windows(history: CoreHistory, names: Mapping[Any, str] | None) -> pd.DataFrame:
    whole = history.to_dataframe()
    table, is_tested = whole.head(_MOST_ROWS), compared(whole).head(_MOST_ROWS)
    is_beyond_chance = beyond_chance(whole).head(_MOST_ROWS)
    best_rank: dict[Hashable, int] = {}
    for window, ranks in history.ranks.items():
        for node in history.cores[window]:
            best_rank[node] = min(ranks[node], best_rank.get(node, ranks[node]))

    def named(nodes: frozenset[Hashable]) -> str:
        in_order = sorted(nodes, key=lambda node: (best_rank[node], str(node)))
        return listing(in_order[:_MOST_MOVERS], len(nodes), names) or "-"

    first = table.index[table["edges"] > 0][:1]
    joined = {**history.entered, **{window: history.cores[window] for window in first}}
    shown = {
        "Edges": table["edges"].map("{:,}".format),
        "Core": table["core_size"].map("{:,}".format),
        "Turnover": table["turnover"].dropna().iloc[1:].map(percent),
        "Shift": table["shift"][is_tested].map("{:.1f}×".format),
        "Beyond chance": is_beyond_chance[is_tested].map({True: "yes", False: "no"}),
        "Joined": [named(joined[window]) for window in table.index],
        "Left": [named(history.left[window]) for window in table.index],
    }
    return pd.DataFrame(shown, table.index).fillna("-").rename(index=moment).rename_axis("From")


def _length_of_windows(history: CoreHistory) -> str:
    table = history.to_dataframe()
    lengths = table["end"] - table.index
    if lengths.dtype.kind != "m":
        return f"Each window has a length of {lengths.iloc[0]:,.12g}, in the unit of the times."
    for unit, seconds in (("day", 86400), ("hour", 3600), ("minute", 60)):
        counts = lengths.dt.total_seconds() / seconds
        if counts.min() > 0.95 and (counts - counts.round()).abs().max() < 0.05:  # summer time
            return f"Each window is {span(round(counts.min()), round(counts.max()), unit)} long."
    return f"Each window is {lengths.iloc[0].total_seconds():,g} seconds long."


def stability_section(subject: Subject, settings: Settings, context: Context) -> Section:
    table = core_stability(
        subject.given,
        seed=settings.seed,
        rule=settings.rule,
        p=settings.p,
        q=settings.q,
        xi=settings.xi,
        n_threads=context.n_threads,
        progress=context.progress,
    )
    # Those nearest to an even chance. If all are sure, that leaves the ones round the cut.
    sureness = (table["core_share"] - 1 / 2).abs()
    from_cut = (table["rank"] - len(subject.found.core)).abs()
    drawn = table.iloc[np.lexsort((from_cut, sureness))[:_DRAWN_NODES]]
    return Section(
        "How sure are the ranks?",
        stability_summary(table),
        "The edges are drawn again 200 times, so that some come more often and some vanish. "
        "Each repeat of an edge counts as one observation. An interval holds at least nine in ten "
        "of the ranks that a node then gets. The picture has the nodes whose place in the core is "
        "the least sure.",
        (picture(partial(_rows, plot_rank_intervals, drawn), 6, "Ranks, with intervals"),),
        by_node=table[["rank_low", "rank_high", "core_share"]],
    )


def roles_section(subject: Subject, settings: Settings, context: Context) -> Section:
    title = "The core in each role"
    try:
        roles = core_by_role(
            subject.incidence,
            role=settings.role,
            rule=settings.rule,
            p=settings.p,
            q=settings.q,
            xi=settings.xi,
            n_threads=context.n_threads,
        )
    except InputError as error:
        if settings.role != DIRECTION:
            raise
        return Section(title, f"The roles cannot be used: {error}.")
    table = roles.to_dataframe()
    shown = {
        "Nodes": table["nodes"].map("{:,}".format),
        "Core": table["core_nodes"].replace("", "none"),
    }
    explanation = (
        "The rest of this report takes no notice of roles. Here each node is scored once for each "
        "of its roles, and each core is cut against chance within its role. Edges count as "
        "distinct if their members' roles differ."
    )
    if {"tail", "head"} & set(roles.cores):
        explanation += (
            " An arrow starts at its tail and ends at its head. If your links have no direction, "
            "this section means nothing."
        )
    return Section(
        title,
        summary_of_roles(table, roles.cores, len(subject.incidence.nodes), counts_edges=False),
        explanation,
        (picture(partial(_rows, plot_core_roles, roles), 6, "Who is core in which role"),),
        pd.DataFrame(shown).rename_axis("Role"),
        roles.node_table()[[f"{prefix}_core" for prefix in roles._prefixes().values()]],
    )


def _rows(plot: Callable[..., object], result: object, ax: Axes) -> None:
    """Few enough for each name to have two lines."""
    plot(result, top=_DRAWN_NODES, ax=ax)


def _cut_short(count: int, what: str) -> str:
    if count <= _MOST_ROWS:
        return ""
    return f" The table shows the first {_MOST_ROWS} of {count:,} {what}."


STEPS = {
    "test": test_section,
    "layers": layers_section,
    "roles": roles_section,
    "stability": stability_section,
    "pairs": pairs_section,
    "history": history_section,
    "compare": compare_section,
}
