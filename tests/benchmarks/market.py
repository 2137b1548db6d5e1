"""What it costs to generate the simulated market's commands, against applying them.

python -m tests.benchmarks.market [PRESET]
"""

import sys
from time import thread_time as now

from floorsim.model.exchange import Exchange
from floorsim.model.market.simulated import SimulatedMarket


def main(preset="whole-day"):
    market = SimulatedMarket(preset, 1)
    exchange, generating, applying = Exchange(market.setup()), 0.0, 0.0
    start = now()
    while (command := market.next_command(exchange)) is not None:
        generated = now()
        exchange.apply(command)
        generating += generated - start
        start = now()
        applying += start - generated
    print(f"{preset}: {exchange.count:,} commands, generated in {generating:.1f} s and applied in {applying:.1f} s")
    print(f"generating costs {generating / applying:.2f} times as much as applying")


if __name__ == "__main__":
    main(*sys.argv[1:])
