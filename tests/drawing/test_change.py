import numpy as np
import pytest

import hnx_coreperiphery as cp

from ..reference import dataset


def test_the_history_shows_each_membership_and_the_turnover():
    history = cp.track_core(dataset("lesmis"), time="volume", window=1)
    ax = cp.plot_core_history(history, labels={})
    nodes, cells = (
        [t.get_text() for t in ax.get_yticklabels()[1:]],
        ax.collections[1].get_array().filled(0),
    )
    drawn = [{nodes[row] for row in np.flatnonzero(column)} for column in cells.reshape(-1, 5).T]
    assert drawn == list(history.cores.values())
    heights = np.array([bar.get_height() for bar in ax.patches])
    assert heights / heights.min() == pytest.approx(history.turnover / history.turnover.max())
    labels = [text.get_text() for text in ax.texts if text.get_text().endswith("%")]
    assert labels[:-1] == [f"{turnover:.0%}" for turnover in history.turnover[1:]]
    cp.plot_core_history(
        cp.track_core([[1, 2]], time={0: "2020-01-01"}, window="D")
    ).figure.canvas.draw()


def test_the_intervals_are_the_tables():
    table = cp.core_stability(dataset("lesmis"), n_samples=20, seed=0)
    lines = cp.plot_rank_intervals(table, top=5).collections[0].get_segments()
    assert [line[:, 0].tolist() for line in lines] == table[["rank_low", "rank_high"]][
        :5
    ].to_numpy().tolist()
    for plot in (cp.plot_rank_intervals, cp.plot_core_history):
        with pytest.raises(cp.InputError, match="must"):
            plot({})


def test_pairs_are_maps_side_by_side():
    H = dataset("lesmis")
    found = cp.core_periphery_pairs(H, seed=0)
    place = cp.core_periphery_layout(H, found)
    centres = np.array([np.mean([place[v] for v in group], axis=0) for group in found.partition])
    for number, group in enumerate(found.partition):
        assert {np.linalg.norm(centres - place[v], axis=1).argmin() for v in group} == {number}
    texts = [text.get_text() for text in cp.draw_core_map(H, found).texts]
    assert sum(text.startswith("Group") for text in texts) == len(found.pairs) > 2
