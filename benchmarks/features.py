"""Time single features against the plain SciPy iteration, measured in the same run."""

from common import baseline, best_time

import hnx_coreperiphery as cp


def report(what: str, seconds: float, plain: float) -> None:
    print(f"{what}: {seconds:.4f} s, {seconds / plain:.3f} of a plain solve ({plain:.4f} s)")


def conversion() -> None:
    H = cp.datasets.load("tags-ask-ubuntu")
    plain = baseline(cp.to_incidence(H))[0]
    report(
        "core_score(hnx.Hypergraph), tags-ask-ubuntu", best_time(lambda: cp.core_score(H)), plain
    )


if __name__ == "__main__":
    conversion()
