"""What the commands share: reading the input, writing files, and printing tables."""

from __future__ import annotations

import io
from argparse import Namespace
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

import hnx_coreperiphery as cp  # its names load on first use, so each command pays for its own

from .._support.printing import as_text, counted, printable, with_names
from ..errors import InputError
from ..incidence import Incidence, names_of, stores_of
from ..readwrite.dispatch import read, read_labels
from ..readwrite.options import Options
from ..readwrite.output import PAGE_SUFFIXES, TABLE_SUFFIXES, check_writable, replacing, write_table
from ..readwrite.parts import parts_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes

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


def node_from_text(incidence: Incidence, text: str) -> Any:
    """A flag is always text, so "13" may mean the node 13. Other text is left as it is."""
    matches = [node for node in incidence.nodes.tolist() if str(node) == text]
    return matches[0] if len(matches) == 1 else text


def load(args: Namespace) -> Incidence:
    check_targets(args)
    if args.dataset:
        if args.cell_weight:
            raise InputError(f"--cell-weight is for files: {args.dataset} has no incidence weights")
        incidence = cp.datasets.load(args.dataset, as_incidence=True)
        incidence = incidence.dual() if args.transpose else incidence
    else:
        # In a file, a kind of time can only be a column.
        is_tracking = getattr(args, "window", None) is not None
        if is_tracking and args.time_col is None and (args.time != "time" or args.times_of):
            args.time_col = args.time
        incidence = read(args.files, Options(**reading_options(args))).incidence
    return cp.to_incidence(incidence, min_size=args.min_size, max_size=args.max_size)


def properties_asked_for(args: Namespace) -> tuple[str, ...]:
    given = (getattr(args, flag, None) for flag in ("groups", "node_strata", "edge_strata"))
    return tuple(name for name in given if name is not None)


def reading_options(args: Namespace) -> dict[str, Any]:
    given = vars(args) | {"n_threads": args.threads, "other_cols": properties_asked_for(args)}
    return {option.name: given.get(option.name, option.default) for option in fields(Options)}


def source_name(args: Namespace) -> str:
    more = f" and {len(args.files) - 1:,} more" if len(args.files) > 1 else ""
    return printable(args.dataset or f"{args.files[0]}{more}")


def check_targets(args: Namespace) -> None:
    """Check where results will go, before any long work."""
    tables = PAGE_SUFFIXES if args.command == "report" else TABLE_SUFFIXES
    for target, suffixes in ((args.output, tables), (args.plot, _PICTURE_SUFFIXES)):
        if target is None:
            continue
        if target.exists() and any(
            source.exists() and target.samefile(source) for source in _inputs(args)
        ):
            raise InputError(f"{target} is the input; choose another file to write")
        check_writable(target, suffixes)


def _inputs(args: Namespace) -> Iterator[Path]:
    for path in filter(None, [*args.files, getattr(args, "core", None)]):
        yield path
        with suppress(InputError):  # the reader will say what is wrong with it
            yield from parts_of([path])


def save(
    args: Namespace,
    incidence: Incidence | None,
    table: pd.DataFrame,
    draw: Callable[[Axes], Axes],
    size: tuple[float, float] = (8, 6),
) -> None:
    if args.output:
        names = (
            names_of(incidence) if incidence is not None and table.index.name == "node" else None
        )
        write_table(with_names(table, names), args.output)
    if args.plot:
        from matplotlib.figure import Figure

        figure = Figure(figsize=size, layout="constrained")  # needs no display
        draw(figure.subplots())
        picture = io.BytesIO()  # Matplotlib's PDF writer cannot clean up after a full disk
        figure.savefig(picture, format=args.plot.suffix[1:].lower(), dpi=150)
        with replacing(args.plot) as temporary:
            temporary.write_bytes(picture.getvalue())


def print_source(args: Namespace, incidence: Incidence) -> None:
    print_reading(args, len(incidence.nodes), len(incidence.edges), stores_of(incidence).reading)


def print_reading(args: Namespace, n_nodes: int, n_edges: int, reading: str) -> None:
    print(f"{source_name(args)}: {counted(n_nodes, 'node')}, {counted(n_edges, 'edge')}")
    if reading:
        print(printable(reading))


def print_nodes(args: Namespace, incidence: Incidence | None, table: pd.DataFrame) -> None:
    shown = table.head(args.top).reset_index()
    shown.insert(0, "rank", shown.pop("rank"))
    names = None if incidence is None else names_of(incidence)
    if names:
        shown = shown.drop(columns="name", errors="ignore")
        shown.insert(2, "name", [names.get(node) for node in shown["node"]])
    if len(shown):
        print("\n" + as_text(shown))
    if len(table) > len(shown):
        print(f"... and {len(table) - len(shown):,} more (--top N shows more, -o FILE writes all)")
