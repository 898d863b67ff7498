# shellcheck shell=bash source-path=SCRIPTDIR/..
# A project that enables only C++. The manual's own commands try pkg-config.
source "$SOURCES/tests/install/common.sh"

build_project cxx -DCMAKE_CXX_FLAGS="-std=c++11 $STRICT"
bakes_twice build/bakery
is_shared build/bakery
bakes_twice build/bakery_static
is_static build/bakery_static
