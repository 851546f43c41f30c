"""Matrix Market (.mtx). Rows and columns keep the file's numbers, which start from 1."""

import inspect
import io
import re

from ...errors import InputError
from ...tables.arrays import from_matrix
from ..limits import check_declared, checked_matrix
from ..options import Contents
from ..source import Source


def read(source: Source) -> Contents:
    from scipy.io import mmread

    banner = re.match(r"(?i)\s*%+\s*MatrixMarket[ \t]+(.*)", source.text)
    if banner is None:
        raise InputError("a Matrix Market file starts with %%MatrixMarket")
    kind = banner[1].lower().split()
    if refused := {"vector", "complex", "hermitian", "skew-symmetric"} & set(kind):
        raise InputError(f"a {refused.pop()} Matrix Market file is not read")
    numbered = list(source.lines("%"))
    if not numbered or not re.fullmatch(r"[0-9]{1,18}(\s+[0-9]{1,18}){1,2}", numbered[0][1]):
        raise InputError("the line with the matrix's size is missing or damaged")
    n, m, *stated = map(int, numbered[0][1].split())
    check_declared(n + m, source.options)
    if stated:
        count = stated[0]
    elif "symmetric" in kind:  # a dense file then lists one triangle
        count = n * (n + 1) // 2
    else:
        count = n * m
    if len(numbered) - 1 != count or bool(stated) != ("coordinate" in kind):
        raise InputError(f"the file declares {count:,} entries, but has {len(numbered) - 1:,}")
    if "symmetric" in kind and n != m:
        raise InputError(f"a symmetric matrix is square, but this one is {n:,} by {m:,}")
    # SciPy's reader takes "1,5" for 1 and passes over extra cells.
    entry = _entry_pattern(kind, has_positions=bool(stated))
    for number, line in numbered[1:]:
        if not entry.fullmatch(line):
            raise InputError(
                f"line {number}, {line[:40]!r}, is no entry of a {' '.join(kind[1:3])} matrix"
            )
    text = "\n".join([f"%%MatrixMarket {' '.join(kind)}", *(line for _, line in numbered), ""])
    # A new SciPy warns without this argument, and one before 1.15 does not know it.
    as_array = {"spmatrix": False} if "spmatrix" in inspect.signature(mmread).parameters else {}
    try:
        matrix = mmread(io.BytesIO(text.encode()), **as_array)
    except (ValueError, OverflowError) as error:
        # SciPy counts the lines of the text above, which has the banner first and no comments.
        in_file = [1, 1, *(number for number, _ in numbered)]
        cause = re.sub(r"Line (\d+)", lambda match: f"line {in_file[int(match[1])]}", str(error))
        raise InputError(f"this is no readable Matrix Market file: {cause}") from None
    return Contents(*from_matrix(checked_matrix(matrix, source.options), source.options, first=1))


def _entry_pattern(kind: list[str], has_positions: bool) -> re.Pattern[str]:
    cells = [r"\d+", r"\d+"] if has_positions else []
    if "pattern" not in kind:
        cells.append(r"[-+]?\d+" if "integer" in kind else r"[-+]?[\d.]+(e[-+]?\d+)?")
    return re.compile(r"\s+".join(cells), re.IGNORECASE | re.ASCII)
