#!/usr/bin/env bash
# The command under mpirun. Usage: command.sh KAPPATAU
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
model=$here/../../examples/bakery.mps
solve=("$1" solve --backend mumps --presolve off)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

# expect STATUS TEXT COMMAND...: it must end with that status, and print the text exactly once.
expect() {
    local status=0
    timeout 60 "${@:3}" >output 2>&1 || status=$?
    [[ $status == "$1" && $(grep -cF -- "$2" output) == 1 ]] && return
    echo "want status $1 and '$2' once, but got status $status from: ${*:3}"
    cat output
    exit 1
}
two=("$here/mpirun.sh" -n 2 "${solve[@]}")
first_then=("$here/mpirun.sh" -n 1 "${solve[@]}" "$model" : -n 1)

expect 0 "Optimal: objective 1010" "${two[@]}" "$model" --json answer.json --trace trace.csv --report page.html
expect 0 '"backend": "mumps"' cat answer.json
expect 0 '"ranks": 2' cat answer.json
expect 0 "iteration," cat trace.csv
expect 0 "<th>ranks</th><td>2</td>" cat page.html
"$1" verify "$model" answer.json --quiet
expect 0 "Infeasible:" "${two[@]}" - <"$here/../../examples/overbooked.mps"
expect 0 "Usage:" "${two[@]}" --help
expect 1 "iteration limit" "${two[@]}" "$model" --iteration-limit 1
expect 2 "absent.mps" "${two[@]}" absent.mps
expect 2 "no_such" "${two[@]}" "$model" --no_such 1
expect 2 "nowhere/answer.json" "${two[@]}" "$model" --json nowhere/answer.json

# Only the second rank has the trouble, or the file to write.
expect 1 "time limit" "${first_then[@]}" "${solve[@]}" "$model" --time-limit 0
expect 2 "rank 1: " "${first_then[@]}" "${solve[@]}" "$model" --tolerance 5
expect 3 "rank 1 would need" "${first_then[@]}" "${solve[@]}" "$model" --memory-limit 0.01
expect 3 "absent.so" "${first_then[@]}" env KAPPATAU_MUMPS_PLUGIN=absent.so "${solve[@]}" "$model"
expect 0 "Optimal:" "${first_then[@]}" "${solve[@]}" absent.mps --json second.json
[[ ! -e second.json ]]

# stop_with SIGNAL PID_FILE...: signals those ranks after the first iteration. The steps are tiny,
# and the trace outgrows its pipe, so the solve cannot end before that.
stop_with() {
    rm -f trace stopped.json && mkfifo trace
    # shellcheck disable=SC2016 # each rank's own shell expands these
    "$here/mpirun.sh" -n 2 sh -c 'echo $$ >"pid$OMPI_COMM_WORLD_RANK" && exec "$@"' sh "${solve[@]}" \
        "$model" --method short-step --delta 1e-4 --trace trace --json stopped.json &
    {
        read -r && read -r
        for file in "${@:2}"; do kill -s "$1" "$(<"$file")"; done
        cat >/dev/null
    } <trace
    wait $!
}
export here model
stop=(bash -c "$(declare -p solve; declare -f stop_with); stop_with \"\$@\"" bash)
expect 1 "Interrupted" "${stop[@]}" TERM pid0 pid1
expect 0 '"status": "interrupted"' cat stopped.json
expect 1 "Interrupted" "${stop[@]}" USR1 pid1
expect 0 '"status": "interrupted"' cat stopped.json

[[ ${KAPPATAU_PETSC_PLUGIN:-} ]] || exit 0
solve=("$1" solve --backend petsc --presolve off)
two=("$here/mpirun.sh" -n 2 "${solve[@]}")
first_then=("$here/mpirun.sh" -n 1 "${solve[@]}" "$model" : -n 1)
expect 0 "Optimal: objective 1010" "${two[@]}" "$model" --json answer.json --report page.html
expect 0 '"backend": "petsc"' cat answer.json
expect 0 "<code>pdhg</code>: iterations 0 to" cat page.html
"$1" verify "$model" answer.json --quiet
expect 3 "absent.so" "${first_then[@]}" env KAPPATAU_PETSC_PLUGIN=absent.so "${solve[@]}" "$model"

# Only the second rank cannot make threads. A model must be large to need any.
awk 'BEGIN {
    print "Minimize"
    for (j = 0; j < 60000; j++) print " + x" j
    print "Subject To"
    for (j = 0; j < 60000; j++) print " x" j " + x" (j + 1) % 60000 " >= " 1 + j % 7
    print "End"
}' >ring.lp
threaded=(env KAPPATAU_OVERSUBSCRIBE=1 "${solve[@]}" ring.lp --threads 2 --iteration-limit 64)
expect 3 "rank 1: cannot start 2 threads" \
    "$here/mpirun.sh" -n 1 "${threaded[@]}" : -n 1 env OMP_STACKSIZE=1000000G "${threaded[@]}"
