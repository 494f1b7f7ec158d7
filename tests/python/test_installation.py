"""An installation, moved from where it was made, as its users meet it."""
import importlib.util
import json
import math
import os
import re
import subprocess
import unittest

from scratch import HAS_HDF5, ROOT, ScratchTest


class Installed(ScratchTest):
    def setUp(self):
        super().setUp()
        self.cmake = os.environ["STRATA_CMAKE"]
        self.call(self.cmake, "--install", os.environ["STRATA_BUILD"], "--prefix", "first")
        self.prefix = (self.directory / "first").rename(self.directory / "moved")

    def call(self, *words):
        environment = {k: v for k, v in os.environ.items() if k not in ("STRATA", "Kokkos_ROOT")}
        run = subprocess.run(words, cwd=self.directory, env=environment, capture_output=True,
                             text=True)
        self.assertEqual(run.returncode, 0, run.stdout + run.stderr)
        return run.stdout

    def build(self, project):
        self.call(self.cmake, "-S", project, "-B", "mine", f"-DStrata_ROOT={self.prefix}",
                  f"-DCMAKE_CXX_COMPILER={os.environ['STRATA_CXX']}")
        self.call(self.cmake, "--build", "mine")

    def run_case(self, program, *words, ranks=1):
        launcher = [*os.environ["STRATA_MPIEXEC"].split(), str(ranks)] if ranks > 1 else []
        self.call(*launcher, f"mine/{program}", "run", *words, "--report", "report.json")
        return json.loads((self.directory / "report.json").read_text())

    def check_vortex(self, program):
        self.assertIn("A steady isentropic vortex", self.call(f"mine/{program}", "cases"))
        errors = [self.run_case(program, "vortex", f"mesh.cells=[{n},{n}]")["errors"]["density"]
                  for n in (64, 128)]
        self.assertGreater(errors[0] / errors[1], 3.5)  # second order

        # In the exact solution the density's largest jump is 0.16, and the problem's swirl is 0.30.
        for criterion, levels in (("auto", 2), ("jump", 1)):
            report = self.run_case(program, "vortex", "adapt.max_level=1", "adapt.split=0.23",
                                   f"adapt.criterion={criterion}", "adapt.fields=density")
            self.assertEqual(len(report["levels"]), levels)

    def test_the_tools_run_and_an_outside_project_adds_its_problem(self):
        self.assertIn("kokkos", self.call(self.prefix / "bin/strata", "--version"))
        self.assertTrue((self.prefix / "share/strata/cases/sod.toml").is_file())
        self.assertTrue((self.prefix / "include/strata/kernels/mhd/riemann.hpp").is_file())
        self.call(self.prefix / "bin/strata-perf", "scale", "sod", "--strong", "--ranks", "1",
                  "--repeats", "1", "--launcher", "none", "--out", "study")
        self.assertEqual(self.rows("study/results.csv")[0]["status"], "ok")
        self.assertTrue((self.prefix / "share/strata/python/pyproject.toml").is_file())
        if all(map(importlib.util.find_spec, ("h5py", "matplotlib"))):
            self.call(self.prefix / "bin/strata-plot", "field",
                      ROOT / "tests/fixtures/compact_snapshot_v1.h5")
            self.assertTrue((self.directory / "plot.png").is_file())
        self.build(self.prefix / "share/strata/example")
        self.check_vortex("my_strata")

    def test_programs_written_against_the_first_release_still_work(self):
        self.build(ROOT / "tests/fixtures/released_example")
        self.check_vortex("vortex")
        checks = self.run_case("released_names", "drift")["checks"]
        self.assertEqual([check["verdict"] for check in checks], ["pass"] * 22)

    def test_an_outside_project_adds_shallow_water(self):
        project = self.prefix / "share/strata/example_system"
        self.assertLess(sum(len(file.read_text().splitlines()) for file in project.iterdir()), 200)
        self.build(project)

        # A jump between cells halves with their width, so the threshold does too.
        def adaptive(cells, *more, ranks=1):
            return self.run_case("my_strata", "eddy", f"mesh.cells=[{cells},{cells}]",
                                 "adapt.max_level=1", f"adapt.split={1.6 / cells}", *more,
                                 ranks=ranks)
        coarse, fine = adaptive(96), adaptive(192)
        self.assertEqual([check["verdict"] for check in fine["checks"]], ["pass"] * 3)
        self.assertGreater(len({sample["cells"][1] for sample in fine["mesh_history"]}), 5)
        for field in ("depth", "velocity_x", "velocity_y"):
            order = math.log2(coarse["errors"][field] / fine["errors"][field])
            print(f"{field}: order {order:.2f}")
            self.assertGreater(order, 1.8, field)

        dye = ["hydro.tracers=dye", "hydro.dye=[{shape=box,lower=0,upper=2,tracers=1}]"]
        whole = adaptive(48, *dye)
        self.assertEqual(whole["checksum_without_tracers"], adaptive(48)["checksum"])
        traversals = re.search(r"execution\.kernels = .*\n.*\n +one of (.*)",
                               self.call("mine/my_strata", "keys", "eddy"))[1].split(", ")
        self.assertLessEqual({"staged", "fused", "tiled"}, set(traversals))
        for traversal in traversals:
            report = adaptive(48, *dye, f"execution.kernels={traversal}", ranks=3)
            self.assertEqual(report["checksum"], whole["checksum"], traversal)
        if not HAS_HDF5:
            return
        adaptive(48, *dye, "time.max_steps=9", "output.directory=out", "output.checkpoint_steps=9",
                 "output.snapshot_interval=1")
        resumed = self.run_case("my_strata", "out", "time.max_steps=999", ranks=2)
        self.assertEqual(resumed["checksum"], whole["checksum"])
        self.assertEqual(list(self.rows("out/history.csv")[0])[3:],
                         ["volume", "momentum_x", "momentum_y", "fallback_cells", "dye"])


if __name__ == "__main__":
    unittest.main()
