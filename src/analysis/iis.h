/* The parts of the search for an irreducible infeasible subsystem. docs/infeasibility.md has the
 * method. Throughout, a certified Farkas ray shows that the members are infeasible. */
#ifndef KT_ANALYSIS_IIS_H
#define KT_ANALYSIS_IIS_H

#include "analysis/subsystem.h"
#include "solve/job.h"

/* Arrays are by variable of the user's model, and hold kt_sides. */
typedef struct kt_iis_search {
    const kt_job *job;
    uint8_t *members;
    uint8_t *needed;        /* members without which the others are feasible */
    uint8_t *clear;         /* members whose multipliers in the latest ray are well above noise */
    kt_subsystem subsystem; /* has the members' bounds, and may have free rows besides */
    kt_cache cache;         /* of the subsystem */
    kt_iis_result *result;
} kt_iis_search;

/* Finds the members, which are zeros at first, and logs them. Unless NULL, known is a certified
 * solution of the job's model that says infeasible. */
kt_error kt_search_for_iis(const kt_job *job, const kt_solution *known, uint8_t *members,
                           kt_iis_result *result);

/* Runs a job with no log, on the CPU. Its model, options and basis are the caller's. The solution
 * is due to be freed even after an error. */
kt_error kt_run_iis_job(kt_iis_search *search, kt_job job, kt_solution *solution);

/* Drops the members that have no multiplier in a ray of the subsystem, if the rest are certified
 * infeasible by it. Unless NULL, is_certified tells whether they were. */
kt_error kt_shrink_to_ray(kt_iis_search *search, const double *ray, bool *is_certified);

/* After kt_shrink_to_ray: marks the clear members as needed, if at most `spare` members are not
 * among the nonbasic variables of a basis. Its rows' statuses are apart from its columns'. */
void kt_prove_by_rank(kt_iis_search *search, const uint8_t *column_basis, const uint8_t *row_basis,
                      int spare);

/* Shrinks to a vertex of the set of rays, found as the duals of an elastic LP. */
kt_error kt_shrink_to_vertex(kt_iis_search *search);

/* Tries the subsystem without each member that is not known to be needed. */
kt_error kt_run_deletion_filter(kt_iis_search *search);

/* Makes the subsystem anew from the members, and empties its cache. */
kt_error kt_cut_to_members(kt_iis_search *search);

/* Sets the result's numbers of members. */
void kt_count_members(const kt_iis_search *search);

/* Logs the result, and the members. */
void kt_log_iis(const kt_iis_search *search);

#endif
