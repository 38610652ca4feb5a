/* Whether a change touches code, and not only comments and layout. */
#include "harness/code/statements.h"
#include "harness/code/tokens.h"
#include "harness/coverage/coverage.h"
#include "harness/mutation/mutant.h"

#include <string.h>

/* The tokens of a hunk's lines that start with `sign`. Those of directives count too. */
static char *code_of_side(const char *hunk, char sign) {
    AUTO(text_free) Text side = {0};
    for (const char *at = hunk; (at = strchr(at + 1, '\n')) != NULL;) {
        if (at[1] == sign) {
            const char *line = at + 2 + strspn(at + 2, " \t#");
            text_printf(&side, "%.*s\n", (int)strcspn(line, "\n"), line);
        }
    }
    AUTO_FREE Token *tokens = tokenise(text_string(&side));
    Text code = {0};
    for (const Token *t = tokens + TOKEN_MARGIN; t->kind != TOKEN_END; t++) {
        text_printf(&code, "%.*s ", (int)t->length, t->start);
    }
    return text_take(&code);
}

/* The hunk of a new file has no lines, so it says nothing here. */
static bool keeps_its_code(const char *hunk) {
    AUTO_FREE char *before = code_of_side(hunk, '-');
    AUTO_FREE char *after = code_of_side(hunk, '+');
    return strstr(hunk, "\n-") != NULL && same_text(before, after);
}

/* 0 if there is none. */
static size_t first_changed_code(const Words *text, Language language, const char *diff) {
    AUTO_FREE size_t *starts = find_statements(text, language);
    for (const char *at = strstr(diff, "\n@@ "), *next = NULL; at != NULL; at = next) {
        next = strstr(at + 1, "\n@@ ");
        AUTO_FREE char *hunk =
            formatted("%.*s", next != NULL ? (int)(next - at) : (int)strlen(at), at);
        if (keeps_its_code(hunk)) {
            continue;
        }
        for (size_t n = 1; n <= text->count; n++) {
            const char *line = text->items[n - 1] + strspn(text->items[n - 1], " \t");
            const bool defines =
                line[0] == '#' && starts_with(line + strspn(line, "# \t"), "define ");
            if ((starts[n] > 0 || defines) && diff_touches(hunk, n, n)) {
                return n;
            }
        }
    }
    return 0;
}

bool find_changed_code(const GitChanges *changes, const Words *files, char **place, Error *error) {
    for (size_t i = 0; *place == NULL && i < files->count; i++) {
        const char *file = files->items[i];
        AUTO_FREE char *diff = git_diff(changes, file, error);
        if (diff == NULL) {
            return false;
        }
        AUTO(words_free) Words text = source_text(changes->folder, file);
        const size_t line = first_changed_code(&text, language_of(file), diff);
        *place = line > 0 ? formatted("%s:%zu", file, line) : NULL;
    }
    return true;
}
