"""The emulated CUDA build gives the CPU's bits."""

import os
import subprocess
import unittest
from pathlib import Path

from emulated import EmulatedTest
from strata_perf.checksums import CASES

import eos_cases  # the first import finds these
import gravity_cases

# Large enough that each of three ranks has non-exchange cells, and so uses its side instance.
DIVIDED = {
    "1d": ["sedov", "mesh.cells=[400]", "mesh.radii=[0.3]"],
    "2d": ["sedov", "mesh.cells=[20,96]", "mesh.radii=[0.4]"],
    "3d": ["sedov", "mesh.cells=[8,8,36]", "mesh.radii=[0.35]"],
}
# Every cell's stencil changes in the first step, so that a stale value shows wherever it lies.
STIRRED = ["problem.radius=0.3", "problem.pressure=1", "hydro.gravity=[1]",
           "mesh.boundary=reflecting"]
SIDES = sorted(map(str, (Path(__file__).resolve().parents[1] / "support/sides").glob("*.toml")))


class Checksums(EmulatedTest):
    def on_cpu(self, *arguments):
        run = subprocess.run([os.environ["STRATA_ON_CPU"], "run", *arguments], cwd=self.directory,
                             capture_output=True, text=True, check=True)
        return next(line.split()[-1] for line in run.stdout.splitlines() if "checksum" in line)

    def expect(self, checksum, arguments, kernels, ranks=1, buffers="host", seed=0):
        with self.subTest(arguments[1:], kernels=kernels, ranks=ranks, buffers=buffers):
            report = self.report(*arguments, f"execution.kernels={kernels}",
                                 f"execution.buffers={buffers}", "execution.least_share=1",
                                 ranks=ranks, seed=seed, gpu_aware_mpi=int(buffers == "device"))
            self.assertEqual(report["checksum"], checksum)
            self.assertEqual((report["build"]["backend"], report["machine"]["kernels"]),
                             ("Cuda", "tiled" if kernels == "auto" else kernels))

    def expect_stored(self, kernels):
        for seed, case in enumerate(CASES):
            for ranks, buffers in ((1, "host"), (3, "host"), (3, "device")):
                self.expect(case.checksum, case.arguments, kernels, ranks, buffers, seed)

    def expect_other_gases(self, kernels, ranks):
        """With self-gravity, whose potential the state depends on."""
        gravity_cases.write_cases(self.directory)
        subprocess.run([os.environ["STRATA_ON_CPU"], "eos-table", "gas.h5", "--gas", "hybrid",
                        *eos_cases.SMALL_HYBRID],
                       cwd=self.directory, capture_output=True, check=True)
        for case in (["space.toml", "eos.kind=hybrid", *eos_cases.SMALL_HYBRID],
                     ["plane.toml", "eos.kind=table", "eos.file=gas.h5"],
                     ["core_collapse", "mesh.cells=[8,8,8]", "adapt.max_level=1"]):
            case.append("time.max_steps=2")
            self.expect(self.on_cpu(*case), case, kernels, ranks, "device")

    def expect_resumed(self, kernels):
        for case in CASES:
            directory = f"{kernels}_{case.name}"
            self.on_cpu(*case.arguments, "time.max_steps=1", f"output.directory={directory}",
                        "output.checkpoint_steps=1")
            steps = [word for word in case.arguments if word.startswith("time.max_steps")]
            self.expect(case.checksum, [directory, *steps], kernels,
                        ranks=3 if case.name.endswith("2d") else 1)


class Tiled(Checksums):
    def test_stored_cases(self):
        self.expect_stored("auto")

    def test_exchange_cells_beside_the_rest(self):
        for mesh in DIVIDED.values():
            arguments = [*mesh, *STIRRED, "time.max_steps=2"]
            checksum = self.on_cpu(*arguments)
            for buffers in ("host", "device"):
                self.expect(checksum, arguments, "tiled", 3, buffers)

    def test_other_gases(self):
        self.expect_other_gases("tiled", 2)

    def test_a_cpus_checkpoint(self):
        self.expect_resumed("tiled")

    def test_every_kind_of_side(self):
        for case in SIDES:
            self.expect(self.on_cpu(case), [case], "tiled", 2, "device")


class LongChecksums(Checksums):
    def test_head_starts(self):
        # Each rank has enough non-exchange cells on both levels to cut them into parts.
        arguments = ["sedov", "mesh.cells=[900,900]", "mesh.radii=[0.25]", *STIRRED,
                     "time.max_steps=1"]
        self.expect(self.on_cpu(*arguments), arguments, "tiled", 2, "device")

    def test_stored_cases(self):
        self.expect_stored("staged")
        self.expect_stored("fused")

    def test_every_kind_of_side(self):
        for case in SIDES:
            for kernels in ("staged", "fused"):
                self.expect(self.on_cpu(case), [case], kernels)

    def test_other_gases(self):
        self.expect_other_gases("staged", 1)

    def test_levels_whose_pooled_arrays_differ_in_length(self):
        arguments = ["sedov", "mesh.cells=[32,32]", "adapt.max_level=3", "time.max_steps=12"]
        checksum = self.on_cpu(*arguments)
        for kernels in ("staged", "fused", "tiled"):
            self.expect(checksum, arguments, kernels)

    def test_a_cpus_checkpoint(self):
        self.expect_resumed("staged")
        self.expect_resumed("fused")


if __name__ == "__main__":
    unittest.main()
