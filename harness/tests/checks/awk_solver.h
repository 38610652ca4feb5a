/* Runs a case on a solver in awk that takes its functions from the case in each run. */
#ifndef HARNESS_TESTS_CHECKS_AWK_SOLVER_H
#define HARNESS_TESTS_CHECKS_AWK_SOLVER_H

#include "harness/tests/support.h"

/* m·T_t + a·T_x − (k·T_x)_x + r·T^e + q·T³ = source, periodic, by central differences and Heun's
 * method. With `least`, the last term has max(T, least) in place of T. */
static const char SOLVER[] =
    "function exact(x, t) { return @exact_T:c@ }\n"
    "function source(x, t) { return @source_T:c@ }\n"
    "function pow(base, exponent) { return base^exponent }\n"
    "function fabs(value) { return value < 0 ? -value : value }\n"
    "function step(t,   i, left, right, slope) {\n"
    "  for (i = 0; i < n; i++) {\n"
    "    left = U[(i + n - 1) % n]; right = U[(i + 1) % n]\n"
    "    slope = upwind ? (U[i] - left)*n : (right - left)*n/2\n"
    "    F[i] = heed*source((i + 0.5)/n, t) - a*slope + k*(left - 2*U[i] + right)*n*n - r*U[i]^e "
    "- q*(least && U[i] < least ? least : U[i])^3 }\n"
    "  for (i = 0; i < n; i++) U[i] += dt*F[i]/m }\n"
    "BEGIN { m = 1; e = 2; a = 1; k = 0.02; r = 2; heed = 1; start = 1; digits = 17; n = @n@; BUG\n"
    "  steps = n/2; dt = 0.1/steps\n"
    "  for (i = 0; i < n; i++) T[i] = U[i] = start*exact((i + 0.5)/n, 0)\n"
    "  for (s = 0; s < steps; s++) { step(s*dt); step((s + 1)*dt)\n"
    "    for (i = 0; i < n; i++) T[i] = U[i] = (T[i] + U[i])/2 }\n"
    "  print \"x T\" > \"T.txt\"\n"
    "  for (i = 0; i < n; i++) printf \"%.17g %.\" digits \"g\\n\", (i + 0.5)/n, T[i] > \"T.txt\" "
    "}\n";

#define RICH "1 + 0.5*sin(2*pi*x)*cos(3*t) + 0.1*cos(4*pi*x + 2*t)"
#define ONE_SHAPE "sin(2*pi*x)*exp(-t)"
#define HEAT "diff(T, t) - diff(k*diff(T, x), x)"
#define CARRIED "diff(T, t) + a*diff(T, x) - diff(k*diff(T, x), x)"
#define DECAYING_WAVE "exp(-t)*sin(2*pi*x - 3*t)"
/* For that wave, these three mistakes add up to nothing. */
#define CANCELLING(size) "r = 0; d = " #size "; m += d; a += 3*d/6.283185307; k += d/39.4784176"

/* Each member may be left out. */
typedef struct {
    const char *bug; /* statements of awk that change the solver's settings */
    const char *check;
    const char *defines; /* more of them, after a comma */
    const char *equation;
    const char *exact;
    const char *options;
} Problem;

static inline const char *or_else(const char *text, const char *fallback) {
    return text != NULL ? text : fallback;
}

static inline void run_problem(int code, Problem p) {
    const char *bug = strstr(SOLVER, "BUG");
    EXITS(0, "mkdir -p solver");
    put("solver/s.awk", "%.*s%s%s", (int)(bug - SOLVER), SOLVER, or_else(p.bug, ""), bug + 3);
    put_json("case.json",
             "{`parameters`: {`n`: [16, 24, 32, 48]}, `define`: {`a`: 1, `k`: 0.02, `r`: 2%s}, "
             "`domain`: {`x`: [0, 1]}, `time`: {`end`: 0.1}, `equations`: {`T`: `%s`}, `exact`: "
             "{`T`: `%s`}, `solver`: {`copy`: `solver`, `fill`: [`s.awk`], `command`: [`awk`, "
             "`-f`, `s.awk`], `result`: {`file`: `T.txt`}}, `checks`: [%s]}",
             or_else(p.defines, ""),
             or_else(p.equation, "diff(T, t) + a*diff(T, x) - diff(k*diff(T, x), x) + r*T^2"),
             or_else(p.exact, RICH), or_else(p.check, "{`kind`: `terms`}"));
    EXITS(code, "machgate run case.json" AMPLE_TIME " %s", or_else(p.options, ""));
}

#define RUNS(code, ...) run_problem(code, (Problem){__VA_ARGS__})

static inline const cJSON *diagnosis(void) {
    return json_get(check_number_of(0), "diagnosis");
}

static inline void names(const char *term, double factor, bool confirmed) {
    cr_assert_str_eq(json_text(diagnosis(), "term"), term, "%s", printed());
    cr_assert_eq(json_flag(diagnosis(), "confirmed"), confirmed, "%s", printed());
    NEAR(json_number(diagnosis(), "factor"), factor, json_number(diagnosis(), "uncertainty"));
    cr_assert(json_number(diagnosis(), "uncertainty") < 0.5 * fabs(factor - 1.0));
}

#endif
