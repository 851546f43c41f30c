"""Real hypergraphs: two that come with HyperNetX, and the nine of the paper.

The nine are downloaded on first use, checked by SHA-256 and cached. If the environment variable
``HNX_COREPERIPHERY_DATA`` names a folder, that folder is used in place of the cache.
"""

import warnings
from collections.abc import Hashable
from contextlib import suppress
from functools import cache
from typing import Any

import pandas as pd

from ._support.checks import check_choice
from ._support.choices import DATASETS
from ._support.docstrings import documented
from .adapters import hnx_out
from .adapters.shaping import to_incidence
from .errors import DatasetError, InputError
from .incidence import (
    Incidence,
    stores_of,
    with_edge_attributes,
    with_node_names,
    with_stores,
)
from .readwrite.download import SHA256, fetch
from .readwrite.options import Options
from .readwrite.readers import read_incidence
from .readwrite.source import read_text
from .stores import REPEATS, TIME, attribute_of_index
from .tables.reading import example

__all__ = ["load", "names", "node_names", "planted_core"]

_PAPER = {
    "email-Enron": "data_emails/phs-email-Enron/phs-email-Enron.txt",
    "email-W3C": "data_emails/phs-email-W3C/phs-email-W3C.txt",
    "cora": "data_citations/cora-cit/hyperedges-cora-cit.txt",
    "citeseer": "data_citations/citeseer/hyperedges-citeseer.txt",
    "pubmed": "data_citations/pubmed/hyperedges-pubmed.txt",
    "NDC-classes": "data/NDC-classes-full/NDC-classes-full-nverts.txt",
    "NDC-substances": "data/NDC-substances-full/NDC-substances-full-nverts.txt",
    "tags-ask-ubuntu": "data/tags-ask-ubuntu/tags-ask-ubuntu-nverts.txt",
    "email-Eu": "data/email-Eu-full/email-Eu-full-nverts.txt",
}
_MEANINGS = {  # of the nodes, and of the edges
    "lesmis": ("characters", "scenes"),
    "disease-genes": ("genes", "diseases"),
    **dict.fromkeys(("email-Enron", "email-W3C", "email-Eu"), ("addresses", "mails")),
    **dict.fromkeys(("cora", "citeseer", "pubmed"), ("papers", "the papers that one paper cites")),
    "NDC-classes": ("class labels", "drugs"),
    "NDC-substances": ("substances", "drugs"),
    "tags-ask-ubuntu": ("tags", "questions"),
}
# The unit of a source's times, and what its clock showed at the start of 1970.
_CLOCKS = {
    "NDC-classes": ("ms", 62_135_683_200_000),
    "NDC-substances": ("ms", 62_135_683_200_000),
    "email-Eu": ("s", 0),
}
_CORES = {
    "email-Enron": "data_emails/phs-email-Enron/core-phs-email-Enron.txt",
    "email-W3C": "data_emails/phs-email-W3C/core-phs-email-W3C.txt",
}


@documented
def names() -> list[str]:
    """List the names that `load` takes.

    Returns
    -------
    list of str
        First the two that need no network, then the paper's nine.

    See Also
    --------
    load : Loads a data set.

    Examples
    --------
    >>> cp.datasets.names()[:3]
    ['lesmis', 'disease-genes', 'email-Enron']
    """
    return list(DATASETS)


@documented
def load(name: str, *, as_incidence: bool = False) -> Any:
    """Load one of the built-in data sets.

    In ``lesmis`` the nodes are the characters of Les Misérables, and the edges are its scenes. In
    ``disease-genes`` the nodes are genes, and the edges are diseases. The other nine are those of
    the paper, and are downloaded on first use. Their nodes are integers, and their repeated edges
    are merged into weights.

    Returns
    -------
    hnx.Hypergraph or Incidence
        A Hypergraph has the node property ``name`` where the source names its nodes.

    Raises
    ------
    DatasetError
        If a file cannot be had. The message says which file to put where.

    See Also
    --------
    names : Lists the data sets.
    node_names : Gives the nodes' readable names.
    planted_core : Gives the known core of the two email data sets.

    Notes
    -----
    Five data sets have times, for `track_core`. The scenes of ``lesmis`` have ``volume``, ``book``,
    ``chapter`` and ``time``, each counted from 1. The edges of NDC-classes, NDC-substances,
    email-Eu and tags-ask-ubuntu have ``time``, in the source's own numbers, and those of the first
    three also have ``date``. A merged edge has the times of all its repeats. For who collected each
    data set, see docs/api.md#data-sets.

    Examples
    --------
    >>> H = cp.datasets.load("lesmis")
    >>> H.shape, H.nodes["JV"].name
    ((80, 402), 'Jean Valjean')
    """
    check_choice("name", name, names())
    incidence = _incidence(name)
    return incidence if as_incidence else hnx_out.build(incidence, name=name)


@documented
def node_names(name: str) -> dict[Hashable, str]:
    """Give the readable names of a data set's nodes.

    Returns
    -------
    dict
        Node to name. Empty if the source names no nodes.

    See Also
    --------
    load : Loads the data set, with these names as a node property.

    Examples
    --------
    >>> cp.datasets.node_names("lesmis")["CO"]
    'Cosette'
    """
    check_choice("name", name, names())
    if name == "lesmis":
        return _lesmis().dnames["FullName"].map(_from_tex).to_dict()
    file = _PAPER.get(name, "").replace("-nverts", "-node-labels")
    if "-node-labels" not in file or file not in SHA256:
        return {}
    rows = (line.split(maxsplit=1) for line in read_text(fetch(file), Options()).split("\n"))
    return {int(row[0]): row[1].strip() for row in rows if len(row) == 2}


@documented
def planted_core(name: str) -> set[int]:
    """Give the known core of an email data set: the people whose mailboxes were collected.

    Parameters
    ----------
    name : {"email-Enron", "email-W3C"}
        The data set.

    Returns
    -------
    set of int
        The nodes of the core.

    See Also
    --------
    compare_methods : Measures how well each method recovers a known core.

    Examples
    --------
    >>> len(cp.datasets.planted_core("email-Enron"))
    132
    """
    check_choice("name", name, names())
    if name not in _CORES:
        raise InputError(f"{name} has no planted core; {' and '.join(_CORES)} have one")
    return set(read_incidence(fetch(_CORES[name]), format="edges").nodes)


def _incidence(name: str) -> Incidence:
    incidence, (nodes, edges) = _as_stored(name), _MEANINGS[name]
    merged = (
        "Repeats are merged into weights. " if stores_of(incidence).weight_name == REPEATS else ""
    )
    reading = f"Nodes: {nodes}. Edges: {edges}. {merged}{example(incidence)}"
    return with_stores(incidence, reading=reading)


def _as_stored(name: str) -> Incidence:
    if name == "lesmis":
        return _scenes()
    if name == "disease-genes":
        import hypernetx as hnx

        data = hnx.GeneData()
        # HyperNetX leaves the file's carriage returns on the diseases.
        graph = data.disease_gene_network
        return to_incidence({d.strip(): list(map(int, graph[d])) for d in sorted(data.diseases)})
    file = _PAPER[name]
    if file.endswith("-nverts.txt"):
        fetch(file.replace("-nverts", "-simplices"))
        for part in ("-node-labels", "-times"):
            if (extra := file.replace("-nverts", part)) in SHA256:
                with suppress(DatasetError):  # the hypergraph is whole without it
                    fetch(extra)
    incidence = read_incidence(fetch(file))
    return _with_dates(incidence, *_CLOCKS[name]) if name in _CLOCKS else incidence


def _with_dates(incidence: Incidence, unit: str, epoch: int) -> Incidence:
    """These data sets all have repeats, so their times are those of the occurrences."""
    occurrences = stores_of(incidence).occurrences
    if occurrences is None:  # the file of times could not be had
        return incidence
    times = occurrences.attributes[TIME]
    dates = pd.Index((times.values.to_numpy() - epoch).astype(f"datetime64[{unit}]"))
    attributes = {TIME: times, "date": times._replace(values=dates)}
    return with_stores(incidence, occurrences=occurrences._replace(attributes=attributes))


def _scenes() -> Incidence:
    rows = _lesmis().df_scenes
    parts = ["Volume", "Book", "Chapter", "Scene"]
    scenes = rows[parts].astype(str).agg(".".join, axis=1)
    incidence = to_incidence(pd.DataFrame({"edge": scenes, "node": rows["Characters"]}))
    # Books and chapters are numbered through the whole novel, so that they can serve as times.
    numbers = {
        name: rows.groupby(parts[:depth]).ngroup() + 1
        for depth, name in enumerate(["volume", "book", "chapter", "time"], 1)
    }
    by_scene = pd.DataFrame(numbers)[~scenes.duplicated().to_numpy()]
    times = {name: attribute_of_index(pd.Index(values), TIME) for name, values in by_scene.items()}
    return with_node_names(with_edge_attributes(incidence, times), node_names("lesmis"))


def _from_tex(text: str) -> str:
    """The source writes accents as TeX does."""
    for tex, letter in ((r"\c{c}", "ç"), (r"\`e", "è"), (r"\'e", "é")):
        text = text.replace(tex, letter)
    return text.strip()


@cache
def _lesmis() -> Any:
    import hypernetx as hnx

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # HyperNetX's loader uses deprecated pandas features
        return hnx.LesMis()
