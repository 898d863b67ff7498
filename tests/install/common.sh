# shellcheck shell=bash
# What the checks share. Each stops at its first failure, and its trace shows which that was.
set -euxo pipefail

# prints PATTERN COMMAND...: the command succeeds, and its output, as one line, matches.
prints() {
    local pattern=$1 output
    shift
    output=$("$@")
    [[ ${output//$'\n'/ } =~ $pattern ]]
}

# never_prints PATTERN COMMAND...
never_prints() {
    local pattern=$1 output
    shift
    output=$("$@")
    [[ ! ${output//$'\n'/ } =~ $pattern ]]
}

bakes() { prints 'optimal: profit 1010.00 bake 12.00 trays of bread.*oven by 1 earns 13.00' "$@"; }

bakes_twice() { prints 'optimal: profit 1010.00 bake 12.00 trays of bread.*profit 1023.00' "$@"; }

solves() { prints 'Optimal: objective 1010' "$@" solve "$SOURCES/examples/bakery.mps"; }

is_shared() { prints 'NEEDED[^[]*\[libkappatau' readelf -d "$1"; }

is_static() { never_prints libkappatau readelf -d "$1"; }

# build_project NAME [CMAKE_OPTION...]: a copy of that project, with the examples, into build/.
build_project() {
    cp "$SOURCES/tests/install/$1"/* "$SOURCES"/examples/{bakery.*,blocks.f90} .
    cmake -S . -B build "${@:2}"
    cmake --build build --parallel "$(getconf _NPROCESSORS_ONLN)"
}

export STRICT='-Wall -Wextra -pedantic -Werror'
export OPTIONAL_LIBRARIES='mpi|mumps|petsc|cuda|cublas|cusolver|cusparse|cudss'
