#!/bin/sh
# Open MPI's mpirun, held to this machine: shared memory between the ranks, loopback for the rest.
exec "${MPIRUN:-mpirun}" --allow-run-as-root --oversubscribe --quiet \
    --mca plm isolated --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo \
    --mca btl_vader_single_copy_mechanism none --mca odls_base_sigkill_timeout 0 "$@"
