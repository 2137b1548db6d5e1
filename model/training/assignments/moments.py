"""The moments of a run that cost the most, each with its place on the timeline."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Final, NamedTuple

from floorsim.model.clock import MINUTE, SECOND, Time
from floorsim.model.prices import BUY, DOLLAR
from floorsim.model.training.assignments.figures import cents, clock, dollars, exact, tenths
from floorsim.model.training.assignments.scoring import Score
from floorsim.model.training.assignments.tally import Done, How, Tally

_SPELL: Final = 20 * SECOND  # fills of one kind this close to the first of them are one moment
_MOST: Final = 5  # spells of fills
_TRIFLE: Final = 20  # a spell that cost this many times less than the worst is not worth a look


class Moment(NamedTuple):
    """`played` is how many commands had been, up to this one."""

    played: int
    time: Time
    title: str
    cost: str
    words: str
    id: str | None = None
    breach: bool = False


def costly_moments(tally: Tally, score: Score) -> tuple[Moment, ...]:
    """In order of time."""
    spells = sorted((_spell(tally, fills) for fills in _spells(tally.done)), key=lambda spell: -spell[0])
    least = max(DOLLAR, spells[0][0] // _TRIFLE if spells else 0)
    moments = [moment for cost, moment in spells[:_MOST] if cost >= least]
    for name, count, time, penalty, words in score.measures.breaches:
        id = next((each.id for each in tally.done if each.played == count), None)
        moments.append(Moment(count, time, name, f"{tenths(penalty)} points", words, id, breach=True))
    return tuple(sorted([*moments, *_omissions(tally, score)], key=lambda moment: (moment.played, not moment.breach)))


def _spells(done: Sequence[Done]) -> list[list[Done]]:
    spells: list[list[Done]] = []
    latest: dict[How, list[Done]] = {}
    for each in done:
        if each.how not in latest or each.time - latest[each.how][0].time > _SPELL:
            latest[each.how] = []
            spells.append(latest[each.how])
        latest[each.how].append(each)
    return spells


def _spell(tally: Tally, fills: list[Done]) -> tuple[int, Moment]:
    """Its cost is the greater of what was spent to get the shares, and what they lost against VWAP."""
    side, first, shares = tally.order.side, fills[0], sum(each.shares for each in fills)
    value, spent = sum(each.shares * each.price for each in fills), sum(each.shares * each.spent for each in fills)
    as_asked = first.how is How.CLOSE and tally.order.at_close
    lost = 0 if as_asked or tally.vwap is None else side * (value - shares * tally.vwap)
    words = f"{'Bought' if side is BUY else 'Sold'} {shares:,} {_when(fills)} {exact(value // shares)}"
    if spent:
        means = (
            "of discretion" if first.how is How.DISCRETION else f"beyond the best {'bid' if side is BUY else 'offer'}"
        )
        words += f", paying {cents(spent // shares, signed=False)} {means}"
    if lost > spent:
        words += f": {cents(lost // shares, signed=False)} worse than VWAP"
    titles = {
        How.DISCRETION: "Spent discretion",
        How.TAKING: "Crossed the spread",
        How.PASSIVE: "Bought above VWAP" if side is BUY else "Sold below VWAP",
    }
    title, cost = titles.get(first.how, "Traded in the auction"), max(spent, lost)
    return cost, Moment(first.played, first.time, title, dollars(cost), f"{words}.", first.id)


def _when(fills: list[Done]) -> str:
    """The words that lead up to the price. A moment's own time and place are only its first fill's."""
    if len(fills) == 1:
        return "at"
    start, end = clock(fills[0].time), clock(fills[-1].time)
    return f"in {len(fills):,} fills {f'at {start}' if start == end else f'from {start} to {end}'}, averaging"


def _omissions(tally: Tally, score: Score) -> Iterator[Moment]:
    order, (completion, *_, showing) = tally.order, score.parts
    count, time, shown = tally.most_shown
    if shown > order.show:
        words = f"{shown:,} shares were on show at once, and the customer allowed {order.show:,}."
        yield Moment(count, time, "Showed too much", f"{tenths(showing.own_loss)} points", words)
    undone = order.size - score.measures.counted
    if not undone:
        return
    count, time, length = tally.longest_idle
    if length >= MINUTE:
        words = f"You had no order in the market from here until {clock(time + length)}."
        yield Moment(count, time, "Nothing working", f"{length // MINUTE}m {length // SECOND % 60:02}s", words)
    closed = sum(each.shares for each in tally.done if each.how is How.CLOSE)
    words = f"{undone:,} shares were not done as asked. The price ended at {exact(tally.last_price)}."
    if closed < order.at_close:
        words += f" The closing trade had {closed:,} of the {order.at_close:,} wanted in it."
    whole, direct = (
        Fraction(round(lost * 10), 10) for lost in (score.unfinished, completion.out_of - completion.points)
    )
    if whole > direct > 0:  # rounded first, so that the figures add up as printed
        words += f" It cost {tenths(direct)} points in Completion and {tenths(whole - direct)} in the other parts."
    yield Moment(tally.exchange.count, tally.exchange.clock, "Left unfinished", f"{tenths(whole)} points", words)
