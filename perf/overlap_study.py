#!/usr/bin/env python3
"""Measures how much of an added latency the overlap of messages and work hides, on two ranks.

Usage: perf/overlap_study.py build/release [ROUNDS [KEY=VALUE ...]]
Each round runs blocking and overlapped, without and with the latency, in turn. The latency is
chosen to slow the blocking run by 30%.
"""

import sys
from pathlib import Path
from statistics import median
from typing import NamedTuple

from slow_runs import RANKS, run_on_slow_network

CASE = Path(__file__).with_name("off_centre_levels.toml")
SLOWDOWN = 0.3


class Timing(NamedTuple):
    seconds: float
    waits: dict[str, float]  # by kind, the mean over the ranks
    messages: dict[str, int]


def run(build: Path, overlap: bool, latency: float, overrides: list[str]) -> Timing:
    report = run_on_slow_network(build, [CASE, f"execution.overlap={overlap}", *overrides], latency)
    waits: dict[str, float] = {}
    messages: dict[str, int] = {}
    for traffic in report["communication"]:
        kind = traffic["kind"]
        waits[kind] = waits.get(kind, 0) + traffic["wait_seconds"]["mean"]
        messages[kind] = messages.get(kind, 0) + traffic["messages"]
    return Timing(report["timed_seconds"], waits, messages)


def main() -> int:
    if len(sys.argv) < 2 or not all(word.isdigit() for word in sys.argv[2:3]):
        print(__doc__, file=sys.stderr)
        return 2
    build, overrides = Path(sys.argv[1]).resolve(), sys.argv[3:]
    rounds = max(int(sys.argv[2]), 1) if len(sys.argv) > 2 else 7
    trials = [run(build, False, 0, overrides) for _ in range(3)]
    waits_a_rank = sum(trials[0].messages.values()) / RANKS
    latency = SLOWDOWN * median(trial.seconds for trial in trials) / waits_a_rank
    runs = [[run(build, overlap, added, overrides) for overlap in (False, True)
             for added in (0, latency)] for _ in range(rounds)]

    print(f"latency {1e3 * latency:.2f} ms; medians of {rounds} rounds")
    print(f"{'':14}{'messages':>9}{'added, blocking':>17}{'added, overlap':>16}{'hidden':>8}")
    for kind in [*trials[0].waits, "whole run"]:
        seconds = [[timing.waits.get(kind, timing.seconds) for timing in row] for row in runs]
        blocking = median(row[1] - row[0] for row in seconds)
        overlapped = median(row[3] - row[2] for row in seconds)
        hidden = f"{1 - overlapped / blocking:.0%}" if blocking != 0 else "no wait"
        print(f"{kind:14}{trials[0].messages.get(kind, ''):>9}{blocking:15.3f} s"
              f"{overlapped:14.3f} s{hidden:>8}")
    print(f"the latency slows the blocking run by "
          f"{median(row[1].seconds / row[0].seconds for row in runs) - 1:.1%}")
    print(f"with no latency, overlap costs "
          f"{median(row[2].seconds / row[0].seconds for row in runs) - 1:.1%}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
