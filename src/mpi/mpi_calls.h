/* ranks/communicator.h on MPI. Each plug-in for ranks is built with its own copy. */
#ifndef KT_MPI_MPI_CALLS_H
#define KT_MPI_MPI_CALLS_H

#include "ranks/communicator.h"

#include <mpi.h>

extern const kt_mpi kt_mpi_calls;

static inline MPI_Comm kt_comm_of(const kt_communicator *communicator)
{
    return MPI_Comm_f2c(communicator->fortran_comm);
}

#endif
