/* A pass over JSON text ahead of cJSON, which keeps no positions, accepts some bad text and says
 * little about the rest. Each mistake gets its remedy, and is mended in place where it can be. */
#include "harness/base/size_limits.h"
#include "harness/case/document.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    Document *document;
    char *text;
    size_t at;
    char open[MAX_NESTING + 1];
    size_t depth;
    char last;       /* the last token: its punctuation, 'k' for a key or 'v' for a value */
    size_t last_end; /* where it ended */
    size_t key_at;
    bool hopeless;
} SyntaxScan;

static bool in_object(const SyntaxScan *s) {
    return s->depth > 0 && s->open[s->depth - 1] == '{';
}

static void give_up(SyntaxScan *s, size_t at, const char *cause) {
    document_problem_at(s->document, at, "%s", cause);
    s->hopeless = true;
}

/* Notes the start of a key or a value. Returns the value's origin, or NULL for a key. */
static Origin *begin(SyntaxScan *s) {
    if (s->last == 'v' && s->depth == 0) {
        give_up(s, s->at, "there is more text after the case; a file holds one case");
    } else if (s->last == 'v') {
        document_problem_at(s->document, s->last_end, "a comma is missing here");
        s->hopeless = s->hopeless || s->last_end == s->at;
        s->text[s->last_end] = ',';
    } else if (s->last == 'k') {
        give_up(s, s->last_end, "a colon is missing after this key");
    }
    if (in_object(s) && s->last != ':') {
        s->key_at = s->at;
        s->last = 'k';
        return NULL;
    }
    Origin *origin = APPEND(s->document->origins, s->document->origin_count);
    origin->offset = s->last == ':' ? s->key_at : s->at;
    s->last = 'v';
    return origin;
}

static void scan_comment(SyntaxScan *s) {
    const char *start = s->text + s->at;
    const char *closing = starts_with(start, "/*") ? strstr(start + 2, "*/") : NULL;
    const size_t length = closing != NULL ? (size_t)(closing + 2 - start) : strcspn(start, "\r\n");
    document_problem_at(s->document, s->at, "JSON has no comments; move this into \"description\"");
    memset(s->text + s->at, ' ', length);
    s->at += length;
}

static void scan_string(SyntaxScan *s) {
    const size_t start = s->at;
    const char quote = s->text[start];
    begin(s);
    size_t i = start + 1;
    for (; s->text[i] != quote && !s->hopeless; i++) {
        if (s->text[i] == '\0' || s->text[i] == '\n' || s->text[i] == '\r') {
            give_up(s, start, "this string is not closed on its line; write a line break as \\n");
            return;
        }
        if (s->text[i] == '\\' && starts_with(s->text + i, "\\u0000")) {
            give_up(s, i, "\\u0000 would cut the text short; remove it");
        } else if (s->text[i] == '\\' &&
                   (s->text[i + 1] == '\0' || strchr("\"\\/bfnrtu", s->text[i + 1]) == NULL)) {
            give_up(s, i, "not a JSON escape; write a backslash as \\\\, and paths with /");
        } else if (s->text[i] == '\\') {
            i++;
        } else if (s->text[i] == '"') {
            s->text[i] = '\'';
        }
    }
    if (quote == '\'' && !s->hopeless) {
        document_problem_at(s->document, start, "JSON has no single quotes; use double quotes");
        s->text[start] = s->text[i] = '"';
    }
    s->at = i + 1;
}

static bool is_literal(const char *word) {
    char *end = NULL;
    const bool numeric = isdigit((unsigned char)word[word[0] == '-']) &&
                         word[strspn(word, "0123456789+-.eE")] == '\0';
    if (numeric) {
        (void)strtod(word, &end);
    }
    return numeric ? *end == '\0'
                   : position_in((const char *const[]){"true", "false", "null", NULL}, word) >= 0;
}

static const char *remedy_for(const char *word) {
    if (starts_with(word, "\xE2\x80") || starts_with(word, "\xC2\xA0")) {
        return "a word processor's quotes, dashes and spaces are not JSON; retype them as plain "
               "ones";
    }
    if (word[0] == '+' || word[word[0] == '-'] == '.') {
        return "write a number as in 0.5 or -1e-3";
    }
    return "write true or false in lower case, and put text or an expression in double quotes";
}

/* Something without quotes: a number, true, false, null or a mistake. */
static void scan_word(SyntaxScan *s) {
    char *start = s->text + s->at;
    Origin *origin = begin(s);
    size_t length = 1 + strcspn(start + 1, " \t\r\n,:[]{}\"#");
    const char *comment = memmem(start + 1, length - 1, "//", 2);
    length = comment != NULL ? (size_t)(comment - start) : length;
    if (origin != NULL && in_object(s) && isdigit((unsigned char)start[length - 1]) &&
        start[length] == ',' && isdigit((unsigned char)start[length + 1])) {
        document_problem_at(s->document, s->at + length,
                            "a decimal comma; write the number with a point, as in 1.5");
        start[length] = '.';
        length += strcspn(start + length, " \t\r\n,:[]{}\"#");
    }
    AUTO_FREE char *word = formatted("%.*s", (int)length, start);
    if (origin == NULL) {
        document_problem_at(s->document, s->at, "the key %.40s needs plain double quotes around it",
                            word);
        s->hopeless = true;
    } else if (!is_literal(word)) {
        document_problem_at(s->document, s->at, "%.40s is not a JSON value; %s", word,
                            remedy_for(word));
        const size_t rest = strcspn(start, "\r\n,]}");
        length = rest > length ? rest : length;
        memset(start, ' ', length);
        start[0] = '0';
        origin->blamed = true;
    }
    s->at += length;
}

static void scan_closing(SyntaxScan *s) {
    if (s->depth == 0 || (s->text[s->at] == '}') != in_object(s)) {
        give_up(s, s->at, "this bracket does not match the one that was opened last");
        return;
    }
    if (s->last == ',') {
        document_problem_at(s->document, s->last_end - 1,
                            "JSON allows no trailing comma; remove it");
        s->text[s->last_end - 1] = ' ';
    }
    s->depth--;
    s->last = 'v';
    s->at++;
}

static void scan_token(SyntaxScan *s) {
    const char c = s->text[s->at];
    if (c == '"' || c == '\'') {
        scan_string(s);
    } else if (c == '}' || c == ']') {
        scan_closing(s);
    } else if (c == ',' || c == ':') {
        s->last = c;
        s->at++;
    } else if (c != '{' && c != '[') {
        scan_word(s);
    } else if (s->depth == MAX_NESTING) {
        document_problem_at(s->document, s->at, "nesting is over the limit of %d levels",
                            MAX_NESTING);
        s->hopeless = true;
    } else {
        begin(s);
        s->last = s->open[s->depth++] = c;
        s->at++;
    }
    s->last_end = s->at;
}

bool scan_syntax(Document *document, char *text) {
    SyntaxScan s = {.document = document, .text = text};
    const size_t length = document->files[0].text.length;
    for (size_t i = 0; i < length && !s.hopeless;) {
        const size_t size = utf8_length(text + i, length - i);
        if (size == 0 || text[i] == '\0') {
            give_up(&s, i, "this is not UTF-8 text; save the file as UTF-8");
        }
        i += size;
    }
    while (s.at < length && !s.hopeless) {
        if (strchr(" \t\r\n", text[s.at]) != NULL) {
            s.at++;
        } else if (text[s.at] == '#' || starts_with(text + s.at, "//") ||
                   starts_with(text + s.at, "/*")) {
            scan_comment(&s);
        } else {
            scan_token(&s);
        }
        s.hopeless = s.hopeless || document->problems.count > MAX_PROBLEMS;
    }
    if (!s.hopeless && (s.depth > 0 || s.last == '\0')) {
        give_up(&s, length,
                s.depth == 0    ? "the file is empty; `machgate init` writes a starter case"
                : in_object(&s) ? "the file ends too soon: a } is missing"
                                : "the file ends too soon: a ] is missing");
    }
    return !s.hopeless;
}
