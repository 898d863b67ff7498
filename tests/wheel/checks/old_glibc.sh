# shellcheck shell=bash source-path=SCRIPTDIR/..
# The command runs on the glibc that the wheel's tag names, which the toolchain's sysroot holds.
source "$SOURCES/tests/wheel/common.sh"

[[ $WHEEL =~ manylinux_2_([0-9]+)_x86_64 ]]
glibc=$SOURCES/build/wheel/toolchain/x86_64-conda-linux-gnu/sysroot/lib64
loader=("$glibc/ld-2.${BASH_REMATCH[1]}.so" --inhibit-cache --library-path "$glibc")
[[ -x ${loader[0]} ]] || skip "there is no ${loader[0]}; ./dev wheel installs it"

export GOMP_SPINCOUNT=3000 # Without this the command starts itself again, with the system's loader.
prints "libc.so.6 => $glibc/" "${loader[@]}" --list "$PACKAGE/lib/libkappatau.so"
write_dense_model
solves_dense "${loader[@]}" "$PACKAGE/bin/kappatau"
