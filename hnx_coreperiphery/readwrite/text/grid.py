"""Rows of text cells, from delimited text or a spreadsheet, with each distinct text held once."""

import csv
import io
import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import count
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._support.labels import as_labels
from ...errors import InputError
from .splitter import split_plain

QUOTED = r'"[^"]*(?:""[^"]*)*"'
_INTEGER = re.compile("0|-?[1-9][0-9]{0,999}")
_LARGE = 1 << 20  # characters at which the compiled splitter repays loading it


class Grid(NamedTuple):
    """Cells are stripped. Empty cells at the end of a row, and empty rows, are left out."""

    texts: np.ndarray  # texts[0] is the empty cell
    codes: np.ndarray  # row r is texts[codes[offsets[r]:offsets[r + 1]]]
    offsets: np.ndarray
    lines: np.ndarray  # where each row starts in the file, from 1

    def row(self, index: int) -> list[str]:
        return self.texts[self.codes[self.offsets[index] : self.offsets[index + 1]]].tolist()

    def column(self, index: int) -> np.ndarray:
        at = self.offsets[:-1] + index
        return np.where(at < self.offsets[1:], self.codes.take(at, mode="clip"), 0)

    def rows_from(self, index: int) -> "Grid":
        start = self.offsets[index]
        return Grid(
            self.texts, self.codes[start:], self.offsets[index:] - start, self.lines[index:]
        )

    def distinct(self, codes: np.ndarray) -> tuple[np.ndarray, list[str]]:
        """The texts that these cells use, and each cell's position among them."""
        used = np.zeros(len(self.texts), dtype=np.bool_)
        used[codes] = True
        return (np.cumsum(used, dtype=np.int32) - 1)[codes], self.texts[used].tolist()

    def labels(self, codes: np.ndarray) -> tuple[np.ndarray, pd.Index]:
        """As `distinct`, with integers for labels if every one is written as a plain integer."""
        positions, texts = self.distinct(codes)
        return positions, as_labels(list(map(int, texts)) if all_integers(texts) else texts)


def all_integers(texts: Iterable[str]) -> bool:
    return all(map(_INTEGER.fullmatch, texts))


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
    return Grid(np.array(list(code_of), dtype=object), *map(np.asarray, (codes, offsets, lines)))


def from_text(text: str, delimiter: str) -> Grid:
    """The delimiter " " stands for any run of spaces and tabs."""
    plain = split_plain(text, delimiter) if len(text) >= _LARGE else None
    return from_rows(csv_rows(text, delimiter)) if plain is None else Grid(*plain)


def csv_rows(text: str, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        text = re.sub("(?m)^ +", "", text.replace("\t", " "))
    elif '"' in text:
        # A strict reader catches stray quotes, but it would not allow blanks around good ones.
        blanks, end = " *" if delimiter == "\t" else "[ \t]*", re.escape(delimiter) + "\n"
        text = re.sub(f"(?<![^{end}]){blanks}({QUOTED}){blanks}(?![^{end}])", r"\1", text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
    line = 1
    try:
        for cells in reader:
            yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        cause = "a cell that is too long" if "limit" in str(error) else "a stray or unclosed quote"
        raise InputError(f"line {line} has {cause} ({error})") from None
