"""The command `accept`: whether a build is right on a new machine, and how fast it is there."""
import argparse
import shutil
import time
from pathlib import Path
from typing import Iterator, Optional

from .accept_results import Findings, Row, Timing
from .arguments import Commands, amount, count
from .checksums import CASES, REGIONS, StoredCase, lacks_fused_multiply_add
from .errors import BadInput
from .running import LAUNCHER_HELP, Layout, complaint, find_program
from .trials import Result, Status, Trials

TRAVERSALS = ("staged", "tiled", "fused")
QUICK_CASES = ("ragged_3d", "adaptive_1d", "fallback_2d", "tracers_2d", "mhd_1d")
EVERY_RANK = "execution.least_share=1"  # or these small meshes would leave most ranks out
BLAST = ("problem.region=[{density=1,pressure=1},"
         "{shape=sphere,center=0.5,radius=0.25,density=1,pressure=10}]")
Meshes = dict[str, tuple[list[str], tuple[int, ...]]]
# Each mesh's keys, and its sizes in cells along a side of level 0. The last two sizes fill most
# of 40 GB and of 64 GB.
MESHES: Meshes = {
    "uniform": ([], (32, 64, 128, 256, 512, 640, 768)),
    "refined": (["mesh.radii=[0.25,0.125,0.0625,0.03125]"], (32, 64, 128, 256, 352, 432)),
    "adaptive": (["adapt.max_level=2"], (32, 64, 128, 256, 384, 480)),
}
QUICK_MESHES: Meshes = {
    "uniform": ([], (8, 16)),
    "refined": (["mesh.radii=[0.25]"], (8,)),
    "adaptive": (["adapt.max_level=1"], (8,)),
}
DEVICE_QUERIES = {
    "Cuda": ["nvidia-smi", "--query-gpu=name,memory.total,driver_version", "--format=csv"],
    "HIP": ["rocm-smi", "--showproductname", "--showdriverversion", "--showmeminfo", "vram"],
    "SYCL": ["sycl-ls"],
}


def add_commands(commands: Commands) -> None:
    parser = commands.add_parser("accept", help="check and time a build on a new machine")
    parser.set_defaults(run=accept)
    parser.add_argument("build", metavar="BUILD",
                        help="the program, its build directory or its installation")
    parser.add_argument("--out", type=Path, metavar="DIR",
                        help="a new or empty directory (accept-DATE-TIME)")
    parser.add_argument("--launcher", default="mpirun", help=LAUNCHER_HELP)
    parser.add_argument("--ranks", type=count,
                        help="for verify and the buffers (2; 1 with --launcher none)")
    parser.add_argument("--threads", type=count, default=1, help="for each rank")
    parser.add_argument("--timeout", type=amount, default=300, metavar="SECONDS",
                        help="for each run (300); verify gets four times as long")
    parser.add_argument("--quick", action="store_true",
                        help="a few tiny runs, for tests and emulators")


def required(result: Result) -> Result:
    """The result of a run that is small enough for any machine."""
    if result.status in (Status.TOO_LARGE, Status.TOO_SLOW):
        return result.judged(Status.FAIL, result.remark)
    return result


def check_bits(trials: Trials, cases: list[StoredCase], ranks: int,
               **execution: str) -> Iterator[tuple[str, Result]]:
    """Stops after a run that gives no checksum, since the rest may all hang as well."""
    for case in cases:
        result = required(trials.run("_".join([*execution.values(), case.name]),
                                     ["run", *case.arguments, EVERY_RANK], ranks, 1, **execution))
        if case.name.startswith("mhd") and "leaves these equations out" in result.remark:
            yield case.name, result.judged(Status.LEFT_OUT, "STRATA_SYSTEMS does not list mhd")
            continue
        if result.report and lacks_fused_multiply_add(result.report):
            result = result.judged(Status.NOT_CHECKED, "this build has no fused multiply-add")
        elif result.report and result.report["checksum"] != case.checksum:
            result = result.judged(Status.FAIL, f"its checksum is {result.report['checksum']}, "
                                                f"and a CPU's is {case.checksum}")
        yield case.name, result
        if not result.report:
            return


def check_buffers(trials: Trials, cases: list[StoredCase]) -> Iterator[Row]:
    """Device buffers may crash an MPI that is not GPU-aware. That is a failure only if `auto`
    would have chosen them."""
    ranks = trials.layout.ranks
    if ranks == 1:
        yield Row("buffers", "all", "", Result(Status.NOT_CHECKED, "one rank sends no messages"))
        return
    (name, automatic), = check_bits(trials, cases[:1], ranks, buffers="auto")
    yield Row("buffers", "auto", name, automatic)
    avoids_device = automatic.report and automatic.report["machine"]["buffers"] == "host"
    for kind in ("host", "device"):
        for number, (name, result) in enumerate(check_bits(trials, cases, ranks, buffers=kind)):
            if kind == "device" and avoids_device and number == 0 and not result.report:
                result = result.judged(Status.UNUSABLE, "this MPI seems not to be GPU-aware, and "
                                                        f"auto chooses host; {result.remark}")
            yield Row("buffers", kind, name, result)


def time_traversal(trials: Trials, traversal: str, quick: bool,
                   default: Optional[str]) -> Iterator[Timing]:
    """On one rank. A mesh stops growing at the first size that is not run to its end."""
    for mesh, (keys, sizes) in (QUICK_MESHES if quick else MESHES).items():
        for side in sizes:
            result = trials.run(
                f"{traversal}_{mesh}_{side}",
                ["run", REGIONS, BLAST, *keys, f"mesh.cells=[{side},{side},{side}]",
                 f"time.max_steps={2 if quick else 21}", f"time.wall_limit={trials.timeout / 3}"],
                kernels=traversal)
            if result.report and "stopped_by" in result.report:
                result = result.judged(Status.TOO_SLOW,
                                       f"it was stopped after step {result.report['steps']}")
            elif traversal == default and (result.status == Status.TOO_SLOW or side == sizes[0]):
                # It did not even stop at its wall limit, or the smallest mesh did not fit.
                result = required(result)
            elif result.status == Status.TOO_SLOW and traversal != "fused":
                # Only the CPU's traversal may take so long over one step on a GPU.
                result = result.judged(Status.NOT_CHECKED, result.remark)
            yield Timing(mesh, side, traversal, result)
            if result.status != Status.PASS:
                break


def compared(timing: Timing, earlier: list[Timing]) -> Timing:
    """All traversals must give the same bits on a mesh, which no stored case is as large as."""
    for other in earlier:
        ours, theirs = timing.result, other.result
        if (ours.report and theirs.report and (other.mesh, other.side) == (timing.mesh, timing.side)
                and ours.status == theirs.status == Status.PASS
                and ours.report["checksum"] != theirs.report["checksum"]):
            return timing._replace(result=ours.judged(
                Status.FAIL, f"its checksum is not that of the {other.traversal} traversal"))
    return timing


def examine(trials: Trials, quick: bool, findings: Findings) -> None:
    status, output = trials.launch("version", [trials.program, "--version"])
    if status != 0:
        findings.add(Row("start", "", "", Result(
            Status.FAIL, f"status {status}: {complaint(output)}", log="runs/version.log")))
        return
    trials.launch("libraries", ["ldd", trials.program])
    cases = [case for case in CASES if not quick or case.name in QUICK_CASES]
    (name, automatic), = check_bits(trials, cases[:1], 1, kernels="auto")
    findings.add(Row("checksums", "auto", name, automatic))
    query = DEVICE_QUERIES.get(automatic.report["build"]["backend"]) if automatic.report else None
    if query:
        status, output = trials.launch("devices", query)
        findings.devices = output if status == 0 else f"unknown, since {query[0]} failed"

    working = []
    for traversal in TRAVERSALS:
        for name, result in check_bits(trials, cases, 1, kernels=traversal):
            findings.add(Row("checksums", traversal, name, result))
            working += [traversal] if result.report else []
    for row in check_buffers(trials, cases):
        findings.add(row)
    findings.add(Row("verify", "same_bits" if quick else "", "", required(trials.run(
        "verify", ["verify", *(["--only", "same_bits"] if quick else [])], trials.layout.ranks,
        patience=4))))

    default = automatic.report["machine"]["kernels"] if automatic.report else None
    for traversal in dict.fromkeys(working):
        for timing in time_traversal(trials, traversal, quick, default):
            findings.add_timing(compared(timing, findings.timings))


def accept(options: argparse.Namespace) -> int:
    program = find_program(options.build)
    layout = Layout(options.ranks or (1 if options.launcher == "none" else 2), options.threads,
                    options.launcher)
    for launcher in layout.prefix()[:1]:
        if not shutil.which(launcher):
            raise BadInput(f"there is no launcher {launcher}; give --launcher {LAUNCHER_HELP}")
    if options.timeout == 0:
        raise BadInput("--timeout must be more than 0")
    out = (options.out or Path(time.strftime("accept-%Y%m%d-%H%M%S"))).absolute()
    if out.exists() and any(out.iterdir()):
        raise BadInput(f"{out} holds other files: choose a new or empty --out")
    (out / "runs").mkdir(parents=True)

    findings = Findings(options.quick)
    try:
        examine(Trials(program, out, layout, options.timeout), options.quick, findings)
    except KeyboardInterrupt:  # such as the end of a batch job's time
        findings.add(Row("the rest", "", "", Result(Status.NOT_CHECKED, "it was interrupted")))
        findings.publish(out)
        raise
    return findings.publish(out)
