/* Lists of strings, and the search for the word that a user meant. */
#ifndef HARNESS_BASE_WORDS_H
#define HARNESS_BASE_WORDS_H

#include "harness/base/text.h"

/* Starts as {0}, and owns its items. */
typedef struct {
    char **items;
    size_t count;
} Words;

/* These strings as a list that ends in NULL, which lasts until the end of the block. */
#define WORD_LIST(...) ((const char *const[]){__VA_ARGS__, NULL})

void words_add(Words *words, const char *word);
void words_adopt(Words *words, char *word);
void words_add_once(Words *words, const char *word);
void words_extend(Words *words, const Words *more);
void words_add_all(Words *words, const char *const *list); /* the list ends in NULL */
bool words_have(const Words *words, const char *word);
size_t words_find(const Words *words, const char *word); /* its place, or the count if none */
void words_sort(Words *words);
bool sorted_words_have(const Words *words, const char *word); /* in logarithmic time */
char *words_joined(const Words *words, const char *separator);
void words_free(Words *words);

/* The parts between any of these characters. An empty part counts, so "a,,b" has three. */
Words split_at(const char *text, const char *separators);
/* The same, without the empty parts. */
Words words_between(const char *text, const char *separators);

/* Splits a command line at spaces, with a shell's quotes and backslashes but none of its
 * expansions. */
bool words_split(Words *words, const char *line, Error *error);

/* In a pattern, * stands for any text, and every other character for itself. */
bool matches_pattern(const char *pattern, const char *name);
bool matches_any(const Words *patterns, const char *name);
bool contains_all(const char *text, const Words *parts);

/* `did you mean "x"?` for the nearest choice, followed by all of them when none is close. */
char *suggestion(const char *word, const Words *choices);

/* In a table of machgate_embed, the content of the file of this name, or NULL. */
const char *embedded_file(const char *const *files, const char *name);

/* The place of a word in a list that ends in NULL, or -1. */
int position_in(const char *const *list, const char *word);

#endif
