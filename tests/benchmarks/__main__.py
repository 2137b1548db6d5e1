"""`python -m tests.benchmarks [NAME…]` prints each ratio, measured side by side in this run."""

import sys
from importlib import import_module

BENCHMARKS = ("matching", "pegs", "seeking", "importing", "frames")

for name in sys.argv[1:] or BENCHMARKS:
    for what, ratio, target in import_module(f"tests.benchmarks.{name}").measure():
        print(f"{what:<78} {ratio:8.3g}×  {target}", flush=True)
