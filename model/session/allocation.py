"""A trade's allocation, turn by turn, for a picture that can be stepped."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from floorsim.model.events import Lap, Trade
from floorsim.model.reasons import Why
from floorsim.model.session.series import Rows


class Turn(NamedTuple):
    step: Why  # the setter's share, shown shares on parity, reserve, and so on
    owner: str
    shares: int
    totals: dict[str, int]  # what each participant has had, this turn included
    left: int  # of the trade's shares


def turns(trade: Trade) -> Sequence[Turn]:
    """The turns in order. They are made as they are read: a block of a million shares has ten thousand."""
    laps = trade.laps
    starts = [0, *accumulate(len(lap.turns) * lap.times for lap in laps)]

    def turn(number: int) -> Turn:
        index = bisect_right(starts, number) - 1
        lap = laps[index]
        rounds, place = divmod(number - starts[index], len(lap.turns))
        totals: Counter[str] = Counter()
        for done in (*laps[:index], lap._replace(times=rounds), Lap(lap.step, lap.turns[: place + 1], 1)):
            for owner, shares in done.turns:
                totals[owner] += shares * done.times
        return Turn(lap.step, *lap.turns[place], dict(+totals), trade.shares - totals.total())

    return Rows(starts[-1], turn)
