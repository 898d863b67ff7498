#include "check/bound_list.h"

#include <inttypes.h>
#include <stdlib.h>

enum { STEM_SIZE = 128 };

/* A group's bounds are all of rows or all of columns, on one side, and have one stem. */
typedef struct group {
    kt_count size;
    int lines;
} group;

typedef struct listing {
    const kt_model *model;
    const kt_listed_bound *bounds;
    kt_count count;
    kt_index *group_of; /* by bound */
    group *groups;      /* in the order of their heaviest bounds */
    kt_index group_count;
} listing;

static int heaviest_first(const void *first, const void *second)
{
    const kt_listed_bound *a = first;
    const kt_listed_bound *b = second;
    if (a->term.weight != b->term.weight) return a->term.weight > b->term.weight ? -1 : 1;
    if (a->term.is_row != b->term.is_row) return a->term.is_row ? -1 : 1;
    if (a->term.k != b->term.k) return a->term.k < b->term.k ? -1 : 1;
    return a->is_upper - b->is_upper;
}

/* A stem is the name up to its subscripts, without digits. The key adds the kind and the side. */
static kt_text key_of(const kt_model *model, kt_listed_bound bound, char key[STEM_SIZE])
{
    char made_up[KT_LABEL_SIZE];
    const char *name =
        (bound.term.is_row ? kt_row_label : kt_column_label)(model, bound.term.k, made_up);
    size_t length = 0;
    key[length++] = bound.term.is_row ? 'r' : 'c';
    key[length++] = bound.is_upper ? 'u' : 'l';
    for (const char *c = name; *c && length < STEM_SIZE; c++) {
        if (c > name && strchr("([{#", *c)) break;
        if (*c < '0' || *c > '9') key[length++] = *c;
    }
    return (kt_text){key, length};
}

/* Returns false if memory is short. */
static bool form_groups(listing *list)
{
    kt_names keys = {0};
    bool has_room = true;
    for (kt_count b = 0; b < list->count && has_room; b++) {
        char buffer[STEM_SIZE];
        const kt_text key = key_of(list->model, list->bounds[b], buffer);
        const kt_index known = kt_names_find(&keys, key);
        list->group_of[b] = known == KT_NO_NAME ? keys.count : known;
        list->groups[list->group_of[b]].size++;
        if (known == KT_NO_NAME) has_room = kt_names_add(&keys, key);
    }
    list->group_count = keys.count;
    kt_names_free(&keys);
    return has_room;
}

static group *smallest_unlisted(const listing *list)
{
    group *smallest = NULL;
    for (group *g = list->groups; g < list->groups + list->group_count; g++)
        if (!g->lines && (!smallest || g->size < smallest->size)) smallest = g;
    return smallest;
}

/* The heaviest groups share the lines in turn. As many again go to the smallest of the others. */
static void allot_lines(const listing *list, int lines)
{
    int left = lines;
    for (int round = 0; round < lines; round++)
        for (kt_index g = 0; g < list->group_count && left > 0; g++) {
            if (list->groups[g].size <= round) continue;
            list->groups[g].lines++;
            left--;
        }
    for (int extra = 0; extra < lines; extra++) {
        group *smallest = smallest_unlisted(list);
        if (smallest) smallest->lines = 1;
    }
}

static void log_bound(const kt_context *context, const kt_model *model, kt_listed_bound bound,
                      kt_count more)
{
    const kt_bounds bounds = bound.term.is_row ? model->row : model->column;
    const double value = (bound.is_upper ? bounds.upper : bounds.lower)[bound.term.k];
    const char *relation = bound.is_upper ? "<=" : ">=";
    char title[KT_TITLE_SIZE];
    (void)kt_title(model, bound.term, title);
    if (more)
        KT_SAY(context, "          %s %s %.15g, and %" PRId64 " more like it", title, relation,
               value, more);
    else
        KT_SAY(context, "          %s %s %.15g", title, relation, value);
}

static void log_groups(const kt_context *context, const listing *list)
{
    kt_count unlisted = 0;
    for (kt_index g = 0; g < list->group_count; g++) {
        const group own = list->groups[g];
        if (!own.lines) unlisted += own.size;
        int left = own.lines;
        for (kt_count b = 0; left > 0; b++) {
            if (list->group_of[b] != g) continue;
            left--;
            log_bound(context, list->model, list->bounds[b], left ? 0 : own.size - own.lines);
        }
    }
    if (unlisted) KT_SAY(context, "          and %" PRId64 " more, with other names", unlisted);
}

void kt_log_bounds(const kt_context *context, const kt_model *model, kt_listed_bound *bounds,
                   kt_count count, int lines)
{
    qsort(bounds, (size_t)count, sizeof *bounds, heaviest_first);
    if (count <= lines) {
        for (kt_count b = 0; b < count; b++) log_bound(context, model, bounds[b], 0);
        return;
    }
    kt_pool pool = {0};
    listing list = {model, bounds, count, .group_of = KT_NEW(&pool, kt_index, count),
                    .groups = KT_NEW(&pool, group, count)};
    if (!pool.failed && form_groups(&list)) {
        allot_lines(&list, lines);
        log_groups(context, &list);
    }
    kt_pool_free(&pool);
}
