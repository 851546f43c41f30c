"""Pictures as the page embeds them."""

import base64
import io
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..drawing.core_map import MAX_POINTS, draw_panels
from ..drawing.panels import Panel
from ..drawing.style import small

# Each picture fills the width of a phone. At 390 pixels, its smallest text is then over 10 high.
_WIDTH, _FONT_SIZE = 4.2, 9.7  # inches, and points
_DPI = 250  # sharp on a dense screen
_MAP_HEIGHT = 5.5


class Picture(NamedTuple):
    source: str  # a data URL
    width: int
    height: int
    description: str
    places: Callable[[np.ndarray], np.ndarray]  # from data to shares of the width and the height


def picture(draw: Callable[[Axes], object], height: float, description: str) -> Picture:
    """`height` is in inches. The page is white, so the user's style plays no part."""
    size = _WIDTH, height
    with style.context(["default", {"font.size": _FONT_SIZE}]):
        figure = Figure(figsize=size, dpi=_DPI, layout="constrained")  # needs no display
        ax, file = figure.subplots(), io.BytesIO()
        draw(ax)
        figure.savefig(file, format="png", dpi=_DPI, metadata={"Software": None})
    to_figure: Any = (ax.transData + figure.transFigure.inverted()).frozen()
    return Picture(
        source="data:image/png;base64," + base64.b64encode(file.getvalue()).decode(),
        width=round(size[0] * _DPI),
        height=round(size[1] * _DPI),
        description=description,
        places=lambda xy: to_figure.transform(xy) * [1, -1] + [0, 1],  # a page's y runs downwards
    )


def map_of(panel: Panel, names: Mapping[Any, str]) -> Picture:
    alone = [panel._replace(centre=(0, 0))]
    return picture(
        lambda ax: draw_panels(alone, names, None, MAX_POINTS, ax, small()),
        _MAP_HEIGHT,
        f"The map. {'. '.join(panel.caption)}.",
    )
