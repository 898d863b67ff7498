from pathlib import Path

from spack.package import depends_on, license, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage
from spack_repo.builtin.build_systems.cuda import CudaPackage


class Kappatau(CMakePackage, CudaPackage):
    """A solver for large linear programs, on CPUs, NVIDIA GPUs and MPI ranks."""

    # The source is the checkout that holds this file.
    git = Path(__file__).resolve().parents[6].as_uri()

    license("MIT")

    version("main", branch="main")

    variant("cudss", default=False, when="+cuda", description="Factor on the GPU with cuDSS")
    variant("mumps", default=False, description="Build the plug-in for MUMPS on MPI ranks")
    variant("petsc", default=False, description="Build the plug-in for PETSc on MPI ranks")

    depends_on("c", type="build")
    depends_on("cxx", type="build", when="+cuda")
    depends_on("cmake@3.18:", type="build")
    depends_on("pkgconfig", type="build", when="+petsc")

    depends_on("suite-sparse")
    depends_on("metis@5:~int64")
    depends_on("zlib-api")
    depends_on("bzip2")
    depends_on("xz")
    depends_on("zstd")

    depends_on("cuda@12.5:", when="+cuda")
    depends_on("cudss@0.8:", when="+cudss")
    depends_on("mpi@3:", when="+mumps")
    depends_on("mumps+mpi+double+shared~int64", when="+mumps")
    depends_on("mpi@3:", when="+petsc")
    depends_on("petsc@3.17:+mpi+double~complex", when="+petsc")

    def cmake_args(self) -> list[str]:
        arguments = [
            self.define_from_variant(f"KAPPATAU_{name.upper()}", name)
            for name in ("cuda", "mumps", "petsc")
        ]
        if self.spec.satisfies("+cuda"):
            arguments.append(self.define("CUDAToolkit_ROOT", self.spec["cuda"].prefix))
        if self.spec.satisfies("+cuda") and not self.spec.satisfies("cuda_arch=none"):
            chosen = self.spec.variants["cuda_arch"].value
            arguments.append(self.define("CMAKE_CUDA_ARCHITECTURES", chosen))
        if self.spec.satisfies("+cudss"):
            arguments.append(self.define("CUDSS_ROOT", self.spec["cudss"].prefix))
        return arguments
