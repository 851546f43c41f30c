"""Tell a file's format from its contents, and hand it to that format's reader."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .._support.checks import check_choice, check_count, check_limit
from .._support.choices import FORMATS
from ..errors import InputError, warn
from .formats import edge_list, excel, hif, parquet, simplices, table
from .options import Contents, Options
from .source import read_bytes, read_text
from .text import delimited
from .text.decoding import decode
from .text.grid import Grid
from .text.headers import table_header

PathLike = str | os.PathLike[str]


def read(file: PathLike, options: Options, *, with_properties: bool) -> Contents:
    _check(options)
    with _naming(file) as path:
        if options.format == "simplices" or (options.format is None and simplices.is_pair(path)):
            _refuse_columns(options, "a pair of -nverts and -simplices files")
            incidence = simplices.read(path, options)
            names = (
                simplices.node_properties(path, incidence.nodes, options)
                if with_properties
                else None
            )
            return Contents(incidence, of_nodes=names)
        return _read_file(path, options, with_properties)


def read_labels(file: PathLike, options: Options) -> list[str]:
    """A list of nodes, one a line."""
    with _naming(file) as path:
        grid = delimited.to_grid(read_text(path, options), Options(delimiter="\t"))[0]
        return grid.distinct(grid.codes[grid.codes > 0])[1]


def _read_file(path: Path, options: Options, with_properties: bool) -> Contents:
    data = read_bytes(path, options)
    if data.startswith(b"PAR1") and b"\0" in data:
        return Contents(parquet.read(data, options))
    if data.startswith(b"PK\x03\x04"):
        return _read_grid(excel.to_grid(data, options), options, None)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or encrypted Excel file: save it as .xlsx or CSV")
    text = decode(data, options.encoding)
    del data
    is_json = path.name.lower().endswith((".json", ".json.gz")) or re.match(
        r'\s*[{[]\s*[]["{}\d]', text
    )
    if options.format == "hif" or (options.format is None and is_json):
        _refuse_columns(options, "HIF")
        return hif.read(text, options, with_properties)
    if options.format is None and re.match(r"(?i)\s*<(\?xml|!doctype|html)", text):
        raise InputError("this is XML or HTML, and neither is a format that can be read")
    grid, delimiter = delimited.to_grid(text, options)
    del text
    return _read_grid(grid, options, delimiter)


def _read_grid(grid: Grid, options: Options, delimiter: str | None) -> Contents:
    named = options.format != "edges" and options.header is not False
    header = table_header(grid, options) if named else None
    if header is not None or options.asks_for_table:
        incidence = table.read(grid, header, options, delimiter)
    else:
        incidence = edge_list.read(grid, options, delimiter)
    if len(incidence.edges) == 0:
        warn("the file holds no edges")
    return Contents(incidence)


@contextmanager
def _naming(file: PathLike) -> Iterator[Path]:
    """Put the file's name before every error."""
    if not isinstance(file, str | os.PathLike) or "\0" in str(file):
        raise InputError(f"path must be a string or a path, not {file!r}")
    try:
        yield Path(file).expanduser()
    except InputError as error:
        raise type(error)(f"{file}: {error}") from error.__cause__


def _refuse_columns(options: Options, what: str) -> None:
    if any(column is not None for column in options.columns.values()):
        raise InputError(f"edge_col, node_col and weight_col are for tables, not for {what}")


def _check(options: Options) -> None:
    if options.format is not None:
        check_choice("format", options.format, FORMATS)
    if options.format == "edges":
        _refuse_columns(options, "format='edges'")
    if options.decimal is not None:
        check_choice("decimal", options.decimal, (".", ","))
    delimiter = options.delimiter
    if delimiter is not None and not re.fullmatch('[^"\r\n]', str(delimiter)):
        raise InputError(f"delimiter must be one character, and no quote, not {delimiter!r}")
    for kind, column in options.columns.items():
        if not isinstance(column, str | None):
            check_count(f"{kind}_col, as a position,", column, least=0)
    check_limit("max_bytes", options.max_bytes)
    check_limit("max_depth", options.max_depth)
