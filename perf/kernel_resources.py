#!/usr/bin/env python3
"""Prints each device kernel's registers and spills, by compiling kernels/ of a GPU build again.

MHD's kernels have a table of their own. For the tiled sweep, it also prints the scratch memory and
the warps that a multiprocessor holds.
Exits with 1 if a kernel of the staged traversal spills.
"""

import argparse
import math
import re
import sys
from pathlib import Path
from typing import Iterator, NamedTuple

from machine_code import Unit, demangled, kernel_units
from strata_perf.errors import BadInput, RunFailed

STAGED = ("FindPrimitives", "Reconstruct", "SolveFaces", "Update")
TILED = "tiled::Sweep"
LEAST_WARPS = 8
# The coefficients of the hybrid gas's power series outnumber AMD's scalar registers. So many may go
# into lanes of one vector register, which costs no memory traffic.
SCALARS_OF_HYBRID = 16


class Kernel(NamedTuple):
    name: str
    registers: int
    spilled_bytes: int
    stack_bytes: int
    spilled_scalars: int  # AMD's scalar registers, which go into vector ones
    static_scratch: int
    team_size: int


class Multiprocessor(NamedTuple):
    """What limits the warps on one. Each has four partitions, with their own registers."""
    lanes: int  # of a warp
    registers: int  # of a lane of a partition
    register_step: int  # they are given out in multiples of this
    most_warps: int
    scratch: int
    reserved_scratch: int  # for each team

    def warps(self, registers: int, team_size: int, scratch: int) -> int:
        team = math.ceil(team_size / self.lanes)
        given = math.ceil(registers / self.register_step) * self.register_step
        by_registers = min(4 * (self.registers // given), self.most_warps) // team
        return team * min(by_registers, self.scratch // max(scratch + self.reserved_scratch, 1))


MULTIPROCESSORS = {"sm_80": Multiprocessor(32, 512, 8, 64, 164 * 1024, 1024),
                   "sm_90": Multiprocessor(32, 512, 8, 64, 228 * 1024, 1024),
                   "gfx908": Multiprocessor(64, 256, 4, 40, 64 * 1024, 0),
                   "gfx90a": Multiprocessor(64, 512, 8, 32, 64 * 1024, 0)}


def name_and_team(symbol: str) -> tuple[str, int]:
    """The functor or the launching function of Strata's that a kernel runs, and the most threads
    that its launch bounds allow a team; 0 if it has none."""
    text = demangled(symbol)
    found = re.search(r"strata::(?:(?:fused|staged|fallback)::)?(?!SpanLoop)((?:tiled::)?\w+)",
                      text)
    bounds = re.search(r"LaunchBounds<(\d+)", text)
    return found[1] if found else "", int(bounds[1]) if bounds else 0


def cuda_kernels(report: str) -> Iterator[Kernel]:
    for symbol, stack, spilled, registers, rest in re.findall(
            r"Compiling entry function '(\S+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores"
            r".*?Used (\d+) registers([^\n]*)", report, re.S):
        name, team = name_and_team(symbol)
        scratch = sum(map(int, re.findall(r"(\d+) bytes smem", rest)))
        yield Kernel(name, int(registers), int(spilled), int(stack), 0, scratch, team)


def hip_kernels(assembly: str) -> Iterator[Kernel]:
    for scratch, symbol, stack, scalars, registers, spilled in re.findall(
            r"\.group_segment_fixed_size: +(\d+).*?\n    \.name: +(\S+)"
            r"\s+\.private_segment_fixed_size: +(\d+).*?\.sgpr_spill_count: +(\d+)"
            r".*?\.vgpr_count: +(\d+)\s+\.vgpr_spill_count: +(\d+)", assembly, re.S):
        name, team = name_and_team(symbol)
        allowed = SCALARS_OF_HYBRID if "HybridGas" in symbol else 0
        yield Kernel(name, int(registers), 4 * int(spilled), int(stack),
                     max(int(scalars) - allowed, 0), int(scratch), team)


def kernels_of(unit: Unit) -> Iterator[Kernel]:
    if unit.is_hip:
        return hip_kernels(unit.amd_assembly(unit.architecture))
    return cuda_kernels(unit.ptxas_report())


def worst_by_name(kernels: list[Kernel]) -> list[Kernel]:
    names = sorted({kernel.name for kernel in kernels if kernel.name})
    return [Kernel._make(map(max, zip(*(kernel for kernel in kernels if kernel.name == name))))
            for name in names]


def judge_tiled(tiled: list[Kernel], architecture: str) -> tuple[str, list[str]]:
    """A sentence on the instances of the tiled sweep, and their faults."""
    worst, = worst_by_name(tiled)
    faults = [f"has {amount} {what}" for amount, what in (
        (worst.spilled_bytes, "spilled bytes"), (worst.stack_bytes, "bytes of stack"),
        (worst.spilled_scalars, "spilled scalar registers")) if amount]
    if architecture not in MULTIPROCESSORS or not worst.team_size:
        return "", [*faults, f"has no launch bounds, or the limits of {architecture} are unknown"]
    scratch = worst.static_scratch + 8 * (worst.team_size + 2)  # Kokkos adds this at a launch
    warps = MULTIPROCESSORS[architecture].warps(worst.registers, worst.team_size, scratch)
    if not architecture.startswith("sm_"):  # HIP's scratch is given at a launch, so is not seen
        return (f"A compute unit of {architecture} has registers for {warps} warps of {TILED}.",
                faults)
    if warps < LEAST_WARPS:
        faults.append(f"has fewer than {LEAST_WARPS} warps on a multiprocessor")
    return (f"A team of {TILED} has {worst.team_size} threads and {scratch} bytes of scratch. "
            f"A multiprocessor of {architecture} holds {warps} of its warps."), faults


def print_table(title: str, kernels: list[Kernel]) -> None:
    print(f"{title:32}{'registers':>10}{'spilled bytes':>15}{'stack bytes':>13}")
    for name, registers, spilled, stack, *_ in worst_by_name(kernels):
        print(f"{name:32}{registers:10}{spilled:15}{stack:13}")


def report(build: Path, check: bool) -> int:
    units = list(kernel_units(build))
    tables: dict[str, list[Kernel]] = {}
    for unit in units:
        title = "kernel of MHD" if unit.source.endswith("mhd/system.cpp") else "kernel"
        for kernel in kernels_of(unit):
            tables.setdefault(title, []).append(kernel)
    faults: list[str] = []
    for title, kernels in sorted(tables.items()):
        print_table(title, kernels)
        if tiled := [kernel for kernel in kernels if kernel.name == TILED]:
            sentence, found = judge_tiled(tiled, units[0].architecture)
            print(sentence, *(f"{TILED} {fault}." for fault in found), sep="\n")
            faults += found
    worst = worst_by_name([kernel for kernels in tables.values() for kernel in kernels])
    if not any(kernel.name == TILED for kernel in worst):
        faults.append("is not in this build")
        print(f"{TILED} {faults[-1]}.")
    clean = [k for k in worst if k.name in STAGED and not k.spilled_bytes + k.stack_bytes]
    return 1 if len(clean) < len(STAGED) or (check and faults) else 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="such as build/cuda or build/hip")
    parser.add_argument("--check", action="store_true",
                        help="also exit with 1 if the tiled sweep spills or has a stack, or an "
                             f"NVIDIA multiprocessor holds fewer than {LEAST_WARPS} of its warps")
    options = parser.parse_args()
    try:
        return report(options.build, options.check)
    except (BadInput, RunFailed) as error:
        print(f"kernel_resources: error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
