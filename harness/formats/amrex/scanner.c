#include "harness/formats/amrex/scanner.h"

#include "harness/formats/numbers.h"

#include <stdlib.h>
#include <string.h>

bool same_indices(const IndexBox *a, const IndexBox *b) {
    return memcmp(a->low, b->low, sizeof a->low) == 0 &&
           memcmp(a->shape, b->shape, sizeof a->shape) == 0 && a->nodal == b->nodal;
}

Scanner scanner_open(DataFile *file, const char *name, Arena *arena, Error *error) {
    Scanner s = {.path = data_file_link(file, name, error), .error = error};
    Text text = {0};
    s.failed = s.path == NULL || !data_file_load(file, s.path, &text, error);
    const size_t length = text.length;
    s.start = s.at = arena_keep(arena, text_take(&text));
    scan_require(&s, strlen(s.start) == length, "it is not text");
    return s;
}

bool scan_require(Scanner *s, bool condition, const char *format, ...) {
    if (condition || s->failed) {
        return !s->failed;
    }
    AUTO(text_free) Text cause = {0};
    TEXT_ADD_ARGUMENTS(&cause, format);
    s->failed = true;
    return s->start != NULL
               ? fail_at_line(s->error, s->path, line_number(s->start, s->at), "%s", cause.data)
               : fail(s->error, "%s: %s", s->path, cause.data);
}

/* Moves on to `end` if the item was found. */
static bool take(Scanner *s, bool found, const char *end, const char *what) {
    if (found && !s->failed) {
        s->at = end;
        return true;
    }
    s->at = past_blanks(s->at);
    scan_require(s, *s->at != '\0', "it is cut short where %s should be", what);
    return scan_require(s, false, "it has \"%s\" where %s should be", word_at(s->at).text, what);
}

bool scan_sees(const Scanner *s, const char *mark) {
    return starts_with(past_blanks(s->at), mark);
}

void scan_mark(Scanner *s, const char *mark) {
    if (scan_sees(s, mark)) {
        s->at = past_blanks(s->at) + strlen(mark);
    } else {
        AUTO_FREE char *quoted = formatted("\"%s\"", mark);
        take(s, false, s->at, quoted);
    }
}

static bool is_number(const char *start, const char *end) {
    return end > start && (*end == '\0' || *end == ',' || *end == ')' || is_blank(*end));
}

int64_t scan_integer(Scanner *s, const char *what, int64_t least, int64_t most) {
    char *end = NULL;
    const int64_t value = strtoll(s->at, &end, 10);
    if (!take(s, is_number(s->at, end), end, what)) {
        return least;
    }
    if (value >= least && value <= most) {
        return value;
    }
    scan_require(s, least < most, "%s is %" PRId64 ", and should be %" PRId64, what, value, least);
    scan_require(s, false, "%s is %" PRId64 ", and should be from %" PRId64 " to %" PRId64, what,
                 value, least, most);
    return least;
}

double scan_real(Scanner *s, const char *what) {
    double value;
    const char *end = decimal_read(s->at, &value);
    return take(s, is_number(s->at, end), end, what) ? value : 0.0;
}

const char *scan_text(Scanner *s, const char *what, const char *ends, Arena *arena) {
    const char *start = past_blanks(s->at);
    size_t length = strcspn(start, ends);
    while (length > 0 && is_blank(start[length - 1])) {
        length--;
    }
    return take(s, length > 0, start + length, what)
               ? arena_printf(arena, "%.*s", (int)length, start)
               : "";
}

void scan_tuple(Scanner *s, size_t count, int64_t least, int64_t most, int64_t *values) {
    for (size_t i = 0; i < count; i++) {
        scan_mark(s, i == 0 ? "(" : ",");
        values[i] = scan_integer(s, "an index", least, most);
    }
    scan_mark(s, ")");
}

IndexBox scan_box(Scanner *s, size_t dimensions) {
    IndexBox box = {.shape = {1, 1, 1}};
    int64_t high[] = {0, 0, 0};
    int64_t nodal[] = {0, 0, 0};
    scan_mark(s, "(");
    scan_tuple(s, dimensions, INT32_MIN, INT32_MAX, box.low);
    scan_tuple(s, dimensions, INT32_MIN, INT32_MAX, high);
    scan_tuple(s, dimensions, 0, 1, nodal);
    scan_mark(s, ")");
    for (size_t a = 0; a < 3; a++) {
        if (scan_require(s, high[a] >= box.low[a], "a box ends before it starts")) {
            box.shape[a] = (size_t)(high[a] - box.low[a] + 1);
            box.nodal |= (unsigned)nodal[a] << a;
        }
    }
    return box;
}
