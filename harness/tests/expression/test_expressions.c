/* Expression trees, apart from any case. */
#include "harness/expression/expression.h"
#include "harness/tests/support.h"

enum { X = 0, Y = 1, Z = 2, A = ARRAY_SLOTS, SLOTS = A + 1, POINTS = 300 };

static const Expression *find(void *forest, const char *name, Error *error) {
    const int place = position_in((const char *const[]){"x", "y", "z", "a", NULL}, name);
    const size_t slots[] = {X, Y, Z, A};
    describe(error, "no name %s", name);
    return place >= 0 ? forest_add(forest, (Expression){OP_VARIABLE, .slot = slots[place]}) : NULL;
}

static const Expression *parsed(Forest *forest, const char *source) {
    Error error;
    const Expression *tree = expression_parse(forest, source, (Names){find, forest}, &error);
    cr_assert_not_null(tree, "%s: %s", source, error.text);
    return tree;
}

static bool same_bits(double a, double b) {
    return (isnan(a) && isnan(b)) || (a == b && signbit(a) == signbit(b));
}

/* Writes a random expression with every bracket in, and works out its values in C as it goes. */
static void draw(unsigned short *seed, int depth, const double *const *names, Text *text,
                 double *values) {
    static const char *const FORMS[][3] = {
        {"(", " + ", ")"},       {"(", "-", ")"},
        {"(", "*", ")"},         {"(", "/", ")"},
        {"(", " < ", ")"},       {"atan2(", ", ", ")"},
        {"(sin(", ") || ", ")"}, {"(", " >= 0.5 ? x : -exp(", "))"}};
    const size_t form = (size_t)nrand48(seed) % COUNT(FORMS);
    if (depth == 0 || nrand48(seed) % 5 == 0) {
        text_add(text, (const char *[]){"x", "y", "a", "0.1"}[form % 4]);
        memcpy(values, names[form % 4], POINTS * sizeof *values);
        return;
    }
    double second[POINTS];
    text_add(text, FORMS[form][0]);
    draw(seed, depth - 1, names, text, values);
    text_add(text, FORMS[form][1]);
    draw(seed, depth - 1, names, text, second);
    text_add(text, FORMS[form][2]);
    for (size_t i = 0; i < POINTS; i++) {
        const double p = values[i];
        const double q = second[i];
        values[i] = (const double[]){p + q,
                                     p - q,
                                     p * q,
                                     p / q,
                                     p < q,
                                     atan2(p, q),
                                     sin(p) != 0.0 || q != 0.0,
                                     p >= 0.5 ? names[0][i] : -exp(q)}[form];
    }
}

Test(expressions, random_ones_have_the_values_of_c_over_arrays_and_at_single_points) {
    unsigned short seed[] = {12, 3, 4};
    double columns[4][POINTS];
    for (size_t i = 0; i < POINTS; i++) {
        columns[0][i] = 2.0 * erand48(seed) - 0.5;
        columns[1][i] = i % 7 == 0 ? 0.0 : erand48(seed);
        columns[2][i] = 3.0;
        columns[3][i] = 0.1;
    }
    for (int trial = 0; trial < 300; trial++) {
        AUTO(forest_free) Forest forest = {0};
        AUTO(text_free) Text text = {0};
        double wanted[POINTS];
        double got[POINTS];
        draw(seed, 5, (const double *const[]){columns[0], columns[1], columns[2], columns[3]},
             &text, wanted);
        const Expression *tree = parsed(&forest, text.data);
        const double at_first[SLOTS] = {[X] = columns[0][0], [Y] = columns[1][0], [A] = 3.0};
        expression_evaluate(tree, at_first,
                            (const double *const[ARRAY_SLOTS]){columns[0], columns[1]}, POINTS,
                            got);
        size_t right = 0;
        for (size_t i = 0; i < POINTS; i++) {
            right += same_bits(got[i], wanted[i]);
        }
        cr_assert(right == POINTS && same_bits(expression_value(tree, at_first), wanted[0]), "%s",
                  text.data);
    }
}

/* The shapes have one tile, tiles that are cut short, and an axis of one point. */
Test(expressions, on_a_lattice_they_have_the_bits_of_each_point_alone) {
    static const size_t SHAPES[][3] = {{5, 3, 2}, {67, 41, 1}, {1, 290, 9}, {299, 1, 8}};
    unsigned short seed[] = {7, 1, 8};
    double axes[3][POINTS];
    for (size_t i = 0; i < 3 * (size_t)POINTS; i++) {
        axes[i / POINTS][i % POINTS] = 2.0 * erand48(seed) - 0.5;
    }
    for (size_t trial = 0; trial < 40; trial++) {
        const size_t *shape = SHAPES[trial % COUNT(SHAPES)];
        const size_t count = shape[0] * shape[1] * shape[2];
        AUTO(forest_free) Forest forest = {0};
        AUTO(text_free) Text text = {0};
        AUTO_FREE double *got = NEW(double, count);
        double unused[POINTS];
        draw(seed, 4, (const double *const[]){axes[0], axes[0], axes[0], axes[0]}, &text, unused);
        text_add(&text, trial % 3 == 0   ? " + sin(z)"
                        : trial % 3 == 1 ? " + (a > 2 ? z*y : x)"
                                         : "");
        const Expression *tree = parsed(&forest, text.data);
        double at[SLOTS] = {[A] = 3.0};
        expression_on_lattice(tree, at, (const double *const[]){axes[0], axes[1], axes[2]}, shape,
                              got);
        size_t right = 0;
        for (size_t i = 0; i < count; i++) {
            at[X] = axes[0][i % shape[0]];
            at[Y] = axes[1][i / shape[0] % shape[1]];
            at[Z] = axes[2][i / shape[0] / shape[1]];
            right += same_bits(got[i], expression_value(tree, at));
        }
        cr_assert_eq(right, count, "%s", text.data);
    }
}

Test(expressions, equal_subtrees_are_one_node) {
    AUTO(forest_free) Forest forest = {0};
    const Expression *sum = parsed(&forest, "sin(x*a) + sin( x * (a) )");
    cr_assert(sum->operands[0] == sum->operands[1] && forest.count == 5);
    cr_assert_eq(sum->uses, 1U << X);
    cr_assert(parsed(&forest, "a*x") != sum->operands[0]->operands[0], "nothing is regrouped");
}

/* Written out, it would have 2^50000 terms, and a walk by recursion would overflow the stack. */
Test(expressions, a_deep_tree_of_shared_nodes_is_evaluated_node_by_node) {
    AUTO(forest_free) Forest forest = {0};
    const Expression *tree = parsed(&forest, "x");
    for (int level = 0; level < 50000; level++) {
        tree = forest_add(&forest, (Expression){OP_MAX, .operands = {tree, tree}});
    }
    cr_assert(expression_value(tree, (const double[SLOTS]){[X] = 0.25}) == 0.25);
}

Test(expressions, no_function_hides_a_nan) {
    AUTO(forest_free) Forest forest = {0};
    const char *const sources[] = {"min(x, 1)", "min(1, x)", "max(1, x, 2)", "sign(x)", "abs(x)"};
    for (size_t i = 0; i < COUNT(sources); i++) {
        cr_assert(isnan(expression_value(parsed(&forest, sources[i]), (const double[SLOTS]){NAN})),
                  "%s", sources[i]);
    }
}
