"""What each command does: call the public API, save, print."""

from __future__ import annotations

import inspect
from argparse import Namespace
from collections.abc import Callable, Hashable, Mapping
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import hnx_coreperiphery as cp  # its names load on first use, so each command pays for its own

from .._support.labels import positions_of
from .._support.printing import as_repr, as_text, printable, with_names
from ..algorithms.coverage import check_touch, fewest_to_touch
from ..algorithms.ranking import ranking
from ..algorithms.scores import Scoring, Solution, score_table
from ..errors import InputError, no_warnings_about
from ..incidence import Incidence, names_of, without_cells
from ..readwrite.output import write_table
from ..stores import DIRECTION
from .files import (
    check_targets,
    known_core,
    load,
    node_from_text,
    print_nodes,
    print_reading,
    print_source,
    properties_asked_for,
    save,
    source_name,
)

if TYPE_CHECKING:
    from ..algorithms.chance.controls import Controls
    from ..algorithms.chance.significance import Significance
    from ..algorithms.cores.detection import CorePeriphery
    from ..algorithms.verdicts import Answer

_MAP_SIZE = (6.4, 7.4)
_SOLVER_FLAGS = {"p": 11, "q": 10, "tol": 1e-8, "max_iter": None}


def score(args: Namespace) -> None:
    if args.touch is not None:
        check_touch(args.touch)
    if args.scheduler is not None or args.workers is not None:
        return _score_on_dask(args)
    incidence = load(args)
    if args.method == "hypernsm":
        scores: Any = _solve(incidence, args)
        table = scores.to_dataframe()
        how = f"Converged in {scores.n_iter} passes."
    else:
        scores = other_scores(incidence, args)
        values = np.array(list(scores.values()))
        table = score_table(incidence.nodes, values, ranking(values))
        how = f"Scored by {args.method}."
    table, of_core = _with_core(with_names(table, names_of(incidence)), incidence, args)
    save(args, incidence, table, lambda ax: cp.draw_core_periphery(incidence, scores, ax=ax))
    print_source(args, incidence)
    print(how + of_core)
    print_nodes(args, incidence, table)


def _score_on_dask(args: Namespace) -> None:
    from .on_dask import on_dask

    with on_dask(args) as (hypergraph, n_edges, reading):
        solution = _solve(hypergraph, args)
        table, of_core = _with_core(solution.to_dataframe(), hypergraph, args)
    if args.output:
        write_table(table, args.output)
    print_reading(args, len(table), n_edges, reading)
    print(f"Converged in {solution.n_iter} passes.{of_core}")
    print_nodes(args, None, table)


def _with_core(table: pd.DataFrame, H: Any, args: Namespace) -> tuple[pd.DataFrame, str]:
    """With --touch, the ranked nodes get a last column, and a sentence says what it holds."""
    if args.touch is None:
        return table, ""
    size = fewest_to_touch(H, positions_of(table.index, H.nodes), args.touch)
    return table.assign(core=table["rank"] <= size), (
        f" The core is the top {size:,}, the fewest that touch {100 * args.touch:g}% of the edges' "
        "weight. Edges of one node are left out."
    )


def _solve(H: Any, args: Namespace) -> Solution:
    return cp.hypernsm(
        H,
        p=args.p,
        q=args.q,
        tol=args.tol,
        max_iter=args.max_iter,
        xi=None if args.touch is None else Scoring().factors,  # as for any core
        n_threads=args.threads,
        progress=args.progress,
    )


def layers(args: Namespace) -> None:
    incidence = load(args)
    found = cp.core_layers(
        incidence, n_layers=args.n_layers, p=args.p, q=args.q, n_threads=args.threads
    )
    save(
        args,
        incidence,
        found.node_table(),
        lambda ax: cp.draw_core_map(incidence, found, ax=ax),
        _MAP_SIZE,
    )
    print_source(args, incidence)
    print(found)


def compare(args: Namespace) -> None:
    incidence = load(args)
    table, scores = cp.compare_methods(
        incidence,
        core=known_core(args, incidence),
        seed=args.seed,
        max_pairs=args.max_pairs,
        p=args.p,
        q=args.q,
        return_scores=True,
        n_threads=args.threads,
    )
    save(
        args, incidence, table, lambda ax: cp.plot_profile(incidence, scores, from_top=True, ax=ax)
    )
    print_source(args, incidence)
    print("\n" + as_text(table.reset_index(), "{:.4f}"))


def detect(args: Namespace) -> None:
    incidence = load(args)
    # Groups and strata are for the test alone, so they ask for it.
    controls = _controls(incidence, args) if args.test or properties_asked_for(args) else None
    found = _core(incidence, args)
    table = found.to_dataframe()
    save(args, incidence, table, lambda ax: cp.draw_core_map(incidence, found, ax=ax), _MAP_SIZE)
    print_source(args, incidence)
    answer, test = _tested(incidence, found, controls, args) if controls else (None, None)
    if answer is not None:
        print(f"\n{answer}\n")
    print(found.summary)
    print_nodes(args, incidence, table[table["core"]].drop(columns="core"))
    if test is not None:  # its own verdict knows nothing of the cut, so the answer stands for it
        notes = filter(None, [test._figures_beside_answer(), test._of_weights(), test._advice()])
        print("\n" + test._after_the_groups(" ".join(notes)))


def _core(incidence: Incidence, args: Namespace) -> CorePeriphery:
    cut = {name: getattr(args, name) for name in ("rule", "size", "touch", "p", "q")}
    return cp.detect_core(incidence, **cut, n_threads=args.threads)


def _controls(incidence: Incidence, args: Namespace) -> Controls:
    from ..algorithms.chance.controls import controls_of

    given = args.groups, args.node_strata, args.edge_strata
    return controls_of(incidence, incidence, Scoring(args.p, args.q), *given)


def _tested(
    incidence: Incidence, found: CorePeriphery, controls: Controls, args: Namespace
) -> tuple[Answer, Significance]:
    from ..algorithms.chance.answer import tested

    return tested(
        without_cells(incidence, "the test"),
        found._facts,
        found._flags(incidence.nodes),
        args.null,
        args.samples,
        args.seed,
        args.threads,
        progress=None,
        controls=controls,
    )


def explain(args: Namespace) -> None:
    from ..algorithms.explain.explanation import position_of_node

    incidence = load(args)
    node = node_from_text(incidence, args.node)
    position_of_node(incidence, node)  # so that a mistyped name is refused before the long work
    found = _core(incidence, args)
    explanation = cp.explain_node(incidence, node, result=found)
    if args.output:
        write_table(explanation.edges, args.output)
    print_source(args, incidence)
    left_out = len(explanation.edges) - args.top
    print(as_repr(explanation.summary, explanation._shown(args.top), "{:.3f}", left_out))


def diff(args: Namespace) -> None:
    check_targets(args)
    sides = [Namespace(**vars(args) | {"files": [path]}) for path in args.files]
    first, second = map(load, sides)
    found = cp.compare_cores(
        first, second, seed=args.seed, rule=args.rule, p=args.p, q=args.q, n_threads=args.threads
    )
    table = found.node_table()
    save(args, None, table, lambda ax: cp.plot_core_comparison(found, top=args.top or 1, ax=ax))
    for letter, side, incidence in zip("AB", sides, (first, second), strict=True):
        print(f"{letter} is ", end="")
        print_source(side, incidence)
    print(as_repr(found.summary, found._shown(args.top), "{:g}", len(table) - args.top))


def pairs(args: Namespace) -> None:
    incidence = load(args)
    found = cp.core_periphery_pairs(
        incidence, seed=args.seed, rule=args.rule, p=args.p, q=args.q, n_threads=args.threads
    )
    save(
        args,
        incidence,
        found.node_table(),
        lambda ax: cp.draw_core_map(incidence, found, ax=ax),
        (10, 9),
    )
    print_source(args, incidence)
    print(found)


def track(args: Namespace) -> None:
    if args.window is None:
        raise InputError("track needs --window, such as --window 10 or --window year")
    incidence = load(args)
    history = cp.track_core(
        incidence,
        time=args.time,
        dayfirst=args.dayfirst,
        window=args.window,
        step=args.step,
        rule=args.rule,
        p=args.p,
        q=args.q,
        progress=None,
        test=args.test,
        n_threads=args.threads,
        seed=args.seed,
    )
    save(args, incidence, history.node_table(), lambda ax: cp.plot_core_history(history, ax=ax))
    print_source(args, incidence)
    print(history)


def roles(args: Namespace) -> None:
    with no_warnings_about(DIRECTION):  # they only recommend this very command
        incidence = load(args)
    found = cp.core_by_role(
        incidence, role=args.role, rule=args.rule, p=args.p, q=args.q, n_threads=args.threads
    )
    save(args, incidence, found.node_table(), lambda ax: cp.plot_core_roles(found, ax=ax), (6.4, 7))
    print_source(args, incidence)
    print(found)


def stability(args: Namespace) -> None:
    from ..algorithms.chance.stability import stability_summary

    incidence = load(args)
    table = cp.core_stability(
        incidence,
        n_samples=args.samples,
        level=args.level,
        counts=args.counts,
        seed=args.seed,
        rule=args.rule,
        p=args.p,
        q=args.q,
        n_threads=args.threads,
        progress=None,
    )
    save(args, incidence, table, lambda ax: cp.plot_rank_intervals(table, top=args.top or 1, ax=ax))
    print_source(args, incidence)
    print(stability_summary(table))
    print_nodes(args, incidence, table)


def report(args: Namespace) -> None:
    from ..algorithms.profiles import core_mask
    from ..report.page import is_report, write_page
    from ..report.settings import Context, Settings, command_for

    is_named = any(word.startswith(("-o", "--o")) for word in args.words)
    if not is_named and args.output.is_file() and not is_report(args.output):
        raise InputError(f"{args.output} exists, and is no earlier report: name a file with -o")
    incidence = load(args)
    source = args.dataset or Path(source_name(args)).name
    given: dict[str, Any] = vars(args) | {"xi": None, "n_samples": args.samples}
    settings = Settings(**{field.name: given[field.name] for field in fields(Settings)})
    known = known_core(args, incidence)
    context = Context(
        controls=_controls(incidence, args),
        title=args.title or f"The core of {source}",
        origin=f"From the {'data set' if args.dataset else 'file'} {source}.",
        call=[command_for(args.words, [*args.files, args.core, args.output], args.seed)],
        known_core=None if known is None else core_mask(known, incidence.nodes),
        n_threads=args.threads,
        progress=None,
        track=partial(cp.track_core, incidence, time=args.time, dayfirst=args.dayfirst),
    )
    write_page(incidence, args.output, settings, context)
    print_source(args, incidence)
    print(f"The report is in {printable(args.output.resolve())}")


def other_scores(incidence: Incidence, args: Namespace) -> Mapping[Hashable, float]:
    from ..baselines.comparison import degree_score

    methods: dict[str, Callable[..., Any]] = {
        "refined": cp.refined_core_score,
        "probability": cp.core_probability,
        "hypercoreness": cp.hypercoreness,
        "core-number": cp.core_number,
        "graphnsm": cp.graph_nsm_score,
        "borgatti-everett": cp.borgatti_everett_score,
        "umhs": cp.umhs_score,
        "degree": degree_score,
    }
    method = methods[args.method]
    given = {name: getattr(args, name) for name in (*_SOLVER_FLAGS, "seed")}
    takes = inspect.signature(method).parameters
    for name, default in _SOLVER_FLAGS.items():
        if name not in takes and given[name] != default:
            raise InputError(f"--method {args.method} takes no --{name.replace('_', '-')}")
    given["n_threads"] = args.threads
    return method(incidence, **{name: given[name] for name in takes if given.get(name) is not None})
