#include "options/options.h"

#include "base/cores.h"
#include "io/text.h"

#include <math.h>
#include <stddef.h>
#include <stdio.h>

/* A fraction lies strictly between 0 and 1, unless it is at its default. */
typedef enum option_type { REAL, FRACTION, INTEGER, BYTES, CHOICE, PATH } option_type;

typedef struct option {
    kt_option_info info;
    option_type type;
    size_t offset;
    double least;
    double most;
} option;

#define FIELD(name) offsetof(kt_options, name)

static const option OPTIONS[] = {
    {{"tolerance", "T", "1e-8", "the relative error that a certificate may have"},
     REAL,
     FIELD(tolerance),
     1e-14,
     1e-2},
    {{"time_limit", "SECONDS", "inf", "stop after this much wall time"},
     REAL,
     FIELD(time_limit),
     0,
     INFINITY},
    {{"iteration_limit", "N", "-1",
      "stop after this many; -1 means 1000 a run for hsd, and none for the others"},
     INTEGER,
     FIELD(iteration_limit),
     -1,
     1e9},
    {{"memory_limit", "MB", "inf", "refuse a solve predicted to need more; also 8GB and the like"},
     BYTES,
     FIELD(memory_limit),
     0,
     INFINITY},
    {{"threads", "N", "0", "threads to use; 0 means OMP_NUM_THREADS, or every core"},
     INTEGER,
     FIELD(threads),
     0,
     1024},
    {{"backend", "auto|cpu|cuda|mumps|petsc", "auto",
      "auto takes a GPU, if there is one and it should be quicker"},
     CHOICE,
     FIELD(backend),
     0,
     0},
    {{"presolve", "off|on", "on", "simplify the model first"}, CHOICE, FIELD(presolve), 0, 0},
    {{"method", "auto|hsd|pdhg|simplex|hsd-plain|primal-dual|long-step|short-step", "auto",
      "auto takes hsd, or pdhg where a factor is too dear"},
     CHOICE,
     FIELD(method),
     0,
     0},
    {{"crossover", "auto|on|off", "auto", "on gives an optimal basis; auto only settles a stall"},
     CHOICE,
     FIELD(crossover),
     0,
     0},
    {{"ranging", "off|on", "off", "give every cost's and right-hand side's range; needs a basis"},
     CHOICE,
     FIELD(ranging),
     0,
     0},
    {{"mu", "MU", "0", "above 0: find this point of the central path, not an optimum"},
     REAL,
     FIELD(step.mu),
     0,
     1e20},
    {{"partition", "off|on", "off", "tell which bounds are tight in every optimum"},
     CHOICE,
     FIELD(partition),
     0,
     0},
    {{"correctors", "N", "-1", "centrality correctors an iteration, 0 to 20; -1 chooses"},
     INTEGER,
     FIELD(step.correctors),
     -1,
     20},
    {{"sigma_exponent", "E", "3", "sigma is (1 - the predictor's step) to this power"},
     REAL,
     FIELD(step.sigma_exponent),
     1,
     10},
    {{"step_factor", "F", "0", "the share of the way to the boundary; 0 chooses"},
     FRACTION,
     FIELD(step.step_factor),
     0,
     1},
    {{"sigma_min", "S", "0.01", "long-step: the least sigma"},
     FRACTION,
     FIELD(step.sigma_min),
     0,
     1},
    {{"sigma_max", "S", "0.5", "long-step: the greatest sigma"},
     FRACTION,
     FIELD(step.sigma_max),
     0,
     1},
    {{"gamma", "G", "0.001", "long-step: complementarity products stay above gamma mu"},
     FRACTION,
     FIELD(step.gamma),
     0,
     1},
    {{"theta", "T", "0.4", "short-step: the products stay within theta mu of mu"},
     FRACTION,
     FIELD(step.theta),
     0,
     1},
    {{"delta", "D", "0.4", "short-step: sigma is 1 - delta / sqrt(pairs)"},
     FRACTION,
     FIELD(step.delta),
     0,
     1},
    {{"form", "auto|rows|columns|augmented", "auto",
      "factor normal equations, or the augmented system"},
     CHOICE,
     FIELD(form),
     0,
     0},
    {{"ordering", "auto|amd|metis|cudss|amf|dissection", "auto",
      "the fill-reducing order of the pivots"},
     CHOICE,
     FIELD(ordering),
     0,
     0},
    {{"kkt", "auto|cusolver|cudss", "auto", "the GPU's KKT solver; auto prefers cuDSS"},
     CHOICE,
     FIELD(kkt),
     0,
     0},
    {{"device", "N", "-1", "the GPU to use; -1 means the current one"},
     INTEGER,
     FIELD(device),
     -1,
     1023},
    {{"gpus", "N", "1", "GPUs that share cuDSS's factor, from that one on"},
     INTEGER,
     FIELD(gpus),
     1,
     KT_MAX_GPUS},
    {{"hybrid_memory", "auto|off|on", "auto",
      "keep cuDSS's factor in host memory; auto does if it outgrows the GPU"},
     CHOICE,
     FIELD(hybrid_memory),
     0,
     0},
    {{"checkpoint", "FILE", "", "save the solve's state here, and go on from it if it exists"},
     PATH,
     FIELD(checkpoint),
     0,
     0},
    {{"checkpoint_interval", "SECONDS", "300", "between saves; 0 means at every chance"},
     REAL,
     FIELD(checkpoint_interval),
     0,
     INFINITY},
};

int kt_thread_count(const kt_options *options)
{
    return kt_cap_threads(options->threads).threads;
}

const char *kt_method_name(kt_method_choice method)
{
    static const char *const names[] = {"auto",      "hsd",         "pdhg",      "simplex",
                                        "hsd-plain", "primal-dual", "long-step", "short-step"};
    return names[method];
}

const kt_option_info *kt_option_at(int position)
{
    return position >= 0 && position < KT_LENGTH(OPTIONS) ? &OPTIONS[position].info : NULL;
}

static bool same_name(const char *given, const char *name)
{
    for (; *name; given++, name++)
        if (*given != *name && !(*given == '-' && *name == '_')) return false;
    return *given == '\0';
}

/* The form "whole" is an alias of "augmented". */
static kt_error set_choice(const option *o, int *field, const char *value, kt_context *context)
{
    if (strcmp(o->info.name, "form") == 0 && strcmp(value, "whole") == 0) value = "augmented";
    const char *rest = o->info.values;
    for (int position = 0; *rest; position++) {
        const kt_text choice = {rest, strcspn(rest, "|")};
        if (kt_text_equal(choice, kt_text_of(value))) {
            *field = position;
            return KT_OK;
        }
        rest += choice.length + (rest[choice.length] == '|');
    }
    return KT_FAIL(context, KT_ERROR_OPTION, "option '%s' takes one of %s, not '%s'", o->info.name,
                   o->info.values, value);
}

/* What a unit such as G, GB or GiB stands for; 0 if it is none. */
static double bytes_in(const char *unit)
{
    static const char prefixes[] = "KMGT";
    if (!*unit) return 0;
    const char *prefix = strchr(prefixes, *unit & ~('a' - 'A'));
    if (!prefix) return 0;
    const double power = (double)(prefix - prefixes) + 1;
    const kt_text rest = kt_text_of(unit + 1);
    if (rest.length == 0 || kt_text_is(rest, "B")) return pow(1000, power);
    return kt_text_is(rest, "IB") ? pow(1024, power) : 0;
}

static kt_error set_bytes(const option *o, double *field, const char *value, kt_context *context)
{
    const size_t digits = strcspn(value, " KMGTkmgt");
    double number = 0;
    const bool is_plain = kt_parse_number(kt_text_of(value), &number);
    const double unit = is_plain ? 1e6 : bytes_in(value + digits + strspn(value + digits, " "));
    if (!(is_plain || kt_parse_number((kt_text){value, digits}, &number)) || !(number * unit > 0))
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "option '%s' takes megabytes above 0, or a size such as 8GB, not '%s'",
                       o->info.name, value);
    *field = number * unit;
    return KT_OK;
}

static kt_error set_fraction(const option *o, double *field, const char *value, kt_context *context)
{
    double usual = 0;
    double number = 0;
    (void)kt_parse_number(kt_text_of(o->info.default_value), &usual);
    if (!kt_parse_number(kt_text_of(value), &number) ||
        !(number == usual || (number > o->least && number < o->most)))
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "option '%s' takes a number above %g and below %g%s, not '%s'", o->info.name,
                       o->least, o->most, usual == 0 ? ", or 0" : "", value);
    *field = number;
    return KT_OK;
}

static kt_error set_path(const option *o, char *field, const char *value, kt_context *context)
{
    const size_t length = strlen(value);
    if (length >= KT_PATH_SIZE)
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "option '%s' takes a path of at most %d bytes, not one of %zu", o->info.name,
                       KT_PATH_SIZE - 1, length);
    memcpy(field, value, length + 1);
    return KT_OK;
}

static kt_error set(kt_options *options, const option *o, const char *value, kt_context *context)
{
    void *field = (char *)options + o->offset;
    if (o->type == CHOICE) return set_choice(o, field, value, context);
    if (o->type == PATH) return set_path(o, field, value, context);
    if (o->type == BYTES) return set_bytes(o, field, value, context);
    if (o->type == FRACTION) return set_fraction(o, field, value, context);
    double number = 0;
    if (!kt_parse_number(kt_text_of(value), &number) || number < o->least || number > o->most ||
        (o->type == INTEGER && number != floor(number)))
        return KT_FAIL(context, KT_ERROR_OPTION,
                       "option '%s' takes a %snumber from %g to %g, not '%s'", o->info.name,
                       o->type == INTEGER ? "whole " : "", o->least, o->most, value);
    if (o->type == INTEGER)
        *(int *)field = (int)number;
    else
        *(double *)field = number;
    return KT_OK;
}

kt_error kt_options_set(kt_options *options, const char *name, const char *value,
                        kt_context *context)
{
    for (int k = 0; k < KT_LENGTH(OPTIONS); k++)
        if (same_name(name, OPTIONS[k].info.name)) return set(options, &OPTIONS[k], value, context);
    return KT_FAIL(context, KT_ERROR_OPTION, "unknown option '%s'", name);
}

kt_options kt_default_options(void)
{
    kt_options options = {0};
    kt_context unheard;
    for (int k = 0; k < KT_LENGTH(OPTIONS); k++)
        (void)set(&options, &OPTIONS[k], OPTIONS[k].info.default_value, &unheard);
    return options;
}

static bool is_of_step(const option *o)
{
    return o->offset >= FIELD(step) && o->offset < FIELD(step) + sizeof(kt_step_settings);
}

static bool is_int(const option *o)
{
    return o->type == INTEGER || o->type == CHOICE;
}

const char *kt_defining_option(const kt_options *options, int position, double *value)
{
    for (const option *o = OPTIONS; o < OPTIONS + KT_LENGTH(OPTIONS); o++) {
        const bool defines = is_of_step(o) || o->offset == FIELD(tolerance) ||
                             o->offset == FIELD(presolve) || o->offset == FIELD(method) ||
                             o->offset == FIELD(partition);
        if (!defines || position-- > 0) continue;
        const void *field = (const char *)options + o->offset;
        *value = is_int(o) ? *(const int *)field : *(const double *)field;
        return o->info.name;
    }
    return NULL;
}

kt_option_text kt_format_option(const char *name, double value)
{
    const option *o = OPTIONS;
    while (strcmp(o->info.name, name) != 0) o++;
    kt_option_text result;
    (void)snprintf(result.text, sizeof result.text, "%.15g", value);
    const char *choice = o->type == CHOICE ? o->info.values : "";
    for (int k = 0; *choice; k++) {
        const int length = (int)strcspn(choice, "|");
        if (k == value) (void)snprintf(result.text, sizeof result.text, "%.*s", length, choice);
        choice += length + (choice[length] == '|');
    }
    return result;
}

const char *kt_interior_point_option(const kt_options *options, int position)
{
    const kt_options usual = kt_default_options();
    for (const option *o = OPTIONS; o < OPTIONS + KT_LENGTH(OPTIONS); o++) {
        const bool is_of_factor =
            o->offset == FIELD(form) || o->offset == FIELD(ordering) || o->offset == FIELD(kkt) ||
            o->offset == FIELD(gpus) ||
            (o->offset == FIELD(hybrid_memory) && options->hybrid_memory == KT_HYBRID_ON);
        const size_t size = is_int(o) ? sizeof(int) : sizeof(double);
        const bool is_set =
            memcmp((const char *)options + o->offset, (const char *)&usual + o->offset, size) != 0;
        if ((is_of_step(o) || is_of_factor) && is_set && position-- == 0) return o->info.name;
    }
    return NULL;
}
