#!/usr/bin/env bash
# run.sh BUILD_FOLDER [CHECK...]: installs a Release build, moves the tree, and uses it as a user
# would, outside the checkout. Each check is a script in checks/, and gets a folder of its own.
# On Debian it needs: g++ gfortran pkg-config python3 file dpkg-dev groff-base zsh fish
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
build=$(cd "${1:?usage: run.sh BUILD_FOLDER [CHECK...]}" && pwd)
shift
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

export SOURCES=${here%/tests/install} BUILD=$build FIRST_PREFIX=$scratch/first PREFIX=$scratch/moved
export PATH=$PREFIX/bin:$PATH CMAKE_PREFIX_PATH=$PREFIX
unset KAPPATAU_CUDA_PLUGIN KAPPATAU_MUMPS_PLUGIN KAPPATAU_PETSC_PLUGIN CMAKE_BUILD_TYPE DESTDIR
cmake --install "$BUILD" --prefix "$FIRST_PREFIX" >/dev/null
mv "$FIRST_PREFIX" "$PREFIX"
LIBRARIES=$(dirname "$(find "$PREFIX" -name libkappatau.a)")
export LIBRARIES PKG_CONFIG_PATH=$LIBRARIES/pkgconfig

run_check() {
    mkdir "$scratch/$1"
    cd "$scratch/$1"
    if bash "$here/checks/$1.sh" &>"$scratch/$1.log"; then
        echo "passed  $1"
    else
        printf 'FAILED  %s\n%s\n' "$1" "$(tail -n 40 "$scratch/$1.log")"
        return 1
    fi
}

if (($# == 0)); then
    all=("$here"/checks/*.sh)
    all=("${all[@]##*/}")
    set -- "${all[@]%.sh}"
fi
running=()
for check in "$@"; do
    run_check "$check" &
    running+=($!)
done
status=0
for process in "${running[@]}"; do
    wait "$process" || status=1
done
exit $status
