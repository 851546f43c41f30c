"""Pictures as the page embeds them."""

import base64
import io
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

_DPI = 170  # sharp on a dense screen, at the page's width


class Picture(NamedTuple):
    source: str  # a data URL
    width: int
    height: int
    description: str
    places: Callable[[np.ndarray], np.ndarray]  # from data to shares of the width and the height


def picture(draw: Callable[[Axes], object], size: tuple[float, float], description: str) -> Picture:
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
