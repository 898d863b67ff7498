#include "formats/lp_token.h"

#include "base/unicode.h"
#include "formats/labels.h"
#include "formats/lp.h"

#include <math.h>

/* A token starts with this much in the window, so it may be scanned up to the zero at the end. */
enum { LOOKAHEAD = KT_LONGEST_NAME + 1024 };

static const char SEMI_CONTINUOUS[] = "semi-continuous columns";

/* A keyword comes before any other that is a prefix of it. */
static const kt_lp_keyword KEYWORDS[] = {
    {"MINIMIZE", .section = KT_LP_MINIMIZE},
    {"MINIMISE", .section = KT_LP_MINIMIZE},
    {"MINIMUM", .section = KT_LP_MINIMIZE},
    {"MIN", .section = KT_LP_MINIMIZE},
    {"MAXIMIZE", .section = KT_LP_MAXIMIZE},
    {"MAXIMISE", .section = KT_LP_MAXIMIZE},
    {"MAXIMUM", .section = KT_LP_MAXIMIZE},
    {"MAX", .section = KT_LP_MAXIMIZE},
    {"SUBJECT TO", .section = KT_LP_CONSTRAINTS},
    {"SUCH THAT", .section = KT_LP_CONSTRAINTS},
    {"S.T.", .section = KT_LP_CONSTRAINTS},
    {"ST.", .section = KT_LP_CONSTRAINTS},
    {"ST", .section = KT_LP_CONSTRAINTS},
    {"BOUNDS", .section = KT_LP_BOUNDS},
    {"BOUND", .section = KT_LP_BOUNDS},
    {"GENERAL CONSTRAINTS", KT_LP_REFUSED, "general constraints"},
    {"GENERALS", .section = KT_LP_GENERALS},
    {"GENERAL", .section = KT_LP_GENERALS},
    {"GEN", .section = KT_LP_GENERALS},
    {"INTEGERS", .section = KT_LP_GENERALS},
    {"INTEGER", .section = KT_LP_GENERALS},
    {"BINARIES", .section = KT_LP_BINARIES},
    {"BINARY", .section = KT_LP_BINARIES},
    {"BIN", .section = KT_LP_BINARIES},
    {"SEMI-CONTINUOUS", KT_LP_REFUSED, SEMI_CONTINUOUS},
    {"SEMICONTINUOUS", KT_LP_REFUSED, SEMI_CONTINUOUS},
    {"S.C.", KT_LP_REFUSED, SEMI_CONTINUOUS},
    {"SEMIS", KT_LP_REFUSED, SEMI_CONTINUOUS},
    {"SEMI", KT_LP_REFUSED, SEMI_CONTINUOUS},
    {"SOS", KT_LP_REFUSED, "special ordered sets"},
    {"LAZY CONSTRAINTS", KT_LP_REFUSED, "lazy constraints"},
    {"USER CUTS", KT_LP_REFUSED, "user cuts"},
    {"PWLOBJ", KT_LP_REFUSED, "piecewise linear objectives"},
    {"END", .section = KT_LP_END},
};

/* ---- Characters ---- */

/* Dashes, comparisons and products as a word processor sets them, the last two in Windows-1252. In
 * a name they would pass unseen, and change the model. */
static bool imitates_an_operator(unsigned code)
{
    return (code >= 0x2010 && code <= 0x2015) || (code >= 0x2212 && code <= 0x2217) ||
           (code >= 0x2260 && code <= 0x2267) || (code >= 0xFF1A && code <= 0xFF1E) ||
           code == 0xD7 || code == 0xB7 || code == 0x22C5 || code == 0x2A7D || code == 0x2A7E ||
           code == 0xFF0B || code == 0xFF0D || code == 0x96 || code == 0x97;
}

static bool is_plain_name_character(char c)
{
    switch (c) {
    case '+':
    case '-':
    case '*':
    case '/':
    case '^':
    case '<':
    case '=':
    case '>':
    case ':':
    case '[':
    case ']':
    case '\\': return false;
    default: return (unsigned char)c > ' ' && (unsigned char)c < 0x7F;
    }
}

bool kt_lp_allows(unsigned code)
{
    if (code < 0x80) return is_plain_name_character((char)code);
    return kt_is_visible(code) && !imitates_an_operator(code);
}

/* The skip functions return the place after what they name, or c if it is not there. */
static const char *skip_name_character(const char *c)
{
    const char *after = c;
    const unsigned code = kt_take_character(&after);
    const bool is_windows_letter =
        after == c + 1 && code >= 0x80 && code < 0xA0 && !imitates_an_operator(code);
    return kt_lp_allows(code) || is_windows_letter ? after : c;
}

static const char *skip_spaces(const char *c)
{
    for (;;) {
        while (kt_is_space(*c)) c++;
        const char *after = c;
        if (!(*c & 0x80) || !kt_is_blank(kt_take_character(&after))) return c;
        c = after;
    }
}

static const char *skip_digits(const char *c)
{
    while (kt_is_digit(*c)) c++;
    return c;
}

/* Between square brackets anything visible belongs to the name, as in x[-1] or x[a:b]. */
static const char *skip_brackets(const char *c)
{
    int depth = 0;
    for (const char *inside = c; (unsigned char)*inside > ' ' && *inside != '\\'; inside++) {
        depth += (*inside == '[') - (*inside == ']');
        if (!depth) return inside + 1;
    }
    return c;
}

static const char *skip_name(const char *c)
{
    const char *const begin = c;
    for (;;) {
        while (is_plain_name_character(*c)) c++;
        const char *after = c;
        if (*c & 0x80) after = skip_name_character(c);
        if (*c == '/' && c > begin) after = c + 1;
        if (*c == '[' && c > begin) after = skip_brackets(c);
        if (after == c) return c;
        c = after;
    }
}

static const char *skip_number(const char *c)
{
    const char *end = skip_digits(c);
    if (*end == '.') end = skip_digits(end + 1);
    if (*end != 'e' && *end != 'E') return end;
    const char *exponent = end + 1 + (end[1] == '+' || end[1] == '-');
    return kt_is_digit(*exponent) ? skip_digits(exponent) : end;
}

/* In Gurobi's files a name may hold anything but white space and a colon, and end in anything but a
 * backslash. */
static const char *skip_gurobi_name(const char *c)
{
    while ((unsigned char)*c > ' ' && *c != ':' && skip_spaces(c) == c) {
        if (*c == '\\' && (unsigned char)c[1] <= ' ') break;
        const char *after = *c == '[' ? skip_brackets(c) : c;
        c = after == c ? c + 1 : after;
    }
    return c;
}

static bool is_operator_or_number(kt_text word)
{
    const char *c = word.begin;
    const char *const end = c + word.length;
    if (strchr("<=>", *c) || strspn(c, "+-*/^[]>") >= word.length) return true;
    c += *c == '+' || *c == '-';
    return skip_number(c) == end || (kt_is_digit(*c) && *skip_number(c) == '\\') ||
           kt_spells_infinity(kt_text_between(c, end));
}

kt_text kt_lp_first_term(kt_text name)
{
    const char *begin = name.begin + strspn(name.begin, "+-[");
    if (kt_is_digit(*begin)) begin = skip_number(begin);
    const char *end = skip_name(begin);
    const bool is_split =
        end == name.begin + name.length ? begin > name.begin : strchr("+-*^", *end) != NULL;
    return kt_text_between(begin, is_split ? end : begin);
}

/* ---- Keywords ---- */

static const char *skip_words(const char *c, const char *words)
{
    const char *const begin = c;
    for (; *words; words++) {
        const char *after = *words == ' ' ? skip_spaces(c) : c + (kt_capital(*c) == *words);
        if (after == c) return begin;
        c = after;
    }
    return skip_name_character(c) == c && *c != '[' && *c != '/' ? c : begin;
}

static const kt_lp_keyword *take_keyword(const char **place)
{
    for (int k = 0; k < KT_LENGTH(KEYWORDS); k++) {
        if (KEYWORDS[k].words[0] != kt_capital(**place)) continue;
        const char *after = skip_words(*place, KEYWORDS[k].words);
        if (after == *place) continue;
        *place = after;
        return &KEYWORDS[k];
    }
    return NULL;
}

bool kt_starts_like_lp(kt_text front)
{
    const char *c = skip_spaces(front.begin);
    return *c == '\\' || take_keyword(&c);
}

bool kt_lp_is_reserved(kt_text name)
{
    for (int k = 0; k < KT_LENGTH(KEYWORDS); k++)
        if (kt_text_is(name, KEYWORDS[k].words)) return true;
    return kt_spells_infinity(name) || kt_text_is(name, "NAN") || kt_text_is(name, "FREE");
}

/* ---- What lies between tokens ---- */

/* Gurobi heads its files with "LP format - for model browsing". */
static bool is_gurobis_comment(const char *c)
{
    for (; *c && *c != '\n'; c++)
        if (skip_words(c, "FOR MODEL BROWSING.") != c || skip_words(c, "FOR MODEL BROWSING") != c)
            return true;
    return false;
}

static kt_error skip_comment(kt_lp_token *token)
{
    kt_source *source = token->source;
    if (kt_text_starts_with(kt_source_ahead(source), "\\* constant term =")) /* as GLPK puts it */
        kt_warn(token->warnings, KT_WARN_CONSTANT_COMMENT, source->line, (kt_text){0});
    if (!token->line && is_gurobis_comment(source->next)) token->is_by_gurobi = true;
    for (;;) {
        source->next += strcspn(source->next, "\n");
        if (*source->next || source->input.ended) return KT_OK;
        KT_TRY(kt_source_refill(source, 1));
    }
}

static kt_error skip_filler(kt_lp_token *token, bool *follows_space)
{
    kt_source *source = token->source;
    for (;;) {
        KT_TRY(kt_source_want(source, LOOKAHEAD));
        const char *const c = source->next;
        source->next = skip_spaces(c);
        *follows_space |= source->next != c;
        if (source->next != c) continue;
        if (*c == '\\') {
            KT_TRY(skip_comment(token));
        } else if (*c == '\n') {
            source->next++;
            source->line++;
            *follows_space = false;
        } else {
            return KT_OK;
        }
    }
}

/* ---- Tokens ---- */

static kt_error take(kt_lp_token *token, kt_lp_kind kind, const char *end, double value)
{
    token->kind = kind;
    token->text = kt_text_between(token->source->next, end);
    token->value = value;
    token->source->next = end;
    return KT_OK;
}

static bool ends_line(const char *c)
{
    return strchr("\n\\", *skip_spaces(c)) != NULL;
}

/* Returns the place after a header such as "Subject To:", or NULL. A row's name is one word, and
 * comes after the header of the constraints. If that has a colon, so may the later ones, but for
 * short forms such as "gen", which are likely names. */
static const char *skip_header_with_colon(kt_lp_token *token)
{
    const char *const begin = token->source->next;
    const char *end = begin;
    token->keyword = take_keyword(&end);
    const char *colon = skip_spaces(end);
    if (!token->keyword || *colon != ':') return NULL;
    if (skip_name(begin) < end) return colon + 1;
    const bool is_short = end - begin < (long)strlen("bounds");
    const bool is_due = token->keyword->section == KT_LP_CONSTRAINTS
                            ? !token->has_constraints_header
                            : !token->previous_line || (token->headers_end_in_colon && !is_short);
    return is_due && ends_line(colon + 1) ? colon + 1 : NULL;
}

static kt_error take_header(kt_lp_token *token, const char *end)
{
    if (token->keyword->section == KT_LP_CONSTRAINTS) {
        token->has_constraints_header = true;
        token->headers_end_in_colon = end[-1] == ':';
    }
    return take(token, KT_LP_KEYWORD, end, 0);
}

static kt_error take_label(kt_lp_token *token, const char *end, const char *colon)
{
    kt_source *source = token->source;
    const char *word = source->next;
    const bool is_like_header =
        token->starts_line && take_keyword(&word) && word == end && ends_line(colon + 1);
    KT_TRY(take(token, KT_LP_LABEL, end, 0));
    if (is_like_header)
        kt_warn(token->warnings, KT_WARN_KEYWORD_AS_LABEL, source->line, token->text);
    for (; source->next <= colon; source->next++) source->line += *source->next == '\n';
    return kt_check_name(source, token->text);
}

/* A quotient, such as x/2, would pass for a name. */
static bool is_quotient(kt_text name)
{
    size_t slash = name.length;
    while (slash && name.begin[slash - 1] != '/') slash--;
    double divisor = 0;
    return slash && (slash == name.length || kt_parse_number(kt_text_after(name, slash), &divisor));
}

static void note_unspaced_sign(kt_lp_token *token, const char *end)
{
    if ((*end != '-' && *end != '+') || skip_name_character(end + 1) == end + 1) return;
    const char *begin = token->source->next;
    kt_warn(token->warnings, KT_WARN_UNSPACED_SIGN, token->source->line,
            kt_text_between(begin, skip_name(end + 1)));
}

static kt_error take_name(kt_lp_token *token, const char *end)
{
    const kt_source *source = token->source;
    const kt_text name = kt_text_between(source->next, end);
    KT_TRY(kt_check_name(source, name));
    note_unspaced_sign(token, end);
    if (kt_spells_infinity(name)) return take(token, KT_LP_NUMBER, end, INFINITY);
    if (kt_text_is(name, "NAN")) return KT_REFUSE(source, "'%.*s' is not a number", KT_QUOTE(name));
    if (*end == '[')
        return KT_REFUSE(source,
                         "the '[' after '%.*s' is not closed before a space: a name holds "
                         "no spaces, and quadratic terms are not linear programming",
                         KT_QUOTE(name));
    if (is_quotient(name))
        return KT_REFUSE(source, "'%.*s' divides, which LP format cannot", KT_QUOTE(name));
    return take(token, KT_LP_NAME, end, 0);
}

static kt_error take_number(kt_lp_token *token)
{
    const kt_source *source = token->source;
    const char *end = skip_number(source->next);
    const kt_text number = kt_text_between(source->next, end);
    if (number.length > KT_LONGEST_NAME)
        return KT_REFUSE(source, "a number is longer than the limit of %d bytes", KT_LONGEST_NAME);
    double value = 0;
    const bool has_comma = end[0] == ',' && kt_is_digit(end[1]);
    if (*end != '.' && !has_comma && kt_parse_number(number, &value))
        return take(token, KT_LP_NUMBER, end, value);
    const kt_text word = kt_text_between(source->next, skip_name(end));
    return KT_REFUSE(source, "'%.*s' is not a number%s", KT_QUOTE(word),
                     has_comma ? ": write a decimal point, and no commas" : "");
}

/* Whether a keyword is really a known variable in a bound, as "gen" is in "gen free". */
static bool is_bounded_variable(const kt_lp_token *token, const char *end, const char *after)
{
    const bool is_bound = (*after && strchr("<=>", *after)) || skip_words(after, "FREE") != after;
    return is_bound &&
           kt_names_find(token->variables, kt_text_between(token->source->next, end)) != KT_NO_NAME;
}

/* A label may start with a digit if it starts its line, since a number cannot be meant. */
static kt_error take_word(kt_lp_token *token)
{
    const char *c = token->source->next;
    const bool is_numeric = kt_is_digit(*c) || *c == '.';
    if (is_numeric && !token->starts_line) return take_number(token);
    const char *header_end = token->starts_line ? skip_header_with_colon(token) : NULL;
    if (header_end) return take_header(token, header_end);
    const char *end = skip_name(c);
    const char *after = skip_spaces(end);
    if (*after == ':') return take_label(token, end, after);
    if (is_numeric) return take_number(token);
    token->keyword = token->starts_line ? take_keyword(&c) : NULL;
    if (token->keyword && !is_bounded_variable(token, end, after)) return take_header(token, c);
    while (*after == '\n') after = skip_spaces(after + 1);
    return *after == ':' ? take_label(token, end, after) : take_name(token, end);
}

static kt_error take_comparison(kt_lp_token *token, const char *c)
{
    const bool is_pair = c[1] == '=' || (c[0] == '=' && (c[1] == '<' || c[1] == '>'));
    const char arrow = c[is_pair && c[0] == '='];
    return take(token, KT_LP_COMPARISON, c + 1 + is_pair, (arrow == '>') - (arrow == '<'));
}

static kt_error refuse_character(const kt_source *source)
{
    const char *after = source->next;
    const unsigned code = kt_take_character(&after);
    const kt_text character = kt_text_between(source->next, after);
    if (code == '[' || code == '^')
        return KT_REFUSE(source, "quadratic terms ('%c') are not linear programming",
                         *source->next);
    if (code == '*')
        return KT_REFUSE(source, "'*' has no place in a linear term: write 3 x, not 3 * x");
    if (code == ':')
        return KT_REFUSE(source, "a colon belongs after a row's name, and nowhere else");
    return KT_REFUSE(source, "the character '%.*s' (U+%04X) has no place in LP format%s",
                     KT_QUOTE(character), code,
                     imitates_an_operator(code) ? "; the operators are + - <= >= =" : "");
}

/* Gurobi starts its headers in column 1, and indents all else. An edited file may indent one, which
 * then stands alone, and is no variable's name. */
static bool is_gurobi_header(const kt_lp_token *token, bool follows_space)
{
    const char *const begin = token->source->next;
    const char *end = begin;
    const kt_lp_keyword *keyword = token->starts_line ? take_keyword(&end) : NULL;
    if (!keyword) return false;
    if (!follows_space || token->indents_headers) return true;
    return ends_line(end) &&
           (token->has_constraints_header || keyword->section == KT_LP_CONSTRAINTS) &&
           kt_names_find(token->variables, kt_text_between(begin, end)) == KT_NO_NAME;
}

/* Returns NULL if what comes is neither a name nor a label. */
static const char *end_of_gurobi_name(const kt_lp_token *token, bool follows_space)
{
    const char *begin = token->source->next;
    const char *end = skip_gurobi_name(begin);
    if (end == begin || is_gurobi_header(token, follows_space)) return NULL;
    return *end != ':' && is_operator_or_number(kt_text_between(begin, end)) ? NULL : end;
}

static kt_error take_gurobi_name(kt_lp_token *token, const char *end)
{
    const char *after = skip_spaces(end);
    if (*after == ':') return take_label(token, end, after);
    KT_TRY(take(token, KT_LP_NAME, end, 0));
    return kt_check_name(token->source, token->text);
}

static kt_error take_sign(kt_lp_token *token, const char *c, bool follows_space)
{
    if (c[0] == '-' && c[1] == '>')
        return KT_REFUSE(token->source, "indicator constraints ('->') are not linear programming");
    token->spaces_its_signs |= follows_space && kt_is_space(c[1]);
    return take(token, KT_LP_SIGN, c + 1, *c == '+' ? 1 : -1);
}

kt_error kt_lp_advance(kt_lp_token *token)
{
    kt_source *source = token->source;
    token->previous_line = token->line ? source->line : 0;
    bool follows_space = false;
    KT_TRY(skip_filler(token, &follows_space));
    source->filler = 0;
    const char *c = source->next;
    if (!*c && token->line) source->line = token->previous_line; /* the last with anything on it */
    token->line = source->line;
    token->starts_line = token->line != token->previous_line;
    if (!token->previous_line) token->indents_headers = follows_space;
    const char *end = token->is_by_gurobi ? end_of_gurobi_name(token, follows_space) : NULL;
    if (end) return take_gurobi_name(token, end);
    switch (*c) {
    case '\0': return take(token, KT_LP_END_OF_FILE, c, 0);
    case '+':
    case '-': return take_sign(token, c, follows_space);
    case '<':
    case '>':
    case '=': return take_comparison(token, c);
    default: return skip_name_character(c) == c ? refuse_character(source) : take_word(token);
    }
}
