/* How dimensions combine in an expression. */
#include "harness/drivers/transform/dimensions.h"
#include "harness/expression/listing.h"
#include "harness/expression/print.h"

#include <math.h>
#include <string.h>

/* Powers such as 1/3 and gamma − 1 are rounded. */
static const double SAME_POWER = 1e-9;

static const Dimension PURE = {0};

bool same_dimension(Dimension a, Dimension b) {
    bool same = true;
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        same = same && fabs(a.powers[unit] - b.powers[unit]) <= SAME_POWER;
    }
    return same || a.fits_any || b.fits_any;
}

Place dimension_words(Dimension dimension) {
    AUTO(text_free) Text above = {0};
    AUTO(text_free) Text below = {0};
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        const double size = fabs(dimension.powers[unit]);
        Text *side = dimension.powers[unit] > 0.0 ? &above : &below;
        if (size > SAME_POWER) {
            text_join(side, "*", BASE_UNIT_NAMES[unit]);
            text_add(side, fabs(size - 1.0) > SAME_POWER ? phrase("^%g", size).text : "");
        }
    }
    const bool several = strchr(text_string(&below), '*') != NULL;
    Place words;
    snprintf(words.text, sizeof words.text, "%s%s%s%s%s", above.length > 0 ? above.data : "1",
             below.length > 0 ? "/" : "", several ? "(" : "", text_string(&below),
             several ? ")" : "");
    return words;
}

double dimension_scale(const Transform *transform, Dimension dimension) {
    double scale = 1.0;
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        scale *= pow(transform_scale(transform, unit), dimension.powers[unit]);
    }
    return scale;
}

/* That of a times b to a power. */
static Dimension product(Dimension a, Dimension b, double power) {
    for (BaseUnit unit = 0; unit < BASE_UNITS; unit++) {
        a.powers[unit] += power * b.powers[unit];
    }
    a.fits_any = a.fits_any || b.fits_any;
    return a;
}

/* An operand, with its dimension. */
typedef struct {
    const Expression *tree;
    Dimension dimension;
} Operand;

static char *operand_words(Operand operand) {
    enum { LONGEST = 100 };
    AUTO(text_free) Text text = {0};
    expression_print(operand.tree, IN_PLAIN, &text, IGNORED_ERROR);
    return formatted("%.*s%s has the dimensions %s", LONGEST, text_string(&text),
                     text.length > LONGEST || text.length == 0 ? "..." : "",
                     dimension_words(operand.dimension).text);
}

static bool of_alike(Operand a, Operand b, Dimension *result, Error *error) {
    *result = a.dimension.fits_any ? b.dimension : a.dimension;
    if (same_dimension(a.dimension, b.dimension)) {
        return true;
    }
    AUTO_FREE char *first = operand_words(a);
    AUTO_FREE char *second = operand_words(b);
    return fail(error, "%s, but %s", first, second);
}

static bool require_pure(Operand operand, const char *role, Error *error) {
    if (same_dimension(operand.dimension, PURE)) {
        return true;
    }
    AUTO_FREE char *words = operand_words(operand);
    return fail(error, "%s, and is %s", words, role);
}

static bool of_call(const char *function, Operand a, Dimension *result, Error *error) {
    const double power = same_text(function, "sqrt") ? 0.5 : same_text(function, "abs") ? 1.0 : 0.0;
    *result = power > 0.0 ? product(PURE, a.dimension, power) : PURE;
    return power > 0.0 || same_text(function, "sign") ||
           require_pure(a, phrase("the argument of %s", function).text, error);
}

static bool of_power(Meanings meanings, Operand base, Operand exponent, Dimension *result,
                     Error *error) {
    const double power = meanings.value(meanings.context, exponent.tree);
    *result = product(PURE, base.dimension, isfinite(power) ? power : 0.0);
    return require_pure(exponent, "an exponent", error) &&
           (isfinite(power) || require_pure(base, "raised to what is no constant", error));
}

static bool of_operation(Meanings meanings, const Expression *node, const Operand *of,
                         Dimension *result, Error *error) {
    Dimension compared;
    *result = PURE;
    switch (node->op) {
    case OP_NUMBER:
        result->fits_any = node->number == 0.0;
        return true;
    case OP_NEGATE:
    case OP_LAPLACIAN:
        *result = of[node->op == OP_LAPLACIAN].dimension;
        return true;
    case OP_CALL:
        return of_call(node->function->name, of[0], result, error);
    case OP_POWER:
        return of_power(meanings, of[0], of[1], result, error);
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_DERIVATIVE:
        *result = product(of[0].dimension, of[1].dimension, node->op == OP_MULTIPLY ? 1.0 : -1.0);
        return true;
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MIN:
    case OP_MAX:
        return of_alike(of[0], of[1], result, error);
    case OP_CHOICE:
        return of_alike(of[1], of[2], result, error);
    case OP_AND:
    case OP_OR:
        return true;
    default: /* a comparison, or atan2 */
        return of_alike(of[0], of[1], &compared, error);
    }
}

/* The side of a ?: that the run never takes does not count. */
static bool operand_counts(Meanings meanings, const Expression *node, size_t operand) {
    const double condition = node->op == OP_CHOICE && operand > 0
                                 ? meanings.value(meanings.context, node->operands[0])
                                 : NAN;
    return isnan(condition) || (condition != 0.0) == (operand == 1);
}

bool tree_dimension(const Expression *tree, Meanings meanings, Dimension *dimension, Error *error) {
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    AUTO_FREE Dimension *found = NEW(Dimension, listing.count);
    AUTO_FREE bool *counts = NEW(bool, listing.count);
    counts[listing.count - 1] = true;
    for (size_t s = listing.count; s-- > 0;) {
        const Step *step = &listing.steps[s];
        for (size_t i = 0; counts[s] && i < 3 && step->node->operands[i] != NULL; i++) {
            counts[step->operands[i]] |= operand_counts(meanings, step->node, i);
        }
    }
    bool good = true;
    for (size_t s = 0; good && s < listing.count; s++) {
        const Expression *node = listing.steps[s].node;
        Operand operands[3] = {{0}};
        for (size_t i = 0; i < 3 && node->operands[i] != NULL; i++) {
            operands[i] = (Operand){node->operands[i], found[listing.steps[s].operands[i]]};
            operands[i].dimension.fits_any |= counts[s] && !operand_counts(meanings, node, i);
        }
        if (counts[s] && (node->op == OP_VARIABLE || node->op == OP_UNKNOWN)) {
            good = meanings.dimension(meanings.context, node, &found[s], error);
        } else if (counts[s]) {
            good = of_operation(meanings, node, operands, &found[s], error);
        }
    }
    *dimension = found[listing.count - 1];
    return good;
}
