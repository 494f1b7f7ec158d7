"""The rules that keep the source readable one layer at a time."""
import re
import unittest

from scratch import ROOT

# Each may include itself and those before it. A file belongs to the longest that begins its path.
LAYERS = ["kernels/backend/compiler.hpp", "kernels/scheme", "kernels", "kernels/euler",
          "kernels/eos", "kernels/mhd", "kernels/released", "kernels/tagging.hpp",
          "src/parallel", "src/mesh", "src/gravity", "src/evolve", "src/io", "miniapp/eos",
          *(f"miniapp/{folder}" for folder in (
              "input", "exact", "problems", "setup", "restart", "simulation", "report", "output",
              "plan", "verify", "commands", "program", "main", "example"))]
PHYSICS = ("kernels/euler", "kernels/eos", "kernels/mhd", "kernels/released", "kernels/tagging.hpp")
TRAITS = ("kernels/backend.hpp", "kernels/backend/")
BACK_END = re.compile(r"""
    (KOKKOS|Kokkos)_(ENABLE_(CUDA|HIP|SYCL|OPENMP|OPENACC|THREADS|PTHREAD|SERIAL)|ARCH_)
  | Kokkos::(Experimental::)?(Cuda|HIP|SYCL|OpenMP|Threads|Serial)
  | \b(cuda|hip|sycl|ze)([A-Z_]|::) | \bomp_ | \b_OPENMP | pragma\W+omp  # a vendor's call
  | <(omp\.h|cuda|hip/|sycl/) | __(CUDA|HIP|SYCL|NVCC|device__|shared__) | MPIX_GPU_SUPPORT_
  | "(Cuda|CUDA|HIP|SYCL|OpenMP|Threads|Serial)" | kIsCuda | kGpuKind\s*(\[|[=!]=)
""", re.VERBOSE)


def sources(*folders):
    found = [str(path.relative_to(ROOT)) for folder in folders
             for path in (ROOT / folder).rglob("*.[ch]pp")]
    assert len(found) > 50
    return found


def includes(path):
    return re.findall(r'^#include "(.*)"', (ROOT / path).read_text(), re.M)


def layer(path):
    return LAYERS.index(max((each for each in LAYERS if path.startswith(each)), key=len))


class Layers(unittest.TestCase):
    def test_includes_run_one_way(self):
        self.assertEqual([(path, header) for path in sources("kernels", "src", "miniapp")
                          for header in includes(path) if layer(header) > layer(path)], [])

    def test_the_library_knows_no_equations(self):
        gas = re.compile(r"\b(gas|gamma|density|velocity|pressure|momentum|energy|hydro|five)\b"
                         r"|\b(magnetic|mhd|MHD|cleaning|psi)\b"
                         r"|IdealGas|\bHydro\b|\bState\b|kComponents|kDensity|kMass")
        for path in sources("src"):
            self.assertEqual([h for h in includes(path) if h.startswith(PHYSICS)], [], path)
            self.assertIsNone(gas.search((ROOT / path).read_text()), path)

    def test_only_the_traits_name_a_back_end(self):
        folders = ("kernels", "src", "miniapp", "perf")
        paths = [*sources(*folders), "CMakeLists.txt", *(f"{f}/CMakeLists.txt" for f in folders)]
        naming = {path for path in paths if BACK_END.search((ROOT / path).read_text())}
        self.assertIn("kernels/backend.hpp", naming)
        self.assertEqual([path for path in naming if not path.startswith(TRAITS)], [])


if __name__ == "__main__":
    unittest.main()
