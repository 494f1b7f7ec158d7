"""The guard of each rank's memory, with the limit that a user can give it."""

import os
import re
import unittest
from unittest import mock

from memory_cases import GROWING, MemoryTest
from scratch import needs_hdf5


def limit(memory):
    return mock.patch.dict(os.environ, STRATA_MEMORY_PER_RANK=str(memory))


class MemoryLimit(MemoryTest):
    def test_a_mesh_is_refused_just_below_the_plan_for_its_fullest_rank(self):
        # The ranks' halos differ, so the mean would fit in less.
        case = ["sedov", "mesh.cells=[16,16,16]", "mesh.radii=[0.3]", "time.max_steps=1"]
        for ranks in (1, 3):
            planned = self.planned_bytes(*case, ranks=ranks)
            with limit(1.005 * planned):
                self.strata(*case, ranks=ranks)
            with limit(0.995 * planned):
                self.assert_stops(self.attempt(*case, ranks=ranks), 2, "the mesh needs .* one rank")

    def climb(self, *keys, ranks=1):
        """Resumes a run with a little more memory each time, and returns the steps of its stops."""
        case = [*GROWING, *keys]
        unbroken = self.strata(*case, "output.directory=whole", "output.checkpoint_steps=1")
        first, *_, last = sorted(self.directory.glob("whole/checkpoint*"))
        least, most = (self.planned_bytes(str(each), ranks=ranks) for each in (first, last))
        case += ["output.directory=out", "output.resume=true"]
        stops = []
        for rung in range(1, 7):
            with limit(least + (most - least) * rung / 8):
                run = self.attempt(*case, ranks=ranks)
            self.assert_stops(run, 1, "the adapted mesh needs")
            stops.append(int(re.findall(r"the checkpoint of step (\d+) in out", run.stderr)[0]))
        self.assert_same_results(self.strata(*case, ranks=ranks), unbroken)
        self.assertEqual(self.rows("out/history.csv"), self.rows("whole/history.csv"))
        self.assertGreater(len(set(stops)), 2)
        return stops

    @needs_hdf5
    def test_a_run_resumes_from_a_regrid_between_steps(self):
        self.climb("adapt.max_level=1", "time.max_steps=60")

    @needs_hdf5
    def test_a_run_resumes_from_a_regrid_within_a_step(self):
        # Level 0 regrids every fifth step, so any other stop came within a step.
        stops = self.climb("adapt.buffer=2", "time.cfl=0.39", "time.max_steps=30", ranks=3)
        self.assertTrue(any(step % 5 != 0 for step in stops), stops)

    @needs_hdf5
    def test_a_run_with_self_gravity_resumes(self):
        self.climb("gravity.constant=1", "mesh.boundary=reflecting", "time.cfl=0.39",
                   "time.max_steps=30", ranks=2)

    @needs_hdf5
    def test_a_run_resumes_from_a_step_that_had_regridded_already(self):
        # Every step of every level begins with a regrid. Nothing else needs the step's start.
        self.climb("adapt.buffer=1", "time.cfl=0.51", "hydro.positivity_fallback=false",
                   "time.max_steps=20")

    @needs_hdf5
    def test_a_run_with_no_directory_is_told_how_to_get_a_checkpoint(self):
        self.strata(*GROWING, "time.max_steps=1", "output.directory=out",
                    "output.checkpoint_steps=1")
        with limit(1.01 * self.planned_bytes("out")):
            self.assert_stops(self.attempt(*GROWING), 1, "with an output.directory")

    def test_a_bad_limit_is_refused(self):
        for text in ("", "0", "-1", "4GB", "nan"):
            with limit(text):
                self.assert_stops(self.attempt("sod"), 2, "STRATA_MEMORY_PER_RANK must be")


if __name__ == "__main__":
    unittest.main()
