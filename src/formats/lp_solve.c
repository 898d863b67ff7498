/* Tells lp_solve's format, whose files end in .lp too, from CPLEX's. */
#include "formats/lp.h"
#include "io/text.h"

static bool has_sense_and_colon(kt_text *front)
{
    static const char *const senses[] = {"MAXIMIZE", "MAXIMISE", "MAXIMUM", "MAX",
                                         "MINIMIZE", "MINIMISE", "MINIMUM", "MIN"};
    for (int k = 0; k < KT_LENGTH(senses); k++) {
        if (!kt_cut_prefix(front, senses[k])) continue;
        *front = kt_trim(*front);
        return kt_cut_prefix(front, ":");
    }
    return false;
}

/* Whether a semicolon ends a statement before any comment of CPLEX's kind. */
static bool ends_a_statement(kt_text text)
{
    const char *c = text.begin + strcspn(text.begin, ";\\");
    return *c == ';' && strchr(" \t\n/", c[1]);
}

bool kt_starts_like_lp_solve(kt_text front)
{
    if (kt_text_starts_with(front, "/*") || kt_text_starts_with(front, "//")) return true;
    kt_text rest = front;
    if (!has_sense_and_colon(&rest)) return !kt_starts_like_lp(front) && ends_a_statement(front);
    rest = kt_trim(rest);
    return !strchr("\n\\", *rest.begin) || ends_a_statement(rest);
}
