"""Spack's recipe for the checkout that holds it: spack repo add ci/spack && spack install strata"""
from pathlib import Path

from spack.package import conflicts, depends_on, license, variant, version

try:
    from spack_repo.builtin.build_systems.cmake import CMakePackage
except ImportError:  # before Spack 1.0
    from spack.package import CMakePackage


class Strata(CMakePackage):  # type: ignore[misc]
    """A mini-app for compressible hydrodynamics and MHD on a mesh refined cell by cell."""

    git = Path(__file__).resolve().parents[4].as_uri()

    license("BSD-3-Clause")
    version("main", branch="main")

    variant("cuda", default=False, description="Run on NVIDIA GPUs; give ^kokkos a cuda_arch")
    variant("rocm", default=False, description="Run on AMD GPUs; give ^kokkos an amdgpu_target")
    variant("sycl", default=False, description="Run on Intel GPUs; give ^kokkos an intel_gpu_arch")
    variant("hdf5", default=True, description="Write checkpoints and snapshots")
    variant("openmp", default=True, description="Use threads on the host")
    variant("plots", default=False, description="Let strata-perf and strata-plot draw")

    conflicts("+cuda", when="+rocm")
    conflicts("+cuda", when="+sycl")
    conflicts("+rocm", when="+sycl")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("kokkos@3.4:")
    depends_on("kokkos+openmp", when="+openmp")
    depends_on("kokkos+cuda+wrapper", when="+cuda")
    depends_on("kokkos+cuda_lambda", when="+cuda ^kokkos@:4")  # Kokkos 5 always has lambdas
    depends_on("kokkos+rocm", when="+rocm")
    depends_on("kokkos@4.5: +sycl", when="+sycl")
    depends_on("mpi@3:")
    depends_on("hdf5@1.10: +mpi", when="+hdf5")
    depends_on("fmt")
    depends_on("tomlplusplus@3:")
    depends_on("cli11")
    depends_on("muparser@2.3:")
    depends_on("nlohmann-json")
    depends_on("iconv")
    depends_on("python@3.9:", type=("build", "run"))
    depends_on("py-matplotlib", type="run", when="+plots")
    depends_on("py-h5py", type="run", when="+plots")
    depends_on("googletest+gmock", type="test")

    def cmake_args(self) -> list[str]:
        arguments = [
            self.define("STRATA_NATIVE", False),  # Spack's wrappers name the target
            self.define_from_variant("STRATA_HDF5", "hdf5"),
            self.define("STRATA_TESTS", self.run_tests),
            self.define("STRATA_BENCHMARKS", False),
            self.define("STRATA_PYTHON", self.spec["python"].command.path),
        ]
        if self.spec.satisfies("+cuda"):
            wrapper = self.spec["kokkos-nvcc-wrapper"].prefix.bin.nvcc_wrapper
            arguments.append(self.define("CMAKE_CXX_COMPILER", wrapper))
        if self.spec.satisfies("+rocm"):
            arguments.append(self.define("CMAKE_CXX_COMPILER", self.spec["hip"].hipcc))
        return arguments
