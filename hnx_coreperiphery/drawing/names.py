"""Names beside points, none on top of another."""

import textwrap
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, partial
from itertools import product
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke
from matplotlib.textpath import text_to_path
from scipy import optimize

from .._support.printing import printable
from ..errors import warn
from .style import ink, letter_width, letters_across, lines_in_a_row, small

_WIDTH, _LINES = 20, 2  # the characters in a line of a name, and its lines
_LEAST_WIDTH = 8
_POINTS_A_MARK = 12  # a name goes so much further from its point, if it then hides a mark less
_COLUMN_WIDTH = 26  # the characters that fit between the core and the edge of the map
_LINE_SPACING = 1.4  # times the size of the font
_TURNS = np.radians([0, 35, -35, 70, -70, 110, -110, 145, -145, 180])  # away from straight out
NEAR = (1, 7, 14, 24, 36)  # gaps in points; beyond the first, a line leads to the name
FAR = (*NEAR, 55, 80, 110, 150)  # far enough to get out of a crowd
# The first names matter most, and their points lie deepest in the crowd. So in a picture with room
# for long lines, theirs may pass other points if there is no other way.
_FOREMOST, _LAST_RESORT = 10, 10_000
_ROOM = 1.12  # for a figure that shrinks a little when it is laid out


def shortened(label: object, width: int = _WIDTH, most_lines: int = _LINES) -> str:
    """Wrapped between words. A long name keeps its end, where a surname is."""

    def wrapped(words: list[str]) -> list[str]:
        return textwrap.wrap(" ".join(words), width, break_long_words=False)

    def fitting(word: str) -> str:
        n_last = (width - 1) // 3
        return word if len(word) <= width else f"{word[: width - 1 - n_last]}…{word[-n_last:]}"

    width = max(width, _LEAST_WIDTH)
    words = list(map(fitting, printable(label)[:200].split(" ")))
    lines = wrapped(words)
    while len(lines) > most_lines and len(words) > 2:
        del words[-2]
        lines = wrapped([*words[:-1], "…", words[-1]])
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [fitting(" ".join(lines[most_lines - 1 :]))]
    return "\n".join(lines)


def name_rows(
    ax: Axes, rows: Sequence[float], labels: Iterable[object], share: float = 0.55
) -> None:
    """Put names at these heights on the y axis, in at most this `share` of the picture's width."""
    width, n_lines = letters_across(ax, share), lines_in_a_row(ax, np.ptp(ax.get_ylim()))
    texts, fonts = drawable(shortened(label, width, n_lines) for label in labels)
    style: dict[str, Any] = {"fontsize": small(), "fontfamily": fonts, "linespacing": 0.95}
    ax.set_yticks(rows, texts, parse_math=False, **style)


class _Place(NamedTuple):
    at: int  # which name it is for
    offset: np.ndarray  # from its point, in points
    leader: np.ndarray  # points along the line that leads there, if it needs one


def write_names(
    ax: Axes,
    labels: Sequence[object],
    xy: np.ndarray,
    outward: np.ndarray,
    radii: np.ndarray,
    size: float,
    n_bold: int = 0,
    gaps: Sequence[float] = NEAR,
    marks: np.ndarray | None = None,
    within: np.ndarray | None = None,
) -> int:
    """Name the points in order, each at a near and free place, or not at all if none is free.

    `outward` is the angle to try first, and `radii` are those of the markers, in points. Points
    beyond the last label get no name, but are kept clear. `marks` are further points, of which the
    names hide as few as they can, each with how much it counts as a third column. `within` has two
    corners, by default those of the axes. Gives the number of names written.
    """

    def in_points(places: np.ndarray) -> np.ndarray:
        return ax.transData.transform(places) * 72 / ax.figure.dpi

    ax.apply_aspect()
    frame = ax.bbox.get_points() * 72 / ax.figure.dpi if within is None else in_points(within)
    width = min(_WIDTH, int(np.ptp(frame[:, 0]) / letter_width() * 0.7))
    texts, fonts = drawable(shortened(label, width) for label in labels)
    weights = ["bold" if at < n_bold else "normal" for at in range(len(texts))]
    halves = [
        _extent(text, FontProperties(family=fonts, size=size, weight=weight)) * _ROOM / 2 + 1
        for text, weight in zip(texts, weights, strict=True)
    ]
    marks = np.empty((0, 3)) if marks is None else marks
    spots = np.column_stack([in_points(marks[:, :2]), marks[:, 2]])
    find = partial(_places, halves, in_points(xy), outward, radii, gaps, frame)
    places = find(spots)
    if len(places) < len(texts) and len(spots):  # a name is worth more than the marks that it hides
        places = max(places, find(spots[:0]), key=len)
    for at, offset, leader in places:
        ax.annotate(
            texts[at],
            tuple(xy[at]),
            tuple(offset),
            textcoords="offset points",
            ha="center",
            fontweight=weights[at],
            **_text_style(size, fonts),
        )
        if len(leader):
            _draw_leader(ax, leader[[0, -1], :2])
    return len(places)


def _places(
    halves: list[np.ndarray],
    points: np.ndarray,
    outward: np.ndarray,
    radii: np.ndarray,
    gaps: Sequence[float],
    frame: np.ndarray,
    marks: np.ndarray,
) -> list[_Place]:
    """`halves` has half the width and half the height of each name. All is in points."""
    # Boxes that a name must keep clear of: the centre, half the width and half the height.
    markers = np.column_stack([points, radii, radii])
    written = np.empty((0, 4))  # the names so far, and points along the lines that lead to them
    places = []
    for at, half in enumerate(halves):
        least_cost, best, is_foremost = np.inf, None, gaps == FAR and at < _FOREMOST
        others = np.delete(markers, at, axis=0) + [0, 0, 2, 2]
        for gap, turn in product(gaps, _TURNS):
            if gap >= least_cost:
                break
            is_astray = gap > NEAR[2] and abs(turn) > _TURNS[1]  # a long line should run outwards
            if is_astray and not is_foremost:
                continue
            way = np.array([np.cos(outward[at] + turn), np.sin(outward[at] + turn)])
            slopes = np.maximum(np.abs(way), 1e-9)
            distance = ((half + radii[at] + gap) / slopes).min()
            centre = points[at] + way * distance
            if (centre - half < frame[0]).any() or (centre + half > frame[1]).any():
                continue
            box = np.array([[*centre, *half]])
            leader = np.empty((0, 4))
            if gap > gaps[0]:
                steps = np.linspace(radii[at], distance - (half / slopes).min(), 30)
                leader = np.column_stack([points[at] + np.outer(steps, way), np.zeros((30, 2))])
            if _overlap(box, markers) or _overlap(np.vstack([box, leader]), written):
                continue
            # A line over another named point, or a name turned in towards one, would seem its own.
            is_turned_in = abs(turn) > np.pi / 2 and _overlap(box + [0, 0, 5, 5], others)
            is_poor = is_astray or is_turned_in or _overlap(leader, others)
            if is_poor and not is_foremost:
                continue
            is_hidden = (np.abs(marks[:, :2] - centre) < half + 1).all(axis=1)
            cost = gap + _POINTS_A_MARK * marks[is_hidden, 2].sum() + is_poor * _LAST_RESORT
            if cost < least_cost:
                least_cost, best = cost, (box, _Place(at, way * distance, leader))
        if best is not None:
            box, place = best
            written = np.vstack([written, box, place.leader])
            places.append(place)
    return places


def write_beside_ring(
    ax: Axes, labels: Sequence[object], xy: np.ndarray, rim: float, size: float
) -> None:
    """Name all the points of a ring round the origin, in a column on each side of it.

    The names follow a circle of radius `rim`, each on a line of its own, with a leader.
    """
    ax.apply_aspect()
    unit = (ax.transData.transform((1, 0)) - ax.transData.transform((0, 0)))[0] * 72 / ax.figure.dpi
    line = _LINE_SPACING * size / unit
    texts, fonts = drawable(shortened(label, _COLUMN_WIDTH, 1) for label in labels)
    heights, is_right = rim * np.sin(np.arctan2(xy[:, 1], xy[:, 0])), xy[:, 0] >= 0
    for side in (is_right, ~is_right):
        rising = np.flatnonzero(side)[np.argsort(heights[side])]
        # The nearest heights that keep the order, and are at least a line apart.
        steps = line * np.arange(len(rising))
        heights[rising] = optimize.isotonic_regression(heights[rising] - steps).x + steps
    widths = np.sqrt(np.maximum(rim**2 - heights**2, line**2))
    places = np.column_stack([np.where(is_right, widths, -widths), heights])
    for text, point, place, on_right in zip(texts, xy, places, is_right, strict=True):
        ax.annotate(
            text,
            tuple(point),
            tuple(place),
            ha="left" if on_right else "right",
            **_text_style(size, fonts),
        )
        x, y = np.transpose([point, place])
        ax.add_artist(Line2D(x, y, color=ink(0.85), linewidth=0.5, zorder=3.5))


def _text_style(size: float, fonts: list[str]) -> dict[str, Any]:
    return {
        "fontsize": size,
        "fontfamily": fonts,
        "va": "center",
        "linespacing": 1,
        "parse_math": False,
        "zorder": 6,
        "path_effects": [withStroke(linewidth=2.2, foreground=ink(0))],
    }


def _overlap(boxes: np.ndarray, others: np.ndarray) -> bool:
    apart = np.abs(boxes[:, None, :2] - others[:, :2])
    return bool((apart < boxes[:, None, 2:] + others[:, 2:]).all(axis=2).any())


def _extent(text: str, font: FontProperties) -> np.ndarray:
    lines = text.split("\n")
    widths = (text_to_path.get_text_width_height_descent(line, font, False)[0] for line in lines)
    return np.array([max(widths), 1.1 * font.get_size_in_points() * len(lines)])


def _draw_leader(ax: Axes, ends: np.ndarray) -> None:
    x, y = ax.transData.inverted().transform(ends * ax.figure.dpi / 72).T
    ax.add_artist(Line2D(x, y, color=ink(0.85), linewidth=0.6, zorder=5))


def drawable(texts: Iterable[str]) -> tuple[list[str], list[str]]:
    """The texts, and the font families that draw them. What no font has is written as its code."""
    texts, families = list(texts), list(matplotlib.rcParams["font.family"])
    missing = {ord(letter) for text in texts if not text.isascii() for letter in text} - {ord("\n")}
    if missing:
        missing -= _letters(font_manager.findfont(font_manager.FontProperties()))
    while missing:
        name, path = max(_fonts().items(), key=lambda font: len(missing & _letters(font[1])))
        if not missing & _letters(path):
            warn(
                "no installed font has all the characters of the names, so the picture writes some "
                "as codes such as \\u674e. Install a font that has them, such as Noto Sans CJK"
            )
            codes = {letter: ascii(chr(letter))[1:-1] for letter in missing}
            return [text.translate(codes) for text in texts], families
        families.append(name)
        missing -= _letters(path)
    return texts, families


@cache
def _fonts() -> dict[str, str]:
    """A file for each family, those without serifs first."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, and never sees one that is installed later.
    for path in set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}:
        with suppress(Exception):  # it may be damaged, or hold only bitmaps
            manager.addfont(path)
    fonts = sorted(manager.ttflist, key=lambda font: ("Sans" not in font.name, font.name))
    regular = (font for font in fonts if font.style == "normal" and font.weight in (400, "normal"))
    # "Last Resort" has a box for every character.
    return {
        font.name: font.fname
        for font in regular
        if "lastresort" not in font.name.lower().replace(" ", "")
    }


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):
        return frozenset()
