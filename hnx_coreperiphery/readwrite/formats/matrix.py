"""A matrix as text or in a workbook, with or without labels for its rows and columns."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...errors import InputError
from ...tables.numbers import parse_weights
from ...tables.words import NUMBER
from ..options import Contents, Options
from ..source import Source
from ..text.grid import Sheet, refuse_faults
from .arrays import from_matrix

Lines = list[list[str]]
_MARKS = {
    **dict.fromkeys(("x", "✓", "✔", "true", "yes"), 1.0),
    **dict.fromkeys(("", "-", "false", "no"), 0.0),
}
_FEW_ROWS = 5  # a header may stand under a few lines of title
_SAMPLE = 60  # rows; those of a matrix can be thousands of cells wide


class _Layout(NamedTuple):
    start: int  # the first row of entries
    names: list[str] | None  # of the columns of entries
    labelled: bool  # the first cell of a row is its label


def looks_right(source: Source) -> bool:
    sheet = source.sheet
    lines = sheet.grid.sample(count=_SAMPLE)
    start, names, labelled = layout = _layout(lines, source.options)
    body = [line[1:] if labelled else line for line in lines[start:]]
    values = [_value(cell) for line in body for cell in line if cell]
    width = max(len(names or ()), *map(len, body), 0)
    is_rectangle = all(len(line) == width for line in body)
    has_empty_corner = bool(names) and lines[start - 1][0] == ""  # which only a matrix has
    has_worded_names = any(_value(name) is None for name in names or ())

    # First the shape: it must be large enough, and a rectangle unless its last cells are blank.
    if width < 2 or not values or not (has_empty_corner or (len(body) > 1 and len(values) > 2)):
        return False
    if sheet.in_columns and any(len(title) > max(width / 2, 1) for title in _titles(lines, layout)):
        return False
    may_be_ragged = has_empty_corner or (sheet.padded and (has_worded_names or not names))
    if not is_rectangle and not may_be_ragged:
        return False

    # Then the entries.
    if names and labelled and _is_sum(last := sheet.grid.row(len(sheet.grid.lines) - 1)[0]):
        # It will be refused for that sum, whose numbers must not hide that the rest is a matrix.
        values = [_value(cell) for line in lines[start:] if line[0] != last for cell in line[1:]]
    if source.options.cell_weight is True and None not in values:
        return True
    n_flags = sum(value in (0, 1) for value in values)
    if names and n_flags >= 0.9 * len(values):  # a few mistyped entries get an error of their own
        return True
    if n_flags == len(values):  # unless it is a list of edges on the nodes 0 and 1
        gaps = sheet.padded or any("" in line for line in body)
        repeats = any(len(set(line)) < len(line) for line in body)
        return (gaps or repeats) and max(width, len(body)) > 2
    if None in values:
        return False
    if names and labelled and (has_empty_corner or has_worded_names):
        same_labels = [line[0] for line in lines[start:]] == names[: len(body)]
        mostly_zeros = 2 * sum(map(bool, values)) < width * len(body)
        return same_labels or mostly_zeros
    is_square = is_rectangle and width == len(sheet.grid.lines) - start
    return is_square and width > 2 and _is_adjacency_matrix(body)


def _titles(lines: Lines, layout: _Layout) -> Lines:
    """The lines above the header, or else above the entries."""
    return lines[: layout.start - 1] if layout.names else lines[: layout.start]


def _is_adjacency_matrix(body: Lines) -> bool:
    """Symmetric, with zeros on the diagonal, as far as the sample goes."""
    side = range(len(body))
    symmetric = all(body[i][j] == body[j][i] for i in side for j in range(i))
    return symmetric and not any(_value(body[i][i]) for i in side)


def read(source: Source) -> Contents:
    sheet, options = source.sheet, source.options
    start, names, labelled = _layout(sheet.grid.sample(count=_SAMPLE), options)
    grid = sheet.grid.rows_from(start)
    n_label_cells = 1 if labelled else 0
    sizes = grid.sizes - n_label_cells
    width = int(sizes.max(initial=0)) if names is None else len(names)
    # Only in columns can a row be short because its last cells are empty.
    wrong = sizes > width if sheet.padded else sizes != width
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"line {grid.lines[row]} has {sizes[row]} entries, where {width} are expected"
        )
    labels = grid.texts[grid.column(0)].tolist() if labelled else None
    for kind, given in (("row", labels), ("column", names)):
        _check_labels(kind, given or [])
    row_of = np.repeat(np.arange(len(sizes)), grid.sizes)
    column_of = np.arange(len(row_of)) - grid.offsets[row_of] - n_label_cells
    entry = column_of >= 0
    row_of, column_of = row_of[entry], column_of[entry]
    values = _entries(sheet._replace(grid=grid), grid.codes[entry], grid.lines[row_of], options)
    matrix = sparse.coo_array((values, (row_of, column_of)), shape=(len(sizes), width))
    return from_matrix(matrix, options, labels, names)


def _entries(sheet: Sheet, codes: np.ndarray, lines: np.ndarray, options: Options) -> np.ndarray:
    positions, texts = sheet.grid.distinct(codes)
    refuse_faults(texts)
    numbers = [
        f"{_MARKS[text.casefold()]:g}" if text.casefold() in _MARKS else text for text in texts
    ]
    values = parse_weights(
        numbers,
        lambda i: f"an entry in line {lines[(positions == i).argmax()]}",
        options.decimal,
        sheet.text,
    )
    return values[positions]


def _check_labels(kind: str, labels: list[str]) -> None:
    refuse_faults(labels)
    if "" in labels:
        raise InputError(f"{kind} {labels.index('') + 1} of the matrix has no label")
    if len(labels) > 2 and _is_sum(labels[-1]):
        raise InputError(
            f"the last {kind}, {labels[-1]!r}, looks like a sum: take it out, or rename it"
        )


def _is_sum(label: str) -> bool:
    return label.casefold() in ("total", "totals", "sum", "all", "grand total")


def _value(cell: str) -> float | None:
    if NUMBER.fullmatch(cell) and cell.count(".") + cell.count(",") < 2:
        return float(cell.replace(",", "."))
    return _MARKS.get(cell.casefold())


def _layout(lines: Lines, options: Options) -> _Layout:
    """Find the titles, the header and the labels round the entries."""
    if not lines:
        return _Layout(0, None, False)

    def is_wordy(line: list[str]) -> bool:
        cells = [cell for cell in line[1:] if cell]
        return 2 * sum(_value(cell) is None for cell in cells) > len(cells)

    wordy = [
        row for row, line in enumerate(lines[: min(_FEW_ROWS, len(lines) - 1)]) if is_wordy(line)
    ]
    start = wordy[-1] + 1 if wordy else 0
    width = max(map(len, lines[start:]))
    if wordy and len(lines[start - 1]) >= width - 1 and not _numbers_columns(lines[start:]):
        header: list[str] | None = lines[start - 1]
    else:
        while start < min(_FEW_ROWS, len(lines) - 1) and _is_title(
            lines[start], lines[start + 1 :]
        ):
            start += 1
        named = options.header or (options.header is None and _numbers_columns(lines[start:]))
        header, start = (lines[start], start + 1) if named else (None, start)
    if options.header is False and header is not None:
        header, start = None, start - 1
    firsts = [line[0] for line in lines[start:]]
    # R writes no cell above the labels of the rows.
    short_header = header is not None and header[0] != "" and len(header) == width - 1
    labelled = short_header or any(_value(cell) is None for cell in firsts)
    if header is not None and not labelled:
        counting = len(set(firsts)) == len(firsts) > 2
        labelled = header[0] == "" or counting
    has_corner = labelled and not short_header
    return _Layout(start, header[1:] if header and has_corner else header, labelled)


def _is_title(line: list[str], below: Lines) -> bool:
    """A lone word. Above labelled rows with no header, it is a row with no entries."""
    lone = len(line) == 1 and _value(line[0]) is None
    return lone and (_value(below[0][0]) is not None or _numbers_columns(below))


def _numbers_columns(lines: Lines) -> bool:
    """Whether the first line, though it holds numbers, names the columns."""
    first, *rest = lines
    names = first[1:]
    if not rest or "" in names or len(set(names)) < len(names) or not names:
        return False
    are_flags = all(_value(cell) in (0, 1) for cell in names)
    firsts = [line[0] for line in rest]
    if first[0] == "":
        rows_have_labels = all(firsts) and len(set(firsts)) == len(rest)
        return not are_flags or rows_have_labels
    is_one_short = all(len(line) == len(first) + 1 for line in rest)
    same_as_rows = firsts[:3] == names[:3] and len(names) > 2 and _value(first[0]) is None
    if is_one_short or same_as_rows:
        return True
    return not are_flags and all(_value(cell) in (0, 1) for line in rest for cell in line[1:])
