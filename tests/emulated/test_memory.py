"""A CUDA build on an emulated GPU that is too small for it."""

import re
import unittest

from emulated import EmulatedTest

from memory_cases import GROWING, MemoryTest  # the import above finds it

AMPLE = 256 << 20
USABLE = 0.95  # of the free memory


class Memory(EmulatedTest, MemoryTest):
    def gpu_that_leaves(self, budget):
        """The size of a GPU that gives a rank this much, once Kokkos has taken its own."""
        size = AMPLE
        for _ in range(2):  # the message has three digits, and the second is of a smaller amount
            run = self.emulate("sedov", "mesh.cells=[512,512,512]", memory=size)
            left = float(re.findall(r"a rank has (\S+) GiB", run.stderr)[0]) * 2**30
            size += round((budget - left) / USABLE)
        return size

    def test_a_mesh_too_large_is_refused(self):
        for ranks in (1, 3):
            run = self.emulate("sedov", "mesh.cells=[256,256,256]", ranks=ranks, memory=AMPLE)
            self.assert_stops(run, 2, "the mesh needs .* GiB of GPU memory .* more GPUs")

    def test_a_mesh_that_is_just_accepted_does_fit(self):
        for mesh in (["mesh.cells=[32,32,32]"], ["mesh.cells=[16,16,16]", "mesh.radii=[0.3,0.15]"],
                     ["mesh.cells=[16,16,16]", "mesh.radii=[0.3]", "gravity.constant=1"]):
            case = ["sedov", *mesh, "time.max_steps=1"]
            planned = self.planned_bytes(*case)
            self.report(*case, memory=self.gpu_that_leaves(1.02 * planned))
            run = self.emulate(*case, memory=self.gpu_that_leaves(0.98 * planned))
            self.assert_stops(run, 2, "GPU")

    def test_a_run_that_outgrows_the_gpu_resumes_on_a_larger_one(self):
        case = [*GROWING, "time.max_steps=12"]
        unbroken = self.report(*case, "output.directory=whole", "output.checkpoint_steps=1")
        first, *_, last = sorted(self.directory.glob("whole/checkpoint*"))
        halfway = (self.planned_bytes(str(first)) + self.planned_bytes(str(last))) / 2
        run = self.emulate(*case, "output.directory=out", memory=self.gpu_that_leaves(halfway))
        self.assert_stops(run, 1, "the adapted mesh needs .* GPU memory .* checkpoint of step")
        self.assert_same_results(self.report("out"), unbroken)

    def test_a_failed_allocation_is_explained_and_ends_every_rank(self):
        # The guard does not count the arrays with which a profile measures the bandwidth.
        run = self.emulate("sod", "time.max_steps=1", "--profile", ranks=2, memory=AMPLE)
        self.assertEqual(run.returncode, 1, run.stderr)
        self.assertIn("strata: error: out of GPU memory", run.stderr)


if __name__ == "__main__":
    unittest.main()
