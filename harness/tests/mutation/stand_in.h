/* A script for `mutate --program`, in place of machgate. A campaign starts that program for each
 * mutant and many times for the unchanged copy, and the sanitized machgate is slow to start. It is
 * for tests whose subject is the build or the second command, and not the cases. */
#ifndef HARNESS_TESTS_MUTATION_STAND_IN_H
#define HARNESS_TESTS_MUTATION_STAND_IN_H

#include "harness/tests/support.h"

#include <sys/stat.h>

/* Writes tree/stand_in. Its results have one case with two checks, of which the second is pinned.
 * Each check passes if its shell command succeeds. The fifth argument is the folder of --out. */
static inline void write_stand_in(const char *check, const char *pinned_check) {
    put_json("tree/stand_in",
             "#!/bin/sh\n"
             "if %s; then first=passed; else first=failed; fi\n"
             "if %s; then second=passed; else second=failed; fi\n"
             "mkdir -p `$5`\n"
             "printf '{`format`: 1, `cases`: [{`name`: `c`, `checks`: [{`status`: `%%s`}, "
             "{`status`: `%%s`, `pinned`: true}]}]}' $first $second > `$5/results.json`\n"
             "[ $first = passed ] && [ $second = passed ]\n",
             check, pinned_check);
    cr_assert_eq(chmod("tree/stand_in", 0755), 0);
}

#endif
