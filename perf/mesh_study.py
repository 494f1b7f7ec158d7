#!/usr/bin/env python3
"""Measures what refined and adaptive meshes cost beside uniform ones, and what a second core gives.

Usage: perf/mesh_study.py build/release [ROUNDS [meshes|cores]]
Each round makes all the runs of a part in turn, and each figure is a median over the rounds.
"""

import os
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from typing import Callable, Sequence

from strata_perf.errors import BadInput, RunFailed
from strata_perf.reports import Json
from strata_perf.running import Layout, find_program, local_cores, run_case

PULSE = Path(__file__).with_name("square_pulse.toml")
RADII = "mesh.radii=[0.25,0.125,0.0625,0.03125]"
CASES: dict[str, list[object]] = {
    "uniform": ["sedov", "mesh.cells=[128,128,128]", "time.max_steps=6"],
    "refined": ["sedov", "mesh.cells=[64,64,64]", RADII, "time.max_steps=4"],
    "adaptive blast": ["sedov_adaptive", "time.max_steps=80"],
    "uniform implosion": ["implosion", "time.max_steps=100"],
    "adaptive implosion": ["implosion_adaptive", "time.end=0.1"],
    "uniform pulse": [PULSE, "mesh.cells=[1024]", "time.warmup_steps=0"],
    "adaptive pulse": [PULSE, "adapt.max_level=6", "time.warmup_steps=0"],
}
RATE = "cell_updates_per_second"
ONE_CORE = Layout(1, 1, "none")

Figures = dict[str, float]


def run(build: Path, words: Sequence[object], layout: Layout = ONE_CORE,
        wrapper: Sequence[str] = ()) -> Json:
    with tempfile.TemporaryDirectory() as scratch:
        return run_case(find_program(str(build)), words, layout, Path(scratch, "report.json"),
                        wrapper)


def compare_meshes(build: Path) -> Figures:
    reports = {name: run(build, words) for name, words in CASES.items()}
    figures = {f"{name}, millions of updates a second": report[RATE] / 1e6
               for name, report in reports.items() if "pulse" not in name}
    for name, other in (("refined", "uniform"), ("adaptive blast", "uniform"),
                        ("adaptive implosion", "uniform implosion")):
        figures[f"{name} over {other}, in rate"] = reports[name][RATE] / reports[other][RATE]
    figures["adaptive pulse over uniform pulse, in time"] = (
        reports["adaptive pulse"]["timed_seconds"] / reports["uniform pulse"]["timed_seconds"])
    return figures


def rate_of_pair(build: Path, words: Sequence[object], wrapper: Sequence[str] = ()) -> float:
    """The summed rates of two one-core runs that start together."""
    def on_core(cpu: int) -> float:
        return float(run(build, words, wrapper=["taskset", "-c", str(cpu), *wrapper])[RATE])

    with ThreadPoolExecutor(2) as pool:
        return sum(pool.map(on_core, sorted(os.sched_getaffinity(0))[:2]))


def rate_in_lock_step(build: Path, words: Sequence[object]) -> float:
    tool = build / "perf" / "libstrata_lock_step.so"
    if not tool.exists():
        raise BadInput(f"there is no {tool}; `ci/build release all` makes it")
    with tempfile.TemporaryDirectory() as scratch:
        shared = Path(scratch, "arrivals")
        shared.write_bytes(bytes(8))
        return rate_of_pair(build, words, ["env", f"STRATA_LOCK_STEP={shared}",
                                           f"KOKKOS_PROFILE_LIBRARY={tool}"])


def compare_cores(build: Path) -> Figures:
    if local_cores() < 2:
        raise BadInput("this part needs two cores")
    figures = {}
    for name in ("uniform", "refined"):
        words = CASES[name]
        threads = run(build, words, Layout(1, 2, "mpirun"))[RATE]
        apart = rate_of_pair(build, words)
        ranks = run(build, words, Layout(2, 1, "mpirun"))[RATE]
        locked = rate_in_lock_step(build, words)
        figures[f"{name}, two threads over two runs apart"] = threads / apart
        figures[f"{name}, two ranks over two runs apart"] = ranks / apart
        figures[f"{name}, two runs in lock step over two runs apart"] = locked / apart
        figures[f"{name}, two ranks less lock step"] = (ranks - locked) / apart
    return figures


PARTS: dict[str, Callable[[Path], Figures]] = {"meshes": compare_meshes, "cores": compare_cores}


def main() -> int:
    words = sys.argv[1:]
    if (not 1 <= len(words) <= 3 or not all(word.isdigit() for word in words[1:2])
            or not all(word in PARTS for word in words[2:])):
        print(__doc__, file=sys.stderr)
        return 2
    rounds = max(int(words[1]), 1) if len(words) > 1 else 7
    print(f"{f'medians of {rounds} rounds':56}{'median':>8}{'least':>8}{'most':>8}")
    for part in words[2:] or PARTS:
        try:
            rows = [PARTS[part](Path(words[0]).resolve()) for _ in range(rounds)]
        except (BadInput, RunFailed) as error:
            print(f"mesh_study.py: error: {error}", file=sys.stderr)
            return 2 if isinstance(error, BadInput) else 1
        for name in rows[0]:
            values = [row[name] for row in rows]
            print(f"{name:56}{median(values):8.3f}{min(values):8.3f}{max(values):8.3f}", flush=True)
    return 0


if __name__ == "__main__":
    sys.exit(main())
