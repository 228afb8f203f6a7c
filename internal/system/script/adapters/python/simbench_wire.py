"""Reads and writes the values that wire.go defines."""

from __future__ import annotations

import enum
import struct
from collections.abc import Iterable, Mapping
from typing import BinaryIO, Sequence

import numpy as np


class Kind(enum.IntEnum):
    NULL = 0
    NUMBERS = 1
    WHOLES = 2
    TRUTHS = 3
    TEXTS = 4
    LIST = 5
    OTHER = 6
    PARAMS = 7
    BULK = 8


ELEMENTS = {Kind.NUMBERS: np.float64, Kind.WHOLES: np.int64, Kind.TRUTHS: np.bool_}
KINDS = {"f": Kind.NUMBERS, "i": Kind.WHOLES, "u": Kind.WHOLES, "b": Kind.TRUTHS, "U": Kind.TEXTS}


def read_counts(source: BinaryIO, count: int) -> tuple[int, ...]:
    return struct.unpack(f"<{count}i", source.read(4 * count))


def write_counts(target: BinaryIO, *counts: int) -> None:
    target.write(struct.pack(f"<{len(counts)}i", *counts))


def read_texts(source: BinaryIO) -> list[str]:
    _, size = read_counts(source, 2)
    return source.read(size).decode(errors="surrogateescape").split("\0")[:-1]


def write_texts(target: BinaryIO, texts: Sequence[object]) -> None:
    content = "".join(str(text).replace("\0", "") + "\0" for text in texts).encode(errors="replace")
    write_counts(target, len(texts), len(content))
    target.write(content)


def read_value(source: BinaryIO) -> object:
    code, rank = read_counts(source, 2)
    kind, dims = Kind(code), read_counts(source, rank)
    names = read_texts(source)
    read_texts(source)  # an array has no place for the names of its columns
    if kind in ELEMENTS:
        numbers = np.fromfile(source, "<f8", int(np.prod(dims))).astype(ELEMENTS[kind], copy=False)
        return numbers.reshape(dims, order="F") if dims else numbers.item()
    if kind == Kind.TEXTS:
        texts = read_texts(source)
        return texts if dims else texts[0]
    if kind == Kind.LIST:
        return dict(zip(names, [read_value(source) for _ in names]))
    return None if kind == Kind.NULL else kind  # a stand-in, for the adapter to replace


def write_head(
    target: BinaryIO, kind: Kind, dims: Sequence[int] = (), names: Sequence[object] = (), across: Sequence[object] = ()
) -> None:
    write_counts(target, kind, len(dims), *dims)
    write_texts(target, names)
    write_texts(target, across)


def write_list(target: BinaryIO, items: Sequence[object], names: Sequence[object] = ()) -> None:
    write_head(target, Kind.LIST, [len(items)], names)
    for item in items:
        write_value(target, item)


def write_array(target: BinaryIO, array: np.ndarray, names: Sequence[object], across: Sequence[object]) -> None:
    if array.dtype == object and all(np.isscalar(item) for item in array.flat):
        array = np.array(array.tolist())
    kind = KINDS.get(array.dtype.kind)
    if array.dtype == object and array.ndim > 0:
        write_list(target, list(array), names)
    elif kind is None:
        write_head(target, Kind.OTHER)
        write_texts(target, [f"array of {array.dtype}"])
    elif kind == Kind.TEXTS:
        write_head(target, kind, array.shape, names, across)
        write_texts(target, list(array.ravel("F")))
    else:
        write_head(target, kind, array.shape, names, across)
        target.write(array.astype("<f8").tobytes("F"))


def labels(value: object, axis: str) -> list[object]:
    """Return a pandas object's labels along an axis, unless they only count."""
    found = getattr(value, axis, None)
    if not hasattr(value, "iloc") or found is None or list(found) == list(range(len(found))):
        return []
    return list(found)


def write_value(target: BinaryIO, value: object) -> None:
    if hasattr(value, "toarray"):  # a sparse matrix
        value = value.toarray()
    if value is None:
        write_head(target, Kind.NULL)
    elif isinstance(value, Mapping):
        write_list(target, list(value.values()), list(value))
    elif np.isscalar(value) or hasattr(value, "__array__"):
        write_array(target, np.asarray(value), labels(value, "index"), labels(value, "columns"))
    elif isinstance(value, Iterable):
        items = list(value)
        if all(np.isscalar(item) for item in items):
            write_array(target, np.array(items), (), ())
        else:
            write_list(target, items)
    else:
        write_head(target, Kind.OTHER)
        write_texts(target, [type(value).__name__])


def read_file(path: str) -> object:
    with open(path, "rb") as source:
        return read_value(source)


def write_file(path: str, value: object) -> None:
    with open(path, "wb") as target:
        write_value(target, value)
