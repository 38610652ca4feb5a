#include "harness/formats/text_pattern.h"

#include <stdlib.h>

struct TextPattern {
    pcre2_code *code;
    Matcher matcher;
};

static pcre2_code *compile(const char *source, uint32_t options, Error *error) {
    int code = 0;
    PCRE2_SIZE offset = 0;
    PCRE2_UCHAR reason[200] = "";
    pcre2_compile_context *context = pcre2_compile_context_create(NULL);
    pcre2_set_newline(context, PCRE2_NEWLINE_ANYCRLF);
    pcre2_code *compiled =
        pcre2_compile((PCRE2_SPTR)source, PCRE2_ZERO_TERMINATED, options, &code, &offset, context);
    pcre2_compile_context_free(context);
    if (compiled == NULL) {
        pcre2_get_error_message(code, reason, sizeof reason);
        describe(error, "the pattern is broken at character %zu: %s", offset, (const char *)reason);
    }
    return compiled;
}

pcre2_code *pattern_compile(const char *source, Error *error) {
    return compile(source, 0, error);
}

Matcher matcher_create(uint32_t groups) {
    const Matcher matcher = {.match = pcre2_match_data_create(groups, NULL),
                             .context = pcre2_match_context_create(NULL)};
    pcre2_set_match_limit(matcher.context, MATCH_LIMIT);
    return matcher;
}

void matcher_free(Matcher *matcher) {
    pcre2_match_data_free(matcher->match);
    pcre2_match_context_free(matcher->context);
}

/* Machine code has a small stack, and counts its steps in another way. So where it gives up, the
 * interpreter has the last word. */
int matcher_run(Matcher *matcher, pcre2_code *code, const char *text, size_t length, size_t from) {
    enum { WORTH_COMPILING = 500 };
    const PCRE2_SPTR subject = (PCRE2_SPTR)text;
    if (++matcher->uses > WORTH_COMPILING && !matcher->cannot_compile) {
        matcher->cannot_compile = pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) != 0;
        const int found =
            pcre2_match(code, subject, length, from, 0, matcher->match, matcher->context);
        if (found >= PCRE2_ERROR_NOMATCH) {
            return found;
        }
    }
    return pcre2_match(code, subject, length, from, PCRE2_NO_JIT, matcher->match, matcher->context);
}

static TextPattern *pattern_around(pcre2_code *code) {
    TextPattern *pattern = NEW(TextPattern, 1);
    *pattern = (TextPattern){.code = code, .matcher = matcher_create(1)};
    return pattern;
}

/* One within [ ] does not count, since [^\n]* is a usual way to say "the rest of the line". */
static bool has_line_break(const char *source) {
    bool in_class = false;
    for (const char *at = source; *at != '\0'; at++) {
        if (!in_class && (*at == '\n' || starts_with(at, "\\n"))) {
            return true;
        }
        in_class = *at == '[' || (in_class && *at != ']');
        at += at[0] == '\\' && at[1] != '\0';
    }
    return false;
}

bool text_pattern_check(const char *source, bool within_a_line, Error *error) {
    if (within_a_line && has_line_break(source)) {
        return fail(error, "a pattern is matched within one line, so give one for each line");
    }
    pcre2_code *code = pattern_compile(source, error);
    if (code == NULL) {
        return fail(error, "%s; write \\\\ before a plain ( [ * + or ?", error->text);
    }
    TextPattern *pattern = pattern_around(code);
    const TextSearch in_nothing = text_pattern_find(pattern, "", 0);
    text_pattern_destroy(pattern);
    return in_nothing == TEXT_ABSENT ||
           fail(error, "the pattern matches an empty line, so it says nothing about the text");
}

TextPattern *text_pattern_create(const char *source) {
    return pattern_around(compile(source, PCRE2_MULTILINE, IGNORED_ERROR));
}

void text_pattern_destroy(TextPattern *pattern) {
    pcre2_code_free(pattern->code);
    matcher_free(&pattern->matcher);
    free(pattern);
}

TextSearch text_pattern_find(TextPattern *pattern, const char *text, size_t length) {
    const int found = matcher_run(&pattern->matcher, pattern->code, text, length, 0);
    if (found >= 0) {
        return TEXT_FOUND;
    }
    return found == PCRE2_ERROR_NOMATCH ? TEXT_ABSENT : TEXT_TAKES_TOO_LONG;
}

size_t text_pattern_start(const TextPattern *pattern) {
    return pcre2_get_ovector_pointer(pattern->matcher.match)[0];
}
