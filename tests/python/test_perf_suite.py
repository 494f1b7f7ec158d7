"""The command `strata-perf suite`."""

import json
import os
import unittest

from scratch import ScratchTest

NAMES = ["hydrodynamics", "levels", "adaptive", "mhd", "gravity"]
SMALL = ["--size", "24", "--out", "out"]


class Suite(ScratchTest):
    def test_each_row_is_its_report(self):
        output = self.perf("suite", *SMALL, "--repeats", "2")
        rows = self.rows("out/suite.csv")
        self.assertEqual([row["benchmark"] for row in rows], NAMES)
        reports = {name: json.loads((self.directory / f"out/{name}.json").read_text())
                   for name in NAMES}
        for row, report in zip(rows, reports.values()):
            self.assertEqual(float(row["updates_a_second"]), report["cell_updates_per_second"])
            self.assertIn(report["checksum"], output)
        self.assertEqual([int(row["levels"]) > 1 for row in rows], [0, 1, 1, 0, 0])
        self.assertIn("mesh_history", reports["adaptive"])
        self.assertIn("divergence", reports["mhd"])
        self.assertIn("gravity", reports["gravity"])

    def test_a_failure_gets_no_rate_and_stops_no_other(self):
        program = self.script("strata", f"""
            [[ $2 == scaling_mhd ]] && echo 'strata: error: left out' && exit 2
            [[ $2 == scaling_sod && -e ran ]] && more=time.cfl=0.2
            touch ran
            exec {os.environ["STRATA"]} "$@" time.max_steps=2 $more""")
        self.perf("suite", program, *SMALL, "--repeats", "2", status=1)
        rows = self.rows("out/suite.csv")
        self.assertEqual([row["result"] for row in rows],
                         ["failed: its runs gave different checksums", "pass", "pass",
                          "failed: left out", "pass"])
        self.assertEqual([row["updates_a_second"] == "" for row in rows], [1, 0, 0, 1, 0])
        self.assertFalse((self.directory / "out/mhd.json").exists())

    def test_a_size_that_does_not_fit_is_refused(self):
        self.assertIn("multiple of 24", self.perf("suite", "--size", "100", status=2))


if __name__ == "__main__":
    unittest.main()
