"""The model's values as JSON bytes, and back. Decoding makes nothing but the model's own plain types."""

import json
from array import array
from base64 import b64decode, b64encode
from collections.abc import Mapping
from enum import Enum
from functools import cache
from hashlib import sha256
from importlib import import_module
from pkgutil import walk_packages
from typing import Any, Final, NamedTuple

from floorsim import model
from floorsim.model.visibility.rows import Rows

GARBLED: Final = "The message is garbled."

_JSON: Final = json.JSONEncoder(separators=(",", ":"), check_circular=False)
_SCALARS: Final = frozenset({type(None), bool, int, float, str})
_CONTAINERS: Final = list, tuple, set, frozenset, dict, array, bytes, type, ValueError, OSError, RuntimeError


class Encoded(NamedTuple):
    """A value that has been encoded once, to go in many messages. It is decoded as that value."""

    text: str


@cache
def _types() -> list[type]:
    """Every named tuple, enum and error of the model. A value's tag is its type's place here, in any one release."""
    found: list[type] = []
    for info in walk_packages(model.__path__, f"{model.__name__}."):
        for value in vars(import_module(info.name)).values():
            if (
                isinstance(value, type)
                and value.__module__ == info.name
                and issubclass(value, tuple | Enum | Exception)
            ):
                found.append(value)
    return [*_CONTAINERS, *sorted(set(found), key=lambda kind: (kind.__module__, kind.__name__))]


@cache
def fingerprint() -> str:
    """A hash of the tags and what they stand for. Two programs understand each other only if theirs are the same."""
    shapes = [(kind.__name__, *getattr(kind, "_fields", getattr(kind, "__members__", ()))) for kind in _types()]
    return sha256(repr(shapes).encode()).hexdigest()[:16]


@cache
def _tags() -> dict[type, int]:
    return {kind: tag for tag, kind in enumerate(_types())}


@cache
def _by_tag() -> dict[int, type]:
    return dict(enumerate(_types()))


def type_names() -> list[str]:
    """The name of each tag's type. Whatever stores encoded values must store this with them."""
    return [kind.__name__ for kind in _types()]


def types_named(names: Mapping[int, str]) -> dict[int, type]:
    """For `decode`: the types of another release's tags, less those that this release does not have."""
    own = {kind.__name__: kind for kind in _types()}
    return {tag: own[name] for tag, name in names.items() if name in own}


def encode(value: object) -> bytes:
    """Raises TypeError for anything that is not a plain value, such as a session or an Exchange."""
    return _JSON.encode(_to_lists(value)).encode()


def encoded(value: object) -> Encoded:
    return Encoded(encode(value).decode())


def decode(data: bytes, types: Mapping[int, type] | None = None) -> Any:
    """Raises ValueError for anything that `encode` did not write. With no `types`, the tags are this release's."""
    try:
        return _from_lists(json.loads(data), _by_tag() if types is None else types)
    except (LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise ValueError(GARBLED) from error


def _to_lists(value: Any) -> Any:
    """A scalar as it is, and anything else as a list that starts with its tag."""
    kind, tags = type(value), _tags()
    if kind is Encoded:
        return tags[Encoded], value.text
    if (tag := tags.get(kind)) is None:
        if kind in _SCALARS:
            return value
        if kind is not Rows and not isinstance(value, type):
            raise TypeError(f"A {kind.__name__} cannot be sent.")
        return _to_lists(list(value)) if kind is Rows else [tags[type], tags[value]]
    if not isinstance(value, tuple):  # nearly everything is one
        if isinstance(value, Enum):
            return [tag, value._value_]  # `value` is several times slower
        if kind is type:
            return [tag, tags[value]]
        if kind is array:
            return [tag, value.tolist()]
        if kind is bytes:
            return [tag, b64encode(value).decode()]
        value = value.items() if kind is dict else value
    return [tag, *[part if type(part) in _SCALARS else _to_lists(part) for part in value]]


def _from_lists(data: Any, types: Mapping[int, type]) -> Any:
    if type(data) is not list:
        return data
    kind: Any = types[data[0]]
    if kind is type:
        return types[data[1]]
    if kind is array:
        return array("q", data[1])
    if kind is bytes:
        return b64decode(data[1])
    if kind is Encoded:
        return _from_lists(json.loads(data[1]), types)
    parts = [_from_lists(part, types) if type(part) is list else part for part in data[1:]]
    return kind(parts) if kind in _CONTAINERS else kind(*parts)
