"""JSON other than HIF and graphs: a library's own document, records, or lists of nodes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from ..._support.labels import as_labels
from ...adapters import documents
from ...adapters.plain import refuse_matrix_rows, runs_of
from ...errors import InputError, warn
from ...incidence import from_runs, offsets_of
from ...tables.frames import of_records
from ...tables.outcome import doubt_about_lines
from ...tables.rows import Rows
from ..options import Contents, Options
from ..source import Source
from ..text.grid import Grid, grid_of
from .doubts import doubt_about


def reader(
    fits: Callable[[Any], bool], convert: Callable[..., documents.Document], form: str
) -> Callable[[Source], Contents]:
    """A reader for a library's own JSON. `form` describes it, for a file that does not fit."""

    def read(source: Source) -> Contents:
        if not fits(source.json):
            raise InputError(f"this format is {form}")
        extra = [source.options.cell_weight] if fits is documents.is_cobra_document else []
        return Contents(
            nodes_are="its nodes", edges_are="its edges", **convert(source.json, *extra)._asdict()
        )

    return read


def records_in(value: Any, options: Options, depth: int = 2) -> list[Any] | None:
    """A list of objects, which an export may have wrapped in one or two more; or named columns."""
    if isinstance(value, list):
        return value if value and all(isinstance(item, dict) for item in value) else None
    if not isinstance(value, dict) or not depth:
        return None
    if documents.is_columns(value, options.asks_for_table):
        return pd.DataFrame(value, dtype=object).to_dict("records")
    found = list(filter(None, (records_in(field, options, depth - 1) for field in value.values())))
    return found[0] if len(found) == 1 else None


def find_rows(source: Source) -> tuple[Rows, Options]:
    return of_records(records_in(source.json, source.options) or [], first=1), source.options


def read_lists(source: Source) -> Contents:
    value = source.json
    lists = list(value.values()) if isinstance(value, dict) else value
    if (
        not isinstance(lists, list)
        or not value
        or not all(isinstance(item, list) for item in lists)
    ):
        raise InputError(
            "this JSON holds neither one list of records nor lists of nodes, and is no HIF. Load "
            "it with json.load, and pass its records or its edges to to_incidence, in Python"
        )
    refuse_matrix_rows(lists)
    edges = as_labels(value if isinstance(value, dict) else range(1, len(lists) + 1))
    nodes, sizes, codes = runs_of(edges, lists)
    incidence = from_runs(nodes, edges, np.ones(len(edges)), sizes, codes)
    if source.options.format is None and len(codes):
        about_outcome = doubt_about_lines(incidence, nodes, sizes[sizes > 0], codes)
        if doubt := doubt_about(_as_grid(nodes, sizes, codes)) or about_outcome:
            warn(
                f"each list is read as an edge, but {doubt.cause}. If they are a table's "
                "rows, pass a DataFrame of them to to_incidence, in Python"
            )
    return Contents(incidence, "the items", "the lists", merge=isinstance(value, list))


def _as_grid(nodes: pd.Index, sizes: np.ndarray, codes: np.ndarray) -> Grid:
    """The lists as if they were lines of text."""
    texts = np.array(["", *(str(node) or " " for node in nodes.tolist())], dtype=object)
    cells = (codes + 1).astype(np.int32)
    return grid_of(texts, cells, offsets_of(sizes[sizes > 0]), np.flatnonzero(sizes))
