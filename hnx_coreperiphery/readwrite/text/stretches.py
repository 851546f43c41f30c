"""Stretches of a text, from all over it, for what must be judged before it is split into cells."""

from collections.abc import Iterable, Iterator

_N_STRETCHES = 64
_LINES_OF_A_CELL = 64  # a quote that is not closed within so many is a stray one
_LENGTH = 1 << 11  # characters, and then on to the end of the line


def sampled_lines(text: str) -> list[str]:
    """Those that are not blank."""
    lines = (line for _, stretch in stretches_of(text) for line in stretch.split("\n"))
    return [line for line in lines if line.strip()]


def stretches_of(text: str, also_at: Iterable[int] = ()) -> Iterator[tuple[int, str]]:
    """Runs of whole lines, each with the position at which it starts. A short text comes whole.

    They are evenly spread, and they also hold the positions `also_at`.
    """
    spacing = max(len(text) // _N_STRETCHES, _LENGTH)
    done, n_quotes = 0, 0
    for spot in sorted({*range(0, len(text), spacing), *also_at}):
        start = max(text.rfind("\n", 0, spot) + 1, done)
        if start >= len(text) or start > spot + _LENGTH:
            continue
        # After an odd number of quotes, a line may be only a piece of a quoted cell.
        n_quotes += _count_quotes(text, done, start)
        stop = _line_end(text, max(start, spot) + _LENGTH)
        if n_quotes % 2:
            done = start
            continue
        n_quotes += _count_quotes(text, start, stop)
        for _ in range(_LINES_OF_A_CELL):  # on to the end of such a cell
            if n_quotes % 2 == 0:
                break
            stop, last_stop = _line_end(text, stop), stop
            n_quotes += _count_quotes(text, last_stop, stop)
        yield start, text[start:stop]
        done = stop


def _line_end(text: str, position: int) -> int:
    return text.find("\n", position) + 1 or len(text)


def _count_quotes(text: str, start: int, stop: int) -> int:
    is_any = text.find('"', start, stop) >= 0  # which is many times as quick as counting
    return text.count('"', start, stop) if is_any else 0
