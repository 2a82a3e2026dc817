"""Python's values as the TOML of a scenario, so that one reader checks both."""

import json
import numbers
import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy
import shapely

from ._errors import InputError

# These take a list of areas, for which one shape may stand.
LISTS_OF_AREAS = ("obstacles", "barriers")
# A scenario nests five deep. More than this is a dict that holds itself.
DEEPEST = 20


def document(keys: Mapping[str, Any]) -> str:
    """Each entry of a list gets a line of its own, which an error can show."""
    if not isinstance(keys, Mapping):
        raise InputError(f"give a dict with the keys of a scenario, not a {type(keys).__name__}")
    lines = []
    for key, value in keys.items():
        if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
            entries = "".join(f"  {inline(entry, f'{key}.{index}')},\n" for index, entry in enumerate(value))
            lines.append(f"{_name(key)} = [\n{entries}]")
        elif value is not None:
            lines.append(f"{_name(key)} = {inline(value, str(key))}")
    return "\n".join(lines) + "\n"


def as_typed(value: Any, key: str) -> str:
    """As it would follow the equals sign of `--set`, where text needs no quotes."""
    text = inline(value, key)
    is_plain_text = re.fullmatch(r'"[A-Za-z][\w (),.-]*"', text) and text not in ('"true"', '"false"', '"inf"', '"nan"')
    return text[1:-1] if is_plain_text else text


def inline(value: Any, key: str) -> str:
    if key.count(".") > DEEPEST:
        raise InputError(f"{key}: it is nested too deeply, or holds itself")
    if isinstance(value, bool | numpy.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    if isinstance(value, str | os.PathLike):
        return _quoted(os.fspath(value))
    if isinstance(value, shapely.Geometry):
        return _shape(value, key)
    if isinstance(value, Mapping):
        given = {name: inner for name, inner in value.items() if inner is not None}
        pairs = (f"{_name(name)} = {inline(inner, f'{key}.{name}')}" for name, inner in given.items())
        return "{ " + ", ".join(pairs) + " }"
    if hasattr(value, "to_numpy"):
        return inline(value.to_numpy(), key)
    if isinstance(value, numpy.ndarray):
        return inline(value.tolist(), key)
    if isinstance(value, Iterable) and not isinstance(value, bytes | set | frozenset):
        return "[" + ", ".join(inline(item, f"{key}.{index}") for index, item in enumerate(value)) + "]"
    raise InputError(f"{key}: found a {type(value).__name__}; give a number, text, a list, a dict or a shapely shape")


def _shape(shape: shapely.Geometry, key: str) -> str:
    if shape.is_empty:
        raise InputError(f"{key}: the shape is empty; check the operation that made it")
    if isinstance(shape, shapely.Point):
        return inline([shape.x, shape.y], key)
    if isinstance(shape, shapely.MultiPoint):
        return inline(shapely.get_coordinates(shape), key)
    text = _quoted(shapely.to_wkt(shape, rounding_precision=-1, output_dimension=2))
    return f"[{text}]" if key.rpartition(".")[2] in LISTS_OF_AREAS else text


def _name(key: object) -> str:
    return str(key) if re.fullmatch(r"[A-Za-z0-9_-]+", str(key)) else _quoted(str(key))


def _quoted(text: str) -> str:
    # TOML's strings are JSON's, except that DEL needs an escape.
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
