"""Time single features against the plain SciPy iteration, measured in the same run."""

import time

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


def umhs() -> None:
    incidence = cp.datasets.load("email-W3C", as_incidence=True)
    seconds = best_time(lambda: cp.umhs_score(incidence, seed=0))
    report("five UMHS runs, email-W3C", seconds, baseline(incidence)[0])


def sampling() -> None:
    for sharpness in (1, 50):
        start = time.perf_counter()
        incidence = cp.random_cp_hypergraph(
            100_000, 5, n_edges=1_000_000, sharpness=sharpness, seed=0, as_incidence=True
        )
        seconds = time.perf_counter() - start
        what = f"sampling {len(incidence.edges):,} edges of 1,000,000 asked, sharpness {sharpness}"
        report(what, seconds, baseline(incidence, 1)[0])


def significance() -> None:
    incidence = cp.datasets.load("email-Enron", as_incidence=True)
    seconds = best_time(lambda: cp.significance_test(incidence, seed=0, progress=False), 3)
    report("99 null samples, email-Enron", seconds, baseline(incidence)[0])


if __name__ == "__main__":
    conversion()
    umhs()
    sampling()
    significance()
