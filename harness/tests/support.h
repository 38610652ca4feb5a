/* Running the real command in a folder of its own, and reading what it left. JSON in these tests is
 * written with ` for ", which put_json turns back. */
#ifndef HARNESS_TESTS_SUPPORT_H
#define HARNESS_TESTS_SUPPORT_H

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/tests/support/cases.h"
#include "reports/results/results.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

void enter_sandbox(void);
void leave_sandbox(void);
#define SANDBOXED(suite)                                                                           \
    TestSuite(suite, .init = enter_sandbox, .fini = leave_sandbox, .timeout = 300)

void put(const char *path, const char *format, ...) PRINTF_LIKE(2);
void put_json(const char *path, const char *format, ...) PRINTF_LIKE(2);

/* What these return lasts until the test ends. */
const char *contents(const char *path);
const cJSON *results_in(const char *folder);

/* Runs a shell command, in which `machgate` is the program under test, and returns its exit code.
 * A plain command of machgate's is called in the test's own process, which is much quicker. Write
 * `env machgate ...` where it must be a process of its own. */
int shell(const char *format, ...) PRINTF_LIKE(1);

/* The standard output and error of the last command. */
const char *printed(void);

/* For a run whose finding rests on extra solves, so that a busy machine does not change it. */
#define AMPLE_TIME " --extra-seconds 600"

#define EXITS(code, ...)                                                                           \
    do {                                                                                           \
        const int exited = shell(__VA_ARGS__);                                                     \
        cr_assert_eq(exited, code, "exit %d, not %d:\n%s", exited, code, printed());               \
    } while (0)
#define HAS(text, part)                                                                            \
    cr_assert_not_null(strstr((text), (part)), "no \"%s\" in:\n%.3000s", (part), (text))
#define LACKS(text, part)                                                                          \
    cr_assert_null(strstr((text), (part)), "\"%s\" is in:\n%.3000s", (part), (text))
#define PRINTS(part) HAS(printed(), part)

/* Criterion's own comparisons pass on NaN. */
#define NEAR(value, wanted, allowed)                                                               \
    cr_assert(fabs((value) - (wanted)) <= (allowed), "%.17g is not %.17g", (double)(value),        \
              (double)(wanted))

/* These are of the results in machgate-out, and the checks are those of its first case. */
const cJSON *first_case(void);
const cJSON *check_number_of(int index);
double measured(int check, int measurement);
#define STATUS(index, wanted)                                                                      \
    cr_assert_str_eq(json_text(check_number_of(index), "status"), wanted, "%s", printed())
size_t warning_count(void);

/* Edits a file of machgate's by a shell command on $f. `command` must then keep it under another
 * name, say so, and write its own. */
void is_moved_aside(const char *path, const char *edit, const char *command);
extern const char *const REPORT_EDITS[4]; /* each leaves the first bytes of $f where it can */

/* Of either sign, with all its bits, and of any size from 2^-120 to 2^120. */
double random_double(unsigned short *seed);

#endif
