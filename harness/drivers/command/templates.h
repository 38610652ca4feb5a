/* Fills in a run's values for {name} in a solver's commands, environment and paths, and for @name@
 * or {name} in the files that "fill" lists. */
#ifndef HARNESS_DRIVERS_COMMAND_TEMPLATES_H
#define HARNESS_DRIVERS_COMMAND_TEMPLATES_H

#include "harness/drivers/changes.h"
#include "harness/drivers/command/section.h"

typedef struct {
    const Run *run;
    const Changes *changes; /* of the solve, which may replace parameters; or NULL */
    bool keeps_case_dir;    /* {case_dir} stays as it is, since a checkout may be anywhere */
} Expansion;

/* These two add to `expanded`. */
bool expand_text(Expansion how, const char *source, Text *expanded, Error *error);
bool expand_file(Expansion how, const FilledFile *file, Text *expanded, Error *error);

/* For a string of the case whose mistakes are reported elsewhere. The caller frees it. */
char *expanded_string(Expansion how, const cJSON *string);
/* The folder that "copy" names in a run. The caller frees it. */
char *copied_folder(Expansion how);

#endif
