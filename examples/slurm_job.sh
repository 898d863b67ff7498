#!/bin/bash
# Solves a model on ranks, in as many allocations as it takes: sbatch slurm_job.sh MODEL [options]
#SBATCH --ntasks=4
#SBATCH --time=04:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append

most_requeues=20
name=kappatau-$SLURM_JOB_ID # a job keeps its number when it is requeued

# Without this flag, the other ranks would wait for one that is lost.
srun --kill-on-bad-exit=1 kappatau solve --backend petsc \
    --checkpoint "$name.state" --json "$name.json" "$@" &
step=$!

# Slurm warns this script alone of the time limit. srun passes the signal on to the ranks.
trap 'is_out_of_time=yes; kill -USR1 $step' USR1
# At scancel or preemption the ranks get SIGTERM themselves, and need this script to wait for them.
trap 'is_out_of_time=' TERM

# A trapped signal ends a wait early.
while kill -0 $step 2>/dev/null; do wait $step; done
wait $step
status=$?

if [[ $is_out_of_time && ${SLURM_RESTART_COUNT:-0} -lt $most_requeues ]]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit $status
