"""What each command does: call the public API, save, print."""

from argparse import Namespace
from collections.abc import Collection
from pathlib import Path

import pandas as pd

from .. import Incidence, InputError, datasets, hypernsm, read_incidence
from ..readwrite.output import TABLE_SUFFIXES, as_text, printable, write_table


def score(args: Namespace) -> None:
    incidence = _load(args)
    solution = hypernsm(
        incidence, p=args.p, q=args.q, tol=args.tol, max_iter=args.max_iter,
        n_threads=args.threads, progress=args.progress,
    )  # fmt: skip
    table = solution.to_dataframe()
    _save(args, table)
    _print_source(args, incidence)
    print(f"Converged in {solution.n_iter} passes.")
    _print_nodes(args, table)


def _load(args: Namespace) -> Incidence:
    """Check where results will go, before any long work, and then read the hypergraph."""
    if args.output:
        _check_target(args, args.output, TABLE_SUFFIXES)
    if args.dataset:
        return datasets.load(args.dataset, as_incidence=True)
    return read_incidence(args.file)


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


def _save(args: Namespace, table: pd.DataFrame) -> None:
    if args.output:
        write_table(table, args.output)


def _print_source(args: Namespace, incidence: Incidence) -> None:
    source = printable(args.dataset or args.file)
    print(f"{source}: {len(incidence.nodes):,} nodes, {len(incidence.edges):,} edges")


def _print_nodes(args: Namespace, table: pd.DataFrame) -> None:
    shown = table.head(args.top).reset_index()
    shown.insert(0, "rank", shown.pop("rank"))
    names = datasets.node_names(args.dataset) if args.dataset else {}
    if names:
        shown.insert(2, "name", shown["node"].map(names))
    if len(shown):
        print("\n" + as_text(shown))
    if len(table) > len(shown):
        print(f"... and {len(table) - len(shown):,} more (--top N shows more, -o FILE writes all)")
