"""One edge a line. Nearly any text could be read so, and therefore it must show no other sign."""

import re
from typing import Any

import numpy as np
import pandas as pd

from .._support.printing import brief, passing
from ..errors import InputError, warn
from ..incidence import from_runs
from ..tables.column_options import TableOptions
from ..tables.columns import graph_ends
from ..tables.lists import unsplit_list
from ..tables.memberships import PADDING
from ..tables.numbers import NUMBER
from ..tables.reading import Reading, file_recipes, unknown_columns
from ..tables.rows import Column
from .grid import Grid

_INTEGER = r"[-+]?\d+"
_VALUE = "|".join(
    [
        r"[-+$€£]?\d*[.,]?\d+([eE][-+]?\d+|%)?",  # a number or an amount
        r"\d\d?[./-]\d\d?[./-]\d{2,4}|\d{4}[./-]\d\d?[./-]\d.*|\d\d?:\d\d.*",  # a date or a time
    ]
)
_NO_NAME = "|".join(
    [
        r".+:(true|false|[-+]?\d*\.\d+)?",  # a name with a value
        r".*([;|\t<>{}=]|  ).*|\S*,\S*|[#%*@&-]+|and",  # a second delimiter, markup, or a comment
        r"[^(\[]*[)\]].*|.*[(\[][^)\]]*",  # a piece of a list that was printed
    ]
)
_ENOUGH_LINES = 8  # in fewer, any pattern may be chance
_MOSTLY = 0.9
_FEW_RELATIONS = 3
_YEARS = np.arange(1900, 2101)
_SHOWN_LINES = 4


def from_lines(grid: Grid, title: str = "one edge a line") -> Reading:
    """An edge is labelled by its line."""
    codes, values = grid.cells
    nodes = grid.as_rows([]).labels(values)
    edges, members = (
        pd.Index(grid.numbers),
        codes if codes.min(initial=0) >= 0 else codes[codes >= 0],
    )
    incidence = from_runs(nodes, edges, np.ones(len(edges)), grid.n_filled, members)
    return Reading(incidence, title, "the cells", "the lines", merge=True)


def without_padding(grid: Grid) -> Grid:
    """R makes its rows equally long with NA. Anywhere but at their ends it is a name."""
    codes, values = grid.cells
    if values.dtype != object or np.ptp(grid.sizes) or PADDING not in values:
        return grid
    is_na = codes == values.get_loc(PADDING)
    padded = grid._replace(cells=Column(np.where(is_na, -1, codes), values).take(slice(None)))
    if (padded.widths != padded.n_filled).any() or not padded.n_filled.all():
        return grid
    warn(f"{PADDING} stands only after the last member of lines, so it is left out")
    return padded


def sign_of_other_meaning(grid: Grid, header: bool | None) -> str:
    """Why these lines may not be edges, or else nothing."""
    lengths, texts = grid.n_filled, _texts(grid)
    if (has_gap := lengths < grid.widths).any():
        return f"line {grid.numbers[has_gap.argmax()]} has an empty cell"
    if header is None and has_header(grid):
        return "the first line is unlike the others"
    is_integer, is_value = (_matching(texts, pattern) for pattern in (_INTEGER, _VALUE))
    is_odd = is_value & ~is_integer
    if not is_odd.any() and is_integer.any():
        is_odd = is_integer != (is_integer.mean() > 1 / 2)
    if is_odd.any():
        return f"{brief(texts[is_odd][0])!r} is a value among labels, or a word among numbers"
    has_value = _matching(texts, r".+:[1-9]\d*")
    is_odd = _matching(texts, _NO_NAME) | (has_value & (has_value.mean() > 1 / 2))
    if is_odd.any():
        return f"{brief(texts[is_odd][0])!r} holds a value, a second delimiter or markup"
    if listed := unsplit_list(texts, are_whole_edges=False):
        return f"{brief(listed[0])!r} holds a second delimiter"
    if np.ptp(lengths) == 0 and is_integer.all():
        return "all the lines have equally many numbers"
    is_table = np.bincount(lengths).max() >= _MOSTLY * len(lengths)
    if is_table and not _columns_share_labels(grid, int(np.median(lengths))):
        return "the lines are equally long, and a column has labels of its own"
    return _sign_at_an_end(grid, texts.astype(float).to_numpy() if is_integer.all() else None)


def has_header(grid: Grid, surely: bool = False) -> bool:
    """Whether the first line is of labels that occur nowhere else, unlike those of the others.

    It is so `surely` if they are of another kind, if it stands apart, or if it alone is so.
    """
    codes, values = grid.cells
    first = grid.row(0)
    if len(grid.numbers) < 2:
        return False
    own, rest = np.split(codes, [grid.offsets[1]])
    is_below = np.bincount(rest[rest >= 0], minlength=len(values)) > 0
    if is_below[own[own >= 0]].any():
        return False
    is_title = (
        grid.numbers[1] > grid.numbers[0] + 1 and np.diff(grid.numbers[1:]).max(initial=1) == 1
    )
    are_integers = _matching(_texts(grid)[is_below], _INTEGER)
    if NUMBER.fullmatch(first[0]):
        return not are_integers.any()
    if is_title or graph_ends(first) or are_integers.all():
        return True
    recurs = np.append(np.bincount(codes[codes >= 0]) > 1, False)[codes]
    share = np.logical_or.reduceat(recurs, grid.offsets[:-1])[1:].mean()
    return bool(share == 1 and len(grid.numbers) >= _ENOUGH_LINES if surely else share >= _MOSTLY)


def refusal(grid: Grid, sign: str, options: TableOptions) -> InputError:
    """It shows the columns if there seems to be a header, and otherwise the first lines."""
    widths = grid.widths
    top = grid.row_below_title
    names, below = grid.row(top)[: widths[top]], grid.from_row(top + 1)
    is_headed = len(names) >= widths[top:].max() > 1 and not any(map(NUMBER.fullmatch, names))
    if is_headed and len(below.numbers) and 2 * len(set(names) & set(_texts(below))) < len(names):
        error = unknown_columns(below.as_rows(names), options)
        return InputError(f"{error}. {_about_the_form()}")
    shown = (" | ".join(grid.row(at)[:12]) for at in range(min(len(widths), _SHOWN_LINES)))
    by_position = passing(edge_col=0, node_col=1, header=False)
    recipes = [
        *file_recipes(),
        f"For a row per membership, pass the columns' positions, as in {by_position}",
        f"If only some columns hold members, pass {passing(node_col=...)} with each of them, "
        f"and {passing(node_sep=...)} if their cells list several",
        _about_the_form(),
    ]
    lines = "\n".join(f"  {brief(line)}" for line in shown)
    return InputError(f"what do these lines mean? Here {sign}.\n{lines}\n{'. '.join(recipes)}")


def _about_the_form() -> str:
    return (
        f"{passing(header=...)} says whether the first line is data, and {passing(delimiter=...)} "
        "what parts the cells. A file of GMT, hMETIS or neighbours under another suffix takes "
        f"{passing(format='gmt')}, {passing(format='hmetis')} or {passing(format='adjlist')}"
    )


def _texts(grid: Grid) -> pd.Index:
    values = grid.cells.values
    return values if values.inferred_type == "string" else values.astype(str)


def _matching(texts: pd.Index, pattern: str) -> np.ndarray:
    return np.fromiter(map(bool, map(re.compile(pattern).fullmatch, texts)), np.bool_, len(texts))


def _columns_share_labels(grid: Grid, width: int) -> bool:
    """Whether each column has a tenth of its cells' labels in another column too."""
    total = np.bincount(grid.cells.codes[grid.cells.codes >= 0])
    for at in range(width):
        codes = grid.codes_at(at)
        codes = codes[codes >= 0]
        if (np.bincount(codes, minlength=len(total)) < total)[codes].mean() < 1 - _MOSTLY:
            return False
    return True


def _sign_at_an_end(grid: Grid, numbers: Any) -> str:
    """A line of counts, or a first or last cell that is no member. `numbers` are the labels."""
    codes, lengths, n_lines = grid.cells.codes, grid.n_filled, len(grid.numbers)
    if n_lines < _ENOUGH_LINES:
        return ""
    first, last = codes[grid.offsets[:-1]], codes[grid.offsets[:-1] + lengths - 1]
    total = np.bincount(codes[codes >= 0])

    def are_apart(cells: np.ndarray) -> bool:
        """Whether their labels are nowhere else."""
        return bool((np.bincount(cells, minlength=len(total)) == total)[cells].all())

    n_firsts = np.count_nonzero(np.bincount(first))
    if n_firsts > _MOSTLY * n_lines and are_apart(first):
        return "each line starts with a label of its own, as with an id"
    second = grid.codes_at(1)[lengths > 1]
    if len(np.unique(second)) <= _FEW_RELATIONS and are_apart(second) and not are_apart(first):
        return "the second cell is one of a few words, as a relation is"
    if numbers is None:
        return ""
    counts = [n_lines - 1, n_lines - 2] + [len(total), len(total) - 1] * int(lengths[0] == 1)
    if lengths[0] <= 4 and np.isin(counts, numbers[codes[: lengths[0]]]).any():
        return "the first line counts the others, or the nodes"
    for word, cells in (("first", first), ("last", last)):
        values, others = numbers[cells], np.delete(numbers, cells)
        if np.ptp(values - lengths) == 0 or (np.diff(np.sort(values)) == 1).all():
            return f"the {word} cell counts the lines, or the cells of its line"
        is_time = values.min() > 2 * others.max(initial=0) or np.isin(values, _YEARS).all()
        if are_apart(cells) and (is_time or (word == "last" and values.max() <= 0)):
            return f"the {word} cell has a range of its own, as a time or an end mark has"
    return ""
