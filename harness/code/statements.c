#include "harness/code/statements.h"

#include "harness/base/files.h"
#include "harness/code/tokens.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

Language language_of(const char *path) {
    static const struct {
        const char *ending;
        Language language;
    } ENDINGS[] = {{".c", C_LIKE},          {".cc", C_LIKE},         {".cpp", C_LIKE},
                   {".cxx", C_LIKE},        {".c++", C_LIKE},        {".cu", C_LIKE},
                   {".h", HEADER},          {".hh", HEADER},         {".hpp", HEADER},
                   {".hxx", HEADER},        {".cuh", HEADER},        {".inl", HEADER},
                   {".ipp", HEADER},        {".tpp", HEADER},        {".tcc", HEADER},
                   {".f90", FREE_FORTRAN},  {".f95", FREE_FORTRAN},  {".f03", FREE_FORTRAN},
                   {".f08", FREE_FORTRAN},  {".f", FIXED_FORTRAN},   {".for", FIXED_FORTRAN},
                   {".f77", FIXED_FORTRAN}, {".ftn", FIXED_FORTRAN}, {".fpp", FIXED_FORTRAN}};
    for (size_t i = 0; i < COUNT(ENDINGS); i++) {
        if (has_ending(path, ENDINGS[i].ending)) {
            return ENDINGS[i].language;
        }
    }
    return OTHER_LANGUAGE;
}

bool is_compiled_alone(const char *path) {
    const Language language = language_of(path);
    return language != OTHER_LANGUAGE && language != HEADER;
}

/* The last character of a line that is in no comment, or 0 if it has none. */
static char last_of(const char *line, Language language, bool *in_comment) {
    const bool fortran = language >= FREE_FORTRAN;
    char last = '\0';
    char quote = '\0';
    if (language == FIXED_FORTRAN && strchr("cC*", line[0]) != NULL) {
        return last;
    }
    for (const char *c = line; *c != '\0'; c++) {
        const bool plain = quote == '\0' && !*in_comment;
        if (plain && starts_with(c, fortran ? "!" : "//")) {
            break;
        }
        if (!fortran && quote == '\0' && starts_with(c, *in_comment ? "*/" : "/*")) {
            *in_comment = !*in_comment;
            c++;
        } else if (!*in_comment && *c != ' ' && *c != '\t') {
            last = *c;
            if (*c == quote || (plain && (*c == '"' || *c == '\''))) {
                quote = (char)(plain ? *c : '\0');
            }
            c += !fortran && *c == '\\' && c[1] != '\0';
        }
    }
    return last;
}

size_t *find_statements(const Words *text, Language language) {
    size_t *starts = NEW(size_t, text->count + 1);
    size_t start = 0;
    bool open = false;
    bool in_comment = false;
    bool in_directive = false;
    for (size_t n = 1; n <= text->count; n++) {
        const char *line = text->items[n - 1];
        const char last = last_of(line, language, &in_comment);
        const bool directive = in_directive || line[strspn(line, " \t")] == '#';
        in_directive = directive && ends_with(line, "\\");
        if (last == '\0' || directive) {
            continue;
        }
        if (language == FIXED_FORTRAN) {
            open = start > 0 && strspn(line, " ") == 5 && line[5] != '0';
        }
        starts[n] = start = open ? start : n;
        open = language == FREE_FORTRAN ? last == '&' : strchr(";{}", last) == NULL;
    }
    return starts;
}

/* Past a name, with its subscripts and members. */
static const char *past_variable(const char *at) {
    size_t depth = 0;
    for (; *at != '\0'; at++) {
        if (strchr("([", *at) != NULL) {
            depth++;
        } else if (depth > 0) {
            depth -= strchr(")]", *at) != NULL;
        } else if (starts_with(at, "->")) {
            at++;
        } else if (!isalnum((unsigned char)*at) && strchr("_.%", *at) == NULL) {
            break;
        }
    }
    return at;
}

/* Not `for`, which under an OpenMP directive may have no count although it runs. */
bool is_plainly_executable(const char *line, Language language) {
    static const char *const OPENINGS[][2] = {
        {"if (", "if ("}, {"if(", "if("}, {"return ", "call "}, {"while (", "do while"}};
    const bool fortran = language >= FREE_FORTRAN;
    const char *start = line + strspn(line, fortran ? " \t0123456789" : " \t*");
    for (size_t i = 0; i < COUNT(OPENINGS); i++) {
        const char *opening = OPENINGS[i][fortran];
        if ((fortran ? strncasecmp : strncmp)(start, opening, strlen(opening)) == 0) {
            return true;
        }
    }
    const char *at = past_variable(start);
    const bool named = isalpha((unsigned char)*start) || *start == '_';
    at += strspn(at, " \t");
    at += !fortran && *at != '\0' && strchr("+-*/", *at) != NULL;
    /* An enumerator, which ends in a comma or in nothing, looks like an assignment. */
    const bool may_be_enumerator = !fortran && strchr(at, ';') == NULL && strpbrk(at, "([") == NULL;
    return named && at[0] == '=' && at[1] != '=' && at[1] != '>' && !may_be_enumerator;
}

/* A name in capitals is a macro, which like assert may rightly stand for nothing. */
static bool starts_a_call(const Token *t) {
    t += token_is(t, "(") && token_is(t + 1, "void") && token_is(t + 2, ")") ? 3 : 0;
    while (t->kind == TOKEN_WORD && token_is(t + 1, ":: . ->")) {
        t += 2;
    }
    if (t->kind != TOKEN_WORD || !token_is(t + 1, "(") ||
        token_is(t, "if for while switch return assert static_assert _Static_assert _Pragma") ||
        strspn(t->start, "ABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789") >= t->length) {
        return false;
    }
    return token_is(matching_bracket(t + 1) + 1, "; . ->");
}

bool *find_calls(const Words *text) {
    bool *calls = NEW(bool, text->count + 2);
    AUTO_FREE char *content = words_joined(text, "\n");
    AUTO_FREE Token *tokens = tokenise(content);
    size_t depth = 0;
    size_t line = 1;
    const char *at = content;
    for (const Token *t = tokens + TOKEN_MARGIN; t->kind != TOKEN_END; t++) {
        line += line_number(at, t->start) - 1;
        at = t->start;
        if (depth > 0 && token_is(t - 1, "; { } : else") && starts_a_call(t)) {
            calls[line] = true;
        }
        depth = body_depth_after(t, depth);
    }
    return calls;
}

bool has_procedures(const Words *text, Language language) {
    static const char *const OPENINGS[] = {"subroutine ", "function ", "program "};
    bool found = false;
    bool after_bracket = false;
    for (size_t n = 0; n < text->count; n++) {
        const char *line = text->items[n];
        const char *comment = strchrnul(line, '!');
        for (size_t i = 0; language != C_LIKE && i < COUNT(OPENINGS); i++) {
            const char *word = strcasestr(line, OPENINGS[i]);
            found = found || (word != NULL && word < comment);
        }
        after_bracket = after_bracket || strchr(line, ')') != NULL;
        found = found || (language == C_LIKE && after_bracket && strchr(line, '{') != NULL);
        after_bracket = after_bracket && strchr(line, ';') == NULL;
    }
    return found;
}
