"""The table of nodes, as data for the page's script."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from ..algorithms.explain.contributions import parts_of_scores
from ..algorithms.explain.reasons import reasons_for, tallies_of
from ..drawing.panels import Panel
from .figures import Picture
from .settings import Subject

_UNITS = 10_000  # in the width or the height of the picture, since integers are shorter to write
_MEANINGS = {
    "rank": "1 is the most central",
    "score": "high if the node is the best member of many edges",
    "core": "whether it is in the core",
    "known": "whether it is in the core that you gave",
    "degree": "the number of its edges",
    "leads": "the number of its edges in which no other member ranks higher",
    "layer": "its step of the ranking, where 0 is the innermost",
    "rank_low": "its best likely rank, if the data were drawn again",
    "rank_high": "its worst likely rank, if the data were drawn again",
    "core_share": "the share of such draws in which it is in the core",
    "group": "the group that was found for it",
}


def node_data(subject: Subject, panel: Panel, picture: Picture, most: int) -> dict[str, Any]:
    """For the `most` top nodes: their places on the map, which is `picture`, and their reasons."""
    incidence, solution, found, given = subject
    listed = panel.order[:most]
    parts = parts_of_scores(incidence, solution, solution.log_scores)
    tallies = tallies_of(parts, found._flags(incidence.nodes), listed)
    # Many nodes share a sentence, so each sentence is listed once.
    sentences: dict[str, int] = {}
    reasons, leads, why = reasons_for(given, found), [], []
    for rank, (node, tally) in enumerate(zip(listed.tolist(), tallies, strict=True), 1):
        leads.append(tally.n_led)
        for sentence in (reasons.for_score(tally), reasons.for_place(node, rank, tally)):
            why.append(sentences.setdefault(sentence, len(sentences)))
    places = picture.places(panel.xy[panel.order]) * _UNITS
    return {
        "leads": leads,
        "places": places[:most].round().astype(int).ravel().tolist(),
        "reaches": _reaches(places * [1, picture.height / picture.width], len(listed)),
        "names": _names_on(picture, panel.xy[listed]),
        "sentences": list(sentences),
        "why": why,
    }


def with_table(
    data: dict[str, Any], table: pd.DataFrame, names: Mapping[Any, str]
) -> dict[str, Any]:
    """`data` is from `node_data`, and `table` has the same nodes in the same order."""
    data, labels = dict(data), table.index.tolist()
    columns = {"rank": table["rank"].tolist(), "node": list(map(_exact, labels))}
    if names:
        columns["name"] = [names.get(label, "") for label in labels]
    for name, values in table.drop(columns="rank").items():
        columns[str(name)] = (
            [float(f"{v:.6g}") for v in values] if values.dtype.kind == "f" else values.tolist()
        )
    columns["leads"] = data.pop("leads")
    return {"columns": list(columns), "rows": list(zip(*columns.values(), strict=True)), **data}


def heading_of(column: str) -> str:
    """Our own column names are put in words. The name of a role stays as the user wrote it."""
    if column == "known":
        return "Known core"
    if column.endswith("_core"):
        return f"Core as {column.removesuffix('_core')}"
    return column.replace("_", " ").capitalize()


def meaning_of(column: str) -> str:
    """Empty for the labels and the names."""
    if column.endswith("_core"):
        return "whether it is in the core of that role"
    return _MEANINGS.get(column, "")


def _exact(label: Any) -> Any:
    """A script holds integers exactly only up to 2^53."""
    return label if type(label) is int and abs(label) < 2**53 else str(label)


def _names_on(picture: Picture, xy: np.ndarray) -> list[list[int]]:
    """For each name on the map whose node is listed: that node, and the box's four sides."""
    found = []
    for *corners, point in picture.names:
        sides = (np.sort(picture.places(np.array(corners)), axis=0) * _UNITS).round().astype(int)
        at_point = np.flatnonzero((xy == point).all(axis=1))[:1]
        found += [[node, *sides.ravel().tolist()] for node in at_point.tolist()]
    return found


def _reaches(places: np.ndarray, n_listed: int) -> list[int]:
    """For each listed node, halfway to the nearest that is not. Beyond, a pointer may mean that."""
    if n_listed == len(places):
        return []
    distances, _ = KDTree(places[n_listed:], balanced_tree=False).query(places[:n_listed])
    return (distances / 2).astype(int).tolist()
