#include "ranks/family.h"

#include <string.h>

enum { LONGEST_VERSION_OF_ANY_MPI = 8192 };

kt_error kt_check_mpi_family(kt_mpi_version_call *get_version, bool needs_open_mpi,
                             kt_context *context)
{
    char version[LONGEST_VERSION_OF_ANY_MPI + 1] = "";
    int length = 0;
    (void)get_version(version, &length);
    if ((strstr(version, "Open MPI") != NULL) == needs_open_mpi) return KT_OK;
    version[strcspn(version, ",\n")] = '\0';
    for (char *tab = strchr(version, '\t'); tab; tab = strchr(tab, '\t')) *tab = ' ';
    return KT_FAIL(context, KT_ERROR_DEVICE,
                   "the program runs another MPI (%s), but the plug-ins were built for %s. Build "
                   "kappatau with the program's mpicc as MPI_C_COMPILER",
                   version, needs_open_mpi ? "Open MPI" : "MPICH");
}
