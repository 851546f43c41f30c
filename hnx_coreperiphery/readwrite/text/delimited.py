"""From delimited text to a Grid: find the delimiter, and split at it."""

import re

from ..._support.keywords import passing
from ...errors import InputError
from ...tables.columns import graph_ends, is_table_header
from ..options import Options
from .comments import without_comments
from .decoding import line_at
from .grid import DELIMITERS, QUOTED, Sheet, csv_rows, from_text
from .headers import TITLE_ROWS
from .stretches import sampled_lines, stretches_of

_TOP = 1 << 16  # characters, among which a header is looked for


def to_sheet(text: str, options: Options) -> Sheet:
    delimiter = options.delimiter
    if hint := re.match(r'"?sep=([^"\n])"?\n', text):  # Excel's way of naming the delimiter
        text = text[hint.end() - 1 :]
        delimiter = delimiter or hint[1]
    text = without_comments(text, options)
    two_lists = delimiter is None and _has_two_lists_a_line(text)
    delimiter = delimiter or _header_delimiter(text, options)
    if delimiter is None and not options.asks_for_table and _mixes_blanks_and_a_mark(text):
        text = text.replace(",", " ").replace(";", " ")
        delimiter = " "
    delimiter = delimiter or _usual_delimiter(text, options.node_sep)
    padded = delimiter != " " and (
        f"{delimiter}\n" in text or '""\n' in text or text.endswith(delimiter)
    )
    return Sheet(from_text(text, delimiter), delimiter, padded, two_lists=two_lists)


def _has_two_lists_a_line(text: str) -> bool:
    lines = [line.strip() for line in sampled_lines(text)] if "\t" in text else []
    if len(lines) < 2 or any(line.count("\t") != 1 for line in lines):
        return False
    if any(re.search(r", *\t|\t *,", line) for line in lines):  # then the tab is only padding
        return False
    # Names such as "Lee, Al" have one comma each. Lists differ in length.
    n_commas = [[side.count(",") for side in line.split("\t")] for line in lines]
    left, right = map(set, zip(*n_commas, strict=True))
    return len(left | right) > 1 and (max(left | right) > 1 or ", " not in "".join(lines))


def _mixes_blanks_and_a_mark(text: str) -> bool:
    """Among whole numbers any mix of blanks and one other delimiter can only separate."""
    if ("," in text and ";" in text) or not re.fullmatch("[0-9\n\t ,;-]*", text):
        return False
    blank = "[ \t]" if "," in text or ";" in text else " "
    return re.search(f"[0-9-]{blank}+[0-9-]", text) is not None


def _header_delimiter(text: str, options: Options) -> str | None:
    """The delimiter that makes a table's header of one of the first lines, if any does."""
    if options.format == "edges":
        return None
    for line in re.findall(r"\S.*", text.lstrip()[:_TOP])[:TITLE_ROWS]:
        for delimiter in [*DELIMITERS, "|", " "]:
            try:
                cells = next(csv_rows(line, delimiter))[1]
            except InputError:
                continue
            # A title could hold the words "edge" and "node" too, so between blanks there may be
            # only a few other words.
            few = delimiter != " " or len(line.split()) <= 2 + max(len(options.node_cols), 1)
            if few and (is_table_header(cells, options) or graph_ends(cells)):
                return delimiter
    return None


def _marks_by_line(text: str) -> dict[tuple[int, int], str]:
    """Lines from all over the text, and from where each delimiter first comes.

    Quoted cells are replaced, so that only the marks between cells are left. A line's key is where
    its stretch starts, and how many lines of that come before it.
    """
    lines = {}
    for start, stretch in stretches_of(text, [max(text.find(mark), 0) for mark in DELIMITERS]):
        stretch = re.sub(QUOTED, lambda cell: "x" + "\n" * cell[0].count("\n"), stretch)
        for n_before, line in enumerate(stretch.split("\n")):
            lines[start, n_before] = _unpadded(line) if " " in line or "\t" in line else line
    return lines


def _unpadded(line: str) -> str:
    """Blanks at the ends and beside another delimiter are padding."""
    return ";".join(",".join(map(str.strip, part.split(","))) for part in line.split(";"))


def _refuse_stray_quote(text: str) -> None:
    """A lone quote pairs up with one in another line, and hides the delimiters between them."""
    for number, line in enumerate(text.split("\n")[:-1], 1):
        if line.count('"') % 2:
            raise InputError(f"line {number} has a stray or unclosed quote: {line[:60]!r}")


def _usual_delimiter(text: str, node_sep: str | None) -> str:
    """The delimiter that the most lines use."""
    lines = _marks_by_line(text)
    counts = {mark: sum(mark in line for line in lines.values()) for mark in DELIMITERS}
    inside = (node_sep or "").strip(" ")
    if counts.get(inside) and not (sum(counts.values()) == counts[inside] and '"' in text):
        # Unless quotes set them apart, the marks inside a cell cannot also be between cells.
        counts[inside] = 0
        return max(counts, key=counts.__getitem__)
    # Of two that every line uses, one that makes the lines equally wide is between the cells.
    filled = [line for line in lines.values() if line]
    even = {mark: len({line.count(mark) for line in filled}) == 1 for mark in DELIMITERS}
    best = max(counts, key=lambda mark: (counts[mark], len(filled) > 3 and even[mark]))
    if counts[best] == 0:
        return " "
    without = {key: line for key, line in lines.items() if best not in line}
    rivals = [key for key, line in without.items() if set(line) & set(DELIMITERS)]
    spaced = [key for key, line in without.items() if " " in line]
    if rivals or len(spaced) > counts[best]:
        _refuse_stray_quote(text)
        usual = next(key for key, line in lines.items() if best in line)
        one, other = (line_at(text, at) + before for at, before in (usual, (rivals or spaced)[0]))
        raise InputError(
            f"line {one} seems to be split by {best!r}, but line {other} by something else: pass "
            f"{passing(delimiter=...)}"
        )
    return best
