"""Every format that is recognised: its name, its signs and its reader.

The first row whose signs fit is chosen, so the surest signs come first, and one edge a line,
which nearly any text fits, last. A row without a reader is refused by name.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

from ...adapters import documents
from ...tables.rows import Rows
from ..options import Contents, Options
from ..source import Source
from . import (
    edge_list,
    gmt,
    graph,
    hif,
    hmetis,
    konect,
    matrix,
    matrix_market,
    networkx_files,
    networkx_lists,
    npz,
    other_json,
    pajek,
    parquet,
    simplices,
    table,
    ucinet,
)


class RowReader(NamedTuple):
    """The two halves of a reader of rows. Blocks and parts of a table come in between them."""

    find: Callable[[Source], tuple[Rows, Options]]
    build: Callable[[Rows, Options], Contents]


class Format(NamedTuple):
    name: str  # as format= takes it
    title: str
    read: Callable[[Source], Contents] | None = None  # or `rows`; with neither it is refused
    # Any one of these signs is enough.
    magic: bytes = b""  # a pattern for the first bytes
    banner: str = ""  # a pattern for the start of the text, in any letter case
    suffixes: tuple[str, ...] = ()
    shape: Callable[[Source], bool] | None = None
    binary: bool = False  # so that its signs overrule format=
    family: str = ""  # a wider name that format= may give
    in_rows: bool = False  # the user may name its columns, and read it as a table
    takes: tuple[str, ...] = ()  # the options about columns and modes that it uses
    rows: RowReader | None = None
    remedy: str = ""

    def contents(self, source: Source) -> Contents:
        if self.rows is not None:
            return self.rows.build(*self.rows.find(source))
        assert self.read is not None
        return self.read(source)


def _refused(title: str, remedy: str, magic: bytes = b"", **signs: Any) -> Format:
    """A format that is recognised only to tell the user what to do."""
    return Format("", title, magic=magic, binary=bool(magic), remedy=remedy, **signs)


def _is_json(source: Source) -> bool:
    return source.name.endswith((".json", ".jsonl", ".ndjson")) or bool(
        re.match(r'\s*[{[]\s*[]["{}\d]', source.text)
    )


def _json_that(fits: Callable[[Any], bool]) -> Callable[[Source], bool]:
    return lambda source: _is_json(source) and fits(source.json)


def _has_records(source: Source) -> bool:
    return _is_json(source) and bool(other_json.records_in(source.json, source.options))


def _document(
    name: str,
    title: str,
    fits: Callable[[Any], bool],
    convert: Callable[..., documents.Document],
    form: str,
) -> Format:
    read = other_json.reader(fits, convert, form)
    return Format(name, title, read, shape=_json_that(fits), takes=_TIMES)


def _is_other_zip(source: Source) -> bool:
    entries = source.zip_entries
    return entries is not None and "xl/workbook.xml" not in entries


COLUMNS = ("edge_col", "node_col", "node_sep", "weight_col", "time_col", "role_col")
_GRAPH = ("weight_col", "two_mode")
_MODES = ("two_mode",)
_TIMES = ("time_col",)
# Patterns for what may come before a banner: lines of comments, and all before XML's first tag.
_COMMENTS = r"(?:[ \t]*(?:[%#].*)?\n)*[ \t]*"
_XML = r"\s*(?:<\?[^>]*>\s*|<!--(?s:.*?)-->\s*|<!doctype[^[>]*(?:\[(?s:.*?)\]\s*)?>\s*){0,20}<(?:\w+:)?"
_AS_TABLE = "export it as CSV, with a row for each edge or for each (edge, node) pair"
_RECIPE = "as docs/formats.md shows, and pass it to to_incidence"
_HASH = r"(?=[a-f]*\d)(?=\d*[a-f])[0-9a-f]{7,40}"  # of a git commit, with digits and letters
_AS_GRAPH = "save it as GraphML or as an edge list"

JSON_RECORDS = Format(
    "json",
    "JSON records",
    shape=_has_records,
    rows=RowReader(other_json.find_rows, graph.build_either),
    family="table",
    takes=(*COLUMNS, *_MODES),
)
FORMATS = (
    Format(
        "simplices",
        "a pair of -nverts and -simplices files",
        simplices.read,
        shape=simplices.looks_right,
    ),
    Format(
        "parquet",
        "a Parquet table",
        magic=rb"(?s)PAR1.*\0",
        binary=True,
        rows=RowReader(parquet.find_rows, graph.build_either),
        takes=(*COLUMNS, *_MODES),
    ),
    Format(
        "npz",
        "a NumPy or SciPy matrix",
        npz.read,
        rb"\x93NUMPY",
        shape=npz.looks_right,
        binary=True,
        takes=_MODES,
    ),
    _refused("an old or encrypted Excel file", "save it as .xlsx or CSV", rb"\xd0\xcf\x11\xe0"),
    _refused("an OpenDocument file", "save it as .xlsx or CSV", rb"(?s)PK\x03\x04.*opendocument"),
    _refused("a zip archive", "unpack it, and name the file inside", shape=_is_other_zip)._replace(
        binary=True
    ),
    _refused(
        "an archive",
        "unpack it, and name the file inside",
        rb"(?s).{257}ustar|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd",
    ),
    _refused(
        "a pickle", "unpickle it yourself if you trust it, and pass the object", rb"\x80[\x02-\x05]"
    ),
    _refused(
        "a MATLAB or HDF5 file",
        "load the matrix with SciPy or h5py, and pass it",
        rb"MATLAB \d\.\d MAT|\x89HDF",
    ),
    _refused("an R data file", _AS_TABLE, rb"RDX\d\n|X\n\0\0"),
    _refused(
        "an Arrow or SQLite file",
        "load the table with pandas, and pass it",
        rb"ARROW1\0|SQLite format 3",
    ),
    _refused("a PDF or a picture", _AS_TABLE, rb"%PDF-|\x89PNG|\xff\xd8\xff"),
    Format(
        "mtx",
        "a Matrix Market file",
        matrix_market.read,
        banner=r"\s*%+\s*MatrixMarket",
        family="matrix",
        takes=_MODES,
    ),
    Format(
        "konect",
        "a KONECT file",
        konect.read,
        banner=r"\s*%\s*(bip|a?sym)([ \t]+\w+)?[ \t]*\n",
        family="graph",
        takes=(*COLUMNS, *_MODES),
    ),
    Format(
        "pajek",
        "a Pajek network",
        pajek.read,
        banner=_COMMENTS + r"\*(vertices|network|partition|vector|permutation|cluster|hierarchy)\b",
        family="graph",
        takes=_MODES,
    ),
    Format(
        "dl",
        "a UCINET DL file",
        ucinet.read,
        banner=r"\s*dl[\s,:]+(n[rcm]?[\s=]+\d|format\b)",
        family="matrix",
        takes=_MODES,
    ),
    Format(
        "gml",
        "a GML graph",
        networkx_files.read_gml,
        banner=_COMMENTS + r"((creator|version)\b.*\s*)*graph\s*\[",
        family="graph",
        takes=_GRAPH,
    ),
    Format(
        "graphml",
        "a GraphML graph",
        networkx_files.read_graphml,
        banner=_XML + r"graphml\b",
        family="graph",
        takes=_GRAPH,
    ),
    Format(
        "gexf",
        "a GEXF graph",
        networkx_files.read_gexf,
        banner=_XML + r"gexf\b",
        family="graph",
        takes=_GRAPH,
    ),
    _refused(
        "an SBML model", "save it as JSON with COBRApy's save_json_model", banner=_XML + r"sbml\b"
    ),
    _refused(
        "XML or HTML, but neither GraphML nor GEXF",
        _AS_TABLE,
        banner=r"\s*<(\?xml|!doctype|html|table)",
    ),
    _refused("Markdown", "keep only the data", banner=r"\s*(```|\|.*\|[ \t]*\n\|?\s*:?---)"),
    _document(
        "xgi",
        "XGI's JSON",
        documents.is_xgi_document,
        documents.from_xgi_document,
        "an object with the field 'edge-dict'",
    ),
    _document(
        "hypergraphx",
        "the JSON of hypergraphx",
        documents.is_hypergraphx_document,
        documents.from_hypergraphx_document,
        "a list of records of nodes and edges",
    ),
    _document(
        "cobra",
        "a COBRA model",
        documents.is_cobra_document,
        documents.from_cobra_document,
        "an object whose 'reactions' have 'metabolites'",
    ),
    Format(
        "node-link",
        "a graph in node-link JSON",
        networkx_files.read_node_link,
        shape=_json_that(networkx_files.is_node_link),
        family="graph",
        takes=_GRAPH,
    ),
    Format("hif", "HIF", hif.read, shape=_json_that(hif.is_meant), takes=_TIMES),
    JSON_RECORDS,
    Format("json", "JSON lists", other_json.read_lists, shape=_is_json),
    _refused(
        "a BibTeX file",
        _AS_TABLE,
        banner=r"(?:.*\n){0,20}?\s*@[a-z]+\s*\{\s*[^\s,]*\s*,\s*[\w-]+\s*=",
    ),
    _refused(
        "a tagged export of references (RIS, PubMed or Web of Science)",
        "export it as CSV or tab-delimited text",
        banner=r"(?:.*\n){0,8}?\s*(TY  ?- |PMID- |FN .*\nVR |%0 [a-z])",
    ),
    _refused(
        "a git log",
        f"make a table of commits and files, {_RECIPE}",
        banner=rf"\s*(commit {_HASH}\b.*\n(\n|Author:|Merge:)|.*\b{_HASH}\b.*\n+(\d+\t\d+|[ADM])\t\S)",
        in_rows=True,
    ),
    _refused(
        "a mailbox",
        f"make a table of its mails, {_RECIPE}",
        banner=r"From \S+ .*\d{4}.*\n[\w-]+: |(?=(?:[\w-]+: .*\n(?:[ \t].*\n)*){3})(?:.+\n)*?(From|Message-ID): .*@",
    ),
    _refused("a Graphviz file", _AS_GRAPH, banner=r"\s*(strict\s+)?(di)?graph\b[^\n{]*\s*\{"),
    _refused(
        "a VNA, GDF or LEDA graph",
        _AS_GRAPH,
        banner=_COMMENTS + r"(\*(node|tie) data|nodedef>|LEDA\.GRAPH)",
    ),
    _refused(
        "a DIMACS or PACE file",
        _AS_GRAPH,
        banner=r"(c\b.*\n)*p (edge|col|sp|cnf|hs|htd|tw|ds) \d+ \d+\s*\n",
    ),
    _refused(
        "a graph6 or sparse6 file",
        _AS_GRAPH,
        banner=r">>(graph|sparse)6<<",
        suffixes=(".g6", ".s6"),
    ),
    _refused(
        "a SIF, LGL, METIS or PaToH file",
        _AS_GRAPH,
        suffixes=(".sif", ".lgl", ".metis", ".patoh"),
        in_rows=True,
    ),
    _refused("a GMX file", "save the gene sets as GMT", suffixes=(".gmx",)),
    Format(
        "networkx",
        "NetworkX's edge list",
        networkx_lists.read_edges,
        banner=_COMMENTS + r"""[^\n{]+[\s,;|]"?\{(['"].*)?\}"?[ \t,;]*(\n|$)""",
        family="graph",
        in_rows=True,
        takes=_GRAPH,
    ),
    Format(
        "adjlist",
        "an adjacency list",
        networkx_lists.read_adjacency,
        banner=r"#.*\n# GMT \w{3} \w{3} ",
        suffixes=(".adjlist",),
        family="graph",
        in_rows=True,
        takes=_MODES,
    ),
    Format(
        "gmt", "GMT gene sets", gmt.read, suffixes=(".gmt",), shape=gmt.looks_right, in_rows=True
    ),
    Format("hmetis", "an hMETIS file", hmetis.read, suffixes=(".hgr", ".hmetis"), in_rows=True),
)
# Rows of cells, in text or in a workbook, are told apart by their shape alone.
CELL_FORMATS = (
    Format(
        "graph",
        "a graph's edge list",
        shape=graph.looks_right,
        rows=RowReader(graph.find_rows, graph.build),
        takes=(*COLUMNS, *_MODES),
    ),
    Format(
        "table",
        "a table",
        shape=table.looks_right,
        rows=RowReader(table.find_rows, table.build),
        takes=COLUMNS,
    ),
    Format("matrix", "a matrix", matrix.read, shape=matrix.looks_right, takes=_MODES),
    Format("matrix", "a matrix", matrix.refuse_dense, shape=matrix.looks_dense, takes=_MODES),
    Format("edges", "one edge a line", edge_list.read, shape=lambda source: True),
)
