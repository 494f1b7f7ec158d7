"""The studies on a slow network run from a plain shell. Their timings are not judged."""
import os
import re
import shutil
import subprocess
import sys
import unittest

from scratch import ROOT, mpi_calls, strata_mpi_calls

# These send nothing, or come before or after all that is timed.
UNDELAYED = {"Abort", "Comm_free", "Comm_rank", "Comm_size", "Error_string", "Finalize",
             "Get_count", "Get_library_version", "Init_thread", "Op_create", "Op_free",
             "Type_commit", "Type_contiguous", "Type_free"}


class SlowNetwork(unittest.TestCase):
    def test_it_wraps_every_call_that_communicates(self):
        used = strata_mpi_calls()
        self.assertIn("Isend", used)
        self.assertEqual(used - UNDELAYED - mpi_calls(ROOT / "perf/slow_network.cpp"), set())


@unittest.skipUnless(shutil.which("mpirun"), "the studies use mpirun")
class Studies(unittest.TestCase):
    def study(self, script, *arguments, statuses=(0,)):
        environment = {name: value for name, value in os.environ.items()
                       if not name.startswith("OMPI_ALLOW_RUN_AS_ROOT")}
        environment["ASAN_OPTIONS"] = "detect_leaks=0:verify_asan_link_order=0"
        run = subprocess.run(
            [sys.executable, "-B", ROOT / "perf" / script, os.environ["STRATA_BUILD"], *arguments],
            env=environment, capture_output=True, text=True, timeout=600)
        self.assertIn(run.returncode, statuses, run.stderr)
        return run

    def test_overlap_reports_every_kind_without_leave_to_run_as_root(self):
        run = self.study("overlap_study.py", "1", "mesh.cells=[32,32,32]", "time.max_steps=2")
        for row in "ghosts", "prolongation", "restriction", "fine_fluxes", "time_step", "whole run":
            self.assertRegex(run.stdout, rf"(?m)^{row} .*%$")

    def test_overlap_says_when_a_kind_has_no_messages(self):
        run = self.study("overlap_study.py", "1", "mesh.cells=[16,16,16]", "time.max_steps=2",
                         'mesh.refine=[{level=1, shape="sphere", center=[0,0,0], radius=0.25}]')
        self.assertRegex(run.stdout, r"(?m)^fine_fluxes +0 .*no wait$")

    def test_the_model_check_fails_just_if_an_error_is_too_large(self):
        run = self.study("model_check.py", "--rounds", "1", "--steps", "1", "--start", "1",
                         "--latencies", "1e-4", statuses=(0, 1))
        rows = re.findall(r"(?m)^(static|adaptive) .* (\S+)%$", run.stdout)
        self.assertEqual([mesh for mesh, _ in rows], ["static", "adaptive"], run.stderr)
        worst = max(abs(float(error)) for _, error in rows)
        if worst != 25:  # which may have been rounded either way
            self.assertEqual(run.returncode, int(worst > 25))


if __name__ == "__main__":
    unittest.main()
