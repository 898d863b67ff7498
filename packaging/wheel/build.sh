#!/usr/bin/env bash
# build.sh [--no-cuda]: builds the manylinux wheel in build/wheel/dist, and prints its path.
# ./dev wheel runs it, with nvcc's major version in CUDA_MAJOR. The compiler, glibc's headers and
# the libraries come from conda-forge, so the wheel does not depend on the system that builds it.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
root=${here%/packaging/wheel}
work=$root/build/wheel
dist=${KAPPATAU_WHEEL_DIR:-$work/dist} # The tests name another, so as not to replace a wheel with CUDA.
toolchain=$work/toolchain
compilers=$toolchain/bin/x86_64-conda-linux-gnu
glibc=2.28 # RHEL 8's
# Some of conda-forge's builds need AVX2, and micromamba would prefer them on a machine that has it.
packages=(gcc_impl_linux-64=12 gxx_impl_linux-64=12 "sysroot_linux-64=$glibc" _x86_64-microarch-level=1
    libamd=3 metis=5.1.0 zlib bzip2 liblzma-devel zstd)
tools=('auditwheel>=6.2' build cmake ninja patchelf 'scikit-build-core>=1.0' wheel)
nvidia_libraries=(cublas cublasLt cusolver cusparse nvJitLink nvrtc)

say() { echo "wheel: $*" >&2; }

fail() {
    say "$@"
    exit 2
}

# Shows a command's output only if it fails.
quietly() {
    "$@" &>"$work/log.txt" || {
        cat "$work/log.txt" >&2
        fail "$1 failed"
    }
}

# is_current FOLDER WORD...: whether the folder was installed in full from these words.
is_current() { [[ -f $1/installed.txt && $(<"$1/installed.txt") == "${*:2}" ]]; }

install_tools() {
    is_current "$work/tools" "${tools[@]}" && return
    quietly python3 -m venv --clear "$work/tools"
    quietly "$work/tools/bin/pip" install --no-compile "${tools[@]}"
    echo "${tools[*]}" >"$work/tools/installed.txt"
}

# install_from_conda FOLDER WORD...: the package cache is our own, since it holds the licences.
install_from_conda() {
    is_current "$@" && return
    say "installing ${1#"$root"/}/ from conda-forge"
    rm -rf "$1"
    CONDA_OVERRIDE_ARCHSPEC=x86_64 CONDA_PKGS_DIRS=$work/mamba/pkgs quietly micromamba create --yes \
        --root-prefix "$work/mamba" --always-copy --override-channels --channel conda-forge --prefix "$@"
    echo "${*:2}" >"$1/installed.txt"
}

# conda-forge links AMD to the Fortran runtime, which it never calls and auditwheel would bundle.
unlink_fortran_runtime() {
    local amd needed
    amd=$(realpath "$toolchain/lib/libamd.so")
    for needed in $(patchelf --print-needed "$amd" | grep -E 'gfortran|quadmath'); do
        patchelf --remove-needed "$needed" "$amd"
    done
}

# The build reads the header of the cuDSS that the extra installs, unless CUDSS_ROOT names another.
prepare_cuda() {
    local cudss
    cudss=$(grep -o "nvidia-cudss-cu$cuda==[^\"]*" "$root/pyproject.toml") ||
        fail "there is no extra for CUDA $cuda; give --no-cuda, or another nvcc in CUDACXX"
    [[ ${CUDSS_ROOT:-} ]] || quietly pip install --no-deps "$cudss"
    install_from_conda "$work/cuda-licences" --no-deps "cuda-cudart=$cuda" cccl
}

# manylinux would leave zlib to the system, so it is linked statically. The symbol table stays,
# for profilers and backtraces.
compile() {
    local settings=(KAPPATAU_MUMPS=OFF KAPPATAU_PETSC=OFF "KAPPATAU_CUDA=${cuda:-OFF}"
        "CMAKE_PREFIX_PATH=$toolchain" "ZLIB_LIBRARY=$toolchain/lib/libz.a")
    say "compiling${cuda:+, with the plug-in for CUDA $cuda}"
    CC=$compilers-gcc CXX=$compilers-g++ CUDAHOSTCXX=$compilers-g++ \
        LDFLAGS="-Wl,--as-needed,-rpath-link,$toolchain/lib" \
        quietly python -m build --wheel --no-isolation --skip-dependency-check --outdir "$work/plain" \
        -Cbuild-dir="$work/cmake${cuda:+-cuda$cuda}" -Cinstall.strip=false \
        "${settings[@]/#/-Ccmake.define.}" "$root"
}

bundle() {
    local library excluded=()
    for library in "${nvidia_libraries[@]}"; do excluded+=(--exclude "lib$library.so.*"); done
    LD_LIBRARY_PATH=$toolchain/lib quietly auditwheel repair --plat "manylinux_${glibc/./_}_x86_64" \
        --only-plat "${excluded[@]}" --wheel-dir "$work/repaired" "$work"/plain/*.whl
    quietly wheel unpack --dest "$work/unpacked" "$work"/repaired/*.whl
    [[ ! $cuda ]] || compgen -G "$work/unpacked/*/kappatau/lib/libkappatau_cuda.so" >/dev/null ||
        fail "nvcc did not build the plug-in, which needs CUDA 12.5 or later; --no-cuda leaves it out"
    quietly python "$here/add_licences.py" "$work"/unpacked/* "$toolchain" ${cuda:+"$work/cuda-licences"}
    quietly wheel pack --dest-dir "$dist" "$work"/unpacked/*
}

case $* in
"") cuda=${CUDA_MAJOR:-} ;;
--no-cuda) cuda='' ;;
*) fail "the only option is --no-cuda" ;;
esac
[[ $(uname -sm) == "Linux x86_64" ]] || fail "this builds only on x86-64 Linux; elsewhere use pip install ."
command -v micromamba >/dev/null || fail "install micromamba, which fetches the compiler and the libraries"

# A site's flags, such as -march=native, and its libraries must not reach a wheel for every machine.
unset CFLAGS CPPFLAGS CXXFLAGS CPATH C_INCLUDE_PATH LIBRARY_PATH CMAKE_ARGS CMAKE_PREFIX_PATH PYTHONPATH
rm -rf "$work"/{plain,repaired,unpacked} "$dist"/kappatau-*.whl
mkdir -p "$work" "$dist"
install_tools
PATH=$work/tools/bin:$PATH
is_current "$toolchain" "${packages[@]}" || rm -rf "$work"/cmake*
install_from_conda "$toolchain" "${packages[@]}"
unlink_fortran_runtime
[[ ! $cuda ]] || prepare_cuda
compile
bundle
echo "$dist/$(basename "$work"/repaired/*.whl)"
