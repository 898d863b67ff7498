/* Reads the JSON solution, in any layout and order, and skips unknown keys. */
#include "base/unicode.h"
#include "formats/solution_format.h"

enum { DEEPEST = 64, LONGEST_ESCAPE = 12 };

static kt_error refuse(const kt_source *source, const char *wanted)
{
    if (!*source->next) return KT_REFUSE(source, "the file is truncated: %s should follow", wanted);
    kt_text rest = kt_source_ahead(source);
    const kt_text word = kt_take_word(&rest);
    return KT_REFUSE(source, "expected %s in JSON, not '%.*s'", wanted, KT_QUOTE(word));
}

/* Leaves enough in the window to tell a word that is too long. */
static kt_error skip_space(kt_source *source)
{
    for (kt_count skipped = 0; skipped <= KT_LONGEST_FILLER; skipped++, source->next++) {
        source->filler = 0;
        KT_TRY(kt_source_want(source, KT_LONGEST_NAME + 1));
        if (*source->next != '\n' && !kt_is_space(*source->next)) return KT_OK;
        source->line += *source->next == '\n';
    }
    return kt_refuse_filler(source, source->line);
}

/* Each take function starts at what it takes, and moves past the space after it. */
static kt_error take_mark(kt_source *source, const char *quoted_mark)
{
    if (*source->next != quoted_mark[1]) return refuse(source, quoted_mark);
    source->next++;
    return skip_space(source);
}

/* A number, null or the like. It stays in the window, so the space after it is left. */
static kt_error take_bare_word(kt_source *source, kt_text *word)
{
    *word = (kt_text){source->next, strcspn(source->next, " \t\n,:\"[]{}")};
    if (!word->length) return refuse(source, "a number");
    source->next += word->length;
    return kt_check_name(source, *word);
}

/* The unit in "\uXXXX", or 0. */
static unsigned utf16_unit(const char *c)
{
    static const char digits[] = "0123456789ABCDEF";
    if (c[0] != '\\' || c[1] != 'u') return 0;
    unsigned unit = 0;
    for (int k = 2; k < 6; k++) {
        const char *digit = c[k] ? strchr(digits, kt_capital(c[k])) : NULL;
        if (!digit) return 0;
        unit = unit << 4 | (unsigned)(digit - digits);
    }
    return unit;
}

/* The character that an escape stands for, or 0 if it is malformed. */
static unsigned take_escape(const char **place)
{
    static const char letters[] = "\"\\/bfnrt";
    const char *c = *place;
    const char *letter = c[1] ? strchr(letters, c[1]) : NULL;
    unsigned code = letter ? (unsigned)"\"\\/\b\f\n\r\t"[letter - letters] : utf16_unit(c);
    const int length = kt_is_surrogate(code) ? 12 : 6;
    if (kt_is_surrogate(code)) code = kt_join_surrogates(code, utf16_unit(c + 6));
    if (code) *place += letter ? 2 : length;
    return code;
}

static kt_error take_string(kt_solution_reader *reader, kt_text *string)
{
    kt_source *source = reader->source;
    if (*source->next != '"') return refuse(source, "a string");
    char *end = reader->text;
    for (source->next++;;) {
        KT_TRY(kt_source_want(source, LONGEST_ESCAPE));
        const char c = *source->next;
        if (c == '"') break;
        if (!c || c == '\n') return refuse(source, "the end of a string");
        const unsigned code = c == '\\' ? take_escape(&source->next) : 0;
        if (c == '\\' && !code) return refuse(source, "a well-formed escape");
        if (code)
            end = kt_put_character(end, code);
        else
            *end++ = *source->next++;
        if (end - reader->text > KT_LONGEST_LINE)
            return KT_REFUSE(source, "a string is longer than the limit of %d bytes",
                             KT_LONGEST_LINE);
    }
    *string = kt_text_between(reader->text, end);
    return take_mark(source, "'\"'");
}

/* Skips a member of the outermost object, and checks only that its brackets pair up. */
static kt_error skip_value(kt_solution_reader *reader)
{
    kt_source *source = reader->source;
    int depth = 0;
    do {
        kt_text ignored;
        const char c = *source->next;
        if (c == '"') {
            KT_TRY(take_string(reader, &ignored));
        } else if (c == '{' || c == '[' || (c && depth && strchr("}],:", c))) {
            depth += (c == '{' || c == '[') - (c == '}' || c == ']');
            source->next++;
        } else {
            KT_TRY(take_bare_word(source, &ignored));
        }
        if (1 + depth > DEEPEST)
            return KT_REFUSE(source, "JSON is nested beyond %d levels", DEEPEST);
        KT_TRY(skip_space(source));
    } while (depth);
    return KT_OK;
}

typedef kt_error (*value_taker)(kt_solution_reader *reader, kt_text key, kt_vector which);

static kt_error take_object(kt_solution_reader *reader, value_taker take_value, kt_vector which)
{
    kt_source *source = reader->source;
    KT_TRY(take_mark(source, "'{'"));
    for (bool is_first = true; *source->next != '}'; is_first = false) {
        kt_text key = {0};
        if (!is_first) KT_TRY(take_mark(source, "','"));
        KT_TRY(take_string(reader, &key));
        KT_TRY(take_mark(source, "':'"));
        KT_TRY(take_value(reader, key, which));
        KT_TRY(skip_space(source));
    }
    return take_mark(source, "'}'");
}

static bool is(kt_text text, const char *word)
{
    return kt_text_equal(text, kt_text_of(word));
}

static kt_error take_entry(kt_solution_reader *reader, kt_text label, kt_vector which)
{
    kt_index k = 0;
    kt_text number;
    KT_TRY(kt_find_label(reader, kt_vector_is_by_row(which), label, &k));
    KT_TRY(take_bare_word(reader->source, &number));
    if (reader->is_start && is(number, "null")) return KT_OK;
    return kt_state_entry(reader, which, k, number);
}

static kt_error take_version(kt_source *source)
{
    kt_text word;
    double version = 0;
    KT_TRY(take_bare_word(source, &word));
    if (kt_parse_number(word, &version) && version <= KT_JSON_FORMAT_VERSION) return KT_OK;
    return KT_REFUSE(source, "format_version is %.*s, and this release reads up to %d",
                     KT_QUOTE(word), KT_JSON_FORMAT_VERSION);
}

static kt_error take_member(kt_solution_reader *reader, kt_text key, kt_vector unused)
{
    (void)unused;
    kt_text word = {0};
    if (kt_text_starts_with(kt_source_ahead(reader->source), "null")) return skip_value(reader);
    for (kt_vector which = KT_PRIMAL; which <= KT_PRIMAL_RAY; which++) {
        if (!is(key, kt_vector_name(which))) continue;
        reader->stated->has[which] = true;
        return take_object(reader, take_entry, which);
    }
    if (is(key, "status")) {
        KT_TRY(take_string(reader, &word));
        return kt_state_status(reader, word);
    }
    const bool is_mu = is(key, "mu");
    if (is_mu || is(key, "objective")) {
        KT_TRY(take_bare_word(reader->source, &word));
        return (is_mu ? kt_state_mu : kt_state_objective)(reader, word);
    }
    return is(key, "format_version") ? take_version(reader->source) : skip_value(reader);
}

kt_error kt_read_json(kt_solution_reader *reader)
{
    kt_source *source = reader->source;
    source->line++;
    KT_TRY(skip_space(source));
    KT_TRY(take_object(reader, take_member, KT_PRIMAL));
    if (*source->next) return refuse(source, "the end of the file");
    if (reader->stated->solution.status != KT_UNSOLVED || reader->is_start) return KT_OK;
    return KT_FAIL(source->context, KT_ERROR_MODEL, "%s: the solution has no \"status\"",
                   source->path);
}
