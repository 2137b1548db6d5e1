"""The lines of an assignment, and those that a hand-in adds to it."""

from collections.abc import Callable
from typing import Final, NamedTuple

from floorsim.model.clock import MINUTE, Time, format_time
from floorsim.model.commands import Command
from floorsim.model.distinct import distinct
from floorsim.model.prices import CENT, ROUND_LOT, Price, Side, format_price
from floorsim.model.scenario.errors import ScenarioError, quoted
from floorsim.model.scenario.syntax import grammar, numbers
from floorsim.model.scenario.syntax.grammar import (
    COUNT,
    FLAG,
    PRICE,
    SHARES,
    LineType,
    OptionType,
    arguments,
    tuple_line,
)
from floorsim.model.scenario.syntax.session_lines import (
    MARKET_OPTIONS,
    MarketOptions,
    market_options,
    print_market_options,
)
from floorsim.model.scenario.syntax.words import by_word, parse_name, print_name, print_text

HAND_IN_VERSION: Final = (
    3  # written only where the market went back for the on-close orders, so that 3.0 reads the rest
)
USUAL_HAND_IN: Final = 2
RELEASED_HAND_IN: Final = 1  # worked in a market that did not react, for a score in five parts
IMPORTED: Final = "imported"  # in place of a preset
MAX_DAYS: Final = 20


@distinct
class AssignmentLine(NamedTuple):
    """The `assignment` line: the market in which it is worked, its hours, and how it is scored."""

    preset: str
    seed: int
    begin: Time
    end: Time
    days: int = 1  # whose scores are averaged
    day: int = 1  # which of them this is
    par: str | None = None  # the set-and-forget order, if it has been chosen already
    tolerance: Price | None = None  # how much worse than par, a share, scores nothing
    options: MarketOptions = MarketOptions()
    same_day: bool = False  # for every learner. Otherwise each has a day of their own


@distinct
class Customer(NamedTuple):
    """The `customer` line: the order to work, and the instructions that come with it."""

    side: Side
    size: int
    limit: Price | None = None
    leeway: Price | None = None  # a limit this far beyond the arrival price, so that it suits any seed
    show: int = 1_000
    through: Price = 3 * CENT  # how far beyond the opposite quote any share may trade
    burst: int | None = None  # the most to take from the quote in any one minute
    tolerance: Price = 4 * CENT  # how much worse than a benchmark earns nothing
    at_close: int = 0
    not_before: Time | None = None
    not_after: Time | None = None
    issuer: bool = False

    @property
    def max_take(self) -> int:
        """`burst`, or else a quarter of the order in round lots."""
        return -(-self.size // (4 * ROUND_LOT)) * ROUND_LOT if self.burst is None else self.burst


@distinct
class Natural(NamedTuple):
    """A `natural` line: a counterparty who comes to the block facility at the midpoint, and waits for a while."""

    size: int
    at: Time
    stays: Time = 2 * MINUTE
    mtv: int = 10_000
    within: Time | None = None  # it comes up to this much after `at`, by the seed


@distinct
class NewsLine(NamedTuple):
    """A `news` line: a headline, and how far it moves the price."""

    time: Time
    move: Price
    either_way: bool
    halt: bool
    text: str


@distinct
class When(NamedTuple):
    """A `when` line: a command that an assignment gives at this time."""

    time: Time
    command: Command


@distinct
class ScoreWeights(NamedTuple):
    """The `points` line: what each part of the first release's score is worth."""

    completion: int = 30
    shortfall: int = 15
    vwap: int = 25
    spent: int = 20
    shown: int = 10


@distinct
class HandInMark(NamedTuple):
    """The `hand-in` line: the versions of the format, engine and generator, and a checksum of the outcome."""

    version: int
    engine: int
    generator: int
    outcome: int


@distinct
class Learner(NamedTuple):
    """The `learner` line: who handed it in."""

    name: str


@distinct
class Practice(NamedTuple):
    """The `practice` line of a saved attempt: which practice day it is on."""

    number: int


@distinct
class Tries(NamedTuple):
    """The `tries` line: how often the day had been begun, and how far it had been seen before this try."""

    number: int = 1
    seen: Time | None = None


@distinct
class FillLine(NamedTuple):
    """A hand-in's `fill` line: shares traded for a customer, with all that the score needs to know of them."""

    account: str
    id: str
    shares: int
    price: Price
    at: Time
    after: int
    how: str
    spent: Price = 0
    through: Price = 0
    taken: bool = False
    fault: str | None = None


@distinct
class After(NamedTuple):
    """An `after` line: the next command is the learner's, and came after this many others."""

    commands: int
    at: Time


@distinct
class Seal(NamedTuple):
    """The `seal` line: a checksum of all the lines before it."""

    checksum: int


SET_AND_FORGET: Final = ("peg", "peg-1", "peg-2", "peg-finish", "rest", "rest-across", "slices", "early-slices")
_SCORING: Final = {
    "days": COUNT,
    "day": COUNT,
    "par": grammar.one_of({name: name for name in SET_AND_FORGET}, "a set-and-forget order"),
    "tolerance": PRICE,
    "same_day": FLAG,
}
_STOCK: Final = {field: kind for field, kind in MARKET_OPTIONS.items() if field != "customers"}
_SITTING: Final = {"seed": COUNT, "from": grammar.TIME, "until": grammar.TIME, **_SCORING, **_STOCK}
_CUSTOMER: Final = {
    **dict.fromkeys(("limit", "leeway"), PRICE),
    "show": SHARES,
    **dict.fromkeys(("through", "tolerance"), PRICE),
    **dict.fromkeys(("burst", "at_close"), SHARES),
    **dict.fromkeys(("not_before", "not_after"), grammar.TIME),
    "issuer": FLAG,
}
_NATURAL: Final = {"at": grammar.TIME, "stays": grammar.DURATION, "mtv": SHARES, "within": grammar.DURATION}
_POINTS: Final = dict.fromkeys(ScoreWeights._fields, COUNT)
_HAND_IN: Final = dict.fromkeys(("engine", "generator", "outcome"), COUNT)
_NAME: Final = grammar.name_of("a name")
_FILL: Final = {
    "at": grammar.TIME,
    "after": COUNT,
    "how": grammar.one_of(by_word(("passive", "discretion", "taking", "auction", "close")), "a way to trade"),
    **dict.fromkeys(("spent", "through"), PRICE),
    "taken": FLAG,
    "fault": grammar.one_of(by_word(("limit", "hours", "overfilled", "cancelled")), "a fault"),
}


def _parse_sitting(words: list[str]) -> AssignmentLine:
    [preset] = arguments(words, 1, more=True)
    required = ("from", "until") if preset.lower() == IMPORTED else ("seed", "from", "until")
    options = grammar.parse_options(words[2:], _SITTING, "assignment", required)
    if options["until"] < options["from"] + MINUTE:
        raise ScenarioError('"until" must be at least a minute after "from". Times are on the 24-hour clock.')
    if not 1 <= options.get("day", 1) <= options.get("days", 1) <= MAX_DAYS:
        raise ScenarioError(f'"days" must be from 1 to {MAX_DAYS}, and "day" one of them.')
    if options.get("tolerance") == 0:
        raise ScenarioError('"tolerance" cannot be zero.')
    first, stock = (options.pop("seed", 0), options.pop("from"), options.pop("until")), market_options(options)
    return AssignmentLine(parse_name(preset.lower(), "a preset"), *first, **options, options=stock)


def _print_sitting(line: AssignmentLine) -> str:
    hours = f"from={format_time(line.begin)} until={format_time(line.end)}"
    given = [(field, value) for field in _SCORING if (value := getattr(line, field)) != line._field_defaults[field]]
    rest = f" {grammar.print_options(given, _SCORING, bare_flags=True)}".rstrip() + print_market_options(line.options)
    return f"assignment {print_name(line.preset)} seed={line.seed} {hours}{rest}"


def _parse_news(words: list[str]) -> NewsLine:
    time, move, text = arguments(["news", *words[1].split(None, 2)], 3)
    amount = move.lstrip("+-−±")
    sign, size = move.removesuffix(amount).replace("−", "-"), numbers.parse_price(amount)
    if size and sign not in ("+", "-", "+-", "±"):
        raise ScenarioError(f"{quoted(move)} needs a direction: write it like +0.15, -0.15, or +-0.15 for either way.")
    halt, move_size = text.startswith("halt "), -size if sign == "-" else size
    return NewsLine(numbers.parse_time(time), move_size, sign in ("+-", "±"), halt, text.removeprefix("halt ").strip())


def _print_news(line: NewsLine) -> str:
    move = f"{'+-' if line.either_way else '-' if line.move < 0 else '+'}{format_price(abs(line.move))}"
    return f"news {format_time(line.time)} {move} {'halt ' if line.halt else ''}{print_text(line.text)}"


def when_line(parse: Callable[[str], Command], print: Callable[[Command], str]) -> LineType:
    """The type of the `when` line, given the functions that read and write the command in it."""

    def parse_when(words: list[str]) -> When:
        time, command = arguments(["when", *words[1].split(None, 1)], 2)
        return When(numbers.parse_time(time), parse(command))

    def print_when(line: When) -> str:
        return f"when {format_time(line.time)} {print_text(print(line.command))}"

    return LineType("when TIME COMMAND", When, parse_when, print_when, text=True)


def _check_customer(order: Customer) -> None:
    if not order.size:
        raise ScenarioError("The customer's order needs some shares.")
    if order.limit is not None and order.leeway is not None:
        raise ScenarioError('Give "limit" or "leeway", not both.')
    if order.limit == 0:
        raise ScenarioError("The limit cannot be zero.")
    if not order.tolerance:
        raise ScenarioError('"tolerance" cannot be zero.')
    if order.show < ROUND_LOT:
        raise ScenarioError('"show" must be at least a round lot, 100.')
    if order.at_close > order.size:
        raise ScenarioError('"at-close" is more than the whole order.')
    if order.issuer and order.side is Side.SELL:
        raise ScenarioError('An "issuer" order is a buyback, so it must buy.')
    if order.issuer and order.at_close:
        raise ScenarioError("A buyback cannot be in the closing trade and in the safe harbor too.")


def _check_natural(natural: Natural) -> None:
    if not natural.size:
        raise ScenarioError("A natural needs some shares.")


def _check_points(points: ScoreWeights) -> None:
    if sum(points) != 100:
        parts = grammar.print_options(points._asdict().items(), _POINTS)
        raise ScenarioError(f"The points add up to {sum(points)}, not 100:  {parts}.")


def _parse_format(word: str) -> int:
    version = numbers.parse_count(word)
    if not 1 <= version <= HAND_IN_VERSION:
        raise ScenarioError(
            f"This hand-in is in format {version}, and this floorsim reads format {HAND_IN_VERSION}: upgrade floorsim."
        )
    return version


_FORMAT: Final = OptionType(_parse_format, str)
_CUSTOMER_USAGE: Final = "customer buy|sell SIZE [OPTIONS]"

ASSIGNMENT_LINES: Final = (
    LineType(
        "assignment PRESET seed=N from=TIME until=TIME", AssignmentLine, _parse_sitting, _print_sitting, setting=True
    ),
    tuple_line(_CUSTOMER_USAGE, Customer, grammar.SIDE, SHARES, options=_CUSTOMER, check=_check_customer, setting=True),
    tuple_line(
        "natural SIZE at=TIME [within=1m] [stays=2m] [mtv=N]", Natural, SHARES, options=_NATURAL, check=_check_natural
    ),
    LineType("news TIME +MOVE|-MOVE|+-MOVE [halt] TEXT", NewsLine, _parse_news, _print_news, text=True),
    tuple_line("points PART=N...", ScoreWeights, options=_POINTS, check=_check_points, setting=True),
    tuple_line("hand-in 2 engine=N generator=N outcome=N", HandInMark, _FORMAT, options=_HAND_IN, setting=True),
    tuple_line("learner NAME", Learner, grammar.TEXT, setting=True, text=True),
    tuple_line("after N at=TIME", After, COUNT, options={"at": grammar.TIME}),
    tuple_line("practice N", Practice, COUNT, setting=True),
    tuple_line("tries N [seen=TIME]", Tries, COUNT, options={"seen": grammar.TIME}, setting=True),
    tuple_line("fill ACCOUNT ID SIZE PRICE OPTIONS", FillLine, _NAME, _NAME, SHARES, PRICE, options=_FILL, terse=True),
    tuple_line("seal N", Seal, COUNT),
)
