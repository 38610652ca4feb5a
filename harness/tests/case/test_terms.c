/* How equations are split into terms, and how sources are made anew from those. */
#include "harness/case/manufactured/terms.h"
#include "harness/checks/case_file.h"
#include "harness/drivers/remade.h"
#include "harness/tests/support.h"

SANDBOXED(splitting);

static const Settings SETTINGS = {0};

static Case *case_with(const char *keys) {
    put_json("case.json",
             "{`parameters`: {`a`: 2, `gamma`: 1.4, `R`: 0.8, `Pr`: 0.7, `nu`: 0.1, `eps`: 0.5}, "
             "`domain`: {`x`: [0, 1], `y`: [0, 1]}, `time`: {`end`: 1}, `solver`: {`command`: "
             "[`true`], `result`: {`file`: `r.txt`}}, %s}",
             keys);
    Case *c = case_read("case.json", &SETTINGS);
    cr_assert(case_is_valid(c), "%s", case_is_valid(c) ? "" : c->document.problems.items[0]);
    return c;
}

static double value_of(Case *c, const Expression *tree) {
    double *values = COPY_IN(&c->arena, c->runs[0].bindings.values, c->runs[0].bindings.count);
    memcpy(values, (const double[]){0.3, 0.6, 0.0, 0.2}, 4 * sizeof *values);
    return expression_value(exact_put_in(c, tree), values);
}

Test(splitting, terms_are_shown_as_the_case_writes_them) {
    static const char *const CASES[][2] = {
        {"diff(T, t) - a*laplacian(T)", "diff(T, t); a*diff(T, x, x); a*diff(T, y, y)"},
        {"-div((1 + T^2)*diff(T, x), k*T) + 2*T^3",
         "diff((1 + T^2)*diff(T, x), x); diff(k*T, y); 2*T^3"},
        {"diff(T*stress, x)", "diff(T*k*4/3*diff(T, x), x); diff(T*k*2/3*diff(T, y), x)"},
        {"a*T*(1 - T) - k", "a*T; a*T*T; k"},
        {"a > 1 ? diff(T, x) : T", "diff(T, x); T"}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        AUTO_FREE char *keys =
            formatted("`define`: {`k`: 0.5, `stress`: `k*(4/3*diff(T, x) - 2/3*diff(T, y))`}, "
                      "`equations`: {`T`: `%s`}, `exact`: {`T`: `sin(x + 2*y + t)`}",
                      CASES[i][0]);
        Case *c = case_with(keys);
        AUTO(text_free) Text texts = {0};
        for (size_t k = 0; k < terms_of(c)->term_count; k++) {
            text_join(&texts, "; ", terms_of(c)->parts[k].text);
        }
        cr_assert_str_eq(texts.data, CASES[i][1], "%s", texts.data);
        case_free(c);
    }
}

Test(splitting, the_terms_of_each_set_add_up_to_its_sources) {
    static const char *const SETS[] = {"barotropic_euler", "euler",
                                       "navier_stokes",    "advection_diffusion",
                                       "shallow_water",    "compressible_navier_stokes"};
    for (size_t i = 0; i < COUNT(SETS); i++) {
        AUTO_FREE char *keys = formatted(
            "`define`: {`mu`: `0.1*sqrt(T)`, `kappa`: `1 + x*y`, `b`: `x*x`}, `equations`: `%s`, "
            "`exact`: {`rho`: `2 + x*y*t`, `u`: `sin(x*y + t)`, `v`: `cos(x - y*t)`, `p`: `2 + "
            "x*y*y`, `T`: `2 + sin(x*y*t)`, `h`: `1 + x*y*t`, `pressure`: `x`}",
            SETS[i]);
        Case *c = case_with(keys);
        const Terms *terms = terms_of(c);
        for (size_t e = 0; e < c->manufactured->sources.count; e++) {
            double sum = 0.0;
            for (const Part *term = terms->parts; term < terms->parts + terms->term_count; term++) {
                const Expression *tree = written_meaning(&terms->written, term->node, NULL, 0);
                sum += term->equation == e ? value_of(c, tree) : 0.0;
            }
            NEAR(sum, value_of(c, c->manufactured->sources.items[e].tree), 1e-13); /* rounding */
        }
        case_free(c);
    }
}

Test(splitting, sources_follow_scaled_terms_and_frozen_coordinates) {
    Case *c = case_with("`equations`: {`T`: `diff(T, t) + a*diff(T, x)`}, `exact`: {`T`: `x*t`}");
    static const struct {
        Changes changes;
        double source; /* at x = 0.3 and t = 0.2 */
    } CASES[] = {
        {{.scaled = {{{"T-a-diff-T-x", 3.0}}}}, 0.3 + 3.0 * 2.0 * 0.2},
        {{.frozen = {{{"t", 5.0}}}}, 2.0 * 5.0},
        {{.frozen = {{{"x", 7.0}}}}, 7.0},
        {{.pace = 0.5}, 0.5 * (0.3 + 2.0 * 0.2)},
        {{.amplitude = 0.5}, 0.5 * (0.3 + 2.0 * 0.2)},
        {{.offsets = {{{"T", 4.0}}}, .amplitudes = {{{"T", 0.25}}}}, 0.25 * (0.3 + 2.0 * 0.2)},
        {{.warp = {"x^2"}}, 0.09 + 2.0 * 0.6 * 0.2}};
    for (size_t i = 0; i < COUNT(CASES); i++) {
        const Functions functions = remade_functions(c, &CASES[i].changes);
        NEAR(value_of(c, functions.sources.items[0].tree), CASES[i].source, 1e-14);
    }
    case_free(c);
}

Test(splitting, a_warp_can_keep_a_flow_free_of_divergence) {
    Case *c = case_with("`equations`: {`mass`: `div(u, v)`}, `exact`: {`u`: `sin(x)*cos(y)`, `v`: "
                        "`-cos(x)*sin(y)`}");
    Changes warped = {.warp = {"x + 0.2*sin(x)", "y - 0.1*sin(y)"}};
    cr_assert_gt(fabs(value_of(c, remade_functions(c, &warped).sources.items[0].tree)), 0.1);
    warped.keeps_divergence = true;
    NEAR(value_of(c, remade_functions(c, &warped).sources.items[0].tree), 0.0, 1e-15);
    case_free(c);
}

/* Whether some part has just the terms whose texts match one of the two patterns. */
static bool has_like_terms(const Terms *terms, const char *pattern, const char *other_pattern) {
    for (const Part *part = terms->parts; part < terms->parts + terms->count; part++) {
        bool has_just_those = part->kind == LIKE_TERMS;
        for (size_t k = 0; has_just_those && k < terms->term_count; k++) {
            const char *text = terms->parts[k].text;
            has_just_those = has_term(part, k) == (matches_pattern(pattern, text) ||
                                                   matches_pattern(other_pattern, text));
        }
        if (has_just_those) {
            return true;
        }
    }
    return false;
}

Test(splitting, terms_that_one_line_of_a_solver_computes_are_one_part) {
    Case *c =
        case_with("`define`: {`mu`: 0.1}, `equations`: `compressible_navier_stokes`, `exact`: "
                  "{`rho`: `2 + x*t`, `u`: `x*y`, `v`: `x - y*t`, `T`: `2 + x*y`}");
    cr_assert(has_like_terms(terms_of(c), "*4/3*", ""));
    cr_assert(has_like_terms(terms_of(c), "*, y), x)", ""));
    cr_assert(has_like_terms(terms_of(c), "*, y), x)", "*, x), y)"));
    case_free(c);
}
