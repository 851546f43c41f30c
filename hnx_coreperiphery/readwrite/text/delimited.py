"""From delimited text to a Grid: take out the comments, and find the delimiter."""

import re
from string import digits

from ..._support.keywords import passing
from ...errors import InputError, warn
from ...tables.columns import graph_ends, is_table_header
from ...tables.words import is_known
from ..options import Options
from .decoding import line_at
from .grid import QUOTED, Sheet, csv_rows, from_text
from .headers import TITLE_ROWS

_DELIMITERS = "\t;,"  # the first wins a tie, as names often hold the later ones
_SAMPLE = 1 << 16  # characters
_SURE_COMMENT = re.compile(r"[#%]+(?:[\s,;]|$)|#\W")
_COMMENTED_HEADER = re.compile(r"(?i)#\s*((?:(?:edge|node|weight)\b[\s,;]*){2,3})")


def to_sheet(text: str, options: Options) -> Sheet:
    delimiter = options.delimiter
    if hint := re.match(r'"?sep=([^"\n])"?\n', text):  # Excel's way of naming the delimiter
        text = text[hint.end() - 1 :]
        delimiter = delimiter or hint[1]
    text = _without_comments(text, options)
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
    lines = [line.strip() for line in text[:_SAMPLE].split("\n")[:-1] if line.strip()]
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


def _without_comments(text: str, options: Options) -> str:
    """Empty the comment lines, which keeps the numbers of the others."""
    comments = options.comments
    if comments is False or ("#" not in text and "%" not in text):
        return text
    comment = r"^[ \t]*(#.*|%+(?:[ \t].*)?$)"
    end = max((match.end() for match in re.finditer(comment, text, re.M)), default=0)
    pieces, done, doubtful = [], 0, []
    is_at_top = True  # no line of data has come yet
    # Quoted cells are matched only to step over them: they can span lines.
    for match in re.finditer(f"{comment}|(?<![^\n\t ,;]){QUOTED}", text, re.M):
        if match.start() >= end:
            break
        if match[1]:
            pieces.append(text[done : match.start()])
            done = match.end()
            is_at_top = is_at_top and not pieces[-1].strip()
            if header := _commented_header(match[1], text[done : done + 1000], options, is_at_top):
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
    for mark in (*_DELIMITERS, None):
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


def _header_delimiter(text: str, options: Options) -> str | None:
    """The delimiter that makes a table's header of one of the first lines, if any does."""
    if options.format == "edges":
        return None
    for line in re.findall(r"\S.*", text.lstrip()[:_SAMPLE])[:TITLE_ROWS]:
        for delimiter in [*_DELIMITERS, "|", " "]:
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


def _sampled_lines(text: str) -> dict[int, str]:
    """Lines by number, from the start and from where each delimiter first comes.

    Quoted cells are replaced, so that only the marks between cells are left.
    """
    starts = {0, *(text.rfind("\n", 0, max(text.find(mark), 0)) + 1 for mark in _DELIMITERS)}
    lines = {}
    for start in sorted(starts):
        sample = text[start : start + _SAMPLE]
        sample = re.sub(QUOTED, lambda cell: "x" + "\n" * cell[0].count("\n"), sample)
        for number, line in enumerate(sample.split("\n"), line_at(text, start)):
            # Blanks at the ends and beside another delimiter are padding.
            lines[number] = ";".join(
                ",".join(cell.strip() for cell in part.split(",")) for part in line.split(";")
            )
    return lines


def _refuse_stray_quote(text: str) -> None:
    """A lone quote pairs up with one in another line, and hides the delimiters between them."""
    for number, line in enumerate(text[:_SAMPLE].split("\n")[:-1], 1):
        if line.count('"') % 2:
            raise InputError(f"line {number} has a stray or unclosed quote: {line[:60]!r}")


def _usual_delimiter(text: str, node_sep: str | None) -> str:
    """The delimiter that the most lines use."""
    lines = _sampled_lines(text)
    counts = {mark: sum(mark in line for line in lines.values()) for mark in _DELIMITERS}
    inside = (node_sep or "").strip(" ")
    if counts.get(inside) and not (sum(counts.values()) == counts[inside] and '"' in text):
        # Unless quotes set them apart, the marks inside a cell cannot also be between cells.
        counts[inside] = 0
        return max(counts, key=counts.__getitem__)
    # Of two that every line uses, one that makes the lines equally wide is between the cells.
    filled = [line for line in lines.values() if line][:-1]  # the sample may cut the last short
    even = {mark: len({line.count(mark) for line in filled}) == 1 for mark in _DELIMITERS}
    best = max(counts, key=lambda mark: (counts[mark], len(filled) > 2 and even[mark]))
    if counts[best] == 0:
        return " "
    without = {number: line for number, line in lines.items() if best not in line}
    rivals = [number for number, line in without.items() if set(line) & set(_DELIMITERS)]
    spaced = [number for number, line in without.items() if " " in line]
    if rivals or len(spaced) > counts[best]:
        _refuse_stray_quote(text)
        first = next(number for number, line in lines.items() if best in line)
        raise InputError(
            f"line {first} seems to be split by {best!r}, but line {(rivals or spaced)[0]} by "
            f"something else: pass {passing(delimiter=...)}"
        )
    return best
