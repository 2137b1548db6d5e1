"""`floorsim.Session.apply`, a line at a time against the same lines in one call."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import floorsim
from tests.benchmarks.timing import best_times

LINES = [
    line
    for number in range(1_000)
    for line in (
        f"order b{number} buy 300@19.{50 + number % 40}",
        f"away ARCA bid 400@19.{50 + number % 45}",
        f"order s{number} sell 100@market" if number % 4 else f"cancel b{number}",
    )
]


def _simulated():
    session = floorsim.Session.simulated()
    session.play("10:05")
    return session


def _contestant(start, texts):
    session = start()
    return lambda: [session.apply(text) for text in texts]


def _ratio(start):
    singly, together = best_times(*(partial(_contestant, start, texts) for texts in (LINES, ["\n".join(LINES)])))
    return singly / together


def measure() -> list[tuple[str, float, str]]:
    with TemporaryDirectory() as folder:
        starts = {"an empty market": floorsim.Session, "a simulated market": _simulated}
        for count in (1_000, 280_000):
            (path := Path(folder, f"{count}.floor")).write_text("away BATS bid 100@19.00\n" * count)
            starts[f"before a file's {count:,} commands"] = partial(floorsim.Session.open, path)
        return [
            (f"apply a line at a time, against a batch: {what}", _ratio(start), "at most 3")
            for what, start in starts.items()
        ]
