#!/usr/bin/env bash
# run.sh [--no-skip] WHEEL: uses the manylinux wheel as its users would. Each check is a script in
# checks/, and gets a folder of its own. One that cannot run here says why, and exits with 77.
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
may_skip=true
if [[ ${1:-} == --no-skip ]]; then
    may_skip=false
    shift
fi
WHEEL=$(realpath -e "${1:?usage: run.sh [--no-skip] WHEEL}")
scratch=$(mktemp -d)
trap 'rm -rf --one-file-system "$scratch"' EXIT

export WHEEL SOURCES=${here%/tests/wheel} PATH=$scratch/venv/bin:$PATH:/usr/sbin
unset KAPPATAU_LIBRARY KAPPATAU_{CUDA,MUMPS,PETSC}_PLUGIN CMAKE_PREFIX_PATH LD_LIBRARY_PATH PYTHONPATH
python3 -m venv "$scratch/venv"
pip install --quiet --disable-pip-version-check --no-deps "$WHEEL"
PACKAGE=$(dirname "$(kappatau-config --lib-dir)")
export PACKAGE

run_check() {
    local status=0
    mkdir "$scratch/$1"
    cd "$scratch/$1"
    bash "$here/checks/$1.sh" &>"$scratch/$1.log" || status=$?
    if ((status == 0)); then
        echo "passed  $1"
    elif ((status == 77)) && $may_skip; then
        echo "skipped $1: $(sed -n 's/^cannot run: //p' "$scratch/$1.log")"
    else
        printf 'FAILED  %s\n%s\n' "$1" "$(tail -n 40 "$scratch/$1.log")"
        return 1
    fi
}

running=()
for script in "$here"/checks/*.sh; do
    run_check "$(basename "$script" .sh)" &
    running+=($!)
done
status=0
for process in "${running[@]}"; do
    wait "$process" || status=1
done
exit $status
