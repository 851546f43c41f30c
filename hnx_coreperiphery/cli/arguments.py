"""The command's flags."""

import argparse
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple, NoReturn

from .. import __version__
from .._support.choices import (
    DATASETS,
    FORMATS,
    MAX_BYTES,
    MAX_DEPTH,
    MAX_NODES,
    MAX_PAIRS,
    METHODS,
    NULLS,
    RULES,
    TIMES_OF,
)
from .._support.printing import printable

Add = Callable[..., object]


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)} (see {self.prog} --help)\n")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="hnx-coreperiphery", description="Find the core of a hypergraph.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    verbs = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for verb in _VERBS:
        # Without abbreviations, a flag added later cannot break a script.
        command = verbs.add_parser(
            verb.name, help=verb.job, description=verb.job, allow_abbrev=False
        )
        add_input = _add_two_files if verb.name == "diff" else _add_files
        add_input(command)
        _add_outputs(command, verb)
        for add_flags in verb.flags:
            add_flags(command.add_argument)
        _add_reading(command)
    return parser


def _add_two_files(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "files", nargs=2, type=Path, metavar="FILE", help="the two hypergraphs, A and B"
    )
    command.set_defaults(dataset=None)


def _add_files(command: argparse.ArgumentParser) -> None:
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "files",
        nargs="*",
        default=[],
        type=Path,
        metavar="FILE",
        help="a file; or a folder or a pattern, for a table in several parts",
    )
    source.add_argument(
        "--dataset",
        choices=DATASETS,
        metavar="NAME",
        help="a built-in data set, in place of FILE: %(choices)s",
    )


def _add_outputs(command: argparse.ArgumentParser, verb: "_Verb") -> None:
    add = command.add_argument
    if verb.name == "report":
        add(
            "-o",
            "--output",
            type=Path,
            default="report.html",
            metavar="FILE",
            help="the page to write (default %(default)s, which replaces only an earlier report)",
        )
    else:
        add(
            "-o",
            "--output",
            type=Path,
            metavar="FILE",
            help="write every row to a .csv or .json file",
        )
    if verb.picture is None:
        command.set_defaults(plot=None)
    else:
        add(
            "--plot",
            type=Path,
            metavar="FILE",
            help=f"draw {verb.picture} to a .png, .pdf or .svg file",
        )
    for end, word in (("min", "fewer"), ("max", "more")):
        add(
            f"--{end}-size",
            type=_count,
            metavar="N",
            help=f"drop the edges with {word} than N nodes",
        )


def _report(add: Add) -> None:
    add("--title", metavar="TEXT", help="the heading of the page")
    for step, section in (
        ("test", "the test against chance"),
        ("layers", "the layers"),
        ("compare", "the comparison of methods"),
        ("roles", "the core of each role"),
    ):
        add(f"--no-{step}", dest=step, action="store_false", help=f"leave out {section}")
    add("--pairs", action="store_true", help="add a section on groups and their cores")
    add("--stability", action="store_true", help="add a section on how sure the ranks are")
    add(
        "--max-nodes",
        type=_count,
        default=MAX_NODES,
        metavar="N",
        help="the most nodes to list in the table (default %(default)s)",
    )


def _role(add: Add) -> None:
    add(
        "--role",
        default="direction",
        metavar="NAME",
        help="the column or property that holds the roles",
    )


def _node(add: Add) -> None:
    add("--node", required=True, metavar="NAME", help="the node's label or name")


def _top(add: Add) -> None:
    add("--top", type=_count, default=15, metavar="N", help="rows to print (default 15)")


def _windows(add: Add) -> None:
    add(
        "--window",
        type=_length,
        metavar="LENGTH",
        help="the length of a window of time: a number, or for dates a period such as month or 30D",
    )
    add(
        "--step",
        type=_length,
        metavar="LENGTH",
        help="how far each window starts after the last (default: its length)",
    )
    add(
        "--time",
        default="time",
        metavar="NAME",
        help="the column or property that holds the times, such as date",
    )


def _resampling(add: Add) -> None:
    add(
        "--samples",
        type=int,
        default=200,
        metavar="N",
        help="how often to draw the edges again (default 200)",
    )
    add("--level", type=float, default=0.9, help="the share of ranks in an interval (default 0.9)")
    add(
        "--counts",
        action=argparse.BooleanOptionalAction,
        help="the weights count independent occurrences (default: only an edge's repeats do)",
    )


def _rule(add: Add) -> None:
    add(
        "--rule",
        choices=RULES,
        default="auto",
        help="how the core is cut from the ranking (default auto)",
    )


def _cut(add: Add) -> None:
    _rule(add)
    add("--size", type=int, metavar="K", help="take the top K nodes as the core")
    _touch(add)


def _touch(add: Add) -> None:
    add(
        "--touch",
        type=float,
        metavar="SHARE",
        help="take as the core the fewest top nodes that touch this share of the edges' weight",
    )


def _solver(add: Add) -> None:
    add(
        "--method",
        type=str.lower,
        choices=METHODS,
        default="hypernsm",
        metavar="NAME",
        help="the method of ranking: %(choices)s (default %(default)s)",
    )
    add(
        "--tol",
        type=float,
        default=1e-8,
        help="the relative error allowed in a score (default 1e-8)",
    )
    add("--max-iter", type=int, metavar="N", help="the most passes of the solver")
    add("--progress", action="store_true", help="show the passes on stderr")


def _dask(add: Add) -> None:
    add("--workers", type=int, metavar="N", help="run on this many local Dask workers")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster, which must see FILE")


def _norms(add: Add) -> None:
    add(
        "-p", "--p", type=float, default=11, help="the norm of all the scores, above q (default 11)"
    )
    add(
        "-q",
        "--q",
        type=float,
        default=10,
        help="the norm within an edge; if large, only its best member counts (default 10)",
    )


def _test(add: Add) -> None:
    add("--test", action="store_true", help="test the core against shuffled hypergraphs")


def _no_test(add: Add) -> None:
    add(
        "--no-test",
        dest="test",
        action="store_false",
        help="do not test the changes against chance",
    )


def _null(add: Add) -> None:
    add(
        "--null",
        choices=NULLS,
        default="degree",
        help="what the shuffles keep: degrees and edge sizes, or only sizes (default degree)",
    )
    add(
        "--samples",
        type=int,
        metavar="N",
        help="the number of shuffles (default: up to 99)",
    )
    add(
        "--groups",
        metavar="NAME",
        help="test whether the groups in this column or node property are more central than "
        "their degrees explain",
    )
    for kind in ("node", "edge"):
        add(
            f"--{kind}-strata",
            metavar="NAME",
            help=f"shuffle only within the classes of {kind}s in this column or property",
        )


def _layers(add: Add) -> None:
    add(
        "--n-layers",
        "--layers",
        type=int,
        metavar="N",
        help="the number of layers (default: the best of 1 to 5)",
    )


def _known_core(add: Add) -> None:
    add("--core", type=Path, metavar="FILE", help="a known core, one node a line")


def _pair_limit(add: Add) -> None:
    add(
        "--max-pairs",
        type=float,
        default=MAX_PAIRS,
        metavar="N",
        help="the most pairs in a clique expansion (default %(default)s)",
    )


def _seed(add: Add) -> None:
    add(
        "--seed",
        type=_count,
        default=0,
        metavar="N",
        help="the seed of the random numbers (default 0)",
    )


def _threads(add: Add) -> None:
    add(
        "--threads",
        type=int,
        metavar="N",
        help="the number of threads (default: one per usable CPU core)",
    )


def _add_reading(command: argparse.ArgumentParser) -> None:
    """A flag for each option of the readers, under the same name."""
    add = command.add_argument_group("reading FILE").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help="the format: %(choices)s")
    add("--encoding", metavar="NAME", help="the text encoding, such as utf-8 or cp1251")
    add(
        "--delimiter",
        type=_character,
        metavar="CHAR",
        help="what separates the cells: a character, 'tab' or 'space'",
    )
    add(
        "--decimal",
        choices=(".", ","),
        metavar="MARK",
        help="the decimal mark in weights: '.' or ','",
    )
    add("--header", action=argparse.BooleanOptionalAction, help="the data have a header line")
    add("--comments", action=argparse.BooleanOptionalAction, help="lines with # are comments")
    for kind in ("edge", "node", "weight", "time", "role"):
        add(
            f"--{kind}-col",
            type=_column,
            metavar="COL",
            action="append" if kind == "node" else "store",
            help=f"the column of {kind}s, by name or by position from 0"
            + ("; may be repeated" if kind == "node" else ""),
        )
    add(
        "--cell-weight",
        nargs="?",
        const=True,
        metavar="NAME",
        help="give each membership a weight: from the column NAME, or else the file's own",
    )
    add("--times-of", choices=TIMES_OF, help="what the times belong to, if an edge's rows differ")
    add(
        "--node-sep",
        type=_character,
        metavar="TEXT",
        help="what separates several nodes in one cell",
    )
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02/2024 is in February")
    add(
        "--two-mode",
        action=argparse.BooleanOptionalAction,
        help="read a bipartite graph, one side of which holds the edges",
    )
    add("--transpose", action="store_true", help="swap nodes and edges")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add(
        "--max-bytes",
        type=float,
        default=MAX_BYTES,
        metavar="N",
        help="the largest unpacked size (default 4 GiB)",
    )
    add(
        "--max-depth",
        type=int,
        default=MAX_DEPTH,
        metavar="N",
        help="the deepest nesting of JSON or XML (default 100)",
    )


def _character(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _length(text: str) -> float | str:
    for kind in (int, float):
        with suppress(ValueError):
            return kind(text)
    return text


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)


class _Verb(NamedTuple):
    name: str
    job: str
    picture: str | None  # what --plot draws
    flags: tuple[Callable[[Add], None], ...]  # each adds a group of them


_VERBS = (
    _Verb(
        "report",
        "write one page with the answer, the map and a table",
        None,
        (_report, _role, _windows, _cut, _norms, _null, _known_core, _seed, _threads),
    ),
    _Verb(
        "detect",
        "name the core, and test it",
        "the map",
        (_top, _cut, _norms, _test, _null, _seed, _threads),
    ),
    _Verb(
        "explain",
        "say why a node is in the core, or not",
        None,
        (_node, _top, _cut, _norms, _threads),
    ),
    _Verb(
        "diff",
        "compare the cores of two hypergraphs",
        "each top node's two ranks",
        (_top, _rule, _norms, _seed, _threads),
    ),
    _Verb(
        "score",
        "rank the nodes",
        "the top nodes",
        (_top, _solver, _touch, _norms, _seed, _threads, _dask),
    ),
    _Verb("layers", "fit layers, from the core outwards", "the map", (_layers, _norms, _threads)),
    _Verb(
        "pairs",
        "find groups, and the core of each",
        "a map of each group",
        (_rule, _norms, _seed, _threads),
    ),
    _Verb(
        "track",
        "follow the core over time",
        "the core in each window",
        (_windows, _no_test, _rule, _norms, _seed, _threads),
    ),
    _Verb(
        "roles",
        "name a core for each role, such as senders",
        "who is core in which role",
        (_role, _rule, _norms, _threads),
    ),
    _Verb(
        "stability",
        "give each rank an interval",
        "the top nodes' intervals",
        (_top, _resampling, _rule, _norms, _seed, _threads),
    ),
    _Verb(
        "compare",
        "compare methods of ranking",
        "each method's profile",
        (_known_core, _pair_limit, _norms, _seed, _threads),
    ),
)
