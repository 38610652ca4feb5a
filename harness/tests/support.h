/* Running the real command in a folder of its own, and a scripted solver that gives any data asked
 * for. JSON in these tests is written with ` for ", which put_json turns back. */
#ifndef HARNESS_TESTS_SUPPORT_H
#define HARNESS_TESTS_SUPPORT_H

#include "harness/base/files.h"
#include "harness/base/memory.h"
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
 */
int shell(const char *format, ...) PRINTF_LIKE(1);

/* The standard output and error of the last command. */
const char *printed(void);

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

/* Of the first case in machgate-out. */
const cJSON *check_number_of(int index);
double measured(int check, int measurement);
#define STATUS(index, wanted)                                                                      \
    cr_assert_str_eq(json_text(check_number_of(index), "status"), wanted, "%s", printed())

/* A solver on n points of [0, 1] and eleven times to t = 1. The expressions are awk's, in x, i, n
 * and eps for the table, and in t and the step k for the history. */
typedef struct {
    const char *parameters; /* by default n = 8 and eps = 0.1 */
    const char *checks;
    const char *rho;
    const char *u;
    const char *energy;
    const char *rho_min;
    const char *then; /* shell commands to run after writing */
    const char *more; /* more keys of the case, each followed by a comma */
    const char *time;
} Script;

/* For `then`: the result has no column rho. */
#define DROP_RHO "cut -d ' ' -f 1,3 result.txt > less; mv less result.txt"

/* Writes case.json and solver.sh. `exact` has u = sin(2 pi x). */
void write_script(Script script);
#define RUN_SCRIPT(code, ...)                                                                      \
    do {                                                                                           \
        write_script((Script){__VA_ARGS__});                                                       \
        EXITS(code, "machgate run case.json");                                                     \
    } while (0)

/* Writes a small case for the built-in solver. */
void write_vortex(const char *path, const char *parameters, const char *checks);

#endif
