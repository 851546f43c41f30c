"""Take the comment lines out of delimited text, but keep one that is its header."""

import csv
import re
from itertools import islice
from string import digits

from ..._support.keywords import passing
from ...errors import InputError, warn
from ...tables.columns import graph_ends
from ...tables.counts import are_counts, as_numbers, is_corner, text_columns
from ...tables.words import is_known
from ..options import Options
from .decoding import line_at
from .grid import DELIMITERS, QUOTED
from .matrix_layout import FEW_ROWS
from .stretches import sampled_lines

_SURE_COMMENT = re.compile(r"[#%]+(?:[\s,;]|$)|#\W")
_COMMENTED_HEADER = re.compile(r"(?i)#\s*((?:(?:edge|node|weight)\b[\s,;]*){2,3})")


def without_comments(text: str, options: Options) -> str:
    """Empty the comment lines, which keeps the numbers of the others."""
    comments = options.comments
    if comments is False or ("#" not in text and "%" not in text):
        return text
    comment = r"^[ \t]*(#.*|%+(?:[ \t].*)?$)"
    end = max((match.end() for match in re.finditer(comment, text, re.M)), default=0)
    pieces, done, doubtful = [], 0, []
    above: list[str] = []  # lines that are no comments, as long as they could be titles
    # Quoted cells are matched only to step over them: they can span lines.
    for match in re.finditer(f"{comment}|(?<![^\n\t ,;]){QUOTED}", text, re.M):
        if match.start() >= end:
            break
        if match[1]:
            pieces.append(text[done : match.start()])
            done = match.end()
            if len(above) < FEW_ROWS:
                above += (line[0] for line in islice(re.finditer(r"\S.*", pieces[-1]), FEW_ROWS))
            header = _commented_header(match[1], text[done : done + 1000], options, not above)
            if header is None and len(above) < FEW_ROWS:
                header = _header_of_counts(match[1], above, text[done:], options)
            if header:
                pieces.append(header)
            elif not comments and not _SURE_COMMENT.match(match[1]):
                doubtful.append(match)
    kept = "".join([*pieces, text[done:]])
    if doubtful:
        what = f"line {line_at(text, doubtful[0].start())} starts with {doubtful[0][1][:20]!r}"
        others = "\n".join([kept, *(match[1] for match in doubtful)])
        if re.search(r"[\t ,;]#\w", others) or len(doubtful) > len(re.findall(r"(?m)^.*\S", kept)):
            raise InputError(
                f"{what}, which could be a comment or a label: pass {passing(comments=True)} or "
                f"{passing(comments=False)}"
            )
        warn(
            f"{what} and is skipped as a comment ({len(doubtful):,} such lines); if labels start "
            f"with '#', pass {passing(comments=False)}"
        )
    return kept


def _commented_header(comment: str, after: str, options: Options, is_at_top: bool) -> str | None:
    """The column names in a comment, as NumPy and graph-tool write them."""
    if header := _COMMENTED_HEADER.fullmatch(comment):
        return header[1]
    names, line = comment.lstrip("#%").strip(), after.lstrip().partition("\n")[0]
    may_be_any = is_at_top and options.header is not False and not line.startswith(("#", "%"))
    for mark in (*DELIMITERS, None):
        cells = [cell.strip() for cell in names.split(mark)]
        if len(cells) == len(line.split(mark)) > 1:
            if len(cells) > 2 and graph_ends(cells) == [0, 1]:
                return names
            if may_be_any and _names_columns(cells, options):
                return names
    return None


def _names_columns(cells: list[str], options: Options) -> bool:
    """Whether these words are a header, and no remark that happens to have as many."""
    named = (options.edge_col, *options.node_cols, options.weight_col, options.time_col)
    if any(name in cells for name in named if isinstance(name, str)):
        return True
    folded = [cell.casefold() for cell in cells]
    if folded[:2] in (["u", "v"], ["i", "j"]):
        return len(cells) > 2 and folded[2] != "k"
    # Above two ends, or above member1 to member3, the lines are edges as they stand.
    are_nodes = graph_ends(cells) or len({cell.rstrip(digits) for cell in folded}) == 1
    return all(map(is_known, cells)) and not are_nodes


def _header_of_counts(comment: str, above: list[str], below: str, options: Options) -> str | None:
    """The comment, if it is the first line to head labelled rows of counts, as in BIOM's text."""
    if options.format not in (None, "matrix") or options.asks_for_table or options.header is False:
        return None
    names = comment.lstrip("#% ")
    mark = options.delimiter or max(DELIMITERS, key=names.count)
    if names.count(mark) < 2 or below[:1000].lstrip().startswith(("#", "%")):
        return None
    if any(sum(map(bool, line.split(mark))) >= names.count(mark) for line in above):
        return None
    try:
        header, *rows = csv.reader([names, *sampled_lines(below)], delimiter=mark)
    except csv.Error:
        return None
    header = [cell.strip() for cell in header]
    rows = [[cell.strip() for cell in row] for row in rows if len(row) == len(header)]
    if not rows or header[1] == "":
        return None
    texts = text_columns(rows, len(header))
    counted = [at for at in range(1, len(header)) if at not in texts]
    if is_corner(header[0]) and header[0].casefold() not in ("", "id", "name"):
        return names if len(counted) > 1 else None
    is_labelled = bool(texts) or is_corner(header[0])
    counted_names = [header[at] for at in counted]
    return names if is_labelled and are_counts(as_numbers(rows, counted), counted_names) else None
