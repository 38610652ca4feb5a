#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/base/size_limits.h"
#include "harness/coverage/coverage.h"

#include <stdlib.h>
#include <string.h>

bool is_chosen(const Coverage *coverage, const char *path) {
    bool chosen = coverage->patterns->count == 0;
    for (size_t i = 0; i < coverage->patterns->count; i++) {
        chosen = chosen || path_matches(coverage->patterns->items[i], path);
    }
    return chosen;
}

static int by_path(const void *path, const void *file) {
    return strcmp(path, (*(SourceFile *const *)file)->path);
}

SourceFile *source_find(const Coverage *coverage, const char *path) {
    const size_t count = coverage->file_count;
    SourceFile **found =
        count > 0 ? bsearch(path, coverage->files, count, sizeof(SourceFile *), by_path) : NULL;
    return found != NULL ? *found : NULL;
}

SourceFile *source_for(Coverage *coverage, const char *path) {
    SourceFile *file = source_find(coverage, path);
    if (file == NULL) {
        file = TAKE(&coverage->arena, SourceFile, 1);
        *file =
            (SourceFile){arena_keep(&coverage->arena, copy_of(path)), is_chosen(coverage, path)};
        SourceFile **place = APPEND(coverage->files, coverage->file_count);
        for (; place > coverage->files && by_path(path, place - 1) < 0; place--) {
            *place = place[-1];
        }
        *place = file;
    }
    return file;
}

SourceLine *source_line(SourceFile *file, size_t number) {
    while (file->count <= number) {
        *APPEND(file->lines, file->count) = (SourceLine){0};
    }
    return &file->lines[number];
}

void line_credit(SourceLine *line, double hits, size_t who) {
    line->has_code = true;
    if (!(hits > 0.0)) {
        return;
    }
    line->hits += hits;
    if (who == SECOND_COMMAND) {
        line->by_second_command = true;
    } else if (line->case_count == 0 || line->cases[line->case_count - 1] != who) {
        *APPEND(line->cases, line->case_count) = who;
    }
}

Words source_text(const char *root, const char *path) {
    AUTO_FREE char *whole = path_join(root, path);
    AUTO(text_free) Text content = {0};
    Words lines = {0};
    read_file(whole, MAX_DATA_BYTES, &content, IGNORED_ERROR);
    for (const char *line = text_string(&content); *line != '\0'; line += *line == '\n') {
        const size_t length = strcspn(line, "\n");
        const size_t shown = length - (length > 0 && line[length - 1] == '\r');
        words_adopt(&lines, formatted("%.*s", (int)shown, line));
        line += length;
    }
    return lines;
}

Share share_of(const Coverage *coverage, const SourceFile *only, bool all) {
    Share share = {0};
    for (size_t f = 0; f < coverage->file_count; f++) {
        const SourceFile *file = coverage->files[f];
        const bool counts = only != NULL ? file == only : all || file->chosen;
        for (size_t n = 0; counts && n < file->count; n++) {
            share.lines += file->lines[n].has_code;
            share.executed +=
                file->lines[n].case_count > 0 || (all && file->lines[n].by_second_command);
        }
    }
    return share;
}

Phrase share_text(Share share) {
    const size_t tenths = share.lines > 0 ? 1000 * share.executed / share.lines : 0;
    return phrase("%zu.%zu%% (%zu of %zu)", tenths / 10, tenths % 10, share.executed, share.lines);
}

void coverage_free(Coverage *coverage) {
    for (size_t f = 0; f < coverage->file_count; f++) {
        SourceFile *file = coverage->files[f];
        for (size_t n = 0; n < file->count; n++) {
            free(file->lines[n].cases);
            free(file->lines[n].branches);
        }
        free(file->lines);
    }
    free(coverage->files);
    arena_free(&coverage->arena);
    words_free(&coverage->cases);
    words_free(&coverage->unmeasured);
    words_free(&coverage->notes);
    words_free(&coverage->copies);
    words_free(&coverage->copied);
    words_free(&coverage->failures);
    words_free(&coverage->warnings);
}
