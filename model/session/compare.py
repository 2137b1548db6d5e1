"""The same commands under each rulebook: where they first differ, and the rule behind it."""

from collections.abc import Iterator, Mapping
from typing import Final, NamedTuple

from floorsim.model.citations import Citation, Rule
from floorsim.model.events import Trade
from floorsim.model.reasons import Why
from floorsim.model.rulebooks import RULEBOOKS, AwayAnchors
from floorsim.model.session.outcome import Outcome, Present, Scene, first_difference, outcome_of, replay, scene_at
from floorsim.model.session.session import Session
from floorsim.model.session.work import Work, part


class Provision(NamedTuple):
    """What one rulebook says on the point."""

    text: str
    citation: Citation


class Difference(NamedTuple):
    index_in_session: int  # of the command, in the session's entries. Never show it: each scene has its position
    scenes: dict[int, Scene]  # by year, as are the rest
    rule: dict[int, Provision]  # empty if the role cannot see the orders that the rule acted on


class Comparison(NamedTuple):
    outcomes: dict[int, Outcome]  # by year
    first: Difference | None


class _Point(NamedTuple):
    field: str  # of Rulebook
    rule: Rule
    signs: tuple[Why, ...]  # the reasons that the engine gives when it is at work
    texts: Mapping[object, str]  # by the field's value


_ACTIVE: Final = _Point("discretion_only_at_best", Rule.DISCRETION_ACTIVE, (Why.NOT_AT_EXCHANGE_BEST,), {
    True: "Discretion is active only while the d-Quote shows shares at the Exchange's best price.",
    False: "Discretion is active wherever the d-Quote stands.",
})  # fmt: skip
_POINTS: Final = (
    _Point("has_mts", Rule.MINIMUM_TRADE_SIZE, (Why.NO_MTS,), {
        False: "There is no minimum trade size.",
        True: "A d-Quote may set a minimum trade size.",
    }),
    _Point("has_peg_maximum", Rule.PEG_SIZE, (Why.NO_PEG_MAXIMUM,), {
        True: "A peg may set a minimum and a maximum size for the quote that it joins.",
        False: "A peg may set only a minimum size for the quote that it joins.",
    }),
    _Point("away_anchors", Rule.PEG_JOINS, (Why.AWAY_NOT_FOLLOWED,), {
        AwayAnchors.NONE: "A peg follows only the Exchange's own quotes.",
        AwayAnchors.BEST: "A peg follows the Exchange's quotes, and another market's only when that is the best.",
        AwayAnchors.ALL: "A peg follows any market's quotes.",
    }),
    _Point("pegs_avoid_locking", Rule.PEG_LOCKED, (Why.WOULD_LOCK,), {
        False: "A peg joins a price even if it locks or crosses the Exchange's other side, and then trades.",
        True: "A peg passes over a price that would lock or cross the Exchange's other side.",
    }),
    _Point("discretion_in_auctions", Rule.DISCRETION_IN_AUCTIONS, (Why.AUCTION_DISCRETION,), {
        False: "Discretion takes no part in an auction.",
        True: "Discretion takes part in auctions.",
    }),
    _ACTIVE,
    _Point("contra_counts_hidden", Rule.CONTRA_SIZE, (Why.CONTRA_TOO_SMALL, Why.CONTRA_TOO_LARGE), {
        False: "A size condition counts only the other side's displayed shares.",
        True: "A size condition counts all of the other side's shares, reserve included.",
    }),
    _Point("pegs_count_pegs", Rule.PEG_SIZE, (Why.TOO_FEW_SHARES,), {
        False: "A peg's size test leaves out other pegs' shares.",
        True: "A peg's size test counts other pegs' shares.",
    }),
)  # fmt: skip


def compare_rulebooks(session: Session) -> Work[Comparison]:
    """Each runs to the furthest position played, with the same commands: the simulated market does not react."""
    present = Present(session)
    years = [year for year in RULEBOOKS if year != present.setup.rulebook]  # the session's own is to hand
    others = []
    for number, year in enumerate(years):
        work = replay(present.setup._replace(rulebook=year), present.entries, present.role)
        others.append((yield from part(work, number, len(years))))
    return (yield from present.consult(lambda own: _compare(own, others)))


def _compare(own: Session, others: list[Session]) -> Work[Comparison]:
    played = sorted([own, *others], key=lambda each: each.setup.rulebook)
    counts, outcomes, first = [], {}, None
    for each in played:
        outcomes[each.setup.rulebook] = yield from outcome_of(each)
        count = None if each is own else (yield from first_difference(own, each))
        counts += [] if count is None else [int(count)]
    if counts:
        scenes = {each.setup.rulebook: scene_at(each, min(counts)) for each in played}
        first = Difference(min(counts) - 1, scenes, _rule_behind(scenes))
    return Comparison(outcomes, first)


def _rule_behind(scenes: dict[int, Scene]) -> dict[int, Provision]:
    """The point on which the rulebooks differ whose reasons the engine gave under some of them, and not under all."""
    results = [{id: there[:2] for id, there in scene.orders.items()} for scene in scenes.values()]
    differing = {id for result in results for id in result if any(other.get(id) != result[id] for other in results)}
    theres = [there for scene in scenes.values() for there in scene.orders.values()]
    reached = {
        (there.order.id, price) for there in theres for price in (there.order.price, *(p for _, p in there.fills))
    }
    for ids in (differing, None):
        signs = [set(_signs(scene, ids, reached)) for scene in scenes.values()]
        telling = {kind for _, kind, _ in set.union(*signs) - set.intersection(*signs)}
        if point := next((point for point in _POINTS if telling.intersection(point.signs)), None):
            return _provisions(point)
    # No reason names a rule when the d-Quote on the other side is the one that is inactive.
    return _provisions(_ACTIVE) if telling & {Why.INITIATED, Why.BY_DISCRETION} else {}


def _provisions(point: _Point) -> dict[int, Provision]:
    return {
        year: Provision(point.texts[getattr(rulebook, point.field)], rulebook.cite(point.rule))
        for year, rulebook in RULEBOOKS.items()
    }


def _signs(
    scene: Scene, ids: set[str] | None, reached: set[tuple[str, int | None]]
) -> Iterator[tuple[str, Why, object]]:
    """The reasons given for those orders, or for any. A price passed over counts if the peg `reached` it elsewhere."""
    for id, there in scene.orders.items():
        if ids is None or id in ids:
            passed = (reason for reason in there.passed_over if (id, reason.figures["best"]) in reached)
            yield from ((id, reason.kind, reason.figures.get("best")) for reason in (*there.reasons, *passed))
    for event in scene.events:
        yield "", event.reason.kind, None
        if isinstance(event, Trade):
            yield from ((fill.id, fill.reason.kind, None) for fill in event.fills)
