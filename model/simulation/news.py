"""News and informed trading: what moves the fair value for a while in one direction, and gives a cue first.

A headline is followed by a drift. Informed traders give no headline, but take one side of the quote before the price
goes their way, and the tape shows it.
"""

from functools import lru_cache
from typing import Final

from floorsim.model.clock import CLOSING_BELL, HOUR, OPENING_BELL, SECOND, Time
from floorsim.model.prices import BUY, SELL, Price, Side
from floorsim.model.simulation.presets import Preset, Story
from floorsim.model.simulation.random_stream import RandomStream

_READING_TIME: Final = 20 * SECOND  # from the cue to the start of the drift
_JUMP_PERCENT: Final = 10  # of a headline's move, which comes at once
_NO_NEWS_PERCENT: Final = 8
_REVERSAL_PERCENT: Final = 90  # of stories go against the one before, so that the day as a whole goes nowhere
_HEADLINES: Final = {
    BUY: (
        "An analyst raises the stock to Buy.",
        "The company wins a large contract.",
        "The company says that sales are ahead of plan.",
        "A regulator approves the company's new product.",
        "A well-known fund is reported to be building a stake.",
    ),
    SELL: (
        "An analyst cuts the stock to Sell.",
        "The company loses its largest customer.",
        "The company warns that costs are rising.",
        "A regulator opens an inquiry into the company.",
        "The company recalls a product.",
    ),
}
_NO_NEWS: Final = (
    "The company sets the date of its annual meeting.",
    "The company declares its usual dividend.",
    "An analyst repeats a Hold rating.",
)


@lru_cache(maxsize=8)
def stories(preset: Preset, seed: int) -> tuple[Story, ...]:
    """The day's stories, scripted and drawn, in order of time. The hour is cut into equal parts with one in each."""
    random = RandomStream(preset.name, seed, "news")
    found, sides = list(preset.script), (SELL, BUY) if preset.mirrored else (BUY, SELL)
    if per_hour := preset.headlines + preset.informed:
        period = HOUR // per_hour // SECOND
        first = max(preset.start, OPENING_BELL) // SECOND - random.between(0, period - 1)
        side = random.pick(sides)
        for start in range(first, CLOSING_BELL // SECOND, period):
            time = (start + random.between(0, period * 2 // 5)) * SECOND
            has_headline = random.between(1, per_hour) <= preset.headlines
            if has_headline and random.chance(_NO_NEWS_PERCENT):
                story = Story(time, 0, SECOND, random.pick(_NO_NEWS))
            else:
                side = side.opposite if random.chance(_REVERSAL_PERCENT) else side
                move, lasts = _drift(preset, side, random)
                story = Story(time, move, lasts, random.pick(_HEADLINES[side]) if has_headline else "")
            if time > max(preset.start, OPENING_BELL):
                found.append(story)
    return tuple(sorted(found))


def breaking(preset: Preset, seed: int, time: Time, side: Side, headline: str) -> Story:
    """The story of an instructor's headline. It moves the value as far, and as fast, as one of the day's own."""
    return Story(time, *_drift(preset, side, RandomStream(preset.name, seed, "breaking", time)), headline)


def _drift(preset: Preset, side: Side, random: RandomStream) -> tuple[Price, Time]:
    return side * random.between(14, 22) * preset.scale, random.between(50, 80) * SECOND


def read_as(headline: str) -> Side | None:
    """Whether a reader would take one of the drawn headlines as a cause to buy or to sell."""
    return next((side for side, headlines in _HEADLINES.items() if headline in headlines), None)


def moved_by(story: Story, time: Time) -> Price:
    """How far the story has moved the value by this time."""
    if time <= story.time:
        return 0
    jump = story.move * _JUMP_PERCENT // 100 if story.headline else 0
    drifted = min(max(time - story.time - _READING_TIME, 0), story.lasts)
    return jump + (story.move - jump) * drifted // story.lasts


def is_under_way(story: Story, start: Time, end: Time) -> bool:
    return story.time < end and start <= story.time + _READING_TIME + story.lasts
