"""The public function that writes the report."""

import os
from collections.abc import Hashable, Iterable
from functools import partial
from numbers import Integral
from pathlib import Path

from .._support.checks import Seed, make_rng
from .._support.choices import MAX_NODES
from .._support.docstrings import documented
from .._support.labels import a_type
from ..adapters.categories import Categories, properties_named
from ..adapters.convert import incidence_with_roles
from ..adapters.dataframes import reusable
from ..adapters.kinds import HypergraphLike, Weight, is_directed
from ..adapters.timelines import Time
from ..algorithms.chance.controls import controls_of
from ..algorithms.change.tracking import track_core
from ..algorithms.change.windows import Length
from ..algorithms.profiles import core_mask
from ..errors import InputError
from ..incidence import SizeFactor, stores_of
from ..readwrite.output import PAGE_SUFFIXES, check_writable
from .page import write_page
from .settings import Context, Settings, call_for


@documented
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
    n_samples: int | None = None,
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
    xi: SizeFactor | None = None,
    groups: Categories = None,
    node_strata: Categories = None,
    edge_strata: Categories = None,
    touch: float | None = None,
) -> None:
    """Write a report on the core, as one HTML page that opens offline.

    The page opens with who the core is, and a few plain sentences on how far to trust that. It then
    shows a map of the core, what the top nodes touch, and a table of nodes that can be searched and
    that says why each is in the core or not. It ends with the call that reproduces it, which names
    any mapping or collection that you passed, but does not show it.

    Parameters
    ----------
    path : str or path
        The file to write, whose name must end in .html or .htm.
    title : str, optional
        The heading of the page.
    test : bool, default True
        Whether to run `significance_test`, which takes most of the time.
    n_samples : int, optional
        The number of shuffles. By default there are at most 99, and fewer on large data or once the
        verdict is settled. The page says how many were drawn.
    layers : bool, default True
        Whether to add a section from `core_layers`.
    compare : bool, default True
        Whether to add a section from `compare_methods`. Above 500,000 incidences there is one only
        if `core` is given, and it lacks the three slowest methods.
    core : iterable of nodes, optional
        A known core. The page says how much of it was found, marks it in the table, and judges the
        rival methods by it.
    pairs : bool, default False
        Whether to add a section from `core_periphery_pairs`.
    stability : bool, default False
        Whether to add a section from `core_stability`.
    time : str or mapping, default "time"
        The edge property or column that holds the times, or a mapping of edge to time.
    window : number, str, timedelta or pandas.DateOffset, optional
        The length of a window of time, such as "year". It adds a section from `track_core`.
    step : number, str, timedelta or pandas.DateOffset, optional
        How far each window starts after the last. The default is `window`.
    max_nodes : int, default 20,000
        The most nodes to list in the table.
    seed : int or numpy.random.Generator, optional
        Pass one to get the same result on every run. By default one is drawn, and the page states
        it.
    roles : bool, default True
        Whether to add a section from `core_by_role`, if the input has roles.
    role : str, default "direction"
        The cell property or column that holds the roles.
    groups : collection of nodes, mapping, Series or str, optional
        Groups to test, as in `significance_test`. They add a section.
    node_strata : mapping, Series or str, optional
        Classes of nodes within which the test's shuffles stay, as in `significance_test`.
    edge_strata : mapping, Series or str, optional
        Classes of edges, likewise.

    Returns
    -------
    None

    See Also
    --------
    detect_core : Gives the core as a Python object.
    significance_test : Gives the test as a Python object.

    Notes
    -----
    The short answer combines the cut and the test by this library's own rules. See
    docs/method.md#the-short-answer.

    Examples
    --------
    >>> import networkx as nx
    >>> from pathlib import Path
    >>> cp.write_report(nx.karate_club_graph(), "karate.html", test=False)
    >>> "A core of 5 among 34 nodes" in Path("karate.html").read_text("utf-8")
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"path must be a string or a path, not {path!r}")
    check_writable(target := Path(path).expanduser(), PAGE_SUFFIXES)
    rng = make_rng(seed)
    settings = Settings(
        rule=rule,
        size=size,
        touch=touch,
        p=p,
        q=q,
        xi=xi,
        test=test,
        null=null,
        n_samples=n_samples,
        layers=layers,
        compare=compare,
        pairs=pairs,
        stability=stability,
        window=window,
        step=step,
        max_nodes=max_nodes,
        roles=roles,
        role=role,
        groups=groups,
        node_strata=node_strata,
        edge_strata=edge_strata,
        seed=int(seed) if isinstance(seed, Integral) else int(rng.integers(2**31)),
    )
    origin = f"Given as {a_type(H)}."
    H = reusable(H)  # the section on time reads it again
    if is_directed(H):
        origin += " Only the section on roles uses its direction."
    incidence = incidence_with_roles(
        H, weight, role, properties_named(groups, node_strata, edge_strata)
    )
    known = None if core is None else core_mask(core, incidence.nodes)
    arguments = {"weight": weight, **vars(settings)}
    if_given = ("touch", "n_samples", "xi", "groups", "node_strata", "edge_strata")
    optional = {
        **{name: arguments.pop(name) for name in if_given},
        "time": None if window is None else time,
        "dayfirst": dayfirst,
        "title": title,
        "core": None if known is None else incidence.nodes[known].tolist(),
    }
    arguments |= {name: value for name, value in optional.items() if value is not None}
    context = Context(
        controls=controls_of(H, incidence, settings.scoring, groups, node_strata, edge_strata),
        title=title,
        origin=origin,
        call=call_for(arguments, stores_of(incidence).size_limits),
        known_core=known,
        n_threads=n_threads,
        progress=progress,
        track=partial(track_core, H, time=time, weight=weight, dayfirst=dayfirst),
    )
    write_page(incidence, target, settings, context)
