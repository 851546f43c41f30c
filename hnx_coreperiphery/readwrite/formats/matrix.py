"""A matrix as text or in a workbook, with or without labels for its rows and columns."""

from typing import NoReturn

from ...errors import InputError, warn
from ...tables import matrix_entries
from ...tables.conversion import guessed_matrix
from ...tables.counts import is_word, value_of
from ...tables.matrix_columns import Layout, has_the_shape, is_dense, is_matrix
from ..options import Contents
from ..source import Source
from ..text.grid import Grid, refuse_faults

_CHECKED_SIDE = 60  # the rows and columns of a bare square that must be symmetric


def looks_right(source: Source) -> bool:
    parts = source.matrix_parts
    layout = parts.layout
    if not _is_rectangle(source):
        return False
    if is_matrix(layout, source.options):
        return True
    if layout.n_flags == layout.filled.total():  # unless it is a list of edges on the nodes 0 and 1
        gaps = source.sheet.padded or any("" in line for line in layout.lines)
        repeats = any(len(set(line)) < len(line) for line in layout.lines)
        return (gaps or repeats) and max(len(layout.entries), len(layout.lines)) > 2
    return None not in map(value_of, layout.filled) and _is_adjacency_matrix(parts.body, layout)


def looks_dense(source: Source) -> bool:
    return _is_rectangle(source) and is_dense(source.matrix_parts.layout)


def _is_rectangle(source: Source) -> bool:
    """Unless its last cells are blank. Any titles must be much narrower."""
    sheet, (titles, header, _, _, layout) = source.sheet, source.matrix_parts
    has_worded_names = any(map(is_word, layout.names(layout.entries)))
    may_be_ragged = header[:1] == [""] or (sheet.padded and (has_worded_names or not header))
    if not may_be_ragged and any(len(line) != layout.width for line in layout.sample):
        return False
    if sheet.in_columns and (titles.sizes > max(len(layout.entries) / 2, 1)).any():
        return False
    return has_the_shape(layout)


def _is_adjacency_matrix(body: Grid, layout: Layout) -> bool:
    """Square and symmetric, with zeros on the diagonal, as far as its first rows go."""
    if not len(body.lines) == len(layout.entries) > 2 or (body.sizes != layout.width).any():
        return False
    cells = [[line[at] for at in layout.entries] for line in body.first_rows(_CHECKED_SIDE)]
    side = range(len(cells))
    symmetric = all(cells[i][j] == cells[j][i] for i in side for j in range(i))
    return symmetric and not any(value_of(cells[i][i]) for i in side)


def read(source: Source) -> Contents:
    reader = matrix_entries.read_matrix if source.options.format else guessed_matrix
    return Contents(*reader(_checked_layout(source), source.options))


def refuse_dense(source: Source) -> NoReturn:
    matrix_entries.refuse_dense(_checked_layout(source), source.options)


def _checked_layout(source: Source) -> Layout:
    _, header, metadata, body, layout = source.matrix_parts
    refuse_faults(header)
    # Only in columns can a row be short because its last cells are empty.
    wrong = body.sizes > layout.width if source.sheet.padded else body.sizes != layout.width
    if wrong.any():
        row = int(wrong.argmax())
        n_beside = layout.width - len(layout.entries)
        raise InputError(
            f"line {body.lines[row]} has {body.sizes[row] - n_beside} entries, where "
            f"{len(layout.entries)} are expected"
        )
    for row, line in enumerate(metadata.lines):
        warn(f"line {line}, {metadata.row(row)[:3]}, is left out, as it describes the columns")
    return layout
