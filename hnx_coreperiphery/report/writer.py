"""The public function that writes the report."""

import os
from collections.abc import Hashable, Iterable
from dataclasses import asdict
from functools import partial
from numbers import Integral
from pathlib import Path
from typing import Any

from .._support.checks import Seed, make_rng
from .._support.choices import MAX_NODES, USUAL_SAMPLES, Default
from .._support.labels import a_type
from ..adapters.convert import incidence_with_roles
from ..adapters.dataframes import reusable
from ..adapters.kinds import HypergraphLike, Weight, is_directed
from ..adapters.timelines import Time
from ..algorithms.change.tracking import track_core
from ..algorithms.change.windows import Length
from ..errors import InputError
from ..readwrite.output import check_writable
from .page import write_page
from .settings import Context, Settings


def write_report(
    H: HypergraphLike,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    rule: str = "auto",
    size: int | None = None,
    p: float = 11,
    q: float = 10,
    weight: Weight = "weight",
    test: bool = True,
    null: str = "degree",
    n_samples: int = USUAL_SAMPLES,
    layers: bool = True,
    compare: bool = True,
    core: Iterable[Hashable] | None = None,
    pairs: bool = False,
    stability: bool = False,
    time: Time = "time",
    window: Length | None = None,
    step: Length | None = None,
    max_nodes: int = MAX_NODES,
    seed: Seed = None,
    n_threads: int | None = None,
    progress: bool | None = None,
    dayfirst: bool | None = None,
    roles: bool = True,
    role: str = "direction",
) -> None:
    """Write one HTML page about the core, which opens offline.

    It holds how the input was read, the answer and its verdict, the map, the profile against
    chance, the layers, the methods compared, a table of nodes, and how to reproduce it.

    Parameters
    ----------
    H, weight
        As for `to_incidence`.
    path : str or path
    title : str, optional
    rule, size, p, q
        As for `detect_core`.
    test, layers, compare : bool
        False leaves out that step.
    null, n_samples
        As for `significance_test`. Unless you give `n_samples`, large data get fewer shuffles, and
        the test stops once its verdict is settled. The page says how many were drawn.
    core : iterable of nodes, optional
        A known core, as for `compare_methods`.
    pairs, stability : bool
        Add a section from `core_periphery_pairs` or `core_stability`.
    time, window, step, dayfirst
        With a `window`, add a section from `track_core`.
    roles, role
        Where the input has roles there is a section from `core_by_role`, unless `roles` is False.
    max_nodes : int
        The table lists at most this many top nodes, and says so.
    seed : int or numpy.random.Generator, optional
        By default one is drawn. The page states it.
    n_threads, progress
        As for `significance_test`.

    Returns
    -------
    None

    Examples
    --------
    >>> from pathlib import Path
    >>> cp.write_report(nx.karate_club_graph(), "karate.html", test=False)
    >>> "A core of 5 among 34 nodes" in Path("karate.html").read_text("utf-8")
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a string or a path, not {path!r}")
    check_writable(target := Path(path).expanduser())
    rng = make_rng(seed)
    settings = Settings(
        rule=rule,
        size=size,
        p=p,
        q=q,
        test=test,
        null=null,
        n_samples=n_samples,
        stop_early=isinstance(n_samples, Default),
        layers=layers,
        compare=compare,
        pairs=pairs,
        stability=stability,
        window=window,
        step=step,
        max_nodes=max_nodes,
        roles=roles,
        role=role,
        seed=int(seed) if isinstance(seed, Integral) else int(rng.integers(2**31)),
    )
    origin = f"Given as {a_type(H)}."
    H = reusable(H)  # the section on time reads it again
    if is_directed(H):
        origin += " Only the section on roles uses its direction."
    context = Context(
        title=title,
        origin=origin,
        call=_call_for(settings, weight, time, dayfirst, title, core),
        known_core=core,
        n_threads=n_threads,
        progress=progress,
        track=partial(track_core, H, time=time, weight=weight, dayfirst=dayfirst),
    )
    write_page(incidence_with_roles(H, weight, role), target, settings, context)


def _call_for(
    settings: Settings, weight: Weight, time: Time, dayfirst: bool | None, title: Any, core: Any
) -> str:
    """The code that writes this report again. Data, which would be too long, are shown as dots."""
    shown = {"weight": repr(weight) if isinstance(weight, str | None) else "..."}
    shown |= {name: repr(value) for name, value in asdict(settings).items()}
    del shown["stop_early"]
    if settings.stop_early:
        del shown["n_samples"]
    if settings.window is not None:
        shown["time"] = repr(time) if isinstance(time, str) else "..."
    if dayfirst is not None:
        shown["dayfirst"] = repr(dayfirst)
    if title is not None:
        shown["title"] = repr(title)
    if core is not None:
        shown["core"] = "..."
    arguments = ", ".join(f"{name}={text}" for name, text in shown.items())
    return f"cp.write_report(H, path, {arguments})"
