"""Each piece of advice, followed to the letter in Python and on the command line, is right."""

import re
import shlex
import warnings

import numpy as np
import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main

from ..reference import random_edges, spelled, weighted_edges

AND = r" and (?=\w+=)"
TWO = "jo kim lu, jo mo"
# A file, and what the first piece of advice in its message must give.
CASES = [
    ("band,who,weight\nx,jo,2\nx,kim,2\nx,lu,\ny,jo,1\ny,mo,1", "jo kim lu = 2, jo mo"),
    ("author,paper,year\njo,x,1999\nkim,x,1999\nlu,x,\njo,y,2001\nmo,y,2001", TWO),
    ("band,fan,rem\nx,jo,late\nx,kim,\nx,lu,\ny,jo,\ny,mo,", TWO),
    ("band,fan\nx1,jo\nx1,kim\nx1,lu\nx2,jo\nx2,band", "jo kim lu, jo band"),
    ("Title,Authors,Cited\nA; B,jo; kim; lu,\nC,jo; mo,3", TWO),
    ("PT\tAU\tSI\tUT\nJ\tjo; kim; lu\t\tw1\nJ\tjo; mo\tSI\tw2", TWO),
    ('id,members\n1,"jo, kim, lu"\n2,"jo, mo"', TWO),
    ('Date,From,To\n2020-01-01,jo,"kim, lu"\n2020-01-02,mo,jo', TWO),
    ("a,b,n\njo,mo,3\nmo,lu,1", "jo mo = 3, mo lu"),
    ('paper,author\nk1,"jo and kim and lu"\nk2,"jo and mo"', TWO),
    ("band,fan,age,paid\nx,jo,3,4\nx,kim,4,3\nx,lu,3,3\ny,jo,3,5\ny,mo,5,4", TWO),
    ("userId,movieId,time\n1,1,9\n2,1,9\n3,1,9\n1,2,9\n4,2,9", "1 2 3, 1 4"),
    ("a b conf\njo mo 300\nmo lu 150\njo lu 150", "jo mo = 300, mo lu = 150, jo lu = 150"),
    ("t,i,j,Ci,Cj\n90,1,2,A,B\n90,2,3,B,A\n95,1,4,A,A", "1 2, 2 3, 1 4"),
    ("900 1 2 A B\n900 2 3 B A\n920 1 4 A A", "1 2, 2 3, 1 4"),
    ("edge,node\nx,jo; kim; lu\ny,jo; mo", TWO),
    ("1 2 0.5\n1 3 2\n2 3 1", "1 2 = 0.5, 1 3 = 2, 2 3"),
    ("7 2 0.5\n7 3 0.5", "7 2 = 0.5, 7 3 = 0.5"),
    ("900 1 2\n900 2 3\n920 1 4", "1 2, 2 3, 1 4"),
    ("2020-01-01,jo,mo\n2020-01-01,lu,jo", "jo mo, jo lu"),
    ("jo|kim|lu\njo|mo", TWO),
    ("x: jo kim lu\ny: jo mo", TWO),
    ("4 5\n1 2 3\n1 4\n2 5\n1 5", "1 2 3, 1 4, 2 5, 1 5"),
    (",0,1\n0,7,8\n1,7,9\n2,6,7", "7 8, 7 9, 6 7"),
    ("2 0 0\n1 0 3\n0 0 1\n0 4 0", "0 1, 3, 1 2"),
    ("x,jo\nx,mo\ny,jo\ny,mo\nz,jo", "jo mo = 2, jo"),
    ("jo,kim,lu,mo\n1,1,1,0\n1,0,0,1", TWO),
    (",0,1,2\n0,0,1,1\n1,0,0,1\n2,0,0,0", "0 1, 0 2, 1 2"),
    ("source,target,cost\njo,mo,3", "jo mo = 3"),
    ('No,Keywords,Author/s\n1,a; b,"jo, kim, lu."\n2,a; c,"mo, jo."', TWO),
    ("tail\thead\njo,kim\tlu\nmo\tjo", TWO),
    ("2020-01-01,9:10,1,jo\n2020-01-01,9:10,1,kim\n2020-01-01,9:10,1,lu\n2020-01-01,9:10,2,jo\n"
     "2020-01-01,9:10,2,mo", TWO),
    ('[{"t": "x", "cast": [{"id": "jo"}, {"id": "kim"}, {"id": "lu"}]}, '
     '{"t": "y", "cast": [{"id": "jo"}, {"id": "mo"}]}]', TWO),
]  # fmt: skip


def pieces(message):
    value = r"(?:True|False|\d+|'[^']*'|\[[^]]*\])"
    return re.findall(rf"pass (\w+={value}(?: and \w+={value})*)", message)


def complaint(path):
    with pytest.raises((cp.InputError, cp.InputWarning)) as caught:  # warnings are errors here
        cp.read_incidence(path)
    return str(caught.value)


@pytest.mark.parametrize(("text", "result"), CASES)
def test_advice_leads_to_the_right_result(save, capsys, tmp_path, text, result):
    path = save(text)
    advised = pieces(complaint(path))
    main(["score", str(path)])
    flags = re.findall(r"pass (--.*?)(?=\. |, or |$)", capsys.readouterr().err, re.M)
    assert 0 < len(advised) == len(flags) <= 3, advised
    for arguments, typed in zip(advised, flags, strict=True):
        with warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", "the memberships have values|the graph is directed|.*name no node"
            )
            H = cp.read_incidence(path, **eval(f"dict({re.sub(AND, ', ', arguments)})"))
        assert arguments != advised[0] or weighted_edges(H) == spelled(result), advised
        if stated := re.search(
            rf"For (\d+) nodes and (\d+) edges? [^)]*\), pass {re.escape(arguments)}",
            complaint(path),
        ):
            assert H.matrix.shape == tuple(map(int, stated.groups()))
        assert main(["score", str(path), *shlex.split(typed), "-o", str(tmp_path / "o.json")]) == 0
        scores = pd.read_json(tmp_path / "o.json", precise_float=True).score
        assert scores.tolist() == pytest.approx(sorted(cp.core_score(H).values(), reverse=True))


def test_weights_under_a_header_never_become_nodes(read):
    text = "source,target,weight\njo,mo,5\nmo,lu,1"
    assert read(text, format="edges", header=True) == spelled("jo mo = 5, mo lu")


@pytest.mark.parametrize("seed", range(40))
def test_an_honest_list_of_edges_raises_no_doubt(read, seed):
    rng = np.random.default_rng(seed)
    n, m, size = rng.integers(12, 60), rng.integers(30, 90), [None, 2, 3, 4][seed % 4]
    edges = (
        [rng.choice(n, size, replace=False).tolist() for _ in range(m)]
        if size
        else random_edges(seed, n, m)
    )
    edges = [sorted(edge) for edge in edges] if seed % 3 else edges
    edges = [[f"n{v}" for v in edge] for edge in edges] if seed % 5 == 0 else edges
    text = "\n".join(" ,\t"[seed % 3].join(map(str, edge)) for edge in edges)
    assert read(text) == weighted_edges(edges)


def test_every_command_says_how_it_read_the_file(save, capsys):
    path = save("Paper,Who\nx,jo; mo\ny,jo; lu\nz,al")
    for verb in ("score", "detect", "compare"):
        assert (
            main([verb, str(path), "--node-col", "Who", "--node-sep", ";", "--min-size", "2"]) == 0
        )
        assert (
            "Read as a table. Nodes: column 'Who', split at ';'. Edges: the rows. The first edge "
            "(labelled 2) has the nodes 'jo', 'mo'. 1 edge was then dropped"
        ) in capsys.readouterr().out
