"""The keys, tables and resumed runs that the equations of state refuse."""

import shutil
import unittest

from eos_cases import SMALL_HYBRID, EosTest
from scratch import HAS_HDF5, ROOT, need, needs_hdf5

np = need("numpy")
h5py = need("h5py")

OWN = ["eos.kind=table", "eos.file=own.h5"]
OUTPUT = ["time.max_steps=2", "output.directory=out", "output.checkpoint_steps=2"]


def axis(first, last, per_octave):
    octave, step = np.divmod(np.arange(first * per_octave, last * per_octave + 1), per_octave)
    return 2.0**octave * (1 + step / per_octave)


class Keys(EosTest):
    def test_keys_that_do_not_fit_are_refused_by_name(self):
        for keys, cause in ((["eos.gamma_1=1.3"], 'eos.gamma_1 = 1.3: needs eos.kind = "hybrid"'),
                            (["eos.file=a.h5"], 'needs eos.kind = "table"'),
                            (["eos.kind=hybrid", "eos.file=a.h5"], "eos.file"),
                            (["eos.kind=hybrid", "hydro.gamma=1.4"], "hydro.gamma"),
                            (["eos.kind=hybrid", "eos.gamma_2=1"], "eos.gamma_2"),
                            (["eos.kind=table"], "needs an eos.file")):
            self.expect_error(self.attempt("blast.toml", *keys), 2, cause)
        self.expect_error(self.attempt("sod", "eos.kind=hybrid"), 2, "another equation of state")

    def test_balancing_a_gas_that_is_not_ideal_is_warned_of(self):
        case = ["blast.toml", "eos.kind=hybrid", *SMALL_HYBRID, "time.end=0"]
        self.assertIn("assumes an ideal gas", self.attempt(*case).stderr)
        self.assertNotIn("assumes an ideal gas", self.attempt(*case, "hydro.gravity=[0]").stderr)

    @unittest.skipIf(HAS_HDF5, "this build has HDF5")
    def test_a_table_needs_hdf5(self):
        self.expect_error(self.attempt("sod", *OWN, ranks=2), 2, "STRATA_HDF5=OFF")
        self.expect_error(self.tool("own.h5", "--gas", "ideal"), 2, "STRATA_HDF5=OFF")


@needs_hdf5
class Tables(EosTest):
    def write_own(self, version=1, **changes):
        """An ideal gas, in the format that the manual gives. A change of None drops a dataset."""
        density, energy = axis(-6, 2, 4), axis(-2, 4, 2)
        arrays = {"density": density, "energy": energy, "pressure": 0.4 * np.outer(density, energy)}
        with h5py.File(self.directory / "own.h5", "w") as file:
            if version:
                file.attrs["strata_eos_table"] = version
            for name, change in {**dict.fromkeys(arrays, np.copy), **changes}.items():
                if change:
                    file[name] = change(arrays.get(name, arrays["pressure"]))

    def test_a_users_file_and_a_stored_one_give_the_ideal_gass_errors(self):
        self.write_own()
        expected = self.strata("sod")["errors"]["density"]
        for path in ("own.h5", ROOT / "tests/fixtures/eos_table_v1.h5"):
            report = self.strata("sod", "eos.kind=table", f"eos.file={path}")
            self.assertAlmostEqual(report["errors"]["density"] / expected, 1, 6)

    def test_each_fault_of_a_table_is_named(self):
        def scaled(index, factor):
            def change(array):
                array[index] *= factor
                return array
            return change

        for changes, cause in (
                ({"version": None}, "lacks the integer attribute 'strata_eos_table'"),
                ({"version": 2}, "has version 2"),
                ({"pressure": None}, "no dataset 'pressure'"),
                ({"pressure": np.transpose}, "'pressure' must have the shape (33, 13)"),
                ({"pressure": scaled((0, 5), 0.5)}, "falls as the energy rises at [0, 5]"),
                ({"pressure": scaled(7, 0.5)}, "falls as the density rises at [7, 0]"),
                ({"pressure": scaled((3, 4), np.nan)}, "but is nan at [3, 4]"),
                ({"pressure": np.negative}, "the pressure must be from"),
                ({"pressure": np.ones_like}, "no positive sound speed"),
                ({"sound_speed": scaled((2, 2), -1)}, "the sound speed must be positive"),
                ({"energy_offset": lambda p: p[1:, 0]}, "33 values, one for each density"),
                ({"energy_offset": lambda p: p[:, 0] * np.inf}, "energy_offset[0] is not finite"),
                ({"density": np.flip}, "not monotonic: density[1]"),
                ({"energy": scaled(0, 0)}, "energy[0] is 0"),
                ({"energy": scaled(4, 1.01)}, "energy[4] = 1.01 is off the grid")):
            with self.subTest(cause):
                self.write_own(**changes)
                self.expect_error(self.attempt("sod", *OWN), 2, "eos.file", "own.h5", cause)

    def test_a_damaged_or_missing_file_stops_every_rank(self):
        self.table("own.h5", "--gas", "ideal")
        path = self.directory / "own.h5"
        whole = path.read_bytes()
        with h5py.File(path) as file:
            at = file["pressure"].id.get_offset() + 800
        flipped = whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1:]
        for contents, cause in ((flipped, "do not match its attribute 'checksum'"),
                                (whole[:len(whole) // 2], "is damaged"),
                                (b"", "not an HDF5 file")):
            path.write_bytes(contents)
            self.expect_error(self.attempt("sod", *OWN, ranks=3), 2, "own.h5", cause)
        path.unlink()
        self.expect_error(self.attempt("sod", *OWN, ranks=3), 2, "own.h5", "No such file")

    def test_a_flow_that_leaves_the_table_is_told_where(self):
        # Sod's densities start from 0.125 to 1, and its energies at 2 and 2.5.
        for ranges, case, status, cause in (
                (["--density", "0.25,4"], "sod", 2, "is 0.125, and the table has 0.25 to 4"),
                (["--energy", "4,8"], "sod", 2, "per mass is 2.5, and the table has 4 to 8"),
                (["--energy", "1,2.75", "--per-octave", "8"], "sod", 1, "table has 1 to 2.75"),
                (["--density", "0.25,4"], "double_rarefaction", 1, "its density is 0.2")):
            with self.subTest(ranges):
                table = self.table("own.h5", "--gas", "ideal", *ranges)
                self.expect_error(self.attempt(case, *table, ranks=2), status, "of level 0",
                                  "outside the table of eos.file", cause)

    def test_the_tool_replaces_only_a_table(self):
        for _ in range(2):
            self.table("gas.h5", "--gas", "ideal")
        before = (self.directory / "blast.toml").read_text()
        self.expect_error(self.tool("blast.toml", "--gas", "ideal"), 2, "is not a table")
        self.assertEqual((self.directory / "blast.toml").read_text(), before)

    def test_the_tool_refuses_bad_recipes_and_writes_nothing(self):
        ranges = ["--density", "1,2", "--energy", "1,2"]
        for arguments, cause in (([], "give --gas or --pressure"),
                                 (["--pressure", "rho*e"], "--density needs LOW,HIGH"),
                                 (["--pressure", "rho*t", *ranges], "--pressure: at character 5"),
                                 (["--pressure", "rho/e", *ranges], "not monotonic"),
                                 (["--gas", "ideal", "--per-octave", "3"], "a power of two"),
                                 (["--gas", "ideal", "--per-octave", "4096"], "than the limit"),
                                 (["--gas", "ideal", "eos.gamma_1=1.3"], "eos.gamma_1")):
            self.expect_error(self.tool("own.h5", *arguments), 2, cause)
        self.assertEqual(list(self.directory.glob("own*")), [])


@needs_hdf5
class Resuming(EosTest):
    def test_a_table_may_move_but_not_change(self):
        case = ["sod", *self.table("own.h5", "--gas", "ideal")]
        unbroken = self.strata(*case, "time.max_steps=4")["checksum"]
        self.strata(*case, *OUTPUT)
        shutil.move(self.directory / "own.h5", self.directory / "moved.h5")
        self.table("own.h5", "--gas", "ideal", "hydro.gamma=1.4000001")
        for arguments in (["out"], [*case, *OUTPUT, "output.resume=true"]):
            self.expect_error(self.attempt(*arguments, ranks=2), 2, "eos.file", "table has changed")
        (self.directory / "own.h5").unlink()
        resumed = self.strata("out", "eos.file=moved.h5", "time.max_steps=4", ranks=2)
        self.assertEqual(resumed["checksum"], unbroken)

    def test_the_kind_and_the_parameters_may_not_change(self):
        self.strata("blast.toml", "eos.kind=hybrid", *SMALL_HYBRID, *OUTPUT)
        self.expect_error(self.attempt("out", "eos.kind=ideal"), 2, "eos.kind differs")
        self.expect_error(self.attempt("out", "eos.gamma_1=1.31"), 2, "eos.gamma_1 differs")
        before_eos = str(ROOT / "tests/fixtures/checkpoint_v1.h5")
        self.expect_error(self.attempt(before_eos, "eos.kind=hybrid"), 2, "eos.kind differs")


if __name__ == "__main__":
    unittest.main()
