#include "harness/base/words.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void words_adopt(Words *words, char *word) {
    *APPEND(words->items, words->count) = word;
}

void words_add(Words *words, const char *word) {
    words_adopt(words, copy_of(word));
}

void words_add_once(Words *words, const char *word) {
    if (!words_have(words, word)) {
        words_add(words, word);
    }
}

void words_extend(Words *words, const Words *more) {
    for (size_t i = 0; i < more->count; i++) {
        words_add(words, more->items[i]);
    }
}

void words_add_all(Words *words, const char *const *list) {
    for (; *list != NULL; list++) {
        words_add(words, *list);
    }
}

size_t words_find(const Words *words, const char *word) {
    size_t place = 0;
    while (place < words->count && !same_text(words->items[place], word)) {
        place++;
    }
    return place;
}

bool words_have(const Words *words, const char *word) {
    return words_find(words, word) < words->count;
}

static int by_bytes(const void *a, const void *b) {
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void words_sort(Words *words) {
    if (words->count > 1) {
        qsort(words->items, words->count, sizeof *words->items, by_bytes);
    }
}

bool sorted_words_have(const Words *words, const char *word) {
    return words->count > 0 &&
           bsearch(&word, words->items, words->count, sizeof *words->items, by_bytes) != NULL;
}

char *words_joined(const Words *words, const char *separator) {
    Text text = {0};
    for (size_t i = 0; i < words->count; i++) {
        text_printf(&text, "%s%s", i > 0 ? separator : "", words->items[i]);
    }
    return text_take(&text);
}

void words_free(Words *words) {
    for (size_t i = 0; i < words->count; i++) {
        free(words->items[i]);
    }
    free(words->items);
    *words = (Words){0};
}

Words split_at(const char *text, const char *separators) {
    Words parts = {0};
    for (const char *part = text; part != NULL;) {
        const size_t length = strcspn(part, separators);
        words_adopt(&parts, formatted("%.*s", (int)length, part));
        part = part[length] != '\0' ? part + length + 1 : NULL;
    }
    return parts;
}

Words words_between(const char *text, const char *separators) {
    Words parts = {0};
    while (*(text += strspn(text, separators)) != '\0') {
        const size_t length = strcspn(text, separators);
        words_adopt(&parts, formatted("%.*s", (int)length, text));
        text += length;
    }
    return parts;
}

bool words_split(Words *words, const char *line, Error *error) {
    char quote = '\0';
    for (const char *c = line + strspn(line, " \t\n"); *c != '\0'; c += strspn(c, " \t\n")) {
        Text word = {0};
        for (; *c != '\0' && (quote != '\0' || strchr(" \t\n", *c) == NULL); c++) {
            if (*c == quote) {
                quote = '\0';
            } else if (quote == '\0' && (*c == '"' || *c == '\'')) {
                quote = *c;
            } else {
                c += *c == '\\' && quote != '\'' && c[1] != '\0';
                text_add_bytes(&word, c, 1);
            }
        }
        words_adopt(words, text_take(&word));
    }
    return quote == '\0' || fail(error, "a %c quote is not closed in: %s", quote, line);
}

/* All but the stars are escaped, because the brackets in "x [m]" must stay brackets. */
bool matches_pattern(const char *pattern, const char *name) {
    AUTO(text_free) Text escaped = {0};
    for (const char *c = pattern; *c != '\0'; c++) {
        text_add(&escaped, *c == '*' ? "" : "\\");
        text_add_bytes(&escaped, c, 1);
    }
    return fnmatch(text_string(&escaped), name, 0) == 0;
}

bool contains_all(const char *text, const Words *parts) {
    bool all = true;
    for (size_t i = 0; i < parts->count; i++) {
        all = all && strstr(text, parts->items[i]) != NULL;
    }
    return all;
}

bool matches_any(const Words *patterns, const char *name) {
    for (size_t i = 0; i < patterns->count; i++) {
        if (matches_pattern(patterns->items[i], name)) {
            return true;
        }
    }
    return false;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

/* Edits between the first letters of two words, whatever their case. A swap is one edit. */
static size_t distance(const char *a, const char *b) {
    enum { LETTERS = 40 };
    const size_t rows = least(strlen(a), LETTERS);
    const size_t columns = least(strlen(b), LETTERS);
    size_t edits[LETTERS + 1][LETTERS + 1];
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0) {
                const bool differ =
                    tolower((unsigned char)a[i - 1]) != tolower((unsigned char)b[j - 1]);
                best = least(least(edits[i - 1][j], edits[i][j - 1]) + 1,
                             edits[i - 1][j - 1] + differ);
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                best = least(best, edits[i - 2][j - 2] + 1);
            }
            edits[i][j] = best;
        }
    }
    return edits[rows][columns];
}

char *suggestion(const char *word, const Words *choices) {
    enum { MOST_LISTED = 40 };
    const char *nearest = NULL;
    size_t best = SIZE_MAX;
    for (size_t i = 0; i < choices->count; i++) {
        const char *choice = choices->items[i];
        const bool abbreviates = (strlen(word) > 2 && starts_with(choice, word)) ||
                                 (strlen(choice) > 2 && starts_with(word, choice));
        const size_t edits = least(distance(word, choice), abbreviates ? 2 : SIZE_MAX);
        nearest = edits < best ? choice : nearest;
        best = least(best, edits);
    }
    if (nearest == NULL) {
        return copy_of("there are none");
    }
    if (2 * best < strlen(word) || choices->count == 1) {
        return formatted("did you mean \"%s\"?", nearest);
    }
    AUTO_FREE char *listed =
        words_joined(&(Words){choices->items, least(choices->count, MOST_LISTED)}, ", ");
    return formatted("did you mean \"%s\"? The choices are %s%s", nearest, listed,
                     choices->count > MOST_LISTED ? ", …" : "");
}

const char *embedded_file(const char *const *files, const char *name) {
    while (*files != NULL && !same_text(*files, name)) {
        files += 2;
    }
    return *files != NULL ? files[1] : NULL;
}

int position_in(const char *const *list, const char *word) {
    for (int i = 0; list[i] != NULL; i++) {
        if (same_text(list[i], word)) {
            return i;
        }
    }
    return -1;
}
