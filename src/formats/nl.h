/* The linear part of AMPL's .nl format, as text or binary. docs/ampl.md has its rules. */
#ifndef KT_FORMATS_NL_H
#define KT_FORMATS_NL_H

#include "io/source.h"
#include "model/model.h"

enum { KT_NL_MOST_OPTIONS = 9 };

/* A suffix's kind is what it belongs to, in its lowest two bits, plus KT_NL_REAL. */
enum { KT_NL_OF_COLUMNS, KT_NL_OF_ROWS, KT_NL_OWNER = 3, KT_NL_REAL = 4 };

/* The values of the suffix sstatus. */
typedef enum kt_nl_status {
    KT_NL_NO_STATUS,
    KT_NL_BASIC,
    KT_NL_SUPERBASIC,
    KT_NL_LOWER,
    KT_NL_UPPER,
    KT_NL_EQUAL,
    KT_NL_BETWEEN
} kt_nl_status;

/* What a file holds beside the model. The .sol file must repeat the options. */
typedef struct kt_nl_header {
    bool is_binary;
    int option_count;
    int options[KT_NL_MOST_OPTIONS];
    double bound_tolerance; /* if kt_nl_has_bound_tolerance */
    const uint8_t *basis;   /* a kt_basis_status by column, then by row; or NULL */
} kt_nl_header;

static inline bool kt_nl_has_bound_tolerance(const kt_nl_header *header)
{
    return header->option_count >= 2 && header->options[1] == 3;
}

bool kt_starts_like_nl(kt_text front);
bool kt_starts_like_binary_nl(kt_text front);

/* Whether the path ends in .nl, before any suffix of compression. If so, gives what precedes it. */
bool kt_find_nl_stub(const char *path, kt_text *stub);

/* On an error there is nothing to free. */
kt_error kt_read_nl(kt_source *source, kt_model *model);

#endif
