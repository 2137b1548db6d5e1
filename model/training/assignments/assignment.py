"""An assignment: a market, customers' orders and a brief, as a `.floor` file has them."""

from hashlib import sha256
from typing import Final, NamedTuple

from floorsim.model.clock import MINUTE, SECOND, Time
from floorsim.model.commands import Command, CustomerOrder, Setup
from floorsim.model.prices import DOLLAR, Price
from floorsim.model.rulebooks import ON_CLOSE_CUTOFF
from floorsim.model.scenario import Line
from floorsim.model.scenario.syntax.assignment_lines import (
    IMPORTED,
    AssignmentLine,
    Customer,
    Learner,
    Natural,
    NewsLine,
    Practice,
    ScoreWeights,
    When,
)
from floorsim.model.scenario.syntax.session_lines import MarketSetting
from floorsim.model.scenario.syntax.setting_lines import Setting, setup_lines
from floorsim.model.session.market_feed import preset_of
from floorsim.model.simulation.market import GENERATOR_VERSION
from floorsim.model.simulation.presets import STARTING_PRICE, Preset, Story
from floorsim.model.simulation.random_stream import RandomStream
from floorsim.model.training.lessons.progress import Progress, Result, name_key

PROGRESS_KIND: Final = "assignment"
ONLY_ACCOUNT: Final = "customer"  # of an order whose line names none
_LEAD: Final = 3 * MINUTE  # of market before the order arrives, so that the book is full and the chart has a past


class Assignment(NamedTuple):
    """Customers' orders to work in a simulated market, or on an imported day."""

    setup: Setup
    sitting: AssignmentLine
    customer: Customer | None  # the order that names no account
    script: tuple[When, ...]  # the other orders, the calls and the halts, and all of an imported day
    news: tuple[NewsLine, ...]
    naturals: tuple[Natural, ...]
    brief: str  # Markdown
    points: ScoreWeights = ScoreWeights()  # of the first release's score
    is_released: bool = False  # work begun on the first release keeps that score, and a market that does not react
    mirrored: bool = False  # every random move of the value is reversed: used only to choose par
    learner: str = ""  # whose own day it is
    practice: int = 0  # the number of a practice day
    skips_cutoff: bool = False  # work begun up to 3.0 keeps a market that began too late for the on-close orders

    @property
    def title(self) -> str:
        return self.setup.title

    @property
    def is_imported(self) -> bool:
        return self.sitting.preset == IMPORTED

    @property
    def has_own_days(self) -> bool:
        """Whether each learner works a day of their own."""
        return not (self.sitting.same_day or self.is_imported or self.is_released)

    @property
    def is_practice(self) -> bool:
        """Whether it is a day that nobody was set, and so cannot be handed in."""
        return bool(self.practice or (self.has_own_days and not self.learner))

    @property
    def seed(self) -> int:
        """The seed of this day's market. Saves and hand-ins rest on how it is drawn, so that must never change."""
        if not (self.learner or self.practice):
            return self.sitting.seed + self.sitting.day - 1
        whose = f"#{self.practice}" if self.practice else f"@{name_key(self.learner)}"
        key = f"{self.sitting.seed} {self.sitting.day} {name_key(self.title)} {whose}"
        return int(sha256(key.encode(errors="replace")).hexdigest()[:10], 16)

    @property
    def market(self) -> MarketSetting:
        """For an imported day, a simulated stock like it, which gives its scale and on which par is chosen."""
        preset, seed, options = self.sitting.preset, self.seed, self.sitting.options
        if self.is_imported:
            price = min(max(self.setup.last_sale or STARTING_PRICE, DOLLAR // 2), 2000 * DOLLAR)
            preset, options = "whole-day", options._replace(price=options.price or price)
        return MarketSetting(preset, seed, GENERATOR_VERSION, not self.is_released, options)

    @property
    def preset(self) -> Preset:
        return preset_of(self.market)

    @property
    def market_begins(self) -> Time:
        """From when the market is played: a little before the start, and always in time for the on-close orders."""
        return ON_CLOSE_CUTOFF - MINUTE if self.goes_back_for_cutoff else self.sitting.begin - _LEAD

    @property
    def goes_back_for_cutoff(self) -> bool:
        """Whether its market begins earlier than usual, since the usual start would be past the on-close cut-off."""
        is_late = self.sitting.begin - _LEAD >= ON_CLOSE_CUTOFF
        return is_late and not (self.skips_cutoff or self.is_released or self.preset.preopen)

    @property
    def tolerance(self) -> Price:
        """How much worse than par, a share, scores nothing."""
        own = self.customer and self.customer.tolerance != Customer._field_defaults["tolerance"]
        return self.sitting.tolerance or (self.customer.tolerance if self.customer and own else 6 * self.preset.scale)

    @property
    def orders(self) -> list[tuple[Time, CustomerOrder]]:
        """Each customer's order as it arrives, with its time."""
        return [(time, command) for time, command in self.timetable() if isinstance(command, CustomerOrder)]

    def timetable(self) -> list[tuple[Time, Command]]:
        """The script in order of time, with the order that names no account."""
        timed = [(line.time, line.command) for line in self.script]
        if self.customer:
            given = {field: value for field, value in self.customer._asdict().items() if field != "tolerance"}
            order = CustomerOrder(ONLY_ACCOUNT, **given)._replace(burst=self.customer.max_take)
            timed.insert(sum(time < self.sitting.begin for time, _ in timed), (self.sitting.begin, order))
        return timed

    def stories(self) -> tuple[Story, ...]:
        """The scripted news on this day. A move that may go either way is drawn from the seed."""
        random = RandomStream(self.market.seed, "script")
        signs = [random.pick((1, -1)) * (-1 if self.mirrored else 1) if line.either_way else 1 for line in self.news]
        return tuple(
            Story(line.time, sign * line.move, (20 if line.halt else 90) * SECOND, line.text, line.halt)
            for line, sign in zip(self.news, signs, strict=True)
        )

    def with_seed(self, seed: int) -> "Assignment":
        return self._replace(sitting=self.sitting._replace(seed=seed), learner="", practice=0)

    def set_for(self, learner: str) -> "Assignment":
        """The day that this learner is set."""
        return self._replace(learner=learner if self.has_own_days else "", practice=0)

    def as_up_to_3_0(self) -> "Assignment":
        """With the market that floorsim 3.0 gave it, which differs only for a start from 15:48."""
        return self._replace(skips_cutoff=True) if self.goes_back_for_cutoff else self

    def on_day(self, day: int) -> "Assignment":
        """One of its days, counted from 1."""
        return self._replace(sitting=self.sitting._replace(day=day))

    def elapsed(self, time: Time) -> float:
        """How far through the assignment's hours, from 0 to 1."""
        return min(max((time - self.sitting.begin) / (self.sitting.end - self.sitting.begin), 0.0), 1.0)

    def lines(self) -> list[Line]:
        """Its lines, but for the brief and those of its `Setup`."""
        settings = (line for line in (self.sitting, self.customer, self.is_released and self.points) if line)
        return [*settings, *self.naturals, *self.news, *self.script]

    def day_lines(self) -> list[Line]:
        """The lines by which a saved attempt says which day it is on."""
        learner, practice = self.learner and Learner(self.learner), self.practice and Practice(self.practice)
        return [line for line in (learner, practice) if line]

    def terms(self) -> list[Line]:
        """The lines that bear on the score. The brief does not, so an instructor may reword it at any time."""
        day = [line for line in setup_lines(self.setup) if line.field not in ("title", "symbol", "rulebook")]
        return [Setting("rulebook", self.setup.rulebook), *(day if self.is_imported else ()), *self.lines()]


def record_score(progress: Progress, assignment: Assignment, total: int) -> None:
    def revise(old: Result) -> Result:
        tries, best = tries_and_best(old)
        return {"tries": tries + 1, "best": max(best, total), "last": total}

    progress.update(PROGRESS_KIND, assignment.title, revise)


def tries_and_best(result: Result) -> tuple[int, int]:
    """The number of tries and the best score in a stored result, or zeros if it is damaged."""
    tries, best = result.get("tries"), result.get("best")
    return (tries, best) if type(tries) is int and type(best) is int and tries > 0 and 0 <= best <= 100 else (0, 0)
