"""A font for names in any script, Chinese, Japanese and Korean among them."""

from collections.abc import Iterable
from contextlib import suppress
from functools import cache

import matplotlib
from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from ..errors import warn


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
