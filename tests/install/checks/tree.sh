# shellcheck shell=bash source-path=SCRIPTDIR/..
# The moved tree: what it holds, what it exports and needs, and that it finds its plug-ins.
source "$SOURCES/tests/install/common.sh"

solves kappatau
version=$(pkg-config --modversion kappatau)
prints "^kappatau $version\$" kappatau --version
cmp "$SOURCES/LICENSE" "$PREFIX/share/doc/kappatau/LICENSE"

sh "$SOURCES/tests/exports.sh" "$LIBRARIES/libkappatau.so" "$PREFIX/include/kappatau.h"
prints "soname: \[libkappatau.so.${version%%.*}\]" readelf -d "$LIBRARIES/libkappatau.so.$version"
for core in "$PREFIX/bin/kappatau" "$LIBRARIES/libkappatau.so"; do
    never_prints "lib[a-z]*($OPTIONAL_LIBRARIES)" ldd "$core"
done

# No file leads back to where the tree came from, and no RPATH to the working folder.
if grep -rlF -e "$SOURCES/" -e "$BUILD/" -e "$FIRST_PREFIX" --exclude='libcudss*' --exclude-dir=doc "$PREFIX"; then
    exit 1
fi
[[ -z $(find "$PREFIX" -lname '/*') ]]
never_prints 'path: \[(:|[^]]*(::|:\]))' readelf -d "$PREFIX"/bin/* "$LIBRARIES"/*.so

# loads FILE COMMAND...: the dynamic linker takes that file from the moved tree.
loads() {
    LD_DEBUG=libs LD_DEBUG_OUTPUT=$PWD/linker "${@:2}"
    grep -q "calling init: $PREFIX/.*/$1" linker.*
}

if [[ -e $BUILD/libkappatau_cuda.so ]]; then
    loads libkappatau_cuda.so kappatau doctor >doctor.txt
    if compgen -G "$BUILD/libcudss.so.*"; then
        grep '^cuDSS  *[0-9]' doctor.txt
    fi
    if compgen -G "$LIBRARIES/libcudss.so.*"; then
        compgen -G "$LIBRARIES/libcudss_mtlayer_gomp.so.*"
    fi
fi
if [[ -e $BUILD/libkappatau_mumps.so ]]; then
    loads libkappatau_mumps.so "$SOURCES/tests/ranks/mpirun.sh" -n 2 \
        kappatau solve "$SOURCES/examples/bakery.mps" --backend mumps --json solution.json
    grep '"backend": *"mumps"' solution.json
fi
