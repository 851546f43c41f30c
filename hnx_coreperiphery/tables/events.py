"""What it means that the rows of one edge have different times.

A committee that meets on several dates is several edges, one for each meeting. A viewer who rates
films at different moments is one edge, whose memberships each have a time.
"""

import numpy as np
import pandas as pd

from .._support.checks import check_choice
from .._support.choices import TIMES_OF

# Meetings seldom have one attendant, whereas nearly every rating has a moment of its own.
_MOSTLY_ALONE = 0.5
# If times are coarse, such as days, many ratings share one. The sign is then that nobody comes
# back to an edge, as the members of a committee do.
_OFTEN_ALONE, _HARDLY_ANY_RETURN = 0.2, 0.05
_ENOUGH_EVENTS = 20  # for those shares to mean anything


def check_times_of(times_of: str | None) -> None:
    if times_of is not None:
        check_choice("times_of", times_of, TIMES_OF)


def events_in(edge_of: np.ndarray, times: pd.Index) -> tuple[np.ndarray, np.ndarray, pd.Index]:
    """An event is an edge at one time. Gives each row's event, and each event's edge and time."""
    moment_of, moments = pd.factorize(times)
    n_moments = max(len(moments), 1)
    event_of, keys = pd.factorize(edge_of.astype(np.int64) * n_moments + moment_of)
    return event_of, keys // n_moments, moments[keys % n_moments]


def times_are_of_memberships(
    event_of: np.ndarray, edge_of_event: np.ndarray, node_of: np.ndarray
) -> bool:
    """Judge by the edges that have several times. `event_of` and `node_of` are by membership."""
    is_split = np.bincount(edge_of_event)[edge_of_event] > 1
    rows = is_split[event_of]
    if not rows.any():
        return False
    n_nodes = int(node_of.max()) + 1
    event, node = np.divmod(
        pd.unique(event_of[rows].astype(np.int64) * n_nodes + node_of[rows]), n_nodes
    )
    sizes = np.bincount(event, minlength=len(is_split))[is_split]
    share_alone = (sizes == 1).mean()
    if share_alone > _MOSTLY_ALONE:
        return True
    share_returning = 1 - len(pd.unique(edge_of_event[event] * n_nodes + node)) / len(node)
    is_coarse = share_alone > _OFTEN_ALONE and share_returning < _HARDLY_ANY_RETURN
    return bool(is_coarse and len(sizes) >= _ENOUGH_EVENTS)
