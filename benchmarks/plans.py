"""How near the planner's times come, on random specs that its constants were not fitted to."""

from __future__ import annotations

import argparse
import itertools
from collections import defaultdict

from benchmarks.drawn import BUDGET, MOST_SECONDS, Trial, parsed, ramps
from benchmarks.harness import table, verdict
from benchmarks.searches import ERRORS, errors
from lexengine.base import host
from lexengine.library.warmup import warm_up
from lexengine.search.planner import plan

SEED = 2  # the fit has another


def _judged(ramp: list[Trial], threads: int) -> tuple[float, float]:
    """The planned and the true time of a ramp's last run. One that was cut short counts if it is
    sure to be a miss. Otherwise nothing is known of it, and the run before stands in."""
    trial = ramp[-1]
    planned = plan(parsed(trial.document), BUDGET, threads).seconds
    if trial.log_size is None and 5 * planned > MOST_SECONDS and ramp[:-1]:
        return _judged(ramp[:-1], threads)
    return planned, trial.seconds


def main(quick: bool, threads: int | None = None, seed: int = SEED) -> None:
    warm_up()
    threads, kinds = threads or host.cores(), defaultdict(list)
    for ramp in itertools.islice(ramps(seed, threads), 3 if quick else 200):
        kinds[ramp[-1].kind].append(_judged(ramp, threads))
    every = [pair for pairs in kinds.values() for pair in pairs]
    lines = [errors(kind, pairs) for kind, pairs in [*sorted(kinds.items()), ("all", every)]]
    table("Planned times of specs that were not fitted", ERRORS, lines)
    share = sum(true / 5 <= planned <= 5 * true for planned, true in every) / len(every)
    print(f"\n{share:.0%} are within 5×. The target is 95%: {verdict(share >= 0.95)}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a few specs, to see that it runs")
    parser.add_argument("--threads", type=int, help="with 1, the processor's time is measured")
    parser.add_argument("--seed", type=int, default=SEED)
    options = parser.parse_args()
    main(options.quick, options.threads, options.seed)
