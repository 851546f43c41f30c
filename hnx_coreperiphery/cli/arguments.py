"""The command's flags."""

import argparse
from pathlib import Path
from typing import NoReturn

from .. import __version__
from .._support.choices import (
    DATASETS,
    FORMATS,
    MAX_BYTES,
    MAX_DEPTH,
    MAX_PAIRS,
    METHODS,
    NULLS,
    RULES,
)
from .._support.printing import printable


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {printable(message)} (see {self.prog} --help)\n")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="hnx-coreperiphery", description="Find the core of a hypergraph.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    score = _command(commands, "score", "rank the nodes by core score", "the top nodes")
    _add_top(score)
    score.add_argument(
        "--method", type=str.lower, choices=METHODS, default="hypernsm", metavar="NAME",
        help="one of %(choices)s (default hypernsm)",
    )  # fmt: skip
    _add_norms(score)
    _add_seed(score)
    score.add_argument("--tol", type=float, default=1e-8, help="relative error (default 1e-8)")
    score.add_argument("--max-iter", type=int, metavar="N", help="most passes")
    score.add_argument("--progress", action="store_true", help="show the passes on stderr")
    _add_threads(score)

    compare = _command(commands, "compare", "compare methods of ranking", "each method's profile")
    compare.add_argument("--core", type=Path, metavar="FILE", help="a known core, one node a line")
    compare.add_argument(
        "--max-pairs", type=float, default=MAX_PAIRS, metavar="N",
        help="limit of the clique expansion (default %(default)s)",
    )  # fmt: skip
    _add_seed(compare)

    detect = _command(commands, "detect", "name the core, and test it", "the top nodes")
    _add_top(detect)
    _add_norms(detect)
    detect.add_argument("--rule", choices=RULES, default="auto", help="default auto")
    detect.add_argument("--size", type=int, metavar="K", help="take the top K nodes as the core")
    detect.add_argument("--test", action="store_true", help="compare with null hypergraphs")
    detect.add_argument("--null", choices=NULLS, default="degree", help="default degree")
    detect.add_argument("--samples", type=int, default=99, metavar="N", help="default 99")
    _add_seed(detect)
    _add_threads(detect)

    layers = _command(commands, "layers", "fit layers, from the core outwards", "the map")
    layers.add_argument(
        "--n-layers", "--layers", type=int, metavar="N", help="default: the best of 1 to 5"
    )
    _add_norms(layers)
    _add_threads(layers)
    return parser


def _command(
    commands: argparse._SubParsersAction, name: str, job: str, picture: str
) -> argparse.ArgumentParser:
    # Without abbreviations, a flag added later cannot break a script.
    command = commands.add_parser(name, help=job, description=job, allow_abbrev=False)
    source = command.add_mutually_exclusive_group(required=True)
    source.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a hypergraph file")
    source.add_argument("--dataset", choices=DATASETS, metavar="NAME", help="one of %(choices)s")
    command.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="write every row to a .csv or .json file"
    )
    command.add_argument(
        "--plot", type=Path, metavar="FILE", help=f"draw {picture} to a .png, .pdf or .svg file"
    )
    for end, word in (("min", "fewer"), ("max", "more")):
        command.add_argument(
            f"--{end}-size", type=_count, metavar="N", help=f"drop edges of {word} nodes"
        )
    _add_reading(command)
    return command


def _add_reading(command: argparse.ArgumentParser) -> None:
    """A flag for each option of the readers, under the same name."""
    add = command.add_argument_group("reading FILE (found from the file unless given)").add_argument
    add("--format", choices=FORMATS, metavar="NAME", help="one of %(choices)s")
    add("--encoding", metavar="NAME", help="such as utf-8 or cp1251")
    add("--delimiter", type=_character, metavar="CHAR", help="a character, 'tab' or 'space'")
    add("--decimal", choices=(".", ","), metavar="MARK", help="'.' or ',' in weights")
    add("--header", action=argparse.BooleanOptionalAction, help="the data have a header line")
    add("--comments", action=argparse.BooleanOptionalAction, help="lines with # are comments")
    for kind in ("edge", "node", "weight", "time"):
        add(
            f"--{kind}-col", f"--{kind}_col", type=_column, metavar="COL",
            action="append" if kind == "node" else "store",
            help="a name, or a position from 0" + ("; may be repeated" if kind == "node" else ""),
        )  # fmt: skip
    add("--node-sep", type=_character, metavar="TEXT", help="between the nodes in a cell")
    add("--dayfirst", action=argparse.BooleanOptionalAction, help="01/02/2024 is in February")
    add("--two-mode", action=argparse.BooleanOptionalAction, help="one side holds the edges")
    add("--transpose", action="store_true", help="swap nodes and edges")
    add("--sheet", metavar="NAME", help="the sheet of a workbook")
    add("--max-bytes", type=float, default=MAX_BYTES, metavar="N", help="unpacked (default 4 GiB)")
    add("--max-depth", type=int, default=MAX_DEPTH, metavar="N", help="of nesting (default 100)")


def _character(text: str) -> str:
    return {"tab": "\t", "\\t": "\t", "space": " "}.get(text, text)


def _column(text: str) -> str | int:
    return int(text) if text.isdecimal() else text


def _add_top(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--top", type=_count, default=15, metavar="N", help="rows to print (default 15)"
    )


def _add_norms(command: argparse.ArgumentParser) -> None:
    command.add_argument("-p", "--p", type=float, default=11, help="outer norm (default 11)")
    command.add_argument("-q", "--q", type=float, default=10, help="norm in an edge (default 10)")


def _add_seed(command: argparse.ArgumentParser) -> None:
    command.add_argument("--seed", type=_count, default=0, metavar="N", help="default 0")


def _add_threads(command: argparse.ArgumentParser) -> None:
    command.add_argument("--threads", type=int, metavar="N", help="default: one for each core")


def _count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of 0 or more")
    return int(text)
