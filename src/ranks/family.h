/* A plug-in's calls bind to the program's MPI, which aborts at the first handle of another family.
 * Besides Open MPI's there is MPICH's, which Cray, Intel and MVAPICH share. */
#ifndef KT_RANKS_FAMILY_H
#define KT_RANKS_FAMILY_H

#include "base/context.h"

/* MPI_Get_library_version, which takes no handle. */
typedef int kt_mpi_version_call(char *version, int *length);

kt_error kt_check_mpi_family(kt_mpi_version_call *get_version, bool needs_open_mpi,
                             kt_context *context);

#endif
