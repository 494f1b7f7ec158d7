"""perf/mesh_study.py, with tiny cases in place of its own."""

import os
import unittest
from pathlib import Path
from unittest import mock

from scratch import ScratchTest, need

mesh_study = need("mesh_study")
BUILD = Path(os.environ["STRATA_BUILD"])
RATE = "{}, millions of updates a second"


def tiny_cases():
    cases = {name: ["sedov", "mesh.cells=[8,8,8]", "time.max_steps=3"] for name in mesh_study.CASES}
    cases["adaptive pulse"] = [mesh_study.PULSE, "adapt.max_level=2", "time.max_steps=3"]
    return mock.patch.dict(mesh_study.CASES, cases)


class MeshStudy(ScratchTest):
    def test_each_ratio_is_that_of_its_two_runs(self):
        with tiny_cases():
            figures = mesh_study.compare_meshes(BUILD)
        for name, other in (("refined", "uniform"), ("adaptive blast", "uniform"),
                            ("adaptive implosion", "uniform implosion")):
            self.assertAlmostEqual(figures[f"{name} over {other}, in rate"],
                                   figures[RATE.format(name)] / figures[RATE.format(other)])
        self.assertGreater(figures["adaptive pulse over uniform pulse, in time"], 0)

    def test_a_build_without_the_lock_step_tool_is_refused(self):
        with self.assertRaisesRegex(mesh_study.BadInput, "libstrata_lock_step"):
            mesh_study.rate_in_lock_step(self.directory, ["sod"])


if __name__ == "__main__":
    unittest.main()
