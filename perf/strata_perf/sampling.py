"""The costs that a regression check compares, from a program or from a file."""
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Optional

from .errors import BadInput, RunFailed
from .reports import (Json, check_report, flaw_of, input_difference, read_json, step_regions,
                      timed_updates)
from .running import Layout, complaint, execute, run_case

BASELINE_FORMAT = 1
SECONDS_IN = {"ns": 1e-9, "us": 1e-6, "ms": 1e-3, "s": 1.0}


class Job(NamedTuple):
    """A case, or else the benchmarks that match a filter."""
    words: list[str]
    benchmarks: Optional[str]
    ranks: int
    threads: int
    instructions: bool


@dataclass
class Samples:
    """By name, the cost of each round: a cell update's seconds or instructions, or a benchmark's
    seconds. Regions are in the same unit."""
    costs: dict[str, list[float]] = field(default_factory=dict)
    regions: dict[str, list[float]] = field(default_factory=dict)
    report: Optional[Json] = None  # of the last round, for a case
    unit: str = "seconds"

    def add_report(self, report: Json) -> None:
        self.report = report
        self.costs.setdefault("case", []).append(1 / report["cell_updates_per_second"])
        for name, seconds in step_regions(report).items():
            self.regions.setdefault(name, []).append(seconds / timed_updates(report))

    def add_benchmarks(self, output: Json, source: object) -> None:
        try:
            for run in output["benchmarks"]:
                if run.get("error_occurred"):
                    raise RunFailed(f"{source}: {run['name']}: {run.get('error_message')}")
                if run.get("run_type", "iteration") == "iteration":
                    self.costs.setdefault(run["name"], []).append(
                        run["real_time"] * SECONDS_IN[run["time_unit"]])
        except (KeyError, TypeError, AttributeError) as error:
            raise BadInput(f"{source} is not Google Benchmark's output: {error}") from None


def read_samples(path: Path) -> tuple[Samples, Optional[Job]]:
    """From a baseline, which also says what to run, from a report, or from Google Benchmark."""
    content = read_json(path)
    samples, job = Samples(), None
    if "benchmarks" in content:
        samples.add_benchmarks(content, path)
    elif content.get("kind") == "strata baseline":
        if content.get("format") != BASELINE_FORMAT:
            raise BadInput(f"{path} is not a baseline that this strata-perf can read")
        try:
            samples, job = Samples(**content["samples"]), Job(**content["job"])
        except (KeyError, TypeError) as error:
            raise BadInput(f"{path} is damaged: {error}") from None
    elif flaw_of(check_report(content, path)):
        raise BadInput(f"{path}: {flaw_of(content)}")
    else:
        samples.add_report(content)
    if not samples.costs or not all(
            costs and all(isinstance(cost, (int, float)) and cost > 0 for cost in costs)
            for costs in samples.costs.values()):
        raise BadInput(f"{path} holds no positive timings")
    return samples, job


def count_instructions(program: Path, words: list[str], scratch: Path) -> tuple[int, Json]:
    counts = scratch / "cachegrind.out"
    wrapper = ["valgrind", "--tool=cachegrind", "--cache-sim=no", f"--cachegrind-out-file={counts}",
               f"--log-file={scratch / 'valgrind.log'}"]
    try:
        report = run_case(program, words, Layout(1, 1, "none"), scratch / "report.json", wrapper)
    except RunFailed as error:
        raise RunFailed(f"{error}\nValgrind cannot run AVX-512 or GPU code: "
                        "build with CXXFLAGS=-march=x86-64-v3") from None
    total = re.search(r"^summary: (\d+)", counts.read_text(errors="replace"), re.M)
    if not total:
        raise RunFailed("valgrind gave no count")
    return int(total[1]), report


def take_sample(samples: Samples, program: Path, job: Job, launcher: Optional[str],
                scratch: Path) -> None:
    if job.benchmarks is not None:
        results = scratch / "benchmarks.json"
        results.unlink(missing_ok=True)
        status, output = execute([program, f"--benchmark_filter={job.benchmarks}",
                                  "--benchmark_min_time=0.1", f"--benchmark_out={results}"],
                                 {"OMP_NUM_THREADS": str(job.threads)})
        if status != 0:
            raise RunFailed(f"{program} ended with status {status}: {complaint(output)}")
        if not results.exists() or results.stat().st_size == 0:
            raise BadInput(f"{program}: {complaint(output)}")
        samples.add_benchmarks(read_json(results), program)
    elif job.instructions:
        # Taking away a run of one step removes the set-up, and the closing checks that both make.
        whole, report = count_instructions(program, job.words, scratch)
        start, short = count_instructions(program, [*job.words, "time.max_steps=1"], scratch)
        if report["steps"] < 2:
            raise BadInput("counting instructions needs a case of at least two steps")
        samples.costs["case"] = [(whole - start) / (report["cell_updates"] - short["cell_updates"])]
        samples.report, samples.unit = report, "instructions"
    else:
        layout = Layout(job.ranks, job.threads, launcher or ("mpirun" if job.ranks > 1 else "none"))
        samples.add_report(run_case(program, job.words, layout, scratch / "report.json"))


def require_comparable(base: Samples, candidate: Samples) -> None:
    if base.unit != candidate.unit or (base.report is None) != (candidate.report is None):
        raise BadInput("the two sides measure different things")
    if not base.costs.keys() & candidate.costs.keys():
        raise BadInput("the two sides have no benchmark in common")
    if base.report is None or candidate.report is None:
        return
    difference = input_difference(base.report, candidate.report, ("output.", "time.wall"))
    for key in ("ranks", "threads"):
        ours, theirs = base.report["machine"][key], candidate.report["machine"][key]
        difference = difference or (f"{key} are {ours} and {theirs}" if ours != theirs else "")
    if difference:
        raise BadInput(f"the two sides ran different inputs: {difference}")
