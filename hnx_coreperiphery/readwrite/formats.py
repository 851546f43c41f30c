"""Every format that states itself, by its signature or its suffix. Any other file is cells."""

import io
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from .._support.printing import keyword
from ..adapters import documents
from ..adapters.plain import from_edges, refuse_matrix_rows
from ..errors import InputError
from ..tables import frames
from ..tables.reading import Reading
from ..tables.rows import Rows
from . import cells, edge_files, graph_files, hif, matrix_files, pajek, workbooks
from .grid import grid_of_values
from .options import check_size, unreadable_as
from .sheets import Sheet
from .source import Source, unknown_format

_COLUMNS = ("edge_col", "node_col", "node_sep", "weight_col", "time_col", "role_col")
_GRAPH = ("weight_col", "two_mode")
_ANY = (*_COLUMNS, "two_mode")
# Patterns for what may come before a banner: lines of comments, and all before XML's first tag.
_COMMENTS = r"(?:[ \t]*(?:[%#].*)?\n)*[ \t]*"
_XML = r"(?s)\s*<(?:[?!].*?<)?(?:\w+:)?"


class Format(NamedTuple):
    name: str  # as format= takes it
    fits: Callable[[Source], Any]
    read: Callable[[Source], Reading]
    takes: tuple[str, ...] = ()  # the options about columns and sides that it uses
    families: tuple[str, ...] = ()  # wider names that format= may give
    is_cells: bool = False  # the user may name its columns, and so read it as a table


def _banner(pattern: str, *suffixes: str) -> Callable[[Source], Any]:
    return lambda source: source.name.endswith(suffixes) or re.match(pattern, source.head, re.I)


_is_json = _banner(r'\s*[{[]\s*[]["{}\d]', ".json", ".jsonl", ".ndjson")


def _json_that(fits: Callable[[Any], Any]) -> Callable[[Source], Any]:
    return lambda source: _is_json(source) and fits(source.json)


def _document(name: str, title: str, fits: Callable[[Any], bool]) -> Format:
    """A library's own JSON."""

    def read(source: Source) -> Reading:
        if not fits(source.json):
            raise InputError(f"this is not {title}")
        found: Any = documents.document_in(source.json, source.options.cell_weight)
        return Reading(title=title, nodes_are="its nodes", edges_are="its edges", **found._asdict())

    return Format(name, _json_that(fits), read, ("time_col",))


def is_parquet(source: Source) -> bool:
    return source.raw.startswith(b"PAR1") and b"\0" in source.raw


def parquet_rows(source: Source) -> Rows:
    """Only the columns that are used are unpacked."""
    from pyarrow import parquet

    with unreadable_as("Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(source.raw))
        about, names = file.metadata, file.schema_arrow.names
        stored = sum(about.row_group(at).total_byte_size for at in range(about.num_row_groups))
    # Runs of one value take almost no room in the file. In memory, two columns take 16 bytes a row.
    check_size(max(stored, 16 * about.num_rows), source.options)

    def read(at: int, n_rows: int | None) -> Any:
        nth = names[:at].count(names[at])  # a name can stand for several columns
        with unreadable_as("Parquet file"):
            if n_rows is not None and about.num_rows:
                return next(file.iter_batches(n_rows, columns=[names[at]])).column(nth)
            return file.read([names[at]]).column(nth)

    return frames.of_arrow(file.schema_arrow, read, pd.RangeIndex(1, about.num_rows + 1))


def json_rows(source: Source) -> Rows | None:
    value, asked = source.json, source.options.asks_for_table
    if isinstance(value, dict) and documents.is_columns(value, asked):
        return frames.of_columns(value)
    records = _records_in(value, depth=2)
    return frames.of_records(records, first=1) if records else None


def _records_in(value: Any, depth: int) -> list[Any] | None:
    """A list of objects, which an export may have wrapped in one or two more."""
    if isinstance(value, list):
        return value if value and all(isinstance(item, dict) for item in value) else None
    if not isinstance(value, dict) or not depth:
        return None
    found = list(filter(None, (_records_in(field, depth - 1) for field in value.values())))
    return found[0] if len(found) == 1 else None


def _read_json(source: Source) -> Reading:
    """Records are a table, an object of lists names its edges, and a list of lists is cells."""
    if rows := json_rows(source):
        return cells.from_file_rows(rows, source.options)._replace(title="JSON records")
    value = source.json
    lists = list(value.values()) if isinstance(value, dict) else value
    if not isinstance(lists, list) or not all(isinstance(item, list) for item in lists):
        raise InputError(
            "this JSON holds neither one list of records nor lists of nodes, and is no HIF. Load "
            "it with json.load, and pass its records or its edges to to_incidence, in Python"
        )
    if isinstance(value, list):
        return cells.read(Sheet(source, grid_of_values(lists)))
    refuse_matrix_rows(lists)
    return Reading(from_edges(value, lists), "JSON lists", "the items", "the lists")


def _read_parquet(source: Source) -> Reading:
    reading = cells.from_file_rows(parquet_rows(source), source.options)
    return reading._replace(title="a Parquet table")


def _refuse(source: Source) -> Reading:
    raise unknown_format()


_AS_GRAPH, _AS_MATRIX, _AS_ROWS = ("graph",), ("matrix",), ("table", "graph")
CELLS = Format("", bool, lambda source: cells.read(Sheet(source)), _ANY)
JSON = Format("json", _is_json, _read_json, _ANY, (*_AS_ROWS, "edges", "matrix"))
# The signs of these overrule format=.
_BINARY = (
    Format("simplices", edge_files.is_simplices, edge_files.read_simplices),
    Format("parquet", is_parquet, _read_parquet, _ANY),
    Format("npz", matrix_files.is_numpy, matrix_files.read_numpy, ("two_mode",)),
    CELLS._replace(fits=workbooks.is_workbook),
)
_TEXT = (
    Format(
        "mtx",
        _banner(r"\s*%+\s*MatrixMarket"),
        matrix_files.read_matrix_market,
        ("two_mode",),
        _AS_MATRIX,
    ),
    Format(
        "dl",
        _banner(r"\s*dl[\s,:]+(n[rcm]?[\s=]+\d|format\b)"),
        matrix_files.read_dl,
        ("two_mode",),
        _AS_MATRIX,
    ),
    Format(
        "konect",
        _banner(r"\s*%\s*(bip|a?sym)([ \t]+\w+)?[ \t]*\n"),
        graph_files.read_konect,
        _ANY,
        _AS_GRAPH,
    ),
    Format(
        "pajek",
        _banner(_COMMENTS + r"\*(vertices|network|partition|vector)\b"),
        pajek.read,
        ("two_mode",),
        _AS_GRAPH,
    ),
    Format(
        "gml",
        _banner(_COMMENTS + r"((creator|version)\b.*\s*)*graph\s*\["),
        graph_files.read_gml,
        _GRAPH,
        _AS_GRAPH,
    ),
    Format("graphml", _banner(_XML + r"graphml\b"), graph_files.read_graphml, _GRAPH, _AS_GRAPH),
    Format("gexf", _banner(_XML + r"gexf\b"), graph_files.read_gexf, _GRAPH, _AS_GRAPH),
    Format("", _banner(r"\s*<(\?xml|!doctype|html|table)|%PDF-"), _refuse, _ANY),
    _document("xgi", "XGI's JSON", documents.is_xgi_document),
    _document("hypergraphx", "the JSON of hypergraphx", documents.is_hypergraphx_document),
    _document("cobra", "a COBRA model", documents.is_cobra_document),
    Format(
        "node-link",
        _json_that(graph_files.is_node_link),
        graph_files.read_node_link,
        _GRAPH,
        _AS_GRAPH,
    ),
    Format("hif", _json_that(hif.is_meant), hif.read, ("time_col",)),
    JSON,
    Format(
        "networkx",
        _banner(_COMMENTS + r"""[^\n{]+[\s,;|]"?\{(['"].*)?\}"?[ \t,;]*(\n|$)"""),
        graph_files.read_edgelist,
        _GRAPH,
        _AS_GRAPH,
        is_cells=True,
    ),
    Format(
        "adjlist",
        _banner(r"#.*\n# GMT \w{3} \w{3} ", ".adjlist"),
        graph_files.read_adjlist,
        ("two_mode",),
        _AS_GRAPH,
        is_cells=True,
    ),
    Format("gmt", edge_files.is_gmt, edge_files.read_gmt, is_cells=True),
    Format(
        "hmetis",
        lambda source: source.name.endswith((".hgr", ".hmetis")),
        edge_files.read_hmetis,
        is_cells=True,
    ),
)


def recognise(source: Source) -> Format:
    options = source.options
    found = next((own for own in _BINARY if own.fits(source)), None) or _text_format(source)
    for name in _ANY:
        if name not in found.takes and getattr(options, name) is not None:
            raise InputError(f"{keyword(name)} does not apply to the format {found.name!r}")
    return found


def _text_format(source: Source) -> Format:
    given = source.options.format
    if named := next((own for own in (*_BINARY, *_TEXT) if own.name == given), None):
        return named
    try:
        found = next((own for own in _TEXT if own.fits(source)), CELLS)
    except InputError:
        if given is None and source.options.node_sep is None:
            raise
        return CELLS  # it only starts as JSON does
    is_overruled = given is not None and given not in found.families
    return CELLS if is_overruled or (found.is_cells and source.options.names_members) else found
