"""Rows of text cells, from delimited text or a spreadsheet, with each distinct text held once."""

import csv
import io
import re
import threading
from array import array
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from ..._support.runs import tally
from ...errors import InputError
from ...incidence import offsets_of
from ...tables.numbers import Text
from ...tables.samples import SAMPLE, lowest, row_hashes, text_hashes
from .splitter import split_plain

DELIMITERS = "\t;,"  # the first wins a tie, as names often hold the later ones
QUOTED = r'"[^"]*(?:""[^"]*)*"'
_QUOTED_CELL = r'"(?:[^"\t\n]|"")*" *(?:\t|$)'
FAULT = "\0"  # starts the text of a cell that cannot be read; the cause follows
_CSV_LIMIT = threading.Lock()
_SPARE_ROWS = 64  # sampled beyond need, as titles and headers may be among them
_LARGE = 1 << 20  # characters at which the compiled splitter repays loading it


class Grid(NamedTuple):
    """Cells are stripped. Empty cells at the end of a row, and empty rows, are left out."""

    texts: np.ndarray  # texts[0] is the empty cell
    codes: np.ndarray  # row r is texts[codes[offsets[r]:offsets[r + 1]]]
    offsets: np.ndarray
    lines: np.ndarray  # where each row starts in the file, from 1
    sampled_lines: Callable[[], np.ndarray]  # of the whole file, found once and only if needed

    def row(self, index: int) -> list[str]:
        return self.texts[self.codes[self.offsets[index] : self.offsets[index + 1]]].tolist()

    def column(self, index: int) -> np.ndarray:
        at = self.offsets[:-1] + index
        return np.where(at < self.offsets[1:], self.codes.take(at, mode="clip"), 0)

    def rows_from(self, index: int) -> "Grid":
        start = self.offsets[index]
        offsets = self.offsets[index:] - start
        return self._replace(codes=self.codes[start:], offsets=offsets, lines=self.lines[index:])

    def distinct(self, codes: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """The texts that these cells use, and each cell's position among them."""
        used = np.zeros(len(self.texts), dtype=np.bool_)
        used[codes] = True
        return (np.cumsum(used, dtype=np.int32) - 1)[codes], self.texts[used].tolist()

    def rows_to(self, index: int) -> "Grid":
        offsets = self.offsets[: index + 1]
        return self._replace(
            codes=self.codes[: offsets[-1]], offsets=offsets, lines=self.lines[:index]
        )

    def keep_rows(self, keep: np.ndarray) -> "Grid":
        sizes = self.sizes
        codes = self.codes[np.repeat(keep, sizes)]
        return self._replace(codes=codes, offsets=offsets_of(sizes[keep]), lines=self.lines[keep])

    @property
    def sizes(self) -> np.ndarray:
        return np.diff(self.offsets)

    def first_rows(self, count: int) -> list[list[str]]:
        return [self.row(row) for row in range(min(count, len(self.lines)))]

    def sample(self, count: int = SAMPLE) -> list[list[str]]:
        """Enough rows to judge a file by. They are the same however the file is sorted."""
        if len(self.lines) <= count:
            return self.first_rows(count)
        lines = self.sampled_lines()
        rows = self.lines.searchsorted(lines)
        is_here = self.lines.take(rows, mode="clip") == lines
        return [self.row(row) for row in rows[is_here][:count].tolist()]

    def label_counts(self, index: int) -> np.ndarray:
        """How often each text stands in a column. The empty one is not counted."""
        counts = tally(self.column(index), len(self.texts))
        counts[0] = 0
        return counts


def grid_of(texts: np.ndarray, codes: np.ndarray, offsets: np.ndarray, lines: np.ndarray) -> Grid:
    @cache
    def sampled_lines() -> np.ndarray:
        return lines[lowest(row_hashes(text_hashes(texts), codes, offsets), SAMPLE + _SPARE_ROWS)]

    return Grid(texts, codes, offsets, lines, sampled_lines)


class Sheet(NamedTuple):
    """A Grid, and how it was written."""

    grid: Grid
    delimiter: str | None  # None in a spreadsheet
    padded: bool  # some row ends in an empty cell
    numbers: frozenset[str] = frozenset()  # texts of cells that a spreadsheet holds as numbers
    two_lists: bool = False  # each line is two lists with commas, with a tab between them

    @property
    def text(self) -> Text:
        return Text(self.delimiter, self.numbers)

    @property
    def in_columns(self) -> bool:
        return self.delimiter != " "


def refuse_faults(texts: Iterable[str]) -> None:
    """A cell that cannot be read is an error only once it is used."""
    joined = "\n".join(texts)
    if FAULT in joined:
        raise InputError(joined.partition(FAULT)[2].partition("\n")[0])


def from_rows(rows: Iterable[tuple[int, list[str]]]) -> Grid:
    """From each row's line number and cells."""
    code_of: dict[str, int] = defaultdict(count(1).__next__, {"": 0})
    codes, offsets, lines = array("i"), array("q", [0]), array("q")
    for line, cells in rows:
        codes.extend(map(code_of.__getitem__, map(str.strip, cells)))
        while len(codes) > offsets[-1] and codes[-1] == 0:
            codes.pop()
        if len(codes) > offsets[-1]:
            offsets.append(len(codes))
            lines.append(line)
    return grid_of(np.array(list(code_of), dtype=object), *map(np.asarray, (codes, offsets, lines)))


def from_text(text: str, delimiter: str) -> Grid:
    """The delimiter " " stands for any run of spaces and tabs."""
    plain = split_plain(text, delimiter) if len(text) >= _LARGE else None
    if plain is not None:
        return grid_of(*plain)
    if delimiter == "\t" and _quotes_are_text(text):
        return from_rows(tab_rows(text))
    with _CSV_LIMIT:  # the limit is global, and a list of authors can pass it
        before = csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
        try:
            return from_rows(csv_rows(text, delimiter))
        finally:
            csv.field_size_limit(before)


def tab_rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """Split at every tab and line end. Only quotes round a whole cell are taken off."""
    for number, line in enumerate(text.split("\n"), 1):
        cells = line.split("\t")
        yield number, list(map(unquoted, cells)) if '"' in line else cells


def unquoted(cell: str) -> str:
    cell = cell.strip()
    return cell[1:-1].replace('""', '"') if re.fullmatch(QUOTED, cell) else cell


def _quotes_are_text(text: str) -> bool:
    """As in Web of Science's exports: a cell starts with a stray quote, yet all rows are whole."""
    if '"' not in text or not re.search(f'(?m)(^|\t)(?!{_QUOTED_CELL})"', text):
        return False
    header, *tabs = (line.count("\t") for line in text.split("\n") if line.strip())
    return header > 1 and len(tabs) > 0 and set(tabs) <= {header, header + 1}


def csv_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's line number and cells. After a stray quote it goes on if the row is whole."""
    if delimiter == " ":
        text = re.sub("(?m)^ +", "", text.replace("\t", " "))
    elif '"' in text:
        # A strict reader catches stray quotes, but it would not allow blanks around good ones.
        blanks = " *" if delimiter == "\t" else "[ \t]*"
        end = re.escape(delimiter) + "\n"
        text = re.sub(f"(?<![^{end}]){blanks}({QUOTED}){blanks}(?![^{end}])", r"\1", text)
    lines, line, width = io.StringIO(text), 1, 0
    while True:
        start, first = lines.tell(), line
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            for cells in reader:
                yield line, cells
                line = first + reader.line_num
                width = max(width, len(cells))
            return
        except csv.Error as error:
            cause = (
                "a cell that is too long" if "limit" in str(error) else "a stray or unclosed quote"
            )
            lines.seek(start)
            flawed = next(islice(lines, line - first, None))
            cells = _despite_quotes(flawed.rstrip("\n"), delimiter, f"line {line} has {cause}")
            if len(cells) != width or delimiter == " " or not any(FAULT in cell for cell in cells):
                raise InputError(f"line {line} has {cause} ({error})") from None
            yield line, cells
            line += 1


def _despite_quotes(line: str, delimiter: str, cause: str) -> list[str]:
    """The cells of a row with a stray quote. Only the use of a flawed one is an error."""
    mark = re.escape(delimiter)
    cells = re.findall(f'({QUOTED}|".*?"|[^{mark}]*){mark}', line + delimiter)
    sound = (not cell.startswith('"') or re.fullmatch(QUOTED, cell) for cell in cells)
    return [unquoted(cell) if ok else FAULT + cause for cell, ok in zip(cells, sound, strict=True)]
