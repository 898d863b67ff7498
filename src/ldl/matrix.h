/* The matrix to factor. Its columns are asked for as they are needed, and go straight into L. */
#ifndef KT_LDL_MATRIX_H
#define KT_LDL_MATRIX_H

#include "kappatau.h"

/* Some rows of one column of the lower triangle. Rows and columns are pivots. */
typedef struct kt_column_part {
    kt_index column;
    kt_index first_row; /* the diagonal's, or a later one */
    kt_index last_row;
    const kt_index *offset; /* by row, for those that have an entry: its place in `values` */
    double *values;         /* zeros on entry */
} kt_column_part;

typedef struct kt_ldl_matrix {
    void (*load)(const void *state, const kt_column_part *part); /* threads call it at once */
    const void *state;
} kt_ldl_matrix;

#endif
