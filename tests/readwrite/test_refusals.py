"""Input that does not state its meaning is refused, and read by the options that are named."""

import re
import shlex

import pandas as pd
import pytest

import hnx_coreperiphery as cp
from hnx_coreperiphery.cli import main

from ..reference import spelled, weighted_edges

TWO = "jo kim lu, jo mo"
# A file, the options that say what it means, and its edges.
CASES = [
    ("author,paper,year\njo,x,1999\nkim,x,1999\nlu,x,\njo,y,2001\nmo,y,2001",
     {"edge_col": "paper", "node_col": "author"}, TWO),
    ("band,fan\nx1,jo\nx1,kim\nx1,lu\nx2,jo\nx2,mo",
     {"edge_col": "band", "node_col": "fan"}, TWO),
    ("Title,Authors,Cited\nA; B,jo; kim; lu,\nC,jo; mo,3",
     {"node_col": "Authors", "node_sep": ";"}, TWO),
    ("PT\tAU\tSI\tUT\nJ\tjo; kim; lu\t\tw1\nJ\tjo; mo\tSI\tw2",
     {"node_col": "AU", "node_sep": ";"}, TWO),
    ('id,members\n1,"jo, kim, lu"\n2,"jo, mo"', {"node_col": "members", "node_sep": ","}, TWO),
    ('Date,From,To\n2020-01-01,jo,"kim, lu"\n2020-01-02,mo,jo',
     {"node_col": ["From", "To"], "node_sep": ","}, TWO),
    ('paper,author\nk1,"jo and kim and lu"\nk2,"jo and mo"',
     {"node_col": "author", "node_sep": " and "}, TWO),
    ("a,b,n\njo,mo,3\nmo,lu,1", {"format": "graph"}, "jo mo = 3, mo lu"),
    ("userId,movieId,time\n1,1,9\n2,1,9\n3,1,9\n1,2,9\n4,2,9",
     {"edge_col": "movieId", "node_col": "userId"}, "1 2 3, 1 4"),
    ("900 1 2 A B\n900 2 3 B A\n920 1 4 A A", {"node_col": [1, 2]}, "1 2, 2 3, 1 4"),
    ("edge,node\nx,jo; kim; lu\ny,jo; mo", {"node_sep": ";"}, TWO),
    ("1 2 0.5\n1 3 2\n2 3 1", {"format": "graph"}, "1 2 = 0.5, 1 3 = 2, 2 3"),
    ("2020-01-01,jo,mo\n2020-01-01,lu,jo", {"node_col": [1, 2]}, "jo mo, jo lu"),
    ("x: jo kim lu\ny: jo mo", {"node_col": 1, "node_sep": " ", "delimiter": ":"}, TWO),
    (",0,1\n0,7,8\n1,7,9\n2,6,7", {"node_col": [1, 2]}, "7 8, 7 9, 6 7"),
    ("x,jo\nx,mo\ny,jo\ny,mo\nz,jo",
     {"edge_col": 0, "node_col": 1, "header": False}, "jo mo = 2, jo"),
    ("jo,kim,lu,mo\n1,1,1,0\n1,0,0,1", {"format": "matrix", "transpose": True}, TWO),
    ("from,to\njo,x\nkim,x\nlu,x\njo,y\nmo,y", {"two_mode": True}, TWO),
    ("from,to\nx,jo\nx,kim\nx,lu\ny,jo\ny,mo", {"two_mode": True, "transpose": True}, TWO),
    ("tail\thead\njo,kim\tlu\nmo\tjo", {"node_col": ["tail", "head"], "node_sep": ","}, TWO),
    ('[{"t": "x", "cast": [{"id": "jo"}, {"id": "kim"}, {"id": "lu"}]}, '
     '{"t": "y", "cast": [{"id": "jo"}, {"id": "mo"}]}]', {"node_col": "cast.id"}, TWO),
]  # fmt: skip


def flags_of(options):
    for name, value in options.items():
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            yield f"--{flag}" if value else f"--no-{flag}"
        else:
            yield from (
                f"--{flag}={own}" for own in (value if isinstance(value, list) else [value])
            )


@pytest.mark.parametrize(("text", "options", "edges"), CASES)
def test_a_refusal_names_the_options_that_read_the_file(save, capsys, text, options, edges):
    path = save(text)
    with pytest.raises(cp.InputError) as caught:
        cp.read_incidence(path)
    assert main(["score", str(path)]) == 1
    said = capsys.readouterr().err
    for name in options.keys() - {"node_sep"} if "delimiter" in options else options:
        assert f"{name}=" in str(caught.value) and name.replace("_", "-") in said
    H = cp.read_incidence(path, **options)
    assert weighted_edges(H) == spelled(edges)
    output = path.with_name("o.json")
    assert main(["score", str(path), *flags_of(options), "-o", str(output)]) == 0
    scores = pd.read_json(output, precise_float=True).score
    assert scores.tolist() == pytest.approx(sorted(cp.core_score(H).values(), reverse=True))


def test_a_refusal_shows_each_column_and_picks_none(save):
    rows = [f"W{at // 3},{2020 + at % 7},A{at % 50}" for at in range(300)]
    with pytest.raises(cp.InputError) as caught:
        cp.read_incidence(save("\n".join(["work,year,author", *rows])))
    shown = [line.split() for line in str(caught.value).split("\n")[2:5]]
    assert shown == [["work", "100", "W0"], ["year", "7", "2020"], ["author", "50", "A0"]]
    assert not re.search(r"_col=['\d]", str(caught.value))


def test_two_columns_get_both_recipes_ready_to_type(save, capsys):
    path = save("the band,fan\nx,jo\nx,kim\nx,lu\ny,jo\ny,mo")
    main(["score", str(path)])
    recipes = re.findall(r"--edge-col '.*?' --node-col '.*?'", capsys.readouterr().err)
    for recipe, counts in zip(recipes, ["4 nodes, 2 edges", "2 nodes, 4 edges"], strict=True):
        assert main(["score", str(path), *shlex.split(recipe)]) == 0
        assert counts in capsys.readouterr().out


def test_every_command_says_how_it_read_the_file(save, capsys):
    path = save("Paper,Who\nx,jo; mo\ny,jo; lu\nz,al")
    for verb in ("score", "detect", "compare"):
        assert main([verb, str(path), "--node-col", "Who", "--node-sep", ";"]) == 0
        said = capsys.readouterr().out
        assert "Nodes: column 'Who', split at ';'. Edges: the rows." in said and "jo, mo" in said
