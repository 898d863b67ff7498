/* The CPLEX LP format. docs/formats.md has its rules. */
#ifndef KT_FORMATS_LP_H
#define KT_FORMATS_LP_H

#include "io/source.h"
#include "model/model.h"

/* Whether a file's first content is a comment or a keyword of LP format. */
bool kt_starts_like_lp(kt_text front);

/* Whether it is a comment, an objective or a statement of lp_solve's format. */
bool kt_starts_like_lp_solve(kt_text front);

/* On an error there is nothing to free. */
kt_error kt_read_lp(kt_source *source, kt_model *model);

kt_error kt_write_lp(const char *path, const kt_codec *codec, const kt_model *model,
                     kt_context *context);

#endif
