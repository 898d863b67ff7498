#!/usr/bin/env bash
# The command as a job: examples/slurm_job.sh under a stand-in for Slurm, and a rank that is lost.
# Usage: job.sh KAPPATAU
set -euo pipefail

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "$*"
    cat log
    exit 1
}

# PDHG crosses this Poisson equation one column at a time, and so takes long.
awk -v n=240 'BEGIN {
    print "Minimize"
    for (k = 1; k <= n; k++) print " +", 1 + k / 100, "x" k
    print "Subject To"
    for (k = 1; k <= n; k++)
        print " 2 x" k, (k > 1 ? "- x" k - 1 : ""), (k < n ? "- x" k + 1 : ""), ">= 0.001"
    print "End"
}' >chain.lp

mkdir bin
ln -s "$1" bin/kappatau
cat >bin/srun <<TEXT
#!/bin/sh
[ "\$1" = --kill-on-bad-exit=1 ] && shift || exit 9
exec "$here/mpirun.sh" -n "\$SLURM_NTASKS" sh -c 'echo \$\$ >"pid\$OMPI_COMM_WORLD_RANK" && exec "\$@"' sh "\$@"
TEXT
printf '#!/bin/sh\necho "$*" >>requests\n' >bin/scontrol
chmod +x bin/srun bin/scontrol
export PATH=$scratch/bin:$PATH SLURM_JOB_ID=7 SLURM_RESTART_COUNT=0 SLURM_NTASKS

# The whole trace would fill its pipe six times, and waits there until the signal is sent. So the
# solve cannot end first, however fast it is.
# allocation RANKS STATUS REQUEUES [ACTION...]: runs the job, and acts once it has made progress.
allocation() {
    local status=0
    SLURM_NTASKS=$1
    rm -f trace && mkfifo trace && : >requests
    # shellcheck disable=SC2094 # the script holds the pipe open too, in case the solve never does
    "$here/../../examples/slurm_job.sh" chain.lp --presolve off --crossover off --trace trace \
        "${options[@]}" >log 2>&1 3>trace &
    job=$!
    {
        for _ in 1 2 3 4; do read -r || fail "the job has ended early"; done
        "${@:4}"
        cat >/dev/null
    } <trace
    wait $job || status=$?
    [[ $status == "$2" ]] || fail "want status $2, but got $status after: ${*:4}"
    [[ $(grep -cx "requeue 7" requests) == "$3" ]] || fail "want $3 requeues after: ${*:4}"
}

# A launcher takes a moment to pass a signal on, and the ranks must not run ahead meanwhile.
warn_of_limit() { kill -USR1 $job && sleep 1; }
cancel() { kill -TERM $job "$(<pid0)" "$(<pid1)"; }
lose_rank() { kill -KILL "$(<"pid$1")"; }

# An orphan may stay a zombie for long.
expect_end_of() {
    for _ in {1..100}; do
        grep -qs '^State:.[^Z]' "/proc/$1/status" || return 0
        sleep 0.1
    done
    fail "a rank outlives the lost one"
}

figure() { sed -n "s/.*\"$1\": \([0-9]*\).*/\1/p" kappatau-7.json; }
expect_progress() {
    grep -qF "\"status\": \"$1\"" kappatau-7.json || fail "the status is not $1"
    (($(figure resumed_iterations) >= done && $(figure iterations) > 0)) || fail "work was lost"
    done=$(($(figure resumed_iterations) + $(figure iterations)))
}

done=0
options=()
allocation 2 1 1 warn_of_limit
expect_progress interrupted
allocation 2 1 0 cancel
expect_progress interrupted
SLURM_RESTART_COUNT=20 allocation 1 1 0 warn_of_limit
expect_progress interrupted

options=(--checkpoint-interval 0)
for rank in 0 1; do
    allocation 2 137 0 lose_rank $rank
    expect_end_of "$(<"pid$((1 - rank))")"
done

options=()
done=$((done + 1))
allocation 1 0 0 true
expect_progress optimal
kappatau verify chain.lp kappatau-7.json --quiet
