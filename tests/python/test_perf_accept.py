"""The acceptance test of the real program, and of stand-ins that go wrong as a GPU's build may."""
import os
import shutil
import tarfile
import unittest

from scratch import ScratchTest
from strata_perf.checksums import CASES, lacks_fused_multiply_add
from strata_perf.running import complaint


class Stored(ScratchTest):
    def setUp(self):
        super().setUp()
        if lacks_fused_multiply_add(self.strata(*CASES[0].arguments)):
            self.skipTest("the stored checksums need fused multiply-add")


class StoredCases(Stored):
    def test_they_have_this_builds_checksums_and_do_what_their_names_say(self):
        reports = {case.name: self.strata(*case.arguments) for case in CASES}
        self.maxDiff = None
        self.assertEqual({case.name: case.checksum for case in CASES},
                         {name: report["checksum"] for name, report in reports.items()},
                         "if the scheme was meant to change, put these in checksums.json")
        for axes in 1, 2, 3:
            kinds = [reports[f"{kind}_{axes}d"]
                     for kind in ("ragged", "adaptive", "fallback", "tracers")]
            for report in kinds:
                self.assertEqual(len(report["input"]["mesh"]["cells"]), axes)
                self.assertGreater(len(report["levels"]), 1)
                self.assertLess(report["cell_updates"], 50_000)
            _, adaptive, fallback, tracers = kinds
            self.assertGreater(len({str(mesh["cells"]) for mesh in adaptive["mesh_history"]}), 2)
            self.assertGreater(fallback["fallback_cells"], 0)
            self.assertNotEqual(tracers["checksum"], tracers["checksum_without_tracers"])


class Accept(Stored):
    def accept(self, misdeeds, *more, status):
        """`misdeeds` are arms of a shell's `case` on the program's arguments."""
        self.script("build/strata", f'case "$*" in\n{misdeeds}\nesac\nexec "$STRATA" "$@"')
        if "--launcher" not in more:
            more += ("--launcher", os.environ["STRATA_MPIEXEC"] + " {ranks}")
        self.output = self.perf("accept", "build", "--quick", "--out", "out", *more, status=status,
                                MY_TOKEN="a secret", CUDA_VISIBLE_DEVICES="0")
        self.checks = {(row["part"], row["variant"], row["case"]): row
                       for row in self.rows("out/checks.csv")}
        self.rates = {(row["traversal"], row["mesh"], row["side"]): row
                      for row in self.rows("out/rates.csv")}

    def not_passed(self):
        return {key: row["result"] for key, row in {**self.checks, **self.rates}.items()
                if row["result"] != "pass"}

    def test_a_good_build_passes_and_its_results_are_kept(self):
        self.accept('*"[16,16,16]"*=staged*) set -- "${@/16,16,16/9000,9000,9000}";;', status=0)
        self.assertEqual(self.not_passed(), {("staged", "uniform", "16"): "too large"})
        self.assertEqual(self.rates["staged", "uniform", "16"]["updates_a_second"], "")
        self.assertEqual(self.rates["fused", "uniform", "16"]["cells"], "4096")
        self.assertIn(("buffers", "device", "tracers_2d"), self.checks)
        self.assertRegex(self.output, r"\nPASS \(quick form\): \d+ pass, 1 too large\n")
        with tarfile.open(self.directory / "out/accept.tar.gz") as archive:
            files = {member.name: archive.extractfile(member).read()
                     for member in archive if member.isfile()}
        self.assertLessEqual({"out/accept.html", "out/runs/verify.json", "out/runs/version.log",
                              "out/runs/staged_uniform_16.log"}, set(files))
        self.assertIn(b"CUDA_VISIBLE_DEVICES", files["out/accept.html"])
        self.assertNotIn(b"a secret", b"".join(files.values()))
        self.assertIn("holds other files", self.perf("accept", "build", "--out", "out", status=2))
        self.assertEqual((self.directory / "out/accept.html").read_bytes(),
                         files["out/accept.html"])

    def test_wrong_bits_fail_in_a_stored_case_and_in_a_timed_one(self):
        self.accept('*staged_tracers_2d*|*fused_refined*) set -- "$@" hydro.gamma=1.4000001;;\n'
                    '*=tiled*) set -- "${@/=tiled/=fused}";;', "--launcher", "none", status=1)
        self.assertEqual(self.not_passed(), {("checksums", "staged", "tracers_2d"): "FAIL",
                                             ("checksums", "tiled", "ragged_3d"): "FAIL",
                                             ("fused", "refined", "8"): "FAIL",
                                             ("buffers", "all", ""): "not checked"})
        self.assertIn("and a CPU's is", self.output)
        self.assertIn("it ran with kernels = fused", self.output)

    def test_a_missing_traversal_and_an_mpi_that_is_not_gpu_aware_leave_it_incomplete(self):
        self.accept('*=tiled*) set -- "${@/=tiled/=unheard_of}";;\n'
                    '*buffers=auto*) set -- "${@/=auto/=host}";;\n'
                    '*buffers=device*) echo "[node:1] Signal: Bus error (7)"; exit 135;;', status=3)
        self.assertEqual(self.not_passed(), {
            ("checksums", "tiled", "ragged_3d"): "not in this build",
            ("buffers", "device", "ragged_3d"): "unusable here"})
        self.assertIn("Bus error", self.checks["buffers", "device", "ragged_3d"]["remark"])
        self.assertIn(("fused", "adaptive", "8"), self.rates)

    def test_a_build_without_mhd_passes_and_one_without_the_gas_does_not(self):
        refusal = 'echo "strata: error: this build leaves these equations out"; exit 2;;'
        self.accept(f"*_mhd_1d*) {refusal}", status=0)
        self.assertEqual(set(self.not_passed().values()), {"left out of this build"})
        shutil.rmtree(self.directory / "out")
        self.accept(f"run*) {refusal}", status=1)

    def test_a_hang_of_the_default_buffers_fails_and_the_rest_goes_on(self):
        self.accept('*=tiled*|*=staged*|*buffers=host*|verify*) exit 1;;\n'
                    '*buffers=auto*) set -- "${@/=auto/=device}";;\n'
                    '*buffers=device*) echo waiting; exec sleep 600;;\n'
                    '*fused_uniform_8*) set -- "${@/wall_limit=*/wall_limit=1e-9}";;',
                    "--timeout", 10, status=1)
        device = self.checks["buffers", "device", "ragged_3d"]
        self.assertEqual(device["result"], "FAIL")
        self.assertIn("it hung", device["remark"])
        self.assertIn("waiting", (self.directory / "out" / device["log"]).read_text())
        self.assertEqual(self.checks["verify", "same_bits", ""]["result"], "FAIL")
        self.assertEqual({key[1:]: row["result"] for key, row in self.rates.items()},
                         {("uniform", "8"): "too slow", ("refined", "8"): "pass",
                          ("adaptive", "8"): "pass"})

    def test_no_memory_for_the_smallest_mesh_of_the_default_traversal_fails(self):
        self.accept('*fused_uniform_8*) export STRATA_MEMORY_PER_RANK=1000;;\n'
                    '*=tiled*|*=staged*) exit 1;;', "--launcher", "none", status=1)
        self.assertEqual(self.rates["fused", "uniform", "8"]["result"], "FAIL")

    def test_an_interruption_still_leaves_the_archive(self):
        self.accept("*=staged*) kill -TERM $PPID; exec sleep 600;;", "--launcher", "none",
                    status=130)
        self.assertIn("INCOMPLETE", self.output)
        self.assertTrue(tarfile.is_tarfile(self.directory / "out/accept.tar.gz"))

    def test_a_ranks_last_words_are_the_cause_and_not_the_launchers(self):
        rule = "-" * 70
        self.assertEqual(complaint(f"start\nbad pointer\n{rule}\nPrimary job ended\n{rule}\n"),
                         "bad pointer")

    def test_bad_input_is_refused_before_any_run(self):
        for more, cause in ((["--launcher", "no-such-launcher {ranks}"], "there is no launcher"),
                            (["--launcher", "none", "--ranks", 2], "has no {ranks}"),
                            (["--launcher", "none", "--timeout", 0], "--timeout")):
            self.assertIn(cause, self.perf("accept", os.environ["STRATA"], "--out", "out", *more,
                                           status=2))
        self.assertFalse((self.directory / "out").exists())


if __name__ == "__main__":
    unittest.main()
