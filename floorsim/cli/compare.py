"""`floorsim compare`: one scenario under every rulebook."""

import argparse
from collections.abc import Iterator

from floorsim.model.clock import format_time
from floorsim.model.events import Rejected, Trade
from floorsim.model.prices import Lot, Price, format_price
from floorsim.model.scenario import COMMAND_TYPES, print_command, read_scenario
from floorsim.model.scenario.explain import cite, explain, explain_reason, headline
from floorsim.model.session import finish
from floorsim.model.session.compare import Comparison, Difference, compare_rulebooks
from floorsim.model.session.outcome import OrderOutcome, OrderThere, Scene
from floorsim.model.session.storage import load_scenario


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="floorsim compare",
        description="Play a file under each rulebook, and print the first difference and the rule behind it.",
        epilog="It exits with 0 whether or not they differ, and with 2 if the file cannot be read.",
    )
    parser.add_argument("file", metavar="FILE", help="a .floor scenario")
    scenario = read_scenario(parser.parse_args(arguments).file)
    session = finish(load_scenario(scenario)).session
    finish(session.catch_up(len(session.entries), 0))
    comparison = finish(compare_rulebooks(session))
    if comparison.first is None:
        print(f"{scenario.name}: the rulebooks agree. Every quote, trade and order's price is the same under each.")
        return 0
    numbers = [number for number, item in scenario.numbered() if type(item) in COMMAND_TYPES]
    index = comparison.first.index_in_session
    time = format_time(next(iter(comparison.first.scenes.values())).time)
    print(f"{scenario.name}:{numbers[index]}: the rulebooks first differ here, at {time}")
    print(f"    {print_command(session.entries[index].command)}")
    print(*_difference(comparison.first), *_endings(comparison), sep="\n")
    return 0


def _difference(first: Difference) -> Iterator[str]:
    scenes = first.scenes.values()
    ids = dict.fromkeys(id for scene in scenes for id in scene.orders)
    differing = [id for id in ids if len({_standing(scene.orders.get(id)) for scene in scenes}) > 1]
    for year, scene in first.scenes.items():
        bid, offer = (_price(lot.price if lot else None) for lot in scene.nbbo)
        yield f"\n{year}  NBBO {bid} × {offer}"
        yield from (f"      {line}" for line in _scene(scene, differing))
    if first.rule:
        yield "\nThe rule behind it"
        yield from (f"{year}  {text} ({cite(citation)})" for year, (text, citation) in first.rule.items())


def _scene(scene: Scene, ids: list[str]) -> Iterator[str]:
    for event in scene.events:
        if isinstance(event, Rejected):
            yield f"{explain(event)} ({cite(event.reason.citation)})"
        elif isinstance(event, Trade):
            yield headline(event)
    for id in ids:
        if there := scene.orders.get(id):
            yield f"{id} {_standing(there)}."
            yield from (f"  {explain_reason(reason)} ({cite(reason.citation)})" for reason in there.reasons)


def _standing(there: OrderThere | None) -> str:
    if there is None:
        return ""
    order = there.order
    traded = f"{'bought' if order.side > 0 else 'sold'} {', '.join(map(_lot, there.fills))} and " if there.fills else ""
    return traded + (f"is {order.status}" if order.price is None else f"stands at {format_price(order.price)}")


def _endings(comparison: Comparison) -> Iterator[str]:
    outcomes = comparison.outcomes.values()
    ids = dict.fromkeys(id for outcome in outcomes for id in outcome.orders)
    rows = [[id, *(_ending(outcome.orders.get(id)) for outcome in outcomes)] for id in ids]
    if rows := [row for row in rows if len(set(row[1:])) > 1]:
        rows.insert(0, ["At the end", *map(str, comparison.outcomes)])
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        yield ""
        yield from ("   ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _ending(outcome: OrderOutcome | None) -> str:
    if outcome is None:
        return "rejected"
    order, average = outcome.order, outcome.average_price
    filled = f"filled {_lot(Lot(order.filled, round(average, -2)))}" if average else "no fills"
    return filled if order.price is None else f"{filled}; stands at {format_price(order.price)}"


def _lot(lot: Lot) -> str:
    return f"{lot.size:,} at {format_price(lot.price)}"


def _price(price: Price | None) -> str:
    return "none" if price is None else format_price(price)
