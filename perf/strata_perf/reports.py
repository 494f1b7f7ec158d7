"""Reading Strata's reports, and telling whether two are of the same job."""
import json
import math
import os
import re
import sys
from pathlib import Path
from typing import Any, Iterator, Optional

from .errors import BadInput

Json = dict[str, Any]
REPORT_FORMAT = 1
NOT_IN_A_STEP = ("setup", "initial_state", "output")
# What a revision ran before it had these keys.
IMPLIED_INPUT = {"hydro.equations": "euler", "hydro.tracers": [],
                 "hydro.well_balanced": False, "mesh.patch": [], "adapt.curvature": 0,
                 "eos.kind": "ideal"}


def read_json(path: Path) -> Json:
    try:
        content = json.loads(path.read_bytes())  # from bytes, it copes with a mark and UTF-16
    except OSError as error:
        raise BadInput(f"cannot read {path}: {error.strerror}") from None
    except ValueError as error:
        raise BadInput(f"{path} is not JSON: {error}") from None
    if not isinstance(content, dict):
        raise BadInput(f"{path} is not a file of Strata's")
    return content


def write_text(path: Path, text: str) -> None:
    """The file appears whole or not at all. A device or an open stream, such as /dev/stdout, is
    appended to, since it may lead to a file that holds more."""
    data = text.encode(errors="surrogateescape")
    is_stream = re.fullmatch(r"/dev/std(out|err)|/(dev|proc/\w+)/fd/\d+", os.path.abspath(path))
    if is_stream or (path.exists() and not path.is_file()):
        sys.stdout.flush()
        with path.open("ab") as stream:
            stream.write(data)
        return
    path = path.resolve()
    partial = path.with_name(path.name + ".partial")
    partial.write_bytes(data)
    os.replace(partial, path)


def write_json(path: Path, content: Json) -> None:
    write_text(path, json.dumps(content, indent=2) + "\n")


def require_writable(*paths: Optional[Path]) -> None:
    """Refuses, before any run, the results that could not be saved. None is no result."""
    for path in paths:
        if path is None:
            continue
        if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
            raise BadInput(f"cannot write {path}")


def check_report(report: Json, source: object) -> Json:
    kinds = {"format": int, "status": str, "checksum": str, "levels": list, "timers": dict,
             "timed_steps": int, "timed_seconds": (int, float), "input": dict, "build": dict,
             "machine": dict, "cell_updates_per_second": (int, float)}
    if isinstance(report.get("format"), int) and report["format"] > REPORT_FORMAT:
        raise BadInput(f"{source} has format {report['format']}: use a newer strata-perf")
    for key, kind in kinds.items():
        if not isinstance(report.get(key), kind):  # type: ignore[arg-type]
            raise BadInput(f"{source} is not the report of a run: it has no proper {key!r}")
    return report


def read_report(path: Path) -> Json:
    return check_report(read_json(path), path)


def flaw_of(report: Json) -> str:
    """Why a run's rate may not be quoted; empty if it may."""
    if report["status"] != "pass":
        failed = [c["name"] for c in report.get("checks", []) if c["verdict"] == "fail"]
        return str(report.get("breakdown") or "it failed its checks: " + ", ".join(failed))
    if "stopped_by" in report:
        return f"it was stopped early by {report['stopped_by']}"
    if not 0 < report["cell_updates_per_second"] < math.inf:
        return "it took no step"
    return ""


def step_regions(report: Json) -> dict[str, float]:
    """The mean over the ranks of the seconds in each part of the timed steps."""
    return {name: spread["mean"] for name, spread in report["timers"].items()
            if name not in NOT_IN_A_STEP}


def timed_updates(report: Json) -> float:
    return float(report["cell_updates_per_second"] * report["timed_seconds"])


def _flattened(tree: Json, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in tree.items():
        if isinstance(value, dict):
            yield from _flattened(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def input_difference(a: Json, b: Json, ignored: tuple[str, ...]) -> str:
    """Names a key in which two reports' inputs differ; empty if there is none.

    Revisions may know different keys. Between two, a key that only one has counts only if it is
    known to be optional, or if its earlier value is known.
    """
    ours, theirs = ({**IMPLIED_INPUT, **dict(_flattened(side["input"]))} for side in (a, b))
    optional = {"mesh.radii", "mesh.refine", "adapt.max_level", "problem.radius", "time.max_steps"}
    if a["build"].get("revision") == b["build"].get("revision"):
        optional = {*ours, *theirs}
    for key in sorted(ours.keys() & theirs.keys() | optional):
        if not key.startswith(ignored) and (ours.get(key) or None) != (theirs.get(key) or None):
            return f"{key} is {json.dumps(ours.get(key))} and {json.dumps(theirs.get(key))}"
    return ""
