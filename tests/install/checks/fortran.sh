# shellcheck shell=bash source-path=SCRIPTDIR/..
# A project that enables only Fortran, and the module's own test. The manual tries pkg-config.
source "$SOURCES/tests/install/common.sh"

build_project fortran -DCMAKE_Fortran_FLAGS="-std=f2018 -fcheck=all,no-array-temps $STRICT"
bakes build/bakery
is_shared build/bakery
bakes build/bakery_static
is_static build/bakery_static
KAPPATAU_CUDA_PLUGIN=absent KAPPATAU_MUMPS_PLUGIN=absent prints 'the module passed' build/module_test
prints 'the release holds' build/release_test

if [[ -e $BUILD/libkappatau_petsc.so ]]; then
    prints 'optimal: 202.00 in all, and 1.00 at the first station' \
        "$SOURCES/tests/ranks/mpirun.sh" -n 2 build/blocks
fi
