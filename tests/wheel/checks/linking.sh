# shellcheck shell=bash source-path=SCRIPTDIR/..
# C and Fortran programs against the installed wheel: by CMake, by pkg-config and by hand.
source "$SOURCES/tests/wheel/common.sh"

cp "$SOURCES"/tests/wheel/project/* "$SOURCES"/examples/bakery.{c,f90} .
cmake -S . -B build -Dkappatau_DIR="$(kappatau-config --cmake-dir)"
cmake --build build
bakes build/bakery
prints 'optimal: profit 1010.00' build/bakery_fortran
prints "$PACKAGE/lib/libkappatau.so" ldd build/bakery

libraries=$(kappatau-config --lib-dir)
read -ra flags < <(PKG_CONFIG_PATH=$(kappatau-config --pkgconfig-dir) pkg-config --cflags --libs kappatau)
cc bakery.c "${flags[@]}" -Wl,-rpath,"$libraries" -o by_pkg_config
bakes ./by_pkg_config

cc bakery.c -I"$(kappatau-config --include-dir)" -L"$libraries" -lkappatau -Wl,-rpath,"$libraries" -o by_hand
bakes ./by_hand
