"""Pictures as the page embeds them."""

import base64
import io
import threading
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation

from ..drawing.core_map import MAX_POINTS, draw_panels
from ..drawing.panels import Panel
from ..drawing.style import small

# Each picture fills the width of a phone. At 390 pixels, its smallest text is then over 10 high.
_WIDTH, _FONT_SIZE = 4.2, 9.7  # inches, and points
_DPI = 250  # sharp on a dense screen
_MAP_HEIGHT = 5.5
_STYLE_LOCK = threading.Lock()  # Matplotlib has one style for all threads


class Picture(NamedTuple):
    source: str  # a data URL
    width: int
    height: int
    description: str
    places: Callable[[np.ndarray], np.ndarray]  # from data to shares of the width and the height
    names: np.ndarray  # for each name on it, two corners of its box and then its point, in data


def picture(draw: Callable[[Axes], object], height: float, description: str) -> Picture:
    """`height` is in inches. The page is white, so the user's style plays no part."""
    size = _WIDTH, height
    with _STYLE_LOCK, style.context(["default", {"font.size": _FONT_SIZE}]):
        figure = Figure(figsize=size, dpi=_DPI, layout="constrained")  # needs no display
        ax, file = figure.subplots(), io.BytesIO()
        draw(ax)
        figure.savefig(file, format="png", dpi=_DPI, metadata={"Software": None})
        to_data = ax.transData.inverted().transform
        names = [
            [*to_data(text.get_window_extent().get_points()), text.xy]
            for text in ax.texts
            if isinstance(text, Annotation)
        ]
    to_figure: Any = (ax.transData + figure.transFigure.inverted()).frozen()
    return Picture(
        source="data:image/png;base64," + base64.b64encode(file.getvalue()).decode(),
        width=round(size[0] * _DPI),
        height=round(size[1] * _DPI),
        description=description,
        places=lambda xy: to_figure.transform(xy) * [1, -1] + [0, 1],  # a page's y runs downwards
        names=np.reshape(names, (-1, 3, 2)),
    )


def map_of(panel: Panel, names: Mapping[Any, str]) -> Picture:
    alone = [panel._replace(centre=(0, 0))]
    return picture(
        lambda ax: draw_panels(alone, names, None, MAX_POINTS, ax, small()),
        _MAP_HEIGHT,
        f"The map. {'. '.join(panel.caption)}.",
    )
