"""Runs the benchmarks, and prints their tables as Markdown. Let nothing else run meanwhile."""

from __future__ import annotations

import argparse
from importlib import import_module

from benchmarks.searches import report_plans

NAMES = (
    "headlines", "rings", "binary", "low_rates", "plans", "bandwidth", "analysis", "distances",
    "hunts", "barcodes", "reading", "start", "queries", "history", "load", "jobs",
    "batches", "hunt_workers", "soak",
)  # fmt: skip

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("names", nargs="*", metavar="NAME", help=f"of {', '.join(NAMES)}; or all")
parser.add_argument("--quick", action="store_true", help="small cases, to see that it runs")
options = parser.parse_args()
if unknown := [name for name in options.names if name not in NAMES]:
    parser.error(f"there is no benchmark {unknown[0]!r}; choose from {', '.join(NAMES)}")
for name in options.names or NAMES:
    print(f"\n## {name.title()}", flush=True)
    import_module(f"benchmarks.{name}").main(options.quick)
report_plans()
