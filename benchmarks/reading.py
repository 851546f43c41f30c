"""Time and memory of read_incidence beside pandas.read_csv(dtype=str), in the same run."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from common import best_time, heavy_tailed, in_new_process, peak_memory

import hnx_coreperiphery as cp


def write_files(folder: Path, rows: int) -> None:
    B = heavy_tailed(rows).matrix
    pairs = pd.DataFrame(
        {"edge": np.repeat(range(B.shape[1]), np.diff(B.indptr)), "node": B.indices}
    )
    pairs.to_csv(folder / "integers.csv", index=False)
    named = pd.DataFrame(
        {"edge": "e" + pairs.edge.astype(str), "node": "user_" + pairs.node.astype(str)}
    )
    named.assign(weight=pairs.edge % 7 / 2).to_csv(folder / "names and weights.csv", index=False)
    ends = np.full(B.nnz, " ")
    ends[B.indptr[1:] - 1] = "\n"
    (folder / "one edge a line.txt").write_text("".join(pairs.node.astype(str) + ends))


def measure(path: Path, with_pandas: bool) -> tuple[float, int]:
    def read() -> object:
        return pd.read_csv(path, dtype=str) if with_pandas else cp.read_incidence(path)

    memory = peak_memory(read)
    return best_time(read, 2), memory


def main() -> None:
    print(
        "| file | incidences | seconds | pandas | ratio | bytes each | pandas |\n"
        + "|---" * 7
        + "|"
    )
    for rows in (1_000_000, 3_000_000, 10_000_000):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            in_new_process(write_files, folder, rows)
            for path in sorted(folder.iterdir()):
                seconds, memory = in_new_process(measure, path, False)
                # pandas cannot read ragged lines, so it gets the same hypergraph as a table.
                table = path if path.suffix == ".csv" else folder / "integers.csv"
                peer = in_new_process(measure, table, True)
                print(
                    f"| {path.stem} | {rows:,} | {seconds:.2f} | {peer[0]:.2f} | "
                    f"{seconds / peer[0]:.2f} | {memory / rows:.0f} | {peer[1] / rows:.0f} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
