/* A case for the tests of the catalogue, with a solver that gives any table asked for. */
#ifndef HARNESS_TESTS_SUPPORT_KNOWN_CASE_H
#define HARNESS_TESTS_SUPPORT_KNOWN_CASE_H

#include "harness/base/text.h"
#include "harness/tests/support.h"

/* A solver whose result is what awk prints: `names` and then `row`, for the centres x, and perhaps
 * y, of n cells along [0, 1]. It also prints Nu = 2.243 + miss/n^2 to its log. */
typedef struct {
    const char *names;
    const char *row;
    const char *checks[5];
    bool plane;
    const char *parameters; /* by default n = 20 */
    const char *time;       /* the key and a comma; by default the end is 0.2 */
    double miss;
} Table;

static inline void write_known_case(Table t) {
    put("solver.awk",
        "BEGIN { OFMT = \"%%.17g\"; pi = atan2(0, -1); out = \"out.txt\"; print \"%s\" > out\n"
        "for (j = 0; j < %s; j++) for (i = 0; i < n; i++) {\n"
        "x = (i + 0.5)/n; y = (j + 0.5)/n; print %s > out }\n"
        "print \"Nu =\", 2.243 + %g/n^2 }\n",
        t.names != NULL ? t.names : "x rho", t.plane ? "n" : "1", t.row != NULL ? t.row : "x, 1",
        t.miss);
    AUTO(text_free) Text checks = {0};
    for (size_t i = 0; i < COUNT(t.checks) && t.checks[i] != NULL; i++) {
        text_join(&checks, ",", t.checks[i]);
    }
    put_json("case.json",
             "{`parameters`: {%s}, %s `solver`: {`command`: [`awk`, `-v`, `n={n}`, `-f`, "
             "`{case_dir}/solver.awk`], `result`: {`file`: `out.txt`}, `scalars`: {`Nusselt`: "
             "{`pattern`: `Nu = (.+)`}}},\n`checks`: [%s]}",
             t.parameters != NULL ? t.parameters : "`n`: 20",
             t.time != NULL ? t.time : "`time`: {`end`: 0.2},", text_string(&checks));
}

#define JUDGES(code, ...)                                                                          \
    do {                                                                                           \
        write_known_case((Table){__VA_ARGS__});                                                    \
        EXITS(code, "machgate run --strict case.json");                                            \
    } while (0)

#define ERROR_OF(field, against, more)                                                             \
    "{`kind`: `error`, `field`: `" field "`, `norm`: `linf`, `against`: {`known`: " against        \
    "}, " more "}"

#endif
