/* Each of the two tests alone is easily misled. A front grows wide on many graphs that have small
 * separators, and a dense minor shows only a clique of about sqrt(nonzeros). */
#include "kkt/screen.h"

#include "kkt/bisection.h"
#include "kkt/front.h"
#include "kkt/minor.h"
#include "kkt/ordering.h"

/* With this many cells, random graphs and those of power laws have densities above 0.16. Large
 * grids, and stochastic and multi-period models, have less than 0.09. */
static const double CELLS_PER_ROOT = 0.5; /* times sqrt(nonzeros) */
static const double EXPANDER_DENSITY = 0.12;

/* The best ordering of an expander has 1.3 to 4 times the entries of its first separator's clique.
 */
static const double SEPARATOR_MARGIN = 1.25;

/* Coarsening an expander takes about 100 bytes an entry. */
static const double MAX_ENTRIES_TO_BISECT = 2.5e7;

kt_index kt_screen_clique(const kt_problem *problem, double least, double enough,
                          kt_heartbeat *heartbeat)
{
    const kt_sparse *graph = &problem->off_diagonal;
    const double shorter_side = fmin(problem->columns, problem->variables - problem->columns);
    if (shorter_side < least || kt_is_small_graph(graph)) return 0;
    const double dense_degree = kt_dense_degree(graph);
    const double cells = 2 + CELLS_PER_ROOT * sqrt((double)kt_sparse_entries(graph) / 2);
    const double density = kt_minor_density(graph, dense_degree, (kt_index)cells, heartbeat);
    if (density < EXPANDER_DENSITY) return density < 0 ? -1 : 0;
    const kt_index widest =
        kt_widest_front(graph, dense_degree, fmin(enough, shorter_side), heartbeat);
    return widest < 0 || widest >= least ? widest : 0;
}

/* Multilevel bisection finds the weak links that a front may miss. */
double kt_confirm_excess(const kt_problem *problem, double clique, double fitting,
                         kt_heartbeat *heartbeat)
{
    const kt_sparse *graph = &problem->off_diagonal;
    if ((double)kt_sparse_entries(graph) > MAX_ENTRIES_TO_BISECT)
        return clique >= KT_DECISIVE_CLIQUE * sqrt(2 * fitting) ? SEPARATOR_MARGIN * fitting : 0;
    kt_pool pool = {0};
    uint8_t *part = KT_NEW(&pool, uint8_t, graph->outer);
    const kt_order_result result =
        pool.failed ? KT_NO_MEMORY : kt_bisect(graph, KT_EVEN_BISECTION, heartbeat, part);
    double separator = 0;
    for (kt_index v = 0; v < graph->outer && result == KT_ORDERED; v++)
        separator += part[v] == KT_SEPARATOR;
    kt_pool_free(&pool);
    if (result == KT_NO_MEMORY) return -1;
    const double entries = separator * separator / 2;
    return entries > SEPARATOR_MARGIN * fitting ? entries : 0;
}
