#!/usr/bin/env bash
# Builds the wheel, installs it in a new virtual environment, and tests it outside the checkout.
# The arguments go to pytest. Needs what ./dev build needs, and Python 3.11 with venv.
# The wheel is the manylinux one where that can be built, unless KAPPATAU_WHEEL=plain asks for the
# one that `pip install .` makes.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=${KAPPATAU_PYTHON_BUILD:-$root/build/python}
python=$work/venv/bin/python
unset KAPPATAU_LIBRARY PYTHONPATH PYTHONDONTWRITEBYTECODE

say() { echo "python: $*" >&2; }

uv() { "$work/tools/bin/uv" --quiet "$@"; }

install_tools() {
    [[ -x $work/tools/bin/uv ]] && return
    python3 -m venv "$work/tools"
    "$work/tools/bin/pip" install --quiet uv scikit-build-core
}

install_dependencies() {
    uv pip install --python "$python" --link-mode copy -r "$root/pyproject.toml" \
        --extra={cvxpy,linopy,optlang,pulp,pyomo} -r "$root/tests/python/requirements.txt"
}

# An isolated build would compile everything anew each time. The CUDA plug-in is slow to compile,
# and has tests of its own.
build_plain_wheel() {
    uv build --python "$work/tools/bin/python" --no-build-isolation --wheel --out-dir "$work/dist" \
        -Cbuild-dir="$work/cmake" -Ccmake.define.KAPPATAU_CUDA=OFF "$root"
}

# This wheel has no plug-ins for ranks, so it borrows them from build/, as it would on a cluster.
build_manylinux_wheel() {
    local name
    KAPPATAU_WHEEL_DIR=$work/dist "$root/packaging/wheel/build.sh" --no-cuda >/dev/null
    for name in mumps petsc; do
        [[ ! -f $root/build/libkappatau_$name.so ]] ||
            export "KAPPATAU_${name^^}_PLUGIN=$root/build/libkappatau_$name.so"
    done
}

build_wheel() {
    rm -rf "$work/dist"
    if [[ ${KAPPATAU_WHEEL:-} != plain && $(uname -m) == x86_64 ]] && command -v micromamba >/dev/null; then
        build_manylinux_wheel
    else
        build_plain_wheel
    fi
}

solve_from_python_and_the_command() {
    cp "$root/examples/bakery.mps" .
    "$python" -c 'import kappatau; kappatau.Model.read("bakery.mps").solve(log=True)' |
        grep 'Optimal: objective 1010'
    "$work/venv/bin/kappatau" solve bakery.mps | grep 'Optimal: objective 1010'
}

install_tools
uv venv --clear --python "$work/tools/bin/python" "$work/venv"
say "building the wheel"
install_dependencies &
installing=$!
build_wheel
wait $installing
uv pip install --python "$python" --link-mode copy "$work"/dist/*.whl

outside=$(mktemp -d)
trap 'rm -rf "$outside"' EXIT
cd "$outside"
say "testing it"
solve_from_python_and_the_command
"$python" -m pytest --quiet -p no:cacheprovider -rsfE "$root/tests/python" "$@"
