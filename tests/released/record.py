"""Record what a release stores, and its examples. Run it in the oldest environment allowed:

python -m tests.released.record
"""

import contextlib
import io
import json
import pickle
import re
from pathlib import Path

import hypernetx as hnx
import networkx as nx
import pandas as pd

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main

MANUAL = Path(__file__).with_name("manual")
EDGES = {"z": ["ann", "bob", "cy"], "a": ["ann", 4], "m": ["ann", (5, 6)], "k": [4, "di"]}
WEIGHTS = {"z": 2, "a": 1.5, "m": 1, "k": 3}
LINES = "1 2 3 4 5 6\n1 7\n1 8\n8 9\n8 10\n"
LATER_LINES = "1 2 3 4\n2 7\n2 8\n8 9\n8 11\n"
COMMANDS = {
    "score": "score edges.txt",
    "detect": "detect edges.txt",
    "compare": "compare edges.txt",
    "compare-core": "compare edges.txt --core core.txt",
    "layers": "layers edges.txt",
    "pairs": "pairs edges.txt",
    "track": "track dated.csv --time-col date --window YS",
    "stability": "stability edges.txt --samples 20",
    "named": "detect --dataset lesmis --min-size 2",
    "roles": "roles mails.csv --role part --cell-weight words",
    "explain": "explain edges.txt --node 8",
    "diff": "diff edges.txt later.txt",
}
DATED = "edge,node,date\n" + "".join(
    f"{hub}{leaf},{node},{year}-03-0{leaf}\n"
    for hub, year in (("a", 2020), ("b", 2021))
    for leaf in range(1, 4)
    for node in (hub, leaf)
)
MAILS = """edge,node,part,words,year
m1,ann,from,9,2020
m1,bob,to,2,2020
m1,cy,to,1,2020
m2,ann,from,4,2020
m2,ann,to,3,2020
m2,di,to,1,2020
m3,bob,from,5,2021
m3,ann,to,2,2021
m4,ann,from,7,2021
m4,ed,to,1,2021
m4,cy,to,2,2021
"""
# These are drawn at random, and a later release may correct how.
RESAMPLED = ("seconds", "rank_low", "rank_high", "core_share")


def members(result):
    kind = type(result)
    names = {*vars(kind), *getattr(kind, "__dataclass_fields__", ())}
    return sorted(name for name in names if not name.startswith("_"))


def record_manual(root):
    """Only the last release's examples are kept, as one program for each page."""
    for page in (
        "README.md",
        "docs/index.md",
        "docs/guide.md",
        "docs/recipes.md",
        "docs/gallery.md",
    ):
        blocks = re.findall(r"```python\n(.*?)```", (root / page).read_text("utf-8"), re.S)
        (MANUAL / f"{Path(page).stem}.txt").write_text("\n".join(blocks), "utf-8")


def results():
    H = cp.to_incidence(EDGES, weight=WEIGHTS)
    G = nx.Graph(
        [(hub, (hub, leaf), {"time": f"202{hub}-01-05"}) for hub in (0, 1) for leaf in "xyz"]
    )
    book = cp.datasets.load("lesmis", as_incidence=True)  # it has names and times
    mails = cp.to_incidence(
        pd.read_csv(io.StringIO(MAILS)), role_col="part", cell_weight="words", time_col="year"
    )
    links = pd.DataFrame(
        {"source": list("abacaad"), "target": list("bacdbdd"), "weight": [1, 2, 3, 4, 5, 6, 7]}
    )
    cells = hnx.Hypergraph(
        pd.read_csv(io.StringIO(MAILS)).assign(year=[2020, 2020, 2021] + [2021] * 8),
        edge_col="edge",
        node_col="node",
        edge_properties={f"m{number}": {"day": number} for number in range(1, 5)},
    )
    return {
        "Incidence with roles, times and incidence weights": mails,
        "Incidence with merged links, less its loops": cp.to_incidence(links, min_size=2),
        "Incidence with properties of edges and cells": cp.to_incidence(cells, weight=None),
        "CoreRoles": cp.core_by_role(mails, role="part"),
        "Incidence with names and times": cp.to_incidence(book, min_size=6),
        "CoreLayers": cp.core_layers(nx.karate_club_graph()),
        "CorePairs": cp.core_periphery_pairs(
            H, partition=[{"ann", "bob", "cy", (5, 6)}, {4, "di"}]
        ),
        "CoreHistory": cp.track_core(G, window="YS"),
        "Incidence": H,
        "Solution": cp.hypernsm(H),
        "CorePeriphery": cp.detect_core(H),
        "Significance": cp.significance_test(H, n_samples=9, seed=0),
        "Significance with groups and strata": cp.significance_test(
            nx.karate_club_graph(),
            n_samples=19,
            groups={0, 1, 32, 33},
            node_strata="club",
            seed=0,
        ),
        "CorePeriphery with rivals": cp.detect_core(book),
        "NodeExplanation": cp.explain_node(H, "ann"),
        "CoreComparison": cp.compare_cores(H, [["ann", "bob"], ["bob", "cy"], ["bob", 4]], seed=0),
    }


# For each stored Incidence: the roles and the times that it must still give.
HELD = {
    "Incidence with roles, times and incidence weights": (["part", "direction"], ["time"]),
    "Incidence with merged links, less its loops": (["direction"], []),
    "Incidence with properties of edges and cells": (["part"], ["day", "year"]),
}


def analyses(incidence, roles, times):
    """Scores by role and by window. No attribute shows the roles and the times themselves."""
    found = {f"role {role}": cp.core_by_role(incidence, role=role).scores for role in roles}
    for time in times:
        found[f"time {time}"] = cp.track_core(incidence, time=time, window=1, test=False).scores
    return {
        f"{kind}, {key}, {node}": score
        for kind, groups in found.items()
        for key, scores in groups.items()
        for node, score in scores.items()
    }


def contents(value):
    """Every attribute that a user can read, as JSON."""
    if isinstance(value, pd.DataFrame):
        return contents(value.reset_index().to_dict("list"))
    if isinstance(value, dict):
        return {str(key): contents(item) for key, item in value.items()}
    if isinstance(value, frozenset | set):
        return sorted(map(repr, value))
    if isinstance(value, list):
        return list(map(contents, value))
    if isinstance(value, cp.CorePeriphery):
        return attributes(value, ["core", "scores", "summary"])
    if hasattr(value, "toarray"):
        value = value.toarray()
    return json.loads(
        json.dumps(value.tolist() if hasattr(value, "tolist") else value, default=str)
    )


def attributes(result, members):
    read = {
        name: getattr(result, name)
        for name in members
        if name not in ("annotate", "answer", "dual", "edge_table", "sample")
    }
    return {name: contents(value() if callable(value) else value) for name, value in read.items()}


def write_outputs(folder):
    inputs = {
        "edges.txt": LINES,
        "later.txt": LATER_LINES,
        "core.txt": "1\n8\n",
        "dated.csv": DATED,
        "mails.csv": MAILS,
    }
    for name, text in inputs.items():
        (folder / name).write_text(text)
    for name, line in COMMANDS.items():
        words = [str(folder / word) if word in inputs else word for word in line.split()]
        for suffix in (".csv", ".json"):
            with contextlib.redirect_stdout(io.StringIO()):
                assert main([*words, "-o", str(folder / (name + suffix))]) == 0
    for name in inputs:
        (folder / name).unlink()


if __name__ == "__main__":
    folder, made = Path(__file__).with_name(cp.__version__), results()
    folder.mkdir(exist_ok=True)
    record = {"pickles": {k: attributes(v, members(v)) for k, v in made.items()}}
    record["analyses"] = {name: analyses(made[name], *held) for name, held in HELD.items()}
    for part, entries in record.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in entries.items())
        (folder / f"{part}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (folder / "results.pickle").write_bytes(pickle.dumps(made, protocol=4))
    write_outputs(folder)
    record_manual(Path(__file__).parents[2])
