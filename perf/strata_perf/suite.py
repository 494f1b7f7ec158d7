"""The command `suite`: one benchmark for each kind of work that Strata does, as one table."""
import argparse
import tempfile
from pathlib import Path
from statistics import median_low
from typing import NamedTuple, Optional

from .arguments import Commands, count
from .errors import BadInput, RunFailed
from .page import Page
from .reports import Json, require_writable, write_json, write_text
from .running import LAUNCHER_HELP, Layout, find_program, run_case
from .tables import Column, Table, Value, one_line


class Benchmark(NamedTuple):
    name: str
    case: str
    side: int  # level 0's cells along each axis, at the default size
    steps: int

    def words(self, size: int) -> list[str]:
        side = self.side * size // DEFAULT_SIZE
        return [self.case, f"mesh.cells=[{side},{side},{side}]", f"time.max_steps={self.steps}"]


DEFAULT_SIZE = 96
SIZE_STEP = 24  # so that every side is a multiple of 4
# People compare these figures across releases, so a changed benchmark needs a new name.
SUITE = (Benchmark("hydrodynamics", "scaling_sod", 96, 21),
         Benchmark("levels", "scaling_levels", 48, 6),
         Benchmark("adaptive", "sedov_adaptive", 32, 61),
         Benchmark("mhd", "scaling_mhd", 96, 11),
         Benchmark("gravity", "scaling_gravity", 96, 11))


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("suite", help="run the standard benchmarks, and print one table")
    parser.set_defaults(run=run_suite)
    parser.add_argument("build", nargs="?", help="the program, its build or its installation")
    parser.add_argument("--size", type=count, default=DEFAULT_SIZE,
                        help="cells along each side of the uniform meshes, a multiple of "
                             f"{SIZE_STEP}; the others grow in proportion ({DEFAULT_SIZE})")
    parser.add_argument("--repeats", type=count, default=3, help="runs of each, in turn (3)")
    parser.add_argument("--ranks", type=count, default=1)
    parser.add_argument("--threads", type=count, default=1)
    parser.add_argument("--launcher", help=LAUNCHER_HELP)
    parser.add_argument("--out", type=Path, metavar="DIR",
                        help="also save the table, and each benchmark's median report")


class Runs(NamedTuple):
    reports: list[Json]
    failures: list[str]

    def flaw(self) -> str:
        if len({report["checksum"] for report in self.reports}) > 1:
            return "its runs gave different checksums"
        return self.failures[0] if self.failures else ""

    def rates(self) -> list[float]:
        return [report["cell_updates_per_second"] for report in self.reports]

    def median(self) -> Json:
        return self.reports[self.rates().index(median_low(self.rates()))]


def run_in_turn(program: Path, layout: Layout, size: int, repeats: int,
                out: Optional[Path]) -> dict[Benchmark, Runs]:
    """A benchmark that fails, or that the build lacks, does not stop the others."""
    results = {benchmark: Runs([], []) for benchmark in SUITE}
    # Every node must see the report's directory.
    with tempfile.TemporaryDirectory(dir=out or (Path() if layout.prefix() else None)) as scratch:
        for _ in range(repeats):
            for benchmark, runs in results.items():
                try:
                    if not runs.failures:
                        runs.reports.append(run_case(program, benchmark.words(size), layout,
                                                     Path(scratch, "report.json").absolute()))
                except (BadInput, RunFailed) as error:
                    runs.failures.append(str(error).removeprefix(f"{program}: "))
    return results


def row_of(benchmark: Benchmark, runs: Runs) -> list[Value]:
    if runs.flaw():
        return [benchmark.name, *[None] * 5, f"failed: {runs.flaw()}"]
    report = runs.median()
    rate = report["cell_updates_per_second"]
    spread = (max(runs.rates()) - min(runs.rates())) / rate if len(runs.reports) > 1 else None
    return [benchmark.name, len(report["levels"]),
            sum(level["leaves"] for level in report["levels"]), rate, spread, report["checksum"],
            "pass"]


def describe(report: Json, size: int) -> str:
    machine, build = report["machine"], report["build"]
    crowded = ", oversubscribed" if machine.get("oversubscribed") else ""
    return one_line(f"Size {size}, on {machine['ranks']} x {machine['threads']} ranks x threads"
                    f"{crowded}: {build['backend']}, {machine['kernels']} kernels, "
                    f"revision {build['revision']}.")


def run_suite(options: argparse.Namespace) -> int:
    if options.size % SIZE_STEP:
        raise BadInput(f"--size must be a multiple of {SIZE_STEP}")
    program = find_program(options.build)
    layout = Layout(options.ranks, options.threads,
                    options.launcher or ("mpirun" if options.ranks > 1 else "none"))
    if options.out:
        options.out.mkdir(parents=True, exist_ok=True)
        require_writable(options.out / "suite.csv")
    results = run_in_turn(program, layout, options.size, options.repeats, options.out)
    good = {benchmark: runs.median() for benchmark, runs in results.items() if not runs.flaw()}
    table = Table([Column("benchmark"), Column("levels", "d"), Column("leaves", ",d"),
                   Column("updates a second", ".3e"), Column("spread", ".1%"), Column("checksum"),
                   Column("result")], [row_of(*result) for result in results.items()])
    caption = describe(next(iter(good.values())), options.size) if good else "No run passed."
    print(caption, table.as_text(), sep="\n", end="")
    if options.out:
        page = Page("Strata's standard suite")
        page.paragraph(caption)
        page.table(table)
        write_text(options.out / "suite.html", page.as_html())
        write_text(options.out / "suite.csv", table.as_csv())
        for benchmark in SUITE:
            path = options.out / f"{benchmark.name}.json"
            path.unlink(missing_ok=True)
            if benchmark in good:
                write_json(path, good[benchmark])
    return 0 if len(good) == len(SUITE) else 1
