/* The elementary operations that every reduction is made of. Each pushes a postsolve record, which
 * postsolve_stack.c reverses. */
#ifndef KT_PRESOLVE_OPERATIONS_H
#define KT_PRESOLVE_OPERATIONS_H

#include "presolve/presolver.h"

/* The exception: it pushes no record, so the caller must keep the optimum and its multipliers. */
void kt_set_bounds(kt_presolver *p, kt_index variable, kt_interval bounds);

void kt_drop_row(kt_presolver *p, kt_index row);

/* Removes a forcing row: one that reaches its lower bound (sign 1) or its upper (-1) only with
 * every column at a bound. The columns go too, at once, so that postsolve finds them nonbasic. */
void kt_remove_forcing_row(kt_presolver *p, kt_index row, double sign);

/* Removes a singleton or duplicate row, whose activity is factor times the other variable. That
 * variable takes over its bounds. */
void kt_merge_row(kt_presolver *p, kt_index row, kt_index other, double factor);

/* Fixes a column at one of its bounds, and removes it. */
void kt_fix_column(kt_presolver *p, kt_index column, double value);

/* Removes a column with no cost, and widens its rows' bounds by the range of its terms. It must be
 * a singleton, or have no lock in one direction. */
void kt_remove_slack_column(kt_presolver *p, kt_index column);

/* Removes a duplicate column, which is factor times the other, cost included. The other then stands
 * for x_other + factor * x_column, and its bounds widen to match. */
void kt_merge_column(kt_presolver *p, kt_index column, kt_index other, double factor);

/* Uses an equality to eliminate a column from the other rows and the objective. The column is then
 * that row's slack, and is removed as one. */
void kt_substitute(kt_presolver *p, kt_index row, kt_index column);

/* Lets the first member stand for a class of symmetric rows or columns, and removes the others. The
 * caller has folded the matrix, so those have no entries. */
void kt_fold_class(kt_presolver *p, const kt_index *member, kt_index count);

/* Whether a violation, relative to the magnitude of its terms, is too large to ignore. If so the
 * conflict is recorded, and presolve halts. */
bool kt_check_conflict(kt_presolver *p, double violation, double magnitude, kt_conflict conflict);

#endif
