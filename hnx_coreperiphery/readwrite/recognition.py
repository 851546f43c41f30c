"""Tell a file's format from its signs, before any of it is read as data."""

import re

from .._support.keywords import keyword, passing
from ..errors import InputError
from .formats.registry import CELL_FORMATS, COLUMNS, FORMATS, Format
from .source import ZIP, Source

_START = 1 << 16  # how much of the text a banner may take


def recognise(source: Source) -> Format:
    found = _choose(source)
    if found.remedy:
        overrule = (
            "" if found.binary else f". If it is not, name its format with {passing(format=...)}"
        )
        raise InputError(f"this is {found.title}, which is not read: {found.remedy}{overrule}")
    for name in (*COLUMNS, "two_mode"):
        if getattr(source.options, name) is not None and name not in found.takes:
            kinds = "graphs and matrices" if name == "two_mode" else "tables"
            raise InputError(f"{keyword(name)} is for {kinds}, not for {found.title}")
    return found


def _choose(source: Source) -> Format:
    named = source.options.format
    for known in FORMATS:
        if known.name == named == "simplices" or (_applies(known, source) and _fits(known, source)):
            return known
    if named is None:
        return next(known for known in CELL_FORMATS if _fits(known, source))
    return next(known for known in (*FORMATS, *CELL_FORMATS) if known.name == named)


def _applies(known: Format, source: Source) -> bool:
    """Whether the user's options leave this format open."""
    options = source.options
    if known.binary:
        return True
    is_other_json = known.name == options.format == "json"  # two formats have that name
    if options.format not in (None, known.family) and not is_other_json:
        return False
    if known.in_rows and options.names_members:
        return False
    return known.name == "simplices" or not source.head.startswith(ZIP)


def _fits(known: Format, source: Source) -> bool:
    return bool(
        (known.magic and re.match(known.magic, source.head))
        or (known.banner and re.match(known.banner, source.text[:_START], re.IGNORECASE))
        or source.name.endswith(known.suffixes)
        or (known.shape and known.shape(source))
    )
