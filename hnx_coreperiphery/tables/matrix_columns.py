"""Which columns of a table are the labels and the entries of a matrix, and whether it is one.

A table in memory is judged as its CSV file would be, by the text of a sample of its rows.
"""

from collections import Counter
from contextlib import suppress
from functools import cached_property
from string import digits

import numpy as np

from ..errors import InputError
from . import counts
from .column_options import TableOptions
from .counts import as_numbers, is_corner, is_word, value_of
from .rows import Rows
from .samples import lowest, value_hashes, with_cell

SUMS = ("total", "totals", "sum", "all", "grand total")
_MISTYPED = 0.1  # the share of entries that may be no number; they get an error of their own
# A row can be thousands of cells wide, so the sample is bounded by its cells.
_SAMPLED_CELLS, _FEWEST_ROWS, _MOST_ROWS = 50_000, 60, 500


def sample_size(width: int) -> int:
    return int(np.clip(_SAMPLED_CELLS // max(width, 1), _FEWEST_ROWS, _MOST_ROWS))


class Layout:
    """Columns go by their positions. `label` is that of the rows' labels, if it is known."""

    def __init__(
        self, rows: Rows, sample: list[list[str]], width: int, label: int | None = None
    ) -> None:
        self.rows, self.header, self.sample, self.width = rows, rows.names, sample, width
        texts = counts.text_columns(sample, width)
        self.label = self._label_column(texts) if label is None else label
        self.entries = [at for at in range(width) if at != self.label and at not in texts]
        if self.header and len(self.entries) > 2:
            numbers, names = as_numbers(sample, self.entries), self.names(self.entries)
            self.entries = counts.without_annotations(numbers, self.entries, names)
        # Such as a lineage or a title. If nothing else tells the rows apart, one of these may.
        others = sorted(set(range(width)) - {self.label, *self.entries})
        if self.label is None:
            self.label = next(filter(self.is_distinct, others), None)
        self.others = [at for at in others if at != self.label]

    def names(self, columns: list[int]) -> list[str]:
        return [self.header[at] if self.header else "" for at in columns]

    def cells(self, column: int) -> list[str]:
        return [line[column] if column < len(line) else "" for line in self.sample]

    def is_distinct(self, column: int) -> bool:
        """Whether each row has a label of its own there."""
        if len(set(self.cells(column))) == len(self.sample):
            with suppress(InputError):
                return len(self.rows.column(column).values) == len(self.rows.numbers)
        return False

    @property
    def other_names(self) -> list[str | int]:
        return [name or at for at, name in zip(self.others, self.names(self.others), strict=True)]

    @property
    def has_worded_labels(self) -> bool:
        return self.label is not None and any(map(is_word, self.cells(self.label)))

    @cached_property
    def lines(self) -> list[list[str]]:
        """The sample's entries. A row of sums is refused later, and must not hide the matrix."""
        labels = self.cells(self.label) if self.header and self.label is not None else []
        sums = {row for row, label in enumerate(labels) if label.casefold() in SUMS}
        return [
            [line[at] for at in self.entries if at < len(line)]
            for row, line in enumerate(self.sample)
            if row not in sums
        ]

    @cached_property
    def filled(self) -> Counter[str]:
        return Counter(cell for line in self.lines for cell in line if cell)

    @property
    def n_flags(self) -> int:
        return sum(count for entry, count in self.filled.items() if value_of(entry) in (0, 1))

    def _label_column(self, texts: list[int]) -> int | None:
        """The first column of text that tells the rows apart, unless the first one numbers them."""
        header, firsts = self.header, self.cells(0)
        if header and header[0] == "":
            return 0
        distinct = next(filter(self.is_distinct, texts), None)
        if header and 0 not in texts:
            has_fractions = (as_numbers(self.sample, [0]) % 1 > 0).any()
            is_meant = is_corner(header[0]) or (distinct is None and _may_be_labels(firsts, header))
            if is_meant and not has_fractions and self.is_distinct(0):
                return 0
        if distinct is not None:
            return distinct
        for at, name in enumerate(header):
            if is_corner(name) and self.is_distinct(at):
                return at
        if texts:
            return texts[0]
        return 0 if any(map(is_word, firsts)) else None


def _may_be_labels(numbers: list[str], header: list[str]) -> bool:
    """In a few rows, the counts of a sample that is named like the next may differ by chance."""
    is_like_next = len({name.rstrip(digits) for name in header[:2]}) == 1
    count_the_rows = set(numbers) <= set(map(str, range(len(numbers) + 1)))
    return len(numbers) > 2 and (not is_like_next or count_the_rows or len(numbers) > 20)


def has_the_shape(layout: Layout) -> bool:
    """Whether it is large enough, and any other columns only describe the rows."""
    header, label, n_filled = layout.header, layout.label, layout.filled.total()
    is_large_enough = header[:1] == [""] or (len(layout.sample) > 1 and n_filled > 2)
    if len(layout.entries) < 2 or n_filled == 0 or not is_large_enough:
        return False
    if not layout.others:
        return True
    if not header or label is None or not layout.is_distinct(label):
        return False
    # An export has many columns that are wholly blank, and they speak for nothing.
    in_use = [at for at in layout.entries if any(layout.cells(at))]
    others = layout.names(layout.others)
    return counts.may_stand_beside(others, layout.names(in_use), is_corner(header[label]))


def is_matrix(layout: Layout, options: TableOptions) -> bool:
    """Whether a table of that shape has a header, and numbers that can stand for memberships."""
    names = layout.names(layout.entries)
    if options.cell_weight is True and not any(map(is_word, layout.filled)):
        # Columns such as "user", "item" and "weight" are a table of memberships.
        n_meaningful = sum(map(counts.has_meaning, names))
        lists_memberships = layout.label is None and 2 * n_meaningful > len(names)
        return not lists_memberships and "weight" not in map(str.casefold, names)
    if layout.header and layout.n_flags >= (1 - _MISTYPED) * layout.filled.total():
        return True
    if not _is_table_of_numbers(layout):
        return False
    if layout.label is not None and len(names) == len(layout.rows.numbers):
        labels = map(str, layout.rows.column(layout.label).values)
        if set(labels) == set(names):
            return True
    numbers = as_numbers(layout.sample, layout.entries)
    is_plausible = layout.label is not None or counts.are_counts(numbers, names)
    return is_plausible and counts.show_absence(numbers, names)


def is_dense(layout: Layout) -> bool:
    """Whether it has labelled rows of counts or measurements, with too few zeros to be sure."""
    if layout.label is None or not _is_table_of_numbers(layout):
        return False
    names = layout.names(layout.entries)
    return (
        (is_corner(layout.header[layout.label]) or layout.has_worded_labels)
        and (any(map(is_word, names)) or layout.header[0] != "")
        and layout.is_distinct(layout.label)
        and counts.are_counts(as_numbers(layout.sample, layout.entries), names)
    )


def _is_table_of_numbers(layout: Layout) -> bool:
    """Whether it has a header that is a sure one, and hardly any entry is a word."""
    header, entries = layout.header, layout.filled
    is_sure = any(map(is_corner, header[:1])) or any(map(is_word, header))
    n_words = sum(count for entry, count in entries.items() if is_word(entry))
    return is_sure and n_words <= _MISTYPED * entries.total()


def layout_of(rows: Rows, label: int | None = None) -> Layout:
    """For rows whose values have types. Only those of the sample are turned into text."""
    columns = [rows.column(at) for at in range(len(rows.names))]
    hashes = np.zeros(len(rows.numbers), np.uint64)
    for codes, values in columns:
        hashes = with_cell(hashes, np.append(value_hashes(values), np.uint64(0))[codes])
    chosen = lowest(hashes, sample_size(len(columns)))
    texts = [
        list(map(str, np.append(values.to_numpy(object), "")[codes[chosen]]))
        for codes, values in columns
    ]
    return Layout(rows, list(map(list, zip(*texts, strict=True))), len(columns), label)
