/* Where a pattern's group is in its source, and what stands around it. */
#ifndef HARNESS_FORMATS_PATTERN_PARTS_H
#define HARNESS_FORMATS_PATTERN_PARTS_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    size_t label_end; /* where the group starts, less the blanks that the pattern asks for there */
    size_t closed;    /* how many ) come after those blanks, as in (?<=Cd = ) */
    size_t open;      /* the group's ( */
    size_t rest;      /* what follows its ) */
    size_t depth;     /* of the parentheses around it */
    bool has_words;   /* outside the group it has a letter, = or : that stands for itself */
} PatternParts;

/* For a source that compiles. False if its group is written several times, as in (?|…). */
bool pattern_parts(const char *source, PatternParts *parts);

/* Plain text that every match of a pattern has, such as "Cd =" for ^Cd = (\S+). It is found before
 * any group, class or count, and is empty if there is none for sure. The caller frees it. */
char *pattern_keyword(const char *source);

#endif
