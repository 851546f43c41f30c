"""What every reader takes."""

from dataclasses import dataclass
from typing import ClassVar

from .._support.choices import MAX_BYTES, MAX_DEPTH
from ..tables.column_options import TableOptions


@dataclass(frozen=True, kw_only=True)
class Options(TableOptions):
    """The keyword arguments of `read_incidence`, which describes them."""

    encoding: str | None = None
    delimiter: str | None = None
    header: bool | None = None
    comments: bool | None = None
    sheet: str | None = None
    max_bytes: float | None = MAX_BYTES
    max_depth: int | None = MAX_DEPTH
    n_threads: int | None = None
    with_properties: bool = False  # for HyperNetX, which also holds those of each membership

    is_of_file: ClassVar[bool] = True
