"""Snapshots in yt, against the tables and histories of the same runs.

test_yt_installed.py runs these again with a newer yt.
"""

import contextlib
import functools
import os
import re
import shutil
import unittest
import warnings

from scratch import ROOT, ScratchTest, need, needs_hdf5
from snapshot_cases import (FIELDS, FIXTURES, Run, as_shallow_water, clumps, h5py, np,
                            released_run, with_a_leaf_twice)

yt = need("yt")
frontend = need("strata_snapshots.yt_frontend")
SnapshotError = need("strata_snapshots").SnapshotError
equal, close = np.testing.assert_array_equal, np.testing.assert_allclose
DENSITY = ("gas", "density")
yt.set_log_level("error")


@functools.lru_cache(maxsize=None)
def load(run):
    return yt.load(run.path)


def picture(run, flat, field=DENSITY):
    """A slice or projection on the finest grid. It has the image's axes that the run has."""
    coordinates = flat.ds.coordinates
    names = {coordinates.x_axis[flat.axis]: "x", coordinates.y_axis[flat.axis]: "y"}
    axes = sorted(axis for axis in names if axis < run.dimensions)
    values = flat[field].d
    centres, halves = (np.array([flat[prefix + names[axis]].d for axis in axes])
                       .reshape(len(axes), len(values)).T for prefix in ("p", "pd"))
    return run.paint(centres, 2 * halves, values, axes, run.finest)


@needs_hdf5
class OfRuns(ScratchTest):
    def test_the_cells_are_the_tables_and_the_totals_the_historys(self):
        for run in clumps():
            with self.subTest(run.name):
                ds = load(run)
                cells = ds.all_data()
                centres = np.column_stack([cells["index", axis].d for axis in "xyz"])
                ours, theirs = run.order(centres), run.order(run.centres)
                close(centres[ours], np.column_stack([run.table[axis] for axis in "xyz"])[theirs],
                      rtol=0, atol=1e-14 * run.upper[0])
                for name in FIELDS:
                    equal(cells["strata", name].d[ours], run.table[name][theirs])
                equal(cells["index", "grid_level"].d[ours], run.levels[theirs])
                mass = cells["gas", "mass"].to("g").d
                for total, per_mass in (("mass", 1), ("Ye", cells["strata", "Ye"].d),
                                        ("momentum_x", cells["gas", "velocity_x"].d)):
                    close(np.sum(mass * per_mass), run.totals[total], rtol=1e-12)
                energy = (cells["gas", "kinetic_energy_density"]
                          + cells["gas", "specific_thermal_energy"] * cells[DENSITY])
                close((energy * cells["index", "cell_volume"]).sum().to("erg").d,
                      run.totals["energy"], rtol=1e-12)
                self.assertEqual((ds.dimensionality, float(ds.current_time), ds["steps"]),
                                 (run.dimensions, run.report["time"], 2))
                self.assertEqual(ds.periodicity[:run.dimensions],
                                 (True, False, False)[:run.dimensions])

    def test_a_magnetic_field_has_its_energy_in_any_units(self):
        for n, units in enumerate((None, {"length_unit": (2, "m"), "mass_unit": (3, "kg")})):
            self.strata("orszag_tang", "mesh.cells=[8,8]", "time.end=0", f"output.directory={n}",
                        "output.snapshot_interval=1")
            ds = yt.load(self.directory / f"{n}/snapshot_000000.h5", units_override=units)
            cells = ds.all_data()
            beta = cells["gas", "pressure"].mean() / cells["gas", "magnetic_pressure"].mean()
            close(float(beta.to("")), 10 / 3, rtol=1e-12)

    def test_slices_show_the_table_even_on_faces(self):
        for run in clumps():
            ds, whole = load(run), run.painted("density")
            for axis in range(3):
                with self.subTest(run.name, axis=axis):
                    if axis >= run.dimensions:
                        equal(picture(run, ds.slice(axis, 0)), whole)
                        continue
                    across = whole.shape[axis]
                    faces = range(across - 24 if axis == 0 and across > 24 else 0, across, 4)
                    for place in (*faces, across - 2.5):
                        at = run.lower[axis] + (run.upper - run.lower)[axis] * (place / across)
                        equal(picture(run, ds.slice(axis, at)), whole.take(int(place), axis))

    def test_projections_are_the_tables_columns(self):
        for run in clumps():
            ds, whole = load(run), run.painted("density")
            for axis in range(3):
                with self.subTest(run.name, axis=axis):
                    flat = ds.proj(DENSITY, axis)
                    for field, values in ((DENSITY, whole), (("strata", "Ye"), run.painted("Ye"))):
                        if axis < run.dimensions:
                            values = values.sum(axis) * run.widths[:, axis].min()
                        close(picture(run, flat, field), values, rtol=1e-12)
                    mass = np.sum(flat[DENSITY] * 4 * flat["pdx"] * flat["pdy"])
                    close(mass.to("g").d, run.totals["mass"], rtol=1e-12)

    def test_plots_have_the_tables_pixels(self):
        for run in (clumps()[4], clumps()[8]):
            whole = run.painted("density")
            whole = whole.reshape(*whole.shape[:2], -1)
            depth = run.widths[:, 2].min() if run.dimensions == 3 else 1
            for kind, wanted in ((yt.SlicePlot, whole[:, :, whole.shape[2] // 2]),
                                 (yt.ProjectionPlot, whole.sum(axis=2) * depth)):
                plot = kind(load(run), "z", DENSITY, buff_size=wanted.shape)
                close(plot.frb[DENSITY].d.T, wanted, rtol=1e-10)

    def test_covering_grids_average_as_the_reader_does(self):
        for run in clumps():
            ds = load(run)
            for level in range(run.finest + 1):
                with self.subTest(run.name, level=level):
                    shape = [*(run.cells << level), 1, 1][:3]
                    grid = ds.covering_grid(level, ds.domain_left_edge, shape)
                    for name, weight in (("density", None), ("Ye", "density")):
                        close(grid["strata", name].d.squeeze(), run.averaged(name, level, weight),
                              rtol=1e-13)

    def test_points_find_their_leaves(self):
        for run in clumps():
            with self.subTest(run.name):
                rows = run.table[np.argsort(run.table["density"])[::len(run.table) // 10]]
                points = np.column_stack([rows[axis] for axis in "xyz"])
                equal(load(run).find_field_values_at_points(DENSITY, points).d, rows["density"])
                equal(load(run).point(points[-1])[DENSITY].d, rows["density"][-1:])

    def test_gradients_see_the_neighbours_in_other_grids(self):
        for run in (clumps()[2], clumps()[5]):
            ds = yt.load(shutil.copy(run.path, self.directory / run.name), periodic=True)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                found = picture(run, ds.slice("z", 0), ("gas", "density_gradient_x"))
            density, is_finest = run.painted("density"), run.painted("level") == run.finest
            width = run.widths[:, 0].min()
            wanted = (np.roll(density, -1, 0) - np.roll(density, 1, 0)) / (2 * width)
            inner = is_finest & np.roll(is_finest, 1, 0) & np.roll(is_finest, -1, 0)
            self.assertGreater(np.abs(wanted[inner]).max(), 1)
            close(found[inner], wanted[inner], atol=1e-11)

    def test_a_deep_mesh_keeps_its_mass(self):
        run = Run("sod", "mesh.cells=[5,3]", "time.end=0", "mesh.lower=0.1",
                  "mesh.refine=[{level=24,shape=sphere,center=0.55,radius=1e-7}]")
        ds = load(run)
        self.assertEqual(ds.index.max_level, 24)
        close(ds.all_data().sum(("gas", "mass")).d, run.totals["mass"], rtol=1e-13)
        close(ds.slice("x", 0.55)["index", "dy"].sum().d, 0.9, rtol=1e-13)

    def test_the_released_files_load(self):
        run = released_run()
        for name in ("snapshot_v1.h5", "compact_snapshot_v1.h5"):
            ds = yt.load(FIXTURES / name)
            close(picture(run, ds.slice("z", 0)), run.painted("density"), atol=1e-12)
            close(ds.all_data().sum(("gas", "mass")).d, run.totals["mass"], rtol=1e-12)
            self.assertEqual(ds.periodicity[:2], (False, False))

    def test_units_and_periodicity_may_be_given(self):
        run = clumps()[3]
        ds = yt.load(run.path, periodic=[False, True], units_override={
            "length_unit": (2, "m"), "mass_unit": (1, "kg"), "time_unit": (4, "s")})
        self.assertEqual(ds.periodicity[:2], (False, True))
        cells = ds.all_data()
        close(cells.sum(("gas", "mass")).to("kg").d, run.totals["mass"], rtol=1e-12)
        close(cells.max(("gas", "velocity_x")).to("m/s").d, run.table["velocity_x"].max() / 2)
        close(cells.max(("gas", "pressure")).to("Pa").d, run.table["pressure"].max() / 32)
        with self.assertRaisesRegex(ValueError, "each of the 2 dimensions"):
            yt.load(run.path, periodic=[True] * 3)

    def test_a_sphere_wraps_round_a_periodic_side(self):
        run = clumps()[5]
        offsets = run.centres - [0.95, 0.2]
        offsets[:, 0] = (offsets[:, 0] + 0.85) % 1.7 - 0.85
        inside = np.hypot(*offsets.T) < 0.3
        self.assertLess(run.centres[inside, 0].min(), 0)
        equal(np.sort(load(run).sphere([0.95, 0.2, 0], 0.3)[DENSITY].d),
              np.sort(run.table["density"][inside]))

    def test_another_system_is_not_taken_for_an_ideal_gas(self):
        run = clumps()[4]
        ds = yt.load(as_shallow_water(run, self.directory / "water.h5"))
        equal(picture(run, ds.slice("z", 0), ("strata", "depth")), run.painted("density"))
        self.assertNotIn(DENSITY, ds.derived_field_list)
        with h5py.File(shutil.copy(run.path, self.directory / "stiff.h5"), "r+") as file:
            file.attrs["p0"] = 1.0
        stiff = yt.load(self.directory / "stiff.h5")
        for field in (("gas", "sound_speed"), ("gas", "specific_thermal_energy")):
            self.assertIn(field, load(run).derived_field_list)
            self.assertNotIn(field, stiff.derived_field_list)

    def test_the_manuals_examples_run(self):
        manual = (ROOT / "docs/python.md").read_text()
        self.strata(*re.search("^strata run (.*)", manual, re.M)[1].split())
        names = {}
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(self.directory)
        with contextlib.redirect_stdout(None):
            for lines in re.findall("```python\n(.*?)```", manual, re.S):
                exec(lines, names)
        close([names["mass"], names["coarse_mass"], names["total"].d],
              float(self.rows("out/history.csv")[-1]["mass"]), rtol=1e-12)
        self.assertEqual(len(list(self.directory.glob("*.png"))), 1)


class OfOtherFiles(ScratchTest):
    def test_they_are_not_claimed(self):
        for name, attributes in (("snapshot_000000.h5", {}), ("a.h5", {"kind": [1, 2]}),
                                 ("b.h5", {"kind": np.bytes_("snapshot")})):
            with h5py.File(self.directory / name, "w") as file:
                file.attrs.update(attributes)
                file["density"] = [1.0]
        (self.directory / "snapshot_000001.h5").write_text("strata snapshot")
        checkpoint = FIXTURES / "checkpoint_v1.h5"
        (self.directory / "checkpoint_000001.h5").write_bytes(checkpoint.read_bytes()[:3000])
        for path in (*self.directory.iterdir(), self.directory, checkpoint):
            self.assertFalse(frontend.StrataDataset._is_valid(str(path)), path)
        with self.assertRaises(yt.utilities.exceptions.YTUnidentifiedDataType):
            yt.load(checkpoint)

    def test_other_datasets_keep_yts_own_slices(self):
        ds = yt.load_uniform_grid({"density": np.ones((2, 2, 2))}, (2, 2, 2))
        self.assertEqual(ds.slice("x", 0.5).coord, 0.5)
        self.assertTrue(type(ds.proj(("stream", "density"), "x")).__module__.startswith("yt."))

    def test_damaged_snapshots_are_named(self):
        path = self.directory / "snapshot_000001.h5"
        path.write_bytes((FIXTURES / "snapshot_v1.h5").read_bytes()[:9000])
        with self.assertRaisesRegex(OSError, "truncated file"):  # yt's own front ends try it first
            yt.load(path)
        shutil.copy(FIXTURES / "snapshot_v1.h5", path)
        with h5py.File(path, "r+") as file:
            del file["pressure"]
        for _ in range(2):  # yt keeps the first, half-made dataset
            with self.assertRaisesRegex(SnapshotError, "000001.h5 is not a whole .*pressure"):
                yt.load(path)
        with self.assertRaisesRegex(SnapshotError, "leaves overlap"):
            yt.load(with_a_leaf_twice(self.directory / "twice.h5")).index

    def test_a_snapshot_that_was_replaced_is_not_mixed_with_the_old(self):
        path = shutil.copy(FIXTURES / "snapshot_v1.h5", self.directory)
        ds = yt.load(path)
        cells = ds.all_data()
        with h5py.File(path, "r+") as file:
            file.attrs["time"] = 9.0
        with self.assertRaisesRegex(SnapshotError, "has been replaced"):
            cells[DENSITY]


if __name__ == "__main__":
    unittest.main()
