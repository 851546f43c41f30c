"""The names and limits that the command offers. `--help` shows them without importing NumPy."""

import os

# Batch systems set this, as a list for nested threads. It is read once, at the package's import,
# because a local Dask cluster sets it for its workers and leaves it set.
_OMP = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
OMP_THREADS = int(_OMP) if _OMP.isdecimal() else 0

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
TIMES_OF = ("edges", "memberships")
RULES = ("auto", "cover", "likelihood", "layers", "weights", "blocks", "hubs")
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

# Each default limit turns a mistake into a quick error, and each has an argument that raises it.
MAX_BYTES = 4 * 2**30  # of a file, unpacked
MAX_DEPTH = 100  # of nesting in JSON, XML and GML; real files have a few levels
MAX_PAIRS = 10_000_000  # in a clique expansion, which one large edge can fill
MAX_SAMPLES = 999_999  # enough for a p-value of one in a million
MAX_NODES = 20_000  # in the table of a report, which a browser must hold and sort
