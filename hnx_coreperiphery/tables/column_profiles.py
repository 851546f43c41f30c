"""What each column of a table holds, as far as advice needs to know."""

from collections import Counter
from contextlib import suppress
from functools import cached_property

import numpy as np
from numpy import uint64

from ..errors import InputError
from . import words
from .counts import are_counts, has_meaning, is_corner, is_missing, value_of
from .lists import Listed, list_mark, splitter
from .rows import Column, Rows
from .samples import SAMPLE, lowest, text_hashes, with_cell
from .words import mentions

KINDS_OF_NO_NODE = ("dates", "decimals", "flags", "prose")
_JUDGED_CELLS = 300  # enough to tell a column's kind, and a table may have thousands of columns
_MOSTLY_ZEROS = 0.5


class Profile:
    """Counts are of the whole column. Its texts are judged by a sample."""

    def __init__(self, name: str, column: Column) -> None:
        self.name, self.column = name, column
        self.texts = np.array(list(map(str, column.values.tolist())), dtype=object)
        self.hashes = text_hashes(self.texts)
        self._sample = column.values[lowest(self.hashes, SAMPLE)].tolist()

    @cached_property
    def mark(self) -> str | None:
        """What stands between the nodes in a cell."""
        named = mentions(words.END_WORD, self.name) or mentions(words.NODE_WORD, self.name)
        texts = [cell for cell in self._sample if isinstance(cell, str)]
        return list_mark([text for text in texts if not words.NUMBER.fullmatch(text)], named)

    @cached_property
    def is_list(self) -> bool:
        return bool(self.mark) or Listed in map(type, self._sample)

    @cached_property
    def items(self) -> list[str]:
        """The labels in a sample of its distinct cells."""
        split = splitter(self._sample, self.mark)
        return [str(item) for cell in self._sample for item in split(cell)]

    @cached_property
    def kind(self) -> str:
        items = [item for item in self.items[:_JUDGED_CELLS] if not is_missing(item)]
        kinds = Counter(map(words.kind_of, items or [""]))
        kind = kinds.most_common(1)[0][0]
        only_flags = {item.casefold() for item in self.items} <= set("01yn?")
        if only_flags and len(self._sample) > 1 and len(self.column.codes) > 3:
            return "flags"
        return "decimals" if kind == "whole numbers" and kinds["decimals"] else kind

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("whole numbers", "decimals") and not self.is_list

    @property
    def is_value(self) -> bool:
        """Whether it holds something like a price or a date, and no labels."""
        named = mentions(words.OTHER_WORD, self.name) or words.WEIGHT_WORD.fullmatch(self.name)
        return bool(named) or self.kind in KINDS_OF_NO_NODE

    @property
    def points_as_nodes(self) -> float:
        """How much its name speaks for nodes."""
        points = 0
        if mentions(words.NODE_WORD, self.name):
            points += 2
        elif mentions(words.EDGE_WORD, self.name):
            points -= 2
        if mentions(words.PERSON_WORD, self.name):
            points += 1
        if self.is_value:
            points -= 5
        return points

    def cell_hashes(self) -> np.ndarray:
        """For each row."""
        return np.append(self.hashes, uint64(0))[self.column.codes]


class TableProfile:
    """The columns that can be read and are not empty, and samples of the rows."""

    def __init__(self, rows: Rows, width: int) -> None:
        self.columns: dict[int, Profile] = {}
        self._row_hashes = np.zeros(len(rows.numbers), uint64)
        for at in range(width):
            with suppress(InputError):
                if len((column := rows.column(at)).values):
                    self.columns[at] = Profile(rows.names[at] if rows.names else "", column)
                    self._row_hashes = with_cell(self._row_hashes, self.columns[at].cell_hashes())

    def sample(self, count: int, edge: int | None = None) -> np.ndarray:
        """Rows, in an order that is not the table's. With an `edge` column, they are whole edges.

        Rows that were drawn one by one would each be of another edge, unless there are few edges.
        """
        hashes = self._row_hashes
        if edge is not None and len(self.columns[edge].hashes) > count // 10:
            half = uint64(32)
            hashes = (self.columns[edge].cell_hashes() >> half << half) | (hashes >> half)
        return lowest(hashes, count)

    @cached_property
    def counts(self) -> list[int]:
        """The columns of counts, whose numbers are no nodes and no edges."""
        rows, numbers = self.sample(_JUDGED_CELLS), {}
        for at, profile in self.columns.items():
            if not has_meaning(profile.name) and not (profile.name and is_corner(profile.name)):
                codes = profile.column.codes[rows]
                texts = np.where(codes < 0, "", profile.texts[codes])
                values = np.array(list(map(value_of, texts)), dtype=np.float64)
                is_number = ~np.isnan(values[codes >= 0])
                if 2 * is_number.sum() > len(is_number):
                    numbers[at] = values
        if len(numbers) < 3:
            return []
        names = [self.columns[at].name for at in numbers]
        sparse = [at for at, values in numbers.items() if (values == 0).mean() > _MOSTLY_ZEROS]
        # Two first columns with hardly any zero are the ends of links, whatever follows them.
        first_two = list(numbers.values())[:2]
        has_ends = len(sparse) == len(numbers) - 2 and np.mean(np.equal(first_two, 0)) < 0.05
        if not has_ends and are_counts(np.column_stack(list(numbers.values())), names):
            return list(numbers)
        return sparse if len(sparse) > 2 else []
