"""What incidence weights and roles cost at ten million incidences. Memory figures need Linux."""

from functools import partial

import numpy as np
import pandas as pd
from common import heavy_tailed, in_new_process, peak_memory
from reading import in_turns

import hnx_coreperiphery as cp

SIZE = 10**7


def hypergraph(weighted: bool) -> cp.Incidence:
    B = heavy_tailed(SIZE).matrix
    B.data[:] = np.random.default_rng(0).lognormal(0, 1, B.nnz) if weighted else 1
    return cp.to_incidence(B, cell_weight=weighted)


def bytes_each(weighted: bool) -> float:
    H = hypergraph(weighted)
    cp.hypernsm(H)
    return peak_memory(partial(cp.hypernsm, H)) / H.matrix.nnz


def with_roles() -> cp.Incidence:
    """The first of each edge's members is its tail."""
    B = heavy_tailed(SIZE).matrix
    edge = np.repeat(np.arange(B.shape[1]), np.diff(B.indptr))
    role = pd.Categorical.from_codes((np.diff(edge, prepend=-1) == 0).astype(int), ["tail", "head"])
    return cp.to_incidence(pd.DataFrame({"edge": edge, "node": B.indices, "direction": role}))


if __name__ == "__main__":
    ours, plain = in_turns(*(partial(cp.hypernsm, hypergraph(own)) for own in (True, False)))
    more = in_new_process(bytes_each, True) - in_new_process(bytes_each, False)
    print(f"Weighted: {ours:.2f} s, {ours / plain:.2f} times as long, {more:.1f} more bytes each")
    H = with_roles()
    ours, plain = in_turns(partial(cp.core_by_role, H), partial(cp.detect_core, H))
    print(f"core_by_role: {ours:.2f} s, {ours / plain:.2f} times as long as detect_core")
