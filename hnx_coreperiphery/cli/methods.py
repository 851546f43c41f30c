"""The rankings that ``score --method`` offers beside HyperNSM."""

from argparse import Namespace
from collections.abc import Callable, Hashable, Mapping
from typing import Any

import hnx_coreperiphery as cp

from ..errors import InputError
from ..incidence import Incidence

_SOLVER_FLAGS = {"p": 11, "q": 10, "tol": 1e-8, "max_iter": None}


def other_scores(incidence: Incidence, args: Namespace) -> Mapping[Hashable, float]:
    from ..baselines.comparison import degree_score

    threads = {"n_threads": args.threads}
    methods: dict[str, tuple[Callable[..., Any], dict[str, Any]]] = {
        "refined": (cp.refined_core_score, {"p": args.p, "q": args.q} | threads),
        "probability": (cp.core_probability, threads),
        "hypercoreness": (cp.hypercoreness, {}),
        "core-number": (cp.core_number, {}),
        "graphnsm": (
            cp.graph_nsm_score,
            {name: getattr(args, name) for name in _SOLVER_FLAGS} | threads,
        ),
        "borgatti-everett": (
            cp.borgatti_everett_score,
            {"tol": args.tol, "max_iter": args.max_iter or 50_000},
        ),
        "umhs": (cp.umhs_score, {"seed": args.seed}),
        "degree": (degree_score, {}),
    }
    method, takes = methods[args.method]
    for name, default in _SOLVER_FLAGS.items():
        if name not in takes and getattr(args, name) != default:
            raise InputError(f"--method {args.method} takes no --{name.replace('_', '-')}")
    return method(incidence, **takes)
