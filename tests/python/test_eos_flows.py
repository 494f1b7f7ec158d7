"""Flows of the hybrid gas and of tables, against exact solutions and each other."""

import unittest

from eos_cases import SMALL_HYBRID, EosTest
from scratch import HAS_HDF5, needs_hdf5

STREAMS = """
mesh = {{ cells = [200], lower = -1, upper = 1 }}
time.end = {end}
problem.name = "regions"
problem.region = [{{ density = 1, pressure = 0.1, velocity = ["x < 0 ? {speed} : -({speed})"] }}]
"""

# Its edges turn the density negative.
BULLET = """
mesh = { cells = [25, 25], lower = -0.5, upper = 0.5, radii = [0.25, 0.125], boundary = "periodic" }
time = { end = 1, max_steps = 10 }
hydro = { theta = 2, tracers = ["dye"] }
problem.name = "regions"
problem.region = [
  { density = 1e-6, pressure = 1e-6, velocity = [30, 30] },
  { where = "hypot(x, y) < 0.1", density = 1, pressure = 0.1, velocity = [30, 30], tracers = [1] }]
"""


def hybrid_pressure(density, energy):
    """Of SMALL_HYBRID above nuclear density, from the energy per mass."""
    nuclear = 0.1 * 2**1.3
    cold = nuclear * (density / 2)**2.5
    cold_energy = cold / (1.5 * density) + nuclear / 2 * (1 / 0.3 - 1 / 1.5)
    return cold + 0.5 * density * max(energy - cold_energy, 0)


def stopped_by_shock(speed):
    """The density and pressure of a stream that has come to rest, from the jump conditions."""
    low, high = 2.0, 20.0
    for _ in range(60):
        density = (low + high) / 2
        pressure = 0.1 + speed**2 / (1 - 1 / density)
        energy = 0.1 / 0.3 + (0.1 + pressure) / 2 * (1 - 1 / density)
        is_too_soft = hybrid_pressure(density, energy) < pressure
        low, high = (density, high) if is_too_soft else (low, density)
    return density, pressure


class Flows(EosTest):
    def gases(self):
        yield ["eos.kind=hybrid", *SMALL_HYBRID]
        if HAS_HDF5:
            yield self.table("hybrid.h5", "--gas", "hybrid", *SMALL_HYBRID)

    def streams(self, speed, end):
        (self.directory / "streams.toml").write_text(STREAMS.format(speed=speed, end=end))
        return "streams.toml"

    def leaves(self, *arguments):
        self.strata(*arguments, "--table", "leaves.csv")
        return [{key: float(row[key]) for key in row} for row in self.rows("leaves.csv")]

    def test_cold_streams_bounce_as_the_jump_conditions_say(self):
        density, pressure = stopped_by_shock(1)
        self.assertGreater(density, 3)
        for gas in self.gases():
            for solver in ("hll", "hllc"):
                with self.subTest(gas, solver=solver):
                    leaves = self.leaves(self.streams(1, 1.5), *gas, f"hydro.riemann={solver}")
                    behind = [leaf for leaf in leaves if 0.2 < abs(leaf["x"]) < 0.4]
                    for key, exact in (("density", density), ("pressure", pressure)):
                        mean = sum(leaf[key] for leaf in behind) / len(behind)
                        self.assertAlmostEqual(mean / exact, 1, delta=2e-3)

    def test_with_no_cold_part_they_are_the_ideal_gas_on_levels(self):
        # Where velocities are equal, round-off decides the shock switch.
        common = ["blast.toml", "adapt.max_level=0", "mesh.radii=[0.4,0.2]",
                  "hydro.shock_switch=false"]
        ideal = self.leaves(*common, "hydro.gamma=1.5")
        gases = [["eos.kind=hybrid", "eos.k_1=1e-30"]]
        if HAS_HDF5:
            gases.append(self.table("ideal.h5", "--gas", "ideal", "hydro.gamma=1.5"))
        for gas in gases:
            for ours, theirs in zip(self.leaves(*common, *gas), ideal, strict=True):
                for key in theirs:
                    self.assertAlmostEqual(ours[key], theirs[key], delta=1e-9, msg=gas)

    def test_cold_hypersonic_gas_goes_on_below_its_cold_energy(self):
        wave = ['problem.region[0].velocity=["1000*sin(pi*x)"]', "mesh.boundary=periodic",
                "problem.region[0].pressure=1e-9", "hydro.positivity_fallback=false"]
        for gas in self.gases():
            leaves = self.leaves(self.streams(0, 2e-4), *gas, *wave)
            ratios = [leaf["pressure"] / (0.1 * leaf["density"]**1.3) for leaf in leaves
                      if leaf["density"] < 1.9]
            self.assertAlmostEqual(min(ratios), 1, delta=1e-4)

    def test_the_fallback_rescues_them(self):
        (self.directory / "bullet.toml").write_text(BULLET)
        for gas in self.gases():
            case = ["bullet.toml", *gas]
            reports = [self.strata(*case, f"execution.kernels={kernels}", ranks=ranks)
                       for kernels, ranks in (("fused", 1), ("staged", 3), ("tiled", 1))]
            self.assertGreater(reports[0]["fallback_cells"], 0)
            self.assertEqual(len({report["checksum"] for report in reports}), 1)

    def test_the_bits_are_the_same_on_any_traversal(self):
        meshes = [["hydro.riemann=hll"], ["hydro.riemann=hllc"],
                  ["mesh.cells=[7,5,6]", "mesh.boundary=reflecting", "problem.region[1].center=0.3",
                   "adapt.max_level=1", "time.max_steps=3"]]
        for gas in self.gases():
            for mesh in meshes:
                checksums = {self.strata("blast.toml", *gas, *mesh, f"execution.kernels={kernels}")
                             ["checksum"] for kernels in ("fused", "staged", "tiled")}
                self.assertEqual(len(checksums), 1, (gas, mesh))

    @needs_hdf5
    def test_the_bits_are_the_same_on_any_ranks_and_after_a_restart(self):
        for n, gas in enumerate(self.gases()):
            checksums = {self.strata("blast.toml", *gas, ranks=ranks)["checksum"]
                         for ranks in (1, 2, 3, 7)}
            self.strata("blast.toml", *gas, "time.max_steps=3", f"output.directory=out{n}",
                        "output.checkpoint_steps=3", "output.snapshot_interval=1", ranks=2)
            checksums.add(self.strata(f"out{n}", "time.max_steps=8", ranks=3)["checksum"])
            self.assertEqual(len(checksums), 1, gas)

    @needs_hdf5
    def test_a_table_of_the_ideal_gas_has_its_errors_and_its_checks(self):
        formulas = ["--pressure", "0.4*rho*e", "--density", "0.01,10", "--energy", "0.1,10"]
        for case, recipe in ((["sod"], ["--gas", "ideal"]), (["sod"], formulas),
                             (["sedov", "mesh.cells=[32,32]"], ["--gas", "ideal"])):
            ideal = self.strata(*case)
            table = self.strata(*case, *self.table("ideal.h5", *recipe))
            self.assertAlmostEqual(table["errors"]["density"] / ideal["errors"]["density"], 1, 6)
            self.assertEqual(*([(check["name"], check["verdict"]) for check in report["checks"]]
                               for report in (ideal, table)))

    @needs_hdf5
    def test_a_table_of_another_gas_is_not_held_to_that_solution(self):
        table = self.table("other.h5", "--gas", "ideal", "hydro.gamma=2")
        run = self.attempt("sod", *table, "time.end=0.1", "--exact", "exact.csv")
        self.expect_error(run, 1, "not the ideal gas of hydro.gamma")
        report = self.strata("sod", *table, "time.end=0.1", "hydro.gamma=2")
        self.assertIn("density", report["errors"])


if __name__ == "__main__":
    unittest.main()
