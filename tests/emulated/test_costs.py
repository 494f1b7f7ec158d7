"""What a step of the emulated CUDA build costs. Counts are exact, so a bound on one is no timing.

Each figure is the difference between two runs, which leaves out their start and end. The output
of this test gives the table in docs/performance.md.
"""

import unittest

from emulated import EmulatedTest

import compare_counts  # the import above finds it

UNIFORM = ["sedov", "mesh.cells=[64,64,64]"]
REFINED = ["sedov", "mesh.cells=[16,16,16]", "mesh.radii=[0.25,0.125,0.0625]"]


class Counted(EmulatedTest):
    def count(self, case, steps, ranks=1):
        prefix = str(self.directory / f"counts_{len(list(self.directory.iterdir()))}")
        report = self.report(*case, f"time.max_steps={steps}", ranks=ranks, counts=prefix)
        counts = compare_counts.read_run(prefix)[compare_counts.TOTAL]
        counts["updates"] = report["cell_updates"]
        counts["level_steps"] = ranks * sum(level["steps"] for level in report["levels"])
        return counts

    def between(self, case, shorter, longer, ranks=1):
        counts = self.count(case, longer, ranks)
        peak = counts["peak_device_bytes"]
        if ranks == 1:
            self.assertEqual(counts["polls_to_the_end"], 0)
        counts.subtract(self.count(case, shorter, ranks))
        counts["peak_device_bytes"] = peak
        return counts

    def at_most(self, name, value, bound):
        print(f"{name}: {value:.4g}")
        with self.subTest(name):
            self.assertLessEqual(value, bound)


class Costs(Counted):
    def test_refined(self):
        counts = self.between(REFINED, 1, 2)
        steps = counts["level_steps"]
        self.at_most("refined, bytes an update", counts["bytes"] / counts["updates"], 1100)
        self.at_most("refined, launches a level step", counts["launches"] / steps, 8)
        self.at_most("refined, waits a level step", counts["waits"] / steps, 0.6)
        self.at_most("refined, allocations", counts["allocations"], 0)

    def test_refined_on_eight_ranks(self):
        counts = self.between(REFINED, 1, 2, ranks=8)
        steps = counts["level_steps"]
        self.at_most("8 ranks, launches a level step", counts["launches"] / steps, 18)
        # A rank that waits for a message polls the device meanwhile, which may finish its work. So
        # this counts every call that could wait, whether or not work was left.
        self.at_most("8 ranks, waits a level step", counts["synchronisations"] / steps, 3.6)

    def test_gravity(self):
        counts = self.between(["scaling_gravity", "mesh.cells=[32,32,32]"], 1, 2)
        self.at_most("gravity, launches a step", counts["launches"], 200)
        self.at_most("gravity, waits a step", counts["waits"], 4)
        self.at_most("gravity, bytes copied to the host", counts["bytes_to_host"], 1024)
        self.at_most("gravity, allocations", counts["allocations"], 0)

    def test_history(self):
        case = ["sedov", "mesh.cells=[32,32,32]"]
        counts = self.between([*case, "output.directory=out", "output.overwrite=true"], 1, 2)
        self.at_most("bytes a cell copied for a step and its history row",
                     counts["bytes_to_host"] / counts["updates"], 1)


class LongCosts(Counted):
    def test_uniform(self):
        counts = self.between(UNIFORM, 1, 2)
        cells = counts["updates"]
        self.at_most("uniform, bytes an update", counts["bytes"] / cells, 260)
        self.at_most("uniform, fp64 instructions an update", counts["fp64"] / cells, 1300)
        self.at_most("uniform, device bytes a cell", counts["peak_device_bytes"] / cells, 160)
        # Perfect coalescing would give 1.
        self.at_most("uniform, bytes of the sectors that warps request, for each byte asked",
                     32 * counts["sectors"] / counts["requested_bytes"], 1.3)

    def test_mhd(self):
        counts = self.between(["mhd_blast", "mesh.cells=[64,64,64]", "mesh.boundary=outflow"], 1, 2)
        cells = counts["updates"]
        # Unlike the gas, it stores the two layers of cells beyond each of the six outflow sides.
        # Both stages read and write their 72 bytes.
        sides = 2 * 6 * 2 * 2 * 72 / 64
        self.at_most("mhd, bytes an update", counts["bytes"] / cells, 260 * 9 / 5 + sides)
        self.at_most("mhd, fp64 instructions an update", counts["fp64"] / cells, 3 * 1300)
        self.at_most("mhd, device bytes a cell", counts["peak_device_bytes"] / cells, 160 * 9 / 5)
        self.at_most("mhd, allocations", counts["allocations"], 0)

    def test_adaptive(self):
        counts = self.between(["sedov_adaptive"], 6, 18)
        steps = counts["level_steps"]
        allocations = counts["allocations"] + counts["pinned_allocations"]
        self.at_most("adaptive, allocations a level step", allocations / steps, 1)
        self.at_most("adaptive, waits a level step", counts["waits"] / steps, 3)


if __name__ == "__main__":
    unittest.main()
