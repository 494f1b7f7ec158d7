"""Magnetohydrodynamics in whole runs: what it keeps, its sides, its bits and its files."""

import json
import math
import os
import subprocess
import unittest

from scratch import ScratchTest, need, needs_hdf5
from strata_perf.checksums import CASES

strata_snapshots = need("strata_snapshots")

MAGNETIC = ["magnetic_x", "magnetic_y", "magnetic_z"]
FIELDS = ["density", "velocity_x", "velocity_y", "velocity_z", "pressure", *MAGNETIC]
SAVED = ["output.directory=out", "output.overwrite=true", "output.checkpoint_steps=1"]
COLD = ["orszag_tang", "mesh.cells=[24,24]", "problem.region[0].pressure=1e-5", "problem.check=[]"]


def flow(regions, cells, *more):
    return ["brio_wu", f"problem.region=[{regions}]", "problem.check=[]", f"mesh.cells={cells}",
            *more]


def blast(field, cells, *more):
    return flow(f"{{density=1,pressure=1,magnetic={field}}},"
                f"{{shape=sphere,center=0,radius=0.2,density=1,pressure=20,magnetic={field}}}",
                cells, *more)


class MhdTest(ScratchTest):
    def leaves(self, *arguments, **options):
        """By place. The run's report is left in self.report."""
        self.report = self.strata(*arguments, "--table", "leaves.csv", **options)
        return {tuple(round(float(row[axis]), 9) for axis in "xyz"):
                {name: float(value) for name, value in row.items()}
                for row in self.rows("leaves.csv")}

    def change(self, *arguments):
        """The largest in any field, from t = 0 to the end."""
        before, after = self.leaves(*arguments, "time.end=0"), self.leaves(*arguments)
        return max(abs(after[at][name] - before[at][name]) for at in before for name in FIELDS)

    def expect_refusal(self, words, *arguments):
        run = self.attempt(*arguments)
        self.assertEqual(run.returncode, 2, run.stderr)
        self.assertIn(words, run.stderr)


class Physics(MhdTest):
    def test_hlld_holds_contacts_and_rotations_and_hll_does_not(self):
        contact = ("{density=1,pressure=1,velocity=[0,0.3],magnetic=[0.8,1,0.5]},"
                   "{where='x>0',density=7,pressure=1,velocity=[0,0.3],magnetic=[0.8,1,0.5]}")
        along = ("{density=1,pressure=1,magnetic=[3]},"
                 "{where='x>0',density=7,pressure=1,magnetic=[3]}")
        sheet = ("{density=1,pressure=1,magnetic=[0,1]},"
                 "{where='x>0',density=2,pressure=1.375,velocity=[0,1],magnetic=[0,0,0.5]}")
        rotation = ("{density=4,pressure=1,velocity=[0.5,0.5,0],magnetic=[1,1,0]},"
                    "{where='x>0',density=4,pressure=1,velocity=[0.5,0,0.5],magnetic=[1,0,1]}")
        for regions in (contact, along, sheet, rotation):
            for cells in ("[32]", "[16,4]"):
                case = flow(regions, cells, "mesh.radii=[0.2]", "time.end=0.3")
                self.assertLess(self.change(*case), 1e-13, regions)
            self.assertGreater(self.change(*case, "hydro.riemann=hll"), 0.1)

    def test_with_no_field_sod_has_hllcs_errors(self):
        for mesh in ("[128]", "[64,4]"):
            gas = self.strata("sod", f"mesh.cells={mesh}")["errors"]
            mhd = self.strata("sod", f"mesh.cells={mesh}", "hydro.equations=mhd")["errors"]
            for name in gas:
                self.assertAlmostEqual(mhd[name] / gas[name], 1, delta=1e-6)

    def test_cases_of_the_gas_run_between_walls_as_they_do_without_mhd(self):
        for case in ("sedov", "implosion", "rayleigh_taylor", "blast_waves"):
            words = [case, "mesh.cells=[16,16]", "mesh.boundary=reflecting", "time.max_steps=3"]
            gas, mhd = self.leaves(*words), self.leaves(*words, "hydro.equations=mhd")
            self.assertEqual(gas.keys(), mhd.keys())
            for at, leaf in gas.items():
                self.assertAlmostEqual(mhd[at]["density"], leaf["density"], delta=1e-13, msg=case)
        self.strata("sedov_adaptive", "hydro.equations=mhd", "time.max_steps=3")

    def test_verify_takes_the_keys_of_mhd(self):
        def refusal(*words):
            run = subprocess.run([os.environ["STRATA"], "verify", *words, "--report", "no/file"],
                                 cwd=self.directory, capture_output=True, text=True)
            self.assertEqual(run.returncode, 2)
            return run.stderr
        for key in ("hydro.cleaning_damping=0.2", "hydro.riemann=hlld", "hydro.riemann=HLLC"):
            self.assertIn("no/file", refusal("--only", "mhd", key))
        self.assertIn("hydro.riemann", refusal("--only", "mhd", "hydro.riemann=roe"))
        self.assertIn("cleaning_damping", refusal("hydro.cleaning_damping=0.2"))

    def test_oblique_waves_are_second_order_in_3d_across_a_level(self):
        for wave, end in (("fast", 0.04), ("alfven", 0.08), ("slow", 0.08)):
            errors = [self.strata("mhd_wave", f"problem.wave={wave}", f"mesh.cells=[{n},{n},{n}]",
                                  "mesh.upper=[2,1.8,1.5]", "mesh.radii=[0.3]",
                                  f"time.end={end}")["checks"][-1]["measured"] for n in (24, 48)]
            self.assertGreater(math.log2(errors[0] / errors[1]), 1.8, wave)

    def test_the_divergence_is_measured_across_levels_and_sides(self):
        slope = flow("{density=1,pressure=1,magnetic=['1 + x/2']}", "[16,16]", "time.end=0",
                     "mesh.boundary=inflow")
        report = self.strata(*slope)
        self.assertAlmostEqual(report["divergence"]["mean"], 0.5 / 16, delta=1e-14)
        self.assertAlmostEqual(report["divergence"]["max"], 0.5 / 16, delta=1e-14)
        self.assertIn("has a divergence", report["warnings"][0])
        strain = flow("{density=1,pressure=1,magnetic=['x + y', '-y']}", "[16,16]", "time.end=0",
                      "mesh.boundary=inflow", "mesh.radii=[0.3,0.1]")
        report = self.strata(*strain, ranks=3)
        self.assertLess(report["divergence"]["max"], 1e-14)
        self.assertEqual(report["warnings"], [])
        for case in ("field_loop", "orszag_tang", "alfven_circular", "mhd_wave"):
            for levels in ("mesh.radii=[]", "mesh.radii=[0.3]"):
                self.assertEqual(self.strata(case, levels, "time.end=0")["warnings"], [])
        slip = self.strata("orszag_tang", "time.end=0",
                           "problem.region[0].magnetic=['sin(2*pi*x)','sin(2*pi*y)']")
        self.assertIn("has a divergence", slip["warnings"][0])

    def test_cleaning_damps_a_divergence_as_the_telegraph_equation_does(self):
        # With no flow the fastest speed is sound's, 1, and the field is too weak to move the gas.
        damping, cells, end = 0.02, 128, 0.4
        leaves = self.leaves(*flow("{density=1,pressure=0.5,magnetic=['1e-6*sin(2*pi*x)']}",
                                   f"[{cells}]", "mesh.boundary=periodic", f"time.end={end}",
                                   f"hydro.cleaning_damping={damping}"))
        speed = 1 / (1 + damping / 2)
        decay = damping * speed * cells / 2
        frequency = math.sqrt((2 * math.pi * speed) ** 2 - decay ** 2)
        left = math.exp(-decay * end) * (math.cos(frequency * end)
                                         + decay / frequency * math.sin(frequency * end))
        for (x, _, _), leaf in leaves.items():
            self.assertAlmostEqual(1e6 * leaf["magnetic_x"], left * math.sin(2 * math.pi * x),
                                   delta=0.005)

    def test_a_cold_blast_conserves_through_regrids_with_no_floor(self):
        report = self.strata("mhd_blast", "mesh.cells=[12,12,12]", "adapt.max_level=1", ranks=2)
        self.assertEqual(list(report["conservation"]), ["mass", "momentum", "energy", "magnetic"])
        self.assertLess(max(report["conservation"].values()), 1e-14)
        self.assertEqual(report["floor"]["cells"], 0)

    def test_the_report_has_just_what_the_floor_adds(self):
        for levels in ("adapt.max_level=1", "mesh.cells=[64,64]"):
            report = self.strata(*COLD, levels, "output.directory=out", "output.overwrite=true")
            history = self.rows("out/history.csv")
            added = report["floor"]["added"]
            self.assertGreater(report["floor"]["cells"], 0)
            self.assertAlmostEqual(float(history[-1]["energy"]) - float(history[0]["energy"]),
                                   added.pop("energy"), delta=1e-15)
            self.assertEqual(set(added.values()), {0})
        self.assertIn("the floor has changed the total energy", report["warnings"][-1])
        self.assertEqual(self.attempt(*COLD, "hydro.positivity_fallback=false").returncode, 1)

    def test_the_floor_does_not_hide_an_unstable_run(self):
        run = self.attempt("orszag_tang", "mesh.cells=[32,32]", "time.cfl=0.7")
        self.assertEqual(run.returncode, 1)
        self.assertIn("the floor has changed the total energy", run.stderr.splitlines()[-1])

    def test_a_field_across_a_jeans_wave_stiffens_it(self):
        # omega^2 = (c^2 + v_A^2) k^2 - 4 pi G rho. After half a period the wave is reversed.
        frequency = math.sqrt(2 * (2 * math.pi) ** 2 - 4 * math.pi * 4)
        wave = "(1 + 1e-5*cos(2*pi*x))"
        leaves = self.leaves(*flow(f"{{density='{wave}',pressure='0.5*{wave}^2',"
                                   f"magnetic=[0,'{wave}']}}", "[128]", "mesh.boundary=periodic",
                                   "gravity.constant=4", f"time.end={math.pi / frequency}"))
        for (x, _, _), leaf in leaves.items():
            self.assertAlmostEqual(1e5 * (leaf["density"] - 1), -math.cos(2 * math.pi * x),
                                   delta=0.02)


class Sides(MhdTest):
    def test_an_octant_between_walls_is_that_of_the_whole(self):
        whole = self.leaves(*blast("[2]", "[12,12,12]", "mesh.radii=[]", "time.end=0.03"))
        for kernels in ("fused", "tiled"):
            octant = self.leaves(*blast("[2]", "[6,6,6]", "mesh.lower=0", "time.end=0.03",
                                        "mesh.boundary=[[reflecting,outflow],[reflecting,outflow],"
                                        "[reflecting,outflow]]", f"execution.kernels={kernels}"))
            self.assertEqual(self.report["warnings"], [])
            for at, leaf in octant.items():
                self.assertEqual([leaf[name] for name in FIELDS],
                                 [whole[at][name] for name in FIELDS])

    def test_walls_hold_mass_and_energy_and_warn_of_a_field_that_does_not_fit(self):
        box = blast("[2,1]", "[16,16]", "mesh.boundary=reflecting", "time.end=0.3")
        for word, kept in (("auto", None), ("normal", "normal"), ("tangential", "tangential")):
            report = self.strata(*box, f"mesh.field_at_walls={word}")
            self.assertLess(abs(report["through_sides"]["mass"]), 1e-14)
            self.assertLess(abs(report["through_sides"]["energy"]), 1e-13)
            if kept:
                self.assertIn(f"keeps the field's {kept} part", report["warnings"][0])
            else:
                self.assertEqual(report["warnings"], [])
                self.assertLess(abs(report["through_sides"]["magnetic_y"]), 1e-14)
        self.expect_refusal("must be alike", *box, "mesh.field_at_walls=[[auto,normal],auto]")

    def test_every_side_leaves_any_uniform_field_alone(self):
        for side in ("outflow", "inflow", "diode", "reflecting"):
            self.assertLess(self.change(*flow("{density=1,pressure=1,magnetic=[1,2,3]}", "[8,8]",
                                              f"mesh.boundary={side}", "mesh.radii=[0.6]")), 1e-13)

    def test_open_sides_pump_in_no_field(self):
        for side in ("outflow", "diode"):
            report = self.strata("mhd_blast", "mesh.cells=[32,32]", f"mesh.boundary={side}",
                                 "time.end=0.5")
            for name in ("mass", "energy", "magnetic_x"):
                self.assertLess(report["through_sides"][name], 0.1, (side, name))

    def test_an_atmosphere_in_a_uniform_field_stays_at_rest(self):
        for field, top in (("[1]", "hydrostatic"), ("[0,1]", "diode"), ("[1,0.02]", "hydrostatic")):
            air = flow(f"{{density='exp(-2*y)',pressure='exp(-2*y)',magnetic={field}}}", "[8,16]",
                       "hydro.gravity=[0,-2]", f"mesh.boundary=[periodic,[hydrostatic,{top}]]",
                       "time.end=1")
            self.assertLess(self.change(*air), 1e-10)


class Bits(MhdTest):
    RUNS = [*(case.arguments for case in CASES if case.name.startswith("mhd")),
            [*COLD, "adapt.max_level=2", "time.max_steps=6"],
            blast("[2,1]", "[9,8,7]", "gravity.constant=1", "mesh.radii=[0.3]", "time.max_steps=3")]

    def figures(self, *arguments, **options):
        report = self.strata(*arguments, **options)
        return [report[key] for key in ("checksum", "divergence", "floor", "conservation")]

    def test_they_are_the_same_on_any_ranks_threads_and_traversal(self):
        for case in self.RUNS:
            with self.subTest(case):
                alone = self.figures(*case)
                for ranks, kernels in ((2, "staged"), (3, "tiled"), (5, "fused")):
                    self.assertEqual(
                        self.figures(*case, f"execution.kernels={kernels}", ranks=ranks), alone)
                self.assertEqual(self.figures(*case, wrapper=("env", "OMP_NUM_THREADS=3")), alone)
        self.assertGreater(self.strata(*self.RUNS[1])["floor"]["cells"], 0)

    @needs_hdf5
    def test_they_are_the_same_with_a_history_and_after_a_restart(self):
        for case in self.RUNS:
            with self.subTest(case):
                whole = self.figures(*case, *SAVED, ranks=2)
                self.assertEqual(self.figures(*case), whole)
                self.assertEqual(
                    self.figures("out/checkpoint_000001.h5", "output.directory=", ranks=3), whole)

    def test_tracers_do_not_act_on_the_flow(self):
        for case in (["brio_wu"], ["sod", "hydro.equations=mhd"]):
            leaves = self.leaves(*case, "hydro.tracers=a", "hydro.dye=[{tracers=[0.25]}]")
            self.assertEqual(self.report["checksum_without_tracers"],
                             self.strata(*case)["checksum"])
            self.assertEqual({leaf["a"] for leaf in leaves.values()}, {0.25})


class Files(MhdTest):
    @needs_hdf5
    def test_they_hold_the_field_and_not_psi(self):
        leaves = self.leaves("orszag_tang", "mesh.cells=[16,16]", "time.max_steps=2",
                             "hydro.tracers=dye", "gravity.constant=1", "output.directory=out",
                             "output.snapshot_interval=1").values()
        self.assertEqual(list(next(iter(leaves))),
                         ["level", "x", "y", "z", *FIELDS, "dye", "potential"])
        snapshot = strata_snapshots.read(self.directory / "out/snapshot_000001.h5")
        self.assertEqual(set(snapshot.fields), {*FIELDS, "dye", "potential"})
        self.assertEqual(sorted(snapshot["magnetic_y"]),
                         sorted(leaf["magnetic_y"] for leaf in leaves))
        first, *_, last = self.rows("out/history.csv")
        self.assertAlmostEqual(float(first["magnetic_energy"]), 1 / (8 * math.pi), delta=1e-15)
        for size in ("mean", "max"):
            self.assertEqual(float(last[f"magnetic_divergence_{size}"]),
                             self.report["divergence"][size])
        self.assertNotIn("psi", "".join(last) + json.dumps(self.report))

    def test_plots_know_the_field(self):
        need("matplotlib")
        self.leaves("rotor", "mesh.cells=[16,16]", "time.max_steps=1")
        for words in (["profile"], ["field", "--field", "magnetic_pressure"]):
            run = self.plot(*words, "leaves.csv")
            self.assertEqual(run.returncode, 0, run.stderr)

    def test_a_plan_counts_nine_fields_and_a_lower_rate(self):
        def plan(*words, case="scaling_sod"):
            subprocess.run([os.environ["STRATA"], "plan", case, *words, "--ranks", "8",
                            "--machine", "cpu_cluster", "--report", "plan.json"],
                           cwd=self.directory, check=True, capture_output=True)
            return json.loads((self.directory / "plan.json").read_text())
        gas, mhd = plan(), plan("hydro.equations=mhd")
        self.assertEqual(5 * mhd["communication"][0]["bytes"], 9 * gas["communication"][0]["bytes"])
        self.assertLess(mhd["modelled"]["rate"], gas["modelled"]["rate"] * 5 / 9)
        self.assertEqual(plan("hydro.equations=mhd", "--rate", "1e6")["modelled"]["rate"], 1e6)
        # The potential costs the same with a field as without.
        gas, mhd = (plan(f"hydro.equations={name}", case="scaling_gravity")["modelled"]
                    for name in ("euler", "mhd"))
        self.assertAlmostEqual(mhd["seconds"]["gravity"] / gas["seconds"]["gravity"], 1, places=12)

    def test_what_cannot_be_combined_is_refused_by_name(self):
        for key, words in (("eos.kind", ["brio_wu", "eos.kind=hybrid"]),
                           ("hydro.riemann", ["brio_wu", "hydro.riemann=hllc"]),
                           ("hydro.riemann", ["sod", "hydro.riemann=hlld"]),
                           ("hydro.equations", ["mhd_wave", "hydro.equations=euler"]),
                           ("magnetic", ["brio_wu", "hydro.equations=euler"]),
                           ("hydro.cleaning_damping", ["brio_wu", "hydro.cleaning_damping=-1"]),
                           ("hydro.tracers", ["brio_wu", "hydro.tracers=cleaning_psi"]),
                           ("hydro.tracers", ["brio_wu", "hydro.tracers=magnetic_energy"])):
            self.expect_refusal(key, *words)


if __name__ == "__main__":
    unittest.main()
