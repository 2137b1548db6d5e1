"""What both ends of a class's connection agree on.

Text messages are plain JSON, which any version can read: the client's `Hello`, and the host's {"welcome": true} or,
at any time, a final {"refused": why}. An instructor's welcome also has the students' "addresses" and "code".
Binary messages are a `RemoteCall` or a `Reply`, in the model's codec.
"""

from functools import cache
from importlib.metadata import version
from typing import Any, Final, NamedTuple

from floorsim.model.client.codec import fingerprint

DEFAULT_PORT: Final = 7026
ANY_ADDRESS: Final = "0.0.0.0"
MAX_MESSAGE: Final = 128 * 1024  # bytes, from a client
OPENING_SECONDS: Final = 5.0  # for each step of joining
# A laptop that has left the network is noticed within 15 seconds.
SOCKET_OPTIONS: Final[dict[str, Any]] = {
    "compression": None,
    "open_timeout": OPENING_SECONDS,
    "ping_interval": 5,
    "ping_timeout": 10,
    "close_timeout": 1,
}


class Hello(NamedTuple):
    """A client's first message."""

    version: str
    secret: str  # the code's second part
    name: str
    token: str  # made by the client. It alone takes the seat back
    program: bool
    rejoining: bool  # if the token has no seat any more, it wants no new one


@cache
def own_version() -> str:
    """The release, and its codec's fingerprint, which tells apart builds between releases."""
    return f"{version('floorsim')}+{fingerprint()}"


def release_of(version: str) -> str:
    return version.partition("+")[0]
