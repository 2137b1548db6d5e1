"""The lines that a saved session adds to a scenario."""

from enum import StrEnum
from typing import Any, Final, NamedTuple

from floorsim.model.scenario.errors import ScenarioError, quoted
from floorsim.model.scenario.grammar import COUNT, Kind, LineType, arguments, parse_options
from floorsim.model.scenario.words import by_word, parse_choice, parse_name, print_name, print_text
from floorsim.model.values import distinct


class Origin(StrEnum):
    USER = "user"
    MARKET = "market"
    FILE = "file"


@distinct
class MarketSetting(NamedTuple):
    """The simulated market that the session ran on. `generator` is the version of the code that drew it."""

    preset: str
    seed: int
    generator: int


@distinct
class Saved(NamedTuple):
    """What a replay should come to: the engine's version, the number of commands, and a digest of their events."""

    engine: int
    commands: int
    digest: str
    position: int | None = None  # where it was left, if not after all of those commands


@distinct
class From(NamedTuple):
    """The origin of the commands after it."""

    origin: Origin


@distinct
class Bookmark(NamedTuple):
    text: str


def _digest(word: str) -> str:
    if word.lower().strip("0123456789abcdef") or len(word) > 128:
        raise ScenarioError(f"{quoted(word)} is not a digest, which is up to 128 hexadecimal digits.")
    return word.lower()


_MARKET: Final = {"seed": COUNT, "generator": COUNT}
_SAVED: Final = {"engine": COUNT, "commands": COUNT, "digest": Kind(_digest, str, "9f2c")}
_ORIGINS: Final = {word: From(origin) for word, origin in by_word(Origin).items()}


def _market(words: list[str]) -> MarketSetting:
    [preset] = arguments(words, 1, more=True)
    options: dict[str, Any] = dict(parse_options(words[2:], _MARKET, "market", required=_MARKET))
    return MarketSetting(parse_name(preset.lower(), "a preset"), **options)


def _saved(words: list[str]) -> Saved:
    options: dict[str, Any] = dict(parse_options(words[1:], _SAVED | {"position": COUNT}, "saved", required=_SAVED))
    return Saved(**options)


def _print_saved(line: Saved) -> str:
    position = "" if line.position is None else f" position={line.position}"
    return f"saved engine={line.engine} commands={line.commands} digest={line.digest}{position}"


SESSION_LINES: Final = (
    LineType(
        "market PRESET seed=N generator=N",
        MarketSetting,
        _market,
        lambda line: f"market {print_name(line.preset)} seed={line.seed} generator={line.generator}",
        setting=True,
    ),
    LineType(
        "saved engine=N commands=N digest=HEX",
        Saved,
        _saved,
        _print_saved,
        setting=True,
    ),
    LineType(
        "from user|market|file",
        From,
        lambda words: parse_choice(arguments(words, 1)[0], _ORIGINS, "an origin"),
        lambda line: f"from {line.origin}",
    ),
    LineType(
        "bookmark TEXT",
        Bookmark,
        lambda words: Bookmark(words[1]),
        lambda line: f"bookmark {print_text(line.text)}".rstrip(),
        text=True,
    ),
)
