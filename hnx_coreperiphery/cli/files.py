"""What the commands share: reading the input, writing files, and printing tables."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Collection
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

import hnx_coreperiphery as cp  # its names load on first use, so each command pays for its own

from .._support.printing import as_text, printable, with_names
from ..errors import InputError
from ..incidence import Incidence, details_of
from ..readwrite.options import Options
from ..readwrite.output import TABLE_SUFFIXES, check_writable, replacing, write_table
from ..readwrite.reading import read_labels

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PAGE_SUFFIXES = (".html", ".htm")
_PICTURE_SUFFIXES = (".png", ".pdf", ".svg")


def known_core(args: Namespace, incidence: Incidence) -> Collection[Any] | None:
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


def load(args: Namespace) -> Incidence:
    """Check where results will go, before any long work, and then read the hypergraph."""
    if args.output:
        _check_target(
            args, args.output, _PAGE_SUFFIXES if args.command == "report" else TABLE_SUFFIXES
        )
    if args.plot:
        _check_target(args, args.plot, _PICTURE_SUFFIXES)
    if args.dataset:
        incidence = cp.datasets.load(args.dataset, as_incidence=True)
        incidence = incidence.dual() if args.transpose else incidence
    else:
        options = {option.name: getattr(args, option.name) for option in fields(Options)}
        if (
            getattr(args, "window", None) is not None
            and args.time != "time"
            and args.time_col is None
        ):
            options["time_col"], args.time = args.time, "time"  # in a file, it can only be a column
        incidence = cp.read_incidence(args.file, **options)
    return cp.to_incidence(incidence, min_size=args.min_size, max_size=args.max_size)


def _check_target(args: Namespace, target: Path, suffixes: Collection[str]) -> None:
    for source in (args.file, getattr(args, "core", None)):
        if source and source.exists() and target.exists() and target.samefile(source):
            raise InputError(f"{target} is the input; choose another file to write")
    if target.suffix.lower() not in suffixes:
        raise InputError(f"cannot write {target}: the name must end in {' or '.join(suffixes)}")
    check_writable(target)


def save(
    args: Namespace,
    incidence: Incidence,
    table: pd.DataFrame,
    draw: Callable[[Axes], Axes],
    size: tuple[float, float] = (8, 6),
) -> None:
    if args.output:
        names = details_of(incidence).names if table.index.name == "node" else None
        write_table(with_names(table, names), args.output)
    if args.plot:
        from matplotlib.figure import Figure

        figure = Figure(figsize=size, layout="constrained")  # needs no display
        draw(figure.subplots())
        with replacing(args.plot) as temporary:
            figure.savefig(temporary, format=args.plot.suffix[1:].lower(), dpi=150)


def print_source(args: Namespace, incidence: Incidence) -> None:
    source = printable(args.dataset or args.file)
    print(f"{source}: {len(incidence.nodes):,} nodes, {len(incidence.edges):,} edges")
    if reading := details_of(incidence).reading:
        print(printable(reading))


def print_nodes(args: Namespace, incidence: Incidence, table: pd.DataFrame) -> None:
    shown = table.head(args.top).reset_index()
    shown.insert(0, "rank", shown.pop("rank"))
    names = details_of(incidence).names
    if names:
        shown.insert(2, "name", shown["node"].map(names))
    if len(shown):
        print("\n" + as_text(shown))
    if len(table) > len(shown):
        print(f"... and {len(table) - len(shown):,} more (--top N shows more, -o FILE writes all)")


def on_a_terminal() -> bool | None:
    """The value of `progress` that shows a bar for a long step, but not in a log."""
    return None if sys.stderr.isatty() else False
