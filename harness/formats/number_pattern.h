/* A user's regular expression, by PCRE2, whose one group is a number.
 *
 * A pattern is written for the lines of a run that goes well, and those of a run that diverges look
 * different. So `Cd = ([0-9.]+)` is also taken to match where the line has Cd = nan, Cd =******,
 * Cd = -3 or only Cd =, and it gives all of 1.21D+08. Otherwise an earlier line, or a part of the
 * number, would stand for the solver's last word. */
#ifndef HARNESS_FORMATS_NUMBER_PATTERN_H
#define HARNESS_FORMATS_NUMBER_PATTERN_H

#include "harness/formats/log_line.h"

typedef struct NumberPattern NumberPattern;

/* It must compile, and have a group for the number. The error has no file name. */
bool pattern_check(const char *source, Error *error);

/* For a source that pattern_check accepts. */
NumberPattern *pattern_create(const char *source);
void pattern_destroy(NumberPattern *pattern);

/* Finds what stands in the number's place. The list lasts until the next call. False if the pattern
 * takes too many steps. */
bool pattern_find(NumberPattern *pattern, const LogLine *line, Excerpts *found);

#endif
