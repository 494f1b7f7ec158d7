"""Self-gravitating flows: their order, their bits and their files."""

import math
import unittest

from eos_cases import SMALL_HYBRID, EosTest
from gravity_cases import GravityTest, checksums
from scratch import ROOT, need, needs_hdf5

h5py = need("h5py")
strata_snapshots = need("strata_snapshots")

LEVELS = "mesh.radii=[0.3,0.2,0.1]"
SAVED = ["output.directory=out", "output.overwrite=true", "output.checkpoint_steps=1"]


class Coupling(GravityTest):
    def test_it_is_second_order_in_time_with_subcycling(self):
        case = self.flow("1 + 0.3*sin(2*pi*x)", velocity="1 + 0.2*cos(2*pi*x)")
        for interval in (1, 4):
            def potentials(cfl):
                return [leaf["potential"] for leaf in self.leaves(
                    case, LEVELS, "time.end=0.1", f"time.cfl={cfl}",
                    f"gravity.interval={interval}")]
            coarse, middle, fine = map(potentials, (0.4, 0.2, 0.1))
            self.assertGreater(math.dist(coarse, middle) / math.dist(middle, fine), 3.5)

    def test_a_jeans_wave_is_second_order_across_levels(self):
        coarse, fine = (self.strata("jeans", f"mesh.cells=[{cells}]", LEVELS)["errors"]
                        for cells in (128, 256))
        self.assertGreater(coarse["velocity_x"] / fine["velocity_x"], 3.5)

    def test_regrids_cost_a_jeans_wave_no_more_than_a_sound_wave(self):
        adapt = ["adapt.max_level=2", "adapt.criterion=density", "adapt.density=1.0000005",
                 "adapt.density_ratio=1.0000003"]
        for cells in (64, 512):
            jeans, sound = (self.strata(case, f"mesh.cells=[{cells}]", *adapt)
                            for case in ("jeans", "sound_wave"))
            self.assertEqual(len(jeans["levels"]), 3)
            self.assertLess(jeans["errors"]["velocity_x"], sound["errors"]["velocity_x"])

    def test_the_time_step_heeds_gravity_where_sound_is_slow(self):
        case = [self.flow("1 + 0.5*sin(2*pi*x)", 1e-6), "time.end=9", "time.max_steps=1"]
        steps = [self.strata(*case, f"gravity.constant={constant}")["time"] for constant in (1, 4)]
        self.assertAlmostEqual(steps[0] / steps[1], 2, 6)
        self.assertLess(steps[0] * math.sqrt(4 * math.pi * 1.5), 0.15)

    def test_each_leaf_resolves_the_jeans_length_or_is_finest(self):
        leaves = self.leaves(self.flow("1 + 50*exp(-200*(x - 0.5)^2)"), "adapt.max_level=4",
                             "adapt.criterion=jeans", "adapt.jeans_cells=16")
        for leaf in leaves:
            length = math.sqrt(1.4 * math.pi) / leaf["density"]
            self.assertTrue(leaf["level"] == 4 or length * 32 * 2**leaf["level"] >= 16, leaf)
        self.assertEqual({leaf["level"] for leaf in leaves}, set(range(5)))

    def test_the_fallback_rescues_cold_gas_in_free_fall(self):
        report = self.strata("dust_collapse", "mesh.refine=[]", "mesh.cells=[24,24,24]")
        self.assertGreater(report["fallback_cells"], 0)

    def test_a_collapse_that_outruns_its_mesh_is_warned_of(self):
        case = ["dust_collapse", "mesh.cells=[16,16,16]", "mesh.refine=[]"]
        self.assertEqual(self.strata(*case)["warnings"], [])
        # By then the gas has been blown out, with thousands of times the energy that it had.
        (warning,) = self.strata(*case, "time.end=1.5")["warnings"]
        self.assertIn("changed the total energy", warning)

    def test_the_history_has_the_gravitational_energy(self):
        report = self.strata("polytrope", "mesh.cells=[24,24,24]", "time.end=0",
                             "output.directory=out")
        (row,) = self.rows("out/history.csv")
        # -3/4 G M^2 / R, with M = 4 / pi and G = pi / 4, in one octant.
        self.assertAlmostEqual(float(row["gravitational_energy"]) / (-3 / math.pi / 8), 1, 2)
        self.assertEqual(float(row["gravitational_energy"]), report["gravity"]["energy"])

    def test_a_run_without_it_has_no_trace_of_it(self):
        plain = self.strata("sod")
        self.assertNotIn("gravity", plain)
        self.assertEqual(self.strata("sod", "gravity.constant=0")["checksum"], plain["checksum"])


class Bits(GravityTest):
    CASES = (["plane.toml"], ["space.toml", "eos.kind=hybrid", *SMALL_HYBRID],
             ["jeans", "mesh.cells=[9,12,7]", "time.max_steps=4"],
             ["jeans", "mesh.cells=[16,8]", LEVELS, "time.max_steps=4"])

    def test_they_are_the_same_on_any_ranks_threads_and_traversal(self):
        for case in self.CASES:
            with self.subTest(case):
                alone = self.strata(*case)
                for ranks, kernels in ((2, "staged"), (3, "tiled"), (7, "fused")):
                    report = self.strata(*case, f"execution.kernels={kernels}", ranks=ranks)
                    self.assertEqual(checksums(report), checksums(alone))
                    self.assertEqual(report["gravity"]["energy_error"],
                                     alone["gravity"]["energy_error"])
                threads = self.strata(*case, wrapper=("env", "OMP_NUM_THREADS=3"))
                self.assertEqual(checksums(threads), checksums(alone))
        self.assertGreater(self.strata("plane.toml")["fallback_cells"], 0)

    @needs_hdf5
    def test_they_are_the_same_after_a_restart_on_other_ranks(self):
        for case in (*self.CASES, ["core_collapse", "mesh.cells=[8,8,8]", "adapt.max_level=2"]):
            with self.subTest(case):
                whole = self.strata(*case, *SAVED, ranks=2)
                resumed = self.strata("out/checkpoint_000002.h5", "output.directory=", ranks=3)
                self.assertEqual(checksums(resumed), checksums(whole))
                self.assertEqual(resumed["measurements"], whole["measurements"])


@needs_hdf5
class Files(GravityTest, EosTest):
    def test_tables_and_snapshots_hold_the_potential(self):
        for form in ("full", "compact"):
            leaves = self.leaves("plane.toml", *SAVED, "output.snapshot_interval=1",
                                 f"output.snapshot_form={form}", "time.end=0", ranks=2)
            self.assertEqual(list(leaves[0])[-2:], ["dye", "potential"])
            snapshot = strata_snapshots.read(self.directory / "out/snapshot_000000.h5")
            self.assertEqual(sorted(snapshot["potential"]),
                             sorted(leaf["potential"] for leaf in leaves))
            self.assertEqual(list(snapshot.tracers), ["dye"])

    def test_a_checkpoint_notices_another_constant_or_a_damaged_potential(self):
        self.strata("plane.toml", *SAVED, "time.max_steps=1")
        path = "out/checkpoint_000001.h5"
        for constant in (0, 2):
            self.expect_error(self.attempt(path, f"gravity.constant={constant}"), 2,
                              "gravity.constant")
        with h5py.File(self.directory / path, "r+") as file:
            file["potential_1"][3, 1] += 1e-9
        self.expect_error(self.attempt(path, "time.max_steps=2", ranks=2), 2, "checksum")

    def test_a_resumed_run_may_change_its_solver_and_its_criterion(self):
        self.strata("space.toml", "output.directory=out", "output.checkpoint_steps=1")
        report = self.strata("out", "gravity.max_cycles=50", "time.max_steps=5")
        self.assertEqual(report["steps"], 5)
        report = self.strata("out", "adapt.criterion=jeans", "output.directory=")
        self.assertRegex(" ".join(report["warnings"]), "adapt.density.* not used")

    def test_a_stored_checkpoint_resumes(self):
        # It is of this case after two steps. Never make it again.
        whole = self.leaves("space.toml", "mesh.cells=[4,6,6]", "adapt.max_level=1",
                            "gravity.step_tolerance=0")
        resumed = self.leaves(str(ROOT / "tests/fixtures/checkpoint_v1_gravity.h5"),
                              "time.max_steps=4", "output.directory=")
        self.assertEqual(len(resumed), len(whole))
        for ours, theirs in zip(resumed, whole):
            self.assertLess(math.dist(ours.values(), theirs.values()), 1e-7)

    def test_a_table_of_the_hybrid_gas_gives_its_bounce(self):
        case = ["core_collapse", "mesh.cells=[8,8,8]", "adapt.max_level=7", "adapt.buffer=1",
                "adapt.density=2e8", "adapt.density_ratio=8", "time.end=0.0395"]
        table = self.table("hybrid.h5", "--gas", "hybrid")
        formulas, tabulated = (self.strata(*case, *gas)["measurements"]["bounce_time"]
                               for gas in ([], table))
        self.assertAlmostEqual(tabulated / formulas, 1, delta=0.01)


if __name__ == "__main__":
    unittest.main()
