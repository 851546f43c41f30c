"""The names and limits that the command offers. `--help` shows them without importing NumPy."""

DATASETS = (
    "lesmis",
    "disease-genes",
    "email-Enron",
    "email-W3C",
    "cora",
    "citeseer",
    "pubmed",
    "NDC-classes",
    "NDC-substances",
    "tags-ask-ubuntu",
    "email-Eu",
)
FORMATS = (
    "edges",
    "table",
    "graph",
    "matrix",
    "hif",
    "simplices",
    "parquet",
    "npz",
    "mtx",
    "gmt",
    "hmetis",
    "konect",
    "pajek",
    "dl",
    "gml",
    "graphml",
    "gexf",
    "node-link",
    "networkx",
    "adjlist",
    "xgi",
    "hypergraphx",
    "cobra",
    "json",
)
NULLS = ("degree", "size")
RULES = ("auto", "cover", "likelihood", "layers", "dense", "weights")
METHODS = (
    "hypernsm",
    "refined",
    "probability",
    "hypercoreness",
    "core-number",
    "graphnsm",
    "borgatti-everett",
    "umhs",
    "degree",
)

MAX_BYTES = 4 * 2**30
MAX_DEPTH = 100
MAX_PAIRS = 10_000_000
MAX_SAMPLES = 999_999
MAX_NODES = 20_000  # in the table of a report


class _Usual(int):
    """A default that can be told from the same number given by the user."""


USUAL_SAMPLES = _Usual(99)  # with it, the report and the command choose the number of shuffles
