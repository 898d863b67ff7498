# shellcheck shell=bash source-path=SCRIPTDIR/..
# C, shared and static, by find_package and by pkg-config.
source "$SOURCES/tests/install/common.sh"

build_project c -DCMAKE_C_FLAGS="-std=c99 $STRICT"
bakes build/bakery
is_shared build/bakery
bakes build/bakery_static
is_static build/bakery_static
# So the shared library needs no -dev package.
never_prints '(lib|-l)(metis|amd|gomp|zstd)' cat build/CMakeFiles/bakery.dir/link.txt

read -ra flags < <(pkg-config --cflags --libs kappatau)
cc bakery.c "${flags[@]}" -Wl,-rpath,"$LIBRARIES" -o shared
bakes ./shared
is_shared shared

read -ra flags < <(pkg-config --cflags --libs --static kappatau)
cc bakery.c "${flags[@]/#-lkappatau/-l:libkappatau.a}" -o static
bakes ./static
is_static static
