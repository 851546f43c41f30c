"""What the pictures share."""

import zlib
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import FuncNorm, LogNorm, Normalize, to_rgb, to_rgba
from matplotlib.transforms import blended_transform_factory

from ..algorithms.ranking import tie_ends

# Colour-blind readers can tell these apart: the palette of Okabe and Ito, and then Paul Tol's.
CORE, PERIPHERY, OUTSIDE, UNDECIDED = "#D55E00", "#0072B2", "#8F8F8F", "#009E73"
MOST_ROWS = 200  # of a picture with a row for each node; more would not fit on any page
ROW_HEIGHT = 0.24  # inches, for a line of small text
LEAST_POINTS = 7  # journals allow no smaller type
_METHODS = {
    "hypernsm": ("#0072B2", "-"),
    "graphnsm": ("#D55E00", "--"),
    "umhs": ("#009E73", "-."),
    "borgatti-everett": ("#CC79A7", ":"),
    "degree": ("#E69F00", "--"),
    "refined": ("#56B4E9", "-."),
    "hypercoreness": ("#777777", ":"),
    "probability": ("#882255", "--"),
}
_OTHERS = ("#6655CC", "#BB5566", "#117733", "#999933", "#AA4499", "#44AA99", "#CC6677")
_DASHES = ("-", "--", "-.", ":")


def tint(colour: Any, share: float) -> tuple[float, float, float]:
    """So much of a colour, on the ground of the user's style."""
    ground = np.array(to_rgb(matplotlib.rcParams["figure.facecolor"]))
    if to_rgba(own := matplotlib.rcParams["axes.facecolor"])[3]:
        ground = np.array(to_rgb(own))
    red, green, blue = (ground + share * (to_rgb(colour) - ground)).tolist()
    return red, green, blue


def ink(share: float) -> tuple[float, float, float]:
    """A grey, from the ground at 0 to the colour of text at 1."""
    return tint(matplotlib.rcParams["text.color"], share)


def line_style(ax: Axes, name: str) -> dict[str, Any]:
    """A method has one colour in every plot. Where two would look alike, the dashes differ."""
    code = zlib.crc32(name.encode())
    by_hash = (_OTHERS[code % len(_OTHERS)], _DASHES[code % len(_DASHES)])
    colour, dash = _METHODS.get(name.casefold() or "hypernsm", by_hash)
    used = {line.get_linestyle() for line in ax.lines if line.get_color() == colour}
    dash = next((free for free in (dash, *_DASHES) if free not in used), dash)
    return {"color": colour, "linestyle": dash, "linewidth": 1.8}


def show_legend(ax: Axes, handles: list[Any], texts: list[str], **options: Any) -> None:
    """Add these entries to those that the axes has: its legend's, and its labelled artists'."""
    old = ax.get_legend()
    shown = [] if old is None else zip(old.legend_handles, old.get_texts(), strict=True)
    entries = {text.get_text(): (handle, text.get_parse_math()) for handle, text in shown}
    for handle, text in zip(*ax.get_legend_handles_labels(), strict=True):
        entries[text] = (handle, entries.get(text, (None, True))[1])
    entries.update({text: (handle, False) for handle, text in zip(handles, texts, strict=True)})
    if entries:
        # Matplotlib would hide a name that starts with "_", and read "$" as mathematics.
        drawn: list[Any] = [handle for handle, _ in entries.values()]
        legend = ax.legend(drawn, ["name"] * len(drawn), fontsize=small(), **options)
        for label, (text, (_, maths)) in zip(legend.get_texts(), entries.items(), strict=True):
            label.set(text=text, parse_math=maths)


def legend_above(ax: Axes, handles: list[Any], texts: list[str], title: str | None = None) -> None:
    """In two columns if they fit. It is centred on all the axes' room, with that of long names."""
    left, right = _span(ax)
    longest = max(map(len, [*texts, *ax.get_legend_handles_labels()[1]]), default=0)
    show_legend(
        ax,
        handles,
        texts,
        loc="lower center",
        bbox_to_anchor=((left + right) / 2, 1),
        bbox_transform=blended_transform_factory(ax.figure.transSubfigure, ax.transAxes),
        ncols=2 if letters_across(ax) > 2 * longest + 10 else 1,
        frameon=False,
        title=title,
        title_fontsize=small(),
        handlelength=1.2,
        columnspacing=1,
    )


def small() -> float:
    """The size of minor text, in points. Type that is small already is not made smaller."""
    usual = float(matplotlib.rcParams["font.size"])
    return max(usual / 1.2, min(usual, LEAST_POINTS))


def letter_width() -> float:
    """Of a small letter on average, in points."""
    return 0.58 * small()


def letters_across(ax: Axes, share: float = 1) -> int:
    """About how many small letters fit in this share of the width that the axes may take."""
    left, right = _span(ax)
    points = (right - left) * ax.figure.bbox.width * 72 / ax.figure.dpi
    return int(share * points / letter_width())


def lines_in_a_row(ax: Axes, n_rows: float) -> int:
    """Of small text, if the axes have so many rows. Two are enough for any name."""
    points = ax.bbox.height * 72 / ax.figure.dpi / max(n_rows, 1)
    return 2 if points > 2.3 * small() else 1


def _span(ax: Axes) -> tuple[float, float]:
    """The part of the figure's width that the axes and their labels may take."""
    figure: Any = ax.figure
    if (place := ax.get_subplotspec()) is None or figure.get_layout_engine() is None:
        return ax.get_position().x0, ax.get_position().x1
    # A layout gives the figure's margins to its outer axes.
    margins = figure.subplotpars.left, figure.subplotpars.right
    left, right = np.interp(place.get_position(figure).intervalx, margins, [0, 1]).tolist()
    return left, right


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt  # only a figure of our own making needs a backend

    return plt.subplots(figsize=size, layout="constrained")[1]


def colour_scale(values: np.ndarray) -> Normalize:
    """Logarithmic where the values span orders of magnitude."""
    values = values[np.isfinite(values)]
    positive = values[values > 0]
    # At a ratio over 30, a linear scale would give most values one colour.
    if len(positive) and values.min() >= 0 and positive.max() > 30 * positive.min():
        return LogNorm(positive.min(), positive.max())
    low, high = (values.min(), values.max()) if len(values) else (0, 0)
    if high - low <= 1e-6 * abs(high):  # rounding must not be stretched into a pattern
        low, high = min(low, 0), high if high > 0 else 1
    return Normalize(low, high)


def rank_scale(values: np.ndarray) -> tuple[Normalize, np.ndarray]:
    """Colours by the log of the rank, so that the top nodes differ the most; and ticks for them."""
    falling = -np.sort(-values[np.isfinite(values)])
    ends = tie_ends(falling, 1e-6 * np.abs(falling).max(initial=0))  # rounding makes no pattern
    if len(ends) < 2:
        return colour_scale(values), falling[:1]
    starts = np.append(0, ends[:-1])
    scores = falling[starts][::-1]
    shade = -np.log(starts + 2.0)[::-1]
    there_and_back = (lambda x: np.interp(x, scores, shade), lambda y: np.interp(y, shade, scores))
    ticks = np.searchsorted(shade, np.linspace(shade[0], shade[-1], 6).clip(max=shade[-1]))
    return FuncNorm(there_and_back, scores[0], scores[-1]), np.unique(scores[ticks])
