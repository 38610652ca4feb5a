/* Cases for tests. Most have a scripted solver, which gives any data that a test asks for. Each
 * function writes case.json, unless it takes a path. */
#ifndef HARNESS_TESTS_SUPPORT_CASES_H
#define HARNESS_TESTS_SUPPORT_CASES_H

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

/* A case with one check. `more` has further keys of the case, each followed by a comma. The macros
 * are pieces for `solver`: the test's own script s.sh, and what that gives. */
void write_case_with(const char *more, const char *solver, const char *check);
#define GIVEN_N "`command`: [`sh`, `{case_dir}/s.sh`, `{n}`], "
#define HISTORY_IN_H "`history`: {`file`: `h`}"
#define SCALAR_Q "`scalars`: {`q`: {`pattern`: `q = (.+)`}}"

/* The solver is this shell script, which gets n. `keys` are the solver's, and `rest` the case's. */
void write_shell_solver(const char *script, const char *keys, const char *rest);

/* The solver hands over the table t.txt, which the test writes. */
void write_table_case(const char *more, const char *fields, const char *checks);

/* The solver hands over these rows of x and the pressure, and this history. */
void write_copier(const char *table, const char *history, const char *checks);
void run_history(int code, const char *history, const char *checks);

/* The solver's u is the awk expression `wrong` in the parameters a, n and side, and must be under
 * 0.5. `check` has further keys of that check, each after a comma. */
void write_drawn_case(const char *parameters, const char *more, const char *wrong,
                      const char *check);
extern const char FOUR_DRAWN[]; /* parameters for it: those three, and b, which has no effect */

/* Adds a doubt to "accept" in case.json, which must then pass with no warning. */
void run_accepting(const char *doubt);

#endif
