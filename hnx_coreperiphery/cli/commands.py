"""What each command does: call the public API, save, print."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Collection
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

import hnx_coreperiphery as cp  # its names load on first use, so each command pays for its own

from .._support.printing import as_text, printable
from ..algorithms.ranking import ranking
from ..algorithms.scores import score_table
from ..errors import InputError
from ..incidence import Incidence, details_of
from ..readwrite.options import Options
from ..readwrite.output import TABLE_SUFFIXES, replacing, write_table
from ..readwrite.reading import read_labels
from .methods import other_scores

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PICTURE_SUFFIXES = (".png", ".pdf", ".svg")


def score(args: Namespace) -> None:
    incidence = _load(args)
    if args.method == "hypernsm":
        scores: Any = cp.hypernsm(
            incidence, p=args.p, q=args.q, tol=args.tol, max_iter=args.max_iter,
            n_threads=args.threads, progress=args.progress,
        )  # fmt: skip
        table, how = scores.to_dataframe(), f"Converged in {scores.n_iter} passes."
    else:
        scores = other_scores(incidence, args)
        values = np.array(list(scores.values()))
        table, how = (
            score_table(incidence.nodes, values, ranking(values)),
            f"Scored by {args.method}.",
        )
    _save(args, table, lambda ax: cp.draw_core_periphery(incidence, scores, ax=ax))
    _print_source(args, incidence)
    print(how)
    _print_nodes(args, incidence, table)


def layers(args: Namespace) -> None:
    incidence = _load(args)
    found = cp.core_layers(
        incidence, n_layers=args.n_layers, p=args.p, q=args.q, n_threads=args.threads
    )
    _save(args, found.node_table(), lambda ax: cp.draw_core_periphery(incidence, ax=ax))
    _print_source(args, incidence)
    print(found)


def compare(args: Namespace) -> None:
    incidence = _load(args)
    table, scores = cp.compare_methods(
        incidence, core=_known_core(args, incidence), seed=args.seed, max_pairs=args.max_pairs,
        return_scores=True,
    )  # fmt: skip
    _save(args, table, lambda ax: cp.plot_profile(incidence, scores, from_top=True, ax=ax))
    _print_source(args, incidence)
    print("\n" + as_text(table.reset_index(), "{:.4f}"))


def detect(args: Namespace) -> None:
    incidence = _load(args)
    found = cp.detect_core(
        incidence, rule=args.rule, size=args.size, p=args.p, q=args.q, n_threads=args.threads
    )
    table = found.to_dataframe()
    _save(args, table, lambda ax: cp.draw_core_periphery(incidence, found.scores, ax=ax))
    _print_source(args, incidence)
    print(found.summary)
    _print_nodes(args, incidence, table[table["core"]].drop(columns="core"))
    if args.test:
        test = cp.significance_test(
            incidence, null=args.null, n_samples=args.samples, seed=args.seed,
            n_threads=args.threads, progress=None if sys.stderr.isatty() else False,
        )  # fmt: skip
        print(f"\n{test}")


def _known_core(args: Namespace, incidence: Incidence) -> Collection[Any] | None:
    if args.core:
        by_text = {str(node): node for node in incidence.nodes}
        return [
            by_text.get(text, text)
            for text in read_labels(args.core, Options(encoding=args.encoding))
        ]
    try:
        return cp.datasets.planted_core(args.dataset) if args.dataset else None
    except InputError:
        return None  # this data set has none


def _load(args: Namespace) -> Incidence:
    """Check where results will go, before any long work, and then read the hypergraph."""
    if args.output:
        _check_target(args, args.output, TABLE_SUFFIXES)
    if args.plot:
        _check_target(args, args.plot, _PICTURE_SUFFIXES)
    if args.dataset:
        incidence = cp.datasets.load(args.dataset, as_incidence=True)
        incidence = incidence.dual() if args.transpose else incidence
    else:
        options = {option.name: getattr(args, option.name) for option in fields(Options)}
        incidence = cp.read_incidence(args.file, **options)
    return cp.to_incidence(incidence, min_size=args.min_size, max_size=args.max_size)


def _check_target(args: Namespace, target: Path, suffixes: Collection[str]) -> None:
    for source in (args.file, getattr(args, "core", None)):
        if source and source.exists() and target.exists() and target.samefile(source):
            raise InputError(f"{target} is the input; choose another file to write")
    if target.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {target}: the name must end in {' or '.join(suffixes)}")
    if target.is_dir():
        raise InputError(f"cannot write {target}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {target}: there is no folder {target.parent}")


def _save(args: Namespace, table: pd.DataFrame, draw: Callable[[Axes], Axes]) -> None:
    if args.output:
        write_table(table, args.output)
    if args.plot:
        from matplotlib.figure import Figure

        figure = Figure(figsize=(8, 6), layout="constrained")  # needs no display
        draw(figure.subplots())
        with replacing(args.plot) as temporary:
            figure.savefig(temporary, format=args.plot.suffix[1:].lower(), dpi=150)


def _print_source(args: Namespace, incidence: Incidence) -> None:
    source = printable(args.dataset or args.file)
    print(f"{source}: {len(incidence.nodes):,} nodes, {len(incidence.edges):,} edges")
    if reading := details_of(incidence).reading:
        print(printable(reading))


def _print_nodes(args: Namespace, incidence: Incidence, table: pd.DataFrame) -> None:
    shown = table.head(args.top).reset_index()
    shown.insert(0, "rank", shown.pop("rank"))
    names = details_of(incidence).names
    if names:
        shown.insert(2, "name", shown["node"].map(names))
    if len(shown):
        print("\n" + as_text(shown))
    if len(table) > len(shown):
        print(f"... and {len(table) - len(shown):,} more (--top N shows more, -o FILE writes all)")
