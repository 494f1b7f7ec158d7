"""What the tests of the equations of state share."""

import os
import subprocess

from scratch import ScratchTest

# In these units the cold pressure is 0.1 rho^1.3 up to a density of 2.
SMALL_HYBRID = ["eos.k_1=0.1", "eos.rho_nuclear=2"]

# A blast that crosses nuclear density, on adaptive levels, with gravity and a tracer.
BLAST = """
time = { end = 1, max_steps = 8 }
hydro = { tracers = ["dye"], gravity = [0.1, -0.5] }
adapt = { max_level = 2, buffer = 1 }
[mesh]
cells = [13, 9]
boundary = ["periodic", ["hydrostatic", "outflow"]]
[problem]
name = "regions"
[[problem.region]]
density = 1
pressure = 0.1
velocity = [0.7, -0.3, 0.1]
[[problem.region]]
shape = "sphere"
center = [0.9, 0.2]
radius = 0.2
density = 3
pressure = 20
tracers = [1]
"""


class EosTest(ScratchTest):
    def setUp(self):
        super().setUp()
        (self.directory / "blast.toml").write_text(BLAST)

    def tool(self, *arguments):
        return subprocess.run([os.environ["STRATA"], "eos-table", *arguments], cwd=self.directory,
                              capture_output=True, text=True, timeout=300)

    def table(self, name, *arguments):
        """Writes a table, and gives the keys that select it."""
        run = self.tool(name, *arguments)
        self.assertEqual(run.returncode, 0, run.stderr)
        return ["eos.kind=table", f"eos.file={name}"]

    def expect_error(self, run, status, *causes):
        self.assertEqual((run.returncode, run.stderr.count("strata: error:")), (status, 1),
                         run.stderr)
        for cause in causes:
            self.assertIn(cause, run.stderr)
