"""Node and edge labels: held as a pandas Index, and never converted to another type."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import chain, islice
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import compute

from ..errors import InputError
from .checks import as_floats, plain
from .texts import sort_order

_POOL = pa.system_memory_pool()  # Arrow's own keeps what it frees, which doubles the peak
# Only an integer that prints as it was written: 007 and +7 stay text. Python refuses to convert
# integers of thousands of digits.
_INTEGER_LINES = re.compile("(?:0\n|-?[1-9][0-9]{0,999}\n)*")


def as_labels(values: Iterable[Hashable]) -> pd.Index:
    """A flat Index: tuples stay single labels, and 1 stays apart from "1"."""
    if isinstance(values, range):
        return pd.RangeIndex.from_range(values)
    if isinstance(values, pd.RangeIndex):
        return values
    if isinstance(values, np.ndarray | pd.Index | pd.Series) and values.dtype.kind in "iu":
        return pd.Index(np.array(values))
    if isinstance(values, np.ndarray) and values.dtype.kind in "mM":
        values = pd.Index(values)  # Timestamps; tolist() on the array would give integers
    if isinstance(values, np.ndarray | pd.Index) and values.dtype == object:
        objects = np.array(values)
    else:
        objects = np.fromiter(values.tolist() if hasattr(values, "tolist") else values, object)
    starts_with_text = len(objects) > 0 and isinstance(objects[0], str)  # which spares a pass
    if not starts_with_text and pd.api.types.infer_dtype(objects, skipna=False) == "integer":
        with suppress(OverflowError):  # beyond 64 bits they stay Python's integers
            return pd.Index(objects.astype(np.int64))
    return pd.Index(objects, dtype=object, tupleize_cols=False)


def factorize(values: Any) -> tuple[np.ndarray, pd.Index]:
    """Each value's position among the distinct ones, in order of appearance; -1 if missing."""
    if isinstance(values, list):
        return _factorize_objects(values)
    if values.dtype == object or getattr(values.dtype, "storage", None) == "python":
        return _factorize_objects(np.asarray(values, dtype=object))
    codes, distinct = pd.factorize(values)
    if isinstance(values.dtype, pd.ArrowDtype):
        # Arrow's dictionaries can list values that no row uses, so those are dropped.
        codes[codes >= 0], used = pd.factorize(codes[codes >= 0])
        distinct = distinct.take(used)
    return codes, as_labels(distinct)


def _factorize_objects(objects: np.ndarray | list[Any]) -> tuple[np.ndarray, pd.Index]:
    if (texts := _as_texts(objects)) is not None:
        codes = compute.dictionary_encode(texts, memory_pool=_POOL).indices.fill_null(-1).to_numpy()
        del texts
        # The codes come in order of appearance, so a label is new where their maximum rises.
        firsts = np.maximum.accumulate(codes).searchsorted(np.arange(codes.max() + 1, dtype="i4"))
        return codes.astype(np.intp), as_labels(map(objects.__getitem__, firsts))
    # Given only strings, pandas compares them as C strings, and merges those that differ in a
    # lone surrogate. One other object makes it compare in Python.
    codes, distinct = pd.factorize(
        np.fromiter(chain(objects, [object()]), object, len(objects) + 1)
    )
    return codes[:-1], as_labels(distinct[:-1])


def _as_texts(objects: np.ndarray | list[Any]) -> Any:
    """For Arrow, which is several times as fast with text. None if they are not all text."""
    if len(objects) > 0 and isinstance(objects[0], str):
        with suppress(UnicodeError, pa.ArrowException):  # UTF-8 holds no lone surrogate
            texts = pa.array(objects, from_pandas=True, memory_pool=_POOL)
            if isinstance(texts, pa.StringArray):  # any bytes among them make it another type
                return texts
    return None


def typed_labels(texts: list[str] | np.ndarray) -> pd.Index:
    """Labels read from text: integers if every one is written as a plain integer."""
    if all_integers(texts):
        return as_labels(list(map(int, texts)))
    return pd.Index(np.asarray(texts, dtype=object), dtype=object)


def all_integers(texts: Iterable[str]) -> bool:
    rest = iter(texts)
    while some := list(islice(rest, 1000)):  # one search of many is quicker than a look at each
        lines = "\n".join(some) + "\n"
        if not _INTEGER_LINES.fullmatch(lines) or lines.count("\n") != len(some):
            return False
    return True


def label_at(labels: pd.Index, position: int | np.integer) -> str:
    """One label, written for a message."""
    return repr(plain(labels[position]))


def label_order(labels: pd.Index) -> np.ndarray:
    """The positions that sort any labels, the same way in every process."""
    if labels.dtype != object:
        return labels.argsort()
    if (texts := _as_texts(labels.to_numpy())) is not None:
        is_sorted = compute.all(compute.less(texts[:-1], texts[1:])).as_py()  # as HyperNetX's are
        return np.arange(len(texts)) if is_sorted else sort_order(texts)  # UTF-8 sorts as Python
    keys = list(map(_sort_key, labels))
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)


def _sort_key(label: Any) -> tuple[Any, ...]:
    """Numbers come first, then texts, tuples and frozensets, and then everything else."""
    if isinstance(label, Real):
        return (0, label)
    if isinstance(label, str):
        return (1, label)
    if isinstance(label, tuple):
        return (2, [_sort_key(part) for part in label])
    if isinstance(label, frozenset):
        return (3, sorted(_sort_key(part) for part in label))
    # A default repr holds an address, which differs between runs: keep the order given.
    return (4, "" if type(label).__repr__ is object.__repr__ else repr(label))


def positions_of(wanted: pd.Index, labels: pd.Index) -> np.ndarray:
    """Where each wanted label is among the labels, or -1."""
    # An Index builds its hash table on first use and without a lock, so threads must not share one.
    private = pd.Index(labels.to_numpy(), dtype=labels.dtype, tupleize_cols=False)
    return private.get_indexer(wanted)


def by_label(labels: pd.Index, values: np.ndarray) -> dict[Hashable, Any]:
    return dict(zip(labels.tolist(), values.tolist(), strict=True))


def as_mapping(mapping: Any, name: str, kind: str) -> Mapping[Any, Any]:
    """A user's mapping or Series."""
    if isinstance(mapping, pd.Series):
        labels, mapping = mapping.index, mapping.to_dict()
        if len(mapping) < len(labels):  # `is_unique` is not safe on an Index that threads share
            twice = label_at(labels, labels.duplicated().argmax())
            raise InputError(f"{name} has two values for {kind} {twice}")
    if not isinstance(mapping, Mapping):
        raise InputError(f"{name} must map each {kind} to a value, not be {a_type(mapping)}")
    return mapping


def look_up(mapping: Any, labels: pd.Index, name: str, kind: str) -> np.ndarray:
    """The mapping's value for each label. Keys that are no label are ignored.

    `name` is the user's argument and `kind` is "node" or "edge". Both serve the messages.
    """
    mapping = as_mapping(mapping, name, kind)
    try:
        # A defaultdict would be changed by the look-up, so it is copied first.
        source = mapping.copy() if hasattr(mapping, "default_factory") else mapping
        values = np.fromiter(map(source.__getitem__, labels.tolist()), object, len(labels))
    except KeyError as error:
        raise InputError(f"{name} has no value for {kind} {error.args[0]!r}") from None
    return values


def node_values(mapping: Any, nodes: pd.Index, name: str) -> np.ndarray:
    """A number for each node, from a user's mapping."""
    values = look_up(mapping, nodes, name, "node")
    return as_floats(values, lambda i: f"the value of node {label_at(nodes, i)} in {name}")


def plain_form(text: str) -> str:
    """What labels share that look the same on a screen, whatever their Unicode form and spaces."""
    return " ".join(re.sub("[\u200b\u2060]", "", unicodedata.normalize("NFKC", text)).split())


def a_type(value: Any) -> str:
    """Such as "a list" or "an int", for a message."""
    name = type(value).__name__
    return f"{'an' if name[0].lower() in 'aeio' else 'a'} {name}"
