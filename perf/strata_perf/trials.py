"""The runs of an acceptance test. Each keeps its log, and no run's end stops the others."""
import re
import shlex
from enum import Enum
from pathlib import Path
from typing import NamedTuple, Optional, Sequence

from .errors import BadInput
from .reports import Json, flaw_of, read_json, write_text
from .running import TIMED_OUT, Layout, complaint, execute

# Strata's own refusals, then the words of Kokkos, CUDA, HIP and C++.
OUT_OF_MEMORY = re.compile(
    r"strata: error: .*\bGiB\b|failed to allocate|out of (device )?memory|std::bad_alloc", re.I)


class Status(Enum):
    PASS = "pass"
    FAIL = "FAIL"
    ABSENT = "not in this build"
    LEFT_OUT = "left out of this build"
    UNUSABLE = "unusable here"
    NOT_CHECKED = "not checked"
    TOO_LARGE = "too large"
    TOO_SLOW = "too slow"


class Result(NamedTuple):
    status: Status
    remark: str = ""
    report: Optional[Json] = None  # of a run that ended in good order
    log: str = ""  # its path within the results

    def judged(self, status: Status, remark: str) -> "Result":
        return self._replace(status=status, remark=remark)


class Trials(NamedTuple):
    program: Path
    out: Path
    layout: Layout  # of the runs on several ranks
    timeout: float

    def launch(self, name: str, command: Sequence[object], ranks: int = 1,
               patience: float = 1) -> tuple[int, str]:
        """Runs any command through the launcher, for at most `patience` times the timeout."""
        layout = self.layout._replace(ranks=ranks)
        words = [*layout.prefix(), *map(str, command)]
        try:
            status, output = execute(words, layout.environment(), patience * self.timeout)
        except BadInput as error:
            status, output = 127, f"{error}\n"
        write_text(self.out / "runs" / f"{name}.log",
                   f"$ {shlex.join(words)}\n{output}\nexit status {status}\n")
        return status, output

    def run(self, name: str, words: Sequence[str], ranks: int = 1, patience: float = 1,
            **execution: str) -> Result:
        """Runs a command of Strata's with these `execution` keys. It passes if it ends well, and
        ran as it was asked to."""
        path = self.out / "runs" / f"{name}.json"
        keys = [f"execution.{key}={value}" for key, value in execution.items()]
        status, output = self.launch(name, [self.program, *words, *keys, "--report", path], ranks,
                                     patience)
        failed = Result(Status.FAIL, f"status {status}: {complaint(output)}",
                        log=f"runs/{name}.log")
        if status == TIMED_OUT:
            return failed.judged(Status.TOO_SLOW, f"it hung, or {complaint(output)}")
        if status != 0 and re.search(r"execution\.kernels = .*must be one of", output):
            return failed.judged(Status.ABSENT, complaint(output))
        if status != 0 and OUT_OF_MEMORY.search(output):
            return failed.judged(Status.TOO_LARGE, complaint(output))
        try:
            report = read_json(path)
        except BadInput:
            return failed
        if report["status"] != "pass":
            return failed.judged(Status.FAIL, flaw_of(report))
        if status != 0:
            return failed
        for key, value in [("ranks", ranks), *execution.items()]:
            if value not in ("auto", report["machine"][key]):
                return failed.judged(Status.FAIL, f"it ran with {key} = {report['machine'][key]}")
        return Result(Status.PASS, "", report, failed.log)
