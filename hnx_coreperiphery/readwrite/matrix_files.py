"""Files of one matrix: Matrix Market and NumPy's through SciPy, and UCINET's DL."""

import inspect
import io
import math
import re
import zipfile
from dataclasses import replace
from typing import IO, Any

import numpy as np
from scipy import sparse

from .._support.labels import typed_labels
from ..errors import InputError
from ..tables.matrices import could_be_adjacency, from_matrix, matrix_of
from ..tables.numbers import Text, parse_weights
from ..tables.reading import Reading, matrix_recipe
from .options import Options, check_declared, check_size, unreadable_as
from .source import Source

_WORD = re.compile(r'"[^"\n]*"|[^\s,]+')
_PART = re.compile(r"(?i)\b(?:(row|col(?:umn)?|level|matrix)\s+)?labels\s*(embedded\s*:?|:)")


def read_matrix_market(source: Source) -> Reading:
    """Rows and columns keep the file's numbers, which start from 1."""
    from scipy.io import mmread

    banner = re.match(r"(?i)\s*%+\s*MatrixMarket[ \t]+(.*)", source.text)
    kind = banner[1].lower().split() if banner else []
    lines = [" ".join(line.split()) for _, line in source.lines("%")]
    if not kind or not lines or not re.fullmatch("[0-9]{1,18}( [0-9]{1,18}){1,2}", lines[0]):
        raise InputError("a Matrix Market file starts with %%MatrixMarket, and then its size")
    n, m, *n_entries = map(int, lines[0].split())
    check_declared(n + m, source.options)
    # SciPy sets aside what is declared, takes "1,5" for 1, and passes over extra cells.
    number = r"[-+]?\d+" if "integer" in kind else r"[-+]?[\d.]+([eE][-+]?\d+)?"
    entry = re.compile(" ".join([r"\d+"] * 2 * len(n_entries) + [number] * ("pattern" not in kind)))
    dense = n * (n + 1) // 2 if "symmetric" in kind else n * m
    if len(lines) - 1 != (count := n_entries[0] if n_entries else dense):
        raise InputError(f"the file declares {count:,} entries, but has {len(lines) - 1:,}")
    if stray := next((line for line in lines[1:] if not entry.fullmatch(line)), None):
        raise InputError(f"{stray[:40]!r} is no entry of a {' '.join(kind[1:3])} matrix")
    if "general" not in kind and (n != m or "symmetric" not in kind):
        raise InputError(f"a {kind[-1]} matrix of {n:,} by {m:,} is not read")
    text = "\n".join([f"%%MatrixMarket {' '.join(kind)}", *lines, ""])
    # A new SciPy warns without this argument, and one before 1.15 does not know it.
    as_array = {"spmatrix": False} if "spmatrix" in inspect.signature(mmread).parameters else {}
    with unreadable_as("Matrix Market file"):
        entries = mmread(io.BytesIO(text.encode()), **as_array)
    options = source.options
    if options.two_mode is None and "symmetric" in kind and not entries.diagonal().any():
        options = replace(options, two_mode=False)
    return _of_bare_matrix(entries, "a Matrix Market file", options, first=1)


def is_numpy(source: Source) -> bool:
    return re.match(rb"(?s)\x93NUMPY|PK\x03\x04.{26}[^.]*\.npy", source.raw) is not None


def read_numpy(source: Source) -> Reading:
    """Nothing is ever unpickled."""
    with unreadable_as("NumPy file"):
        entries = _load(source)
    return _of_bare_matrix(entries, "a NumPy or SciPy matrix", source.options, first=0)


def _of_bare_matrix(entries: Any, title: str, options: Options, first: int) -> Reading:
    if entries.ndim != 2 or entries.dtype.kind not in "biuf":
        raise InputError(f"this is no matrix of real numbers: {entries.shape}, {entries.dtype}")
    check_declared(sum(entries.shape), options)
    matrix = matrix_of(entries, first=first)
    is_stated = options.two_mode is not None or options.transpose or options.cell_weight
    is_named = options.format == "matrix" or (options.format and not could_be_adjacency(entries))
    if not (is_stated or is_named):
        n, m = entries.shape
        raise InputError(f"which are the nodes of this {n:,} by {m:,} matrix? {matrix_recipe()}")
    return from_matrix(matrix, title, options)


def _load(source: Source) -> Any:
    if not source.raw.startswith(b"PK"):
        check_size(_declared_bytes(io.BytesIO(source.raw)), source.options)
        return np.load(io.BytesIO(source.raw), allow_pickle=False)
    with zipfile.ZipFile(io.BytesIO(source.raw)) as archive:
        sizes = (_declared_bytes(archive.open(name)) for name in archive.namelist())
        check_size(sum(sizes), source.options)
    with np.load(io.BytesIO(source.raw), allow_pickle=False) as arrays:
        if len(arrays.files) == 1:
            return arrays[arrays.files[0]]
        if "format" not in arrays.files:
            raise InputError(
                f"it holds the arrays {arrays.files}: save one matrix, as scipy.sparse.save_npz "
                "does"
            )
        check_declared(sum(arrays["shape"].tolist()), source.options)
    matrix = sparse.load_npz(io.BytesIO(source.raw))
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # SciPy trusts the indices, and could crash on them
    return matrix


def _declared_bytes(file: IO[bytes]) -> int:
    """NumPy sets aside what the header asks for, before it reads any data."""
    npy = np.lib.format
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    return math.prod(shape) * max(dtype.itemsize, 1)


def read_dl(source: Source) -> Reading:
    """A full matrix. With N= it is a graph's, and with NR= and NC= its rows are the nodes."""
    text, options = source.text, source.options
    split = re.search(r"(?i)\bdata\s*:", text)
    if split is None:
        raise InputError("a DL file needs a line 'DATA:'")
    settings, *parts = _PART.split(text[: split.start()])
    lists: dict[str, str] = {}
    embedded: set[str] = set()
    for side, how, rest in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        sides = [side.lower()[:3]] if side else ["row", "col"]
        if how.lower().startswith("embedded"):
            embedded.update(sides)
            settings += " " + rest
        else:
            lists.update(dict.fromkeys(sides, rest))
    stated = dict(re.findall(r"\b(nr|nc|nm|n|format)[\s=]+(\w{1,18})", settings.lower()))
    if stated.get("format", "fullmatrix") not in ("fullmatrix", "fm"):
        raise InputError(
            f"DL files in the {stated['format']} format are not read: export a full matrix"
        )
    if stated.get("nm", "1") != "1":
        raise InputError(f"this DL file holds {stated['nm']} matrices: export one")
    shape = [stated.get(side, stated.get("n", "")) for side in ("nr", "nc")]
    if not all(map(str.isdecimal, shape)):
        raise InputError("a DL file must state N=, or NR= and NC=")
    n, m = map(int, shape)
    check_declared(n + m, options)

    words = list(_WORD.finditer(text, split.end()))
    no_diagonal = re.search(r"(?i)diagonal[\s=]+absent", settings) is not None and n == m
    width = m  # of a row of data, in cells
    if no_diagonal:
        width -= 1
    if "row" in embedded:
        width += 1
    rows, columns = (_labels(lists.get(side), count) for side, count in (("row", n), ("col", m)))
    if "col" in embedded:
        columns = [word[0].strip('"') for word in words[:m]]
        words = words[m:]
    if len(words) != n * width:
        raise InputError(
            f"the DL file has {len(words):,} cells of data, where {n:,} rows of {width:,} are "
            "expected"
        )
    if "row" in embedded:
        rows = [word[0].strip('"') for word in words[::width]]
        del words[::width]
    texts = [word[0] for word in words]
    values = parse_weights(texts, lambda at: f"entry number {at + 1:,}", ".", Text(" "))
    matrix = np.zeros((n, m))
    is_listed = ~np.eye(n, dtype=np.bool_) if no_diagonal else np.ones((n, m), dtype=np.bool_)
    matrix[is_listed] = values
    if options.two_mode is None:
        options = replace(
            options, two_mode="n" not in stated or bool(rows and columns and rows != columns)
        )
    nodes, edges = (None if given is None else typed_labels(given) for given in (rows, columns))
    return from_matrix(matrix_of(matrix, nodes, edges, first=1), "a UCINET DL file", options)


def _labels(text: str | None, count: int) -> list[str] | None:
    """One a line, or between commas, or between blanks."""
    if text is None:
        return None
    for pieces in (text.split("\n"), re.split("[,\n]", text), _WORD.findall(text)):
        labels = [piece.strip().rstrip(",").strip('"') for piece in pieces if piece.strip()]
        if len(labels) == count:
            return labels
    raise InputError(f"the DL file lists {len(labels):,} labels, where {count:,} are expected")
