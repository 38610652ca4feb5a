#include "harness/formats/line_filter.h"

#include "harness/base/parallel.h"
#include "harness/formats/pattern_parts.h"

#include <stdint.h>
#include <string.h>

void line_filter_add(LineFilter *filter, const char *pattern) {
    if (filter->count == 0) { /* a terminal's escape may stand inside a keyword */
        APPEND(filter->keywords, filter->count)->text = copy_of("\x1B");
    }
    char *keyword = pattern_keyword(pattern);
    APPEND(filter->keywords, filter->count)->text = keyword;
    filter->wants_every_line = filter->wants_every_line || keyword[0] == '\0';
}

void line_filter_free(LineFilter *filter) {
    for (size_t i = 0; i < filter->count; i++) {
        free(filter->keywords[i].text);
    }
    free(filter->keywords);
    text_free(&filter->block);
}

static bool is_idle(const LineFilter *filter) {
    return filter->count == 0 || filter->wants_every_line;
}

/* The copy is a string, and strstr is several times as fast as memmem. It stops at a zero byte, so
 * nothing after one is passed over. */
void line_filter_load(LineFilter *filter, const char *bytes, size_t count) {
    if (is_idle(filter)) {
        return;
    }
    filter->block.length = 0;
    text_add_bytes(&filter->block, bytes, count);
    filter->end = filter->block.data + strlen(filter->block.data);
    for (size_t i = 0; i < filter->count; i++) {
        filter->keywords[i].next = NULL;
    }
}

/* A line ends in LF, CRLF or CR. */
VECTOR_LOOP uint32_t count_lines(const char *text, size_t length) {
    uint32_t count = 0;
#pragma omp simd reduction(+ : count)
    for (size_t i = 0; i < length; i++) {
        count += (text[i] == '\n') | ((text[i] == '\r') & (text[i + 1] != '\n'));
    }
    return count;
}

size_t line_filter_skip(LineFilter *filter, size_t start, size_t reach, size_t *lines) {
    if (is_idle(filter) || filter->block.data + start >= filter->end) {
        return start;
    }
    const char *from = filter->block.data + start;
    const char *first = (size_t)(filter->end - from) > reach ? from + reach : filter->end;
    for (Keyword *k = filter->keywords; k < filter->keywords + filter->count; k++) {
        if (k->next == NULL || k->next < from) {
            const char *found = strstr(from, k->text);
            k->next = found != NULL ? found : filter->end;
        }
        first = k->next < first ? k->next : first;
    }
    const char *feed = memrchr(from, '\n', (size_t)(first - from));
    const size_t length = feed != NULL ? (size_t)(feed + 1 - from) : 0;
    *lines += count_lines(from, length);
    return start + length;
}
