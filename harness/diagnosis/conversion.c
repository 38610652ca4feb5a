#include "harness/diagnosis/conversion.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/data/numerics/least_squares.h"
#include "harness/truth/reference.h"

/* The fit is made at about so many points, and with at most so many fields. */
enum { SAMPLES = 200, LEAST_SAMPLES = 16, MOST_FIELDS = 8 };

/* The fraction of the error's square that a fit may leave. There are thousands of pairs of
 * products, so one of those must fit more closely to be more than chance. */
static const double LEFT_BY_ONE = 1e-4;
static const double LEFT_BY_TWO = 1e-7;

typedef struct {
    const char *text; /* "*rho*v^2", "/rho" or "" */
    bool has_other_field;
    const double *values;
} Product;

typedef struct {
    Judging *j;
    size_t *points;
    size_t point_count;
    const double *error;
    Product *products; /* the simplest come first */
    size_t count;
} Candidates;

static double *sampled(const Candidates *c, const double *values) {
    double *samples = TAKE(&c->j->arena, double, c->point_count);
    for (size_t i = 0; i < c->point_count; i++) {
        samples[i] = values[c->points[i]];
    }
    return samples;
}

/* Adds a·b^power, for a power of 1, 2 or −1. The text of b is a bare name or a sum in brackets. */
static void add_product(Candidates *c, Product a, Product b, int power) {
    double *values = TAKE(&c->j->arena, double, c->point_count);
    for (size_t i = 0; i < c->point_count; i++) {
        values[i] = a.values[i] * pow(b.values[i], power);
    }
    const char *text =
        worded(c->j, "%s%s%s%s", a.text, power < 0 ? "/" : "*", b.text, power == 2 ? "^2" : "");
    *APPEND(c->products, c->count) =
        (Product){text, a.has_other_field || b.has_other_field, values};
}

/* The fields of "exact", and then the square of the speed. It returns their count. */
static size_t list_factors(const Candidates *c, const ErrorStudy *s, const Support *on, double time,
                           Product *factors) {
    const Case *of = s->j->c;
    const Statements exact = of->manufactured->exact;
    double *speed = TAKE(&c->j->arena, double, c->point_count);
    AUTO(text_free) Text squares = {0};
    size_t components = 0;
    size_t count = 0;
    for (; count < exact.count && count < MOST_FIELDS; count++) {
        const Stated *field = &exact.items[count];
        AUTO_FREE double *all =
            function_on(on, tree_function(&c->j->arena, s->fine, field->tree, time), NULL);
        const double *values = sampled(c, all);
        factors[count] = (Product){field->name, !same_text(field->name, s->field), values};
        if (field == exact_field(of, "u") || field == exact_field(of, "v") ||
            field == exact_field(of, "w")) {
            text_join(&squares, " + ", worded(c->j, "%s^2", field->name));
            components++;
            for (size_t i = 0; i < c->point_count; i++) {
                speed[i] += values[i] * values[i];
            }
        }
    }
    if (components > 1) {
        factors[count++] = (Product){worded(c->j, "(%s)", squares.data), true, speed};
    }
    return count;
}

/* A constant, a power of each factor, and the products of the powers of two. */
static void list_products(Candidates *c, const Product *factors, size_t count) {
    static const int POWERS[] = {1, 2, -1};
    double *ones = TAKE(&c->j->arena, double, c->point_count);
    for (size_t i = 0; i < c->point_count; i++) {
        ones[i] = 1.0;
    }
    *APPEND(c->products, c->count) = (Product){"", false, ones};
    const size_t powers = count * COUNT(POWERS);
    for (size_t k = 0; k < powers; k++) {
        add_product(c, c->products[0], factors[k / COUNT(POWERS)], POWERS[k % COUNT(POWERS)]);
    }
    for (size_t k = 0; k < powers; k++) {
        for (size_t m = (k / COUNT(POWERS) + 1) * COUNT(POWERS); m < powers; m++) {
            add_product(c, c->products[1 + k], factors[m / COUNT(POWERS)],
                        POWERS[m % COUNT(POWERS)]);
        }
    }
}

/* Whether the products fit the error. `second` may be NULL. */
static bool fits(const Candidates *c, const Product *first, const Product *second,
                 double *coefficients) {
    AUTO_FREE double *room = NEW(double, 2 * c->point_count);
    AUTO_FREE double *values = duplicate(c->error, c->point_count, sizeof(double));
    LeastSquares fit = {.points = c->point_count, .q = room};
    if (!least_squares_add(&fit, first->values, 0.0) ||
        (second != NULL && !least_squares_add(&fit, second->values, 1e-2))) {
        return false;
    }
    const double whole = dot_product(values, values, c->point_count);
    return least_squares_solve(&fit, values, coefficients).left <
           (second != NULL ? LEFT_BY_TWO : LEFT_BY_ONE) * whole;
}

static const char *simplest_formula(const Candidates *c) {
    const Product *const end = c->products + c->count;
    double k[2];
    for (const Product *a = c->products; a < end; a++) {
        if (fits(c, a, NULL, k)) {
            return a->has_other_field ? worded(c->j, "%.3g%s", k[0], a->text) : NULL;
        }
    }
    for (const Product *b = c->products; b < end; b++) {
        for (const Product *a = c->products; a < b; a++) {
            if (fits(c, a, b, k)) {
                return a->has_other_field || b->has_other_field
                           ? worded(c->j, "%.3g%s %c %.3g%s", k[0], a->text, k[1] < 0.0 ? '-' : '+',
                                    fabs(k[1]), b->text)
                           : NULL;
            }
        }
    }
    return NULL;
}

/* With few distinct values, as in a shock tube, any formula would fit. */
static bool has_many_values(const Candidates *c) {
    size_t distinct = 0;
    for (size_t i = 0; i < c->point_count; i++) {
        size_t earlier = 0;
        while (earlier < i && fabs(c->error[earlier] - c->error[i]) > 1e-6 * fabs(c->error[i])) {
            earlier++;
        }
        distinct += earlier == i;
    }
    return distinct >= LEAST_SAMPLES;
}

const char *error_as_formula(const ErrorStudy *s, const Errors *errors, double time) {
    Spot worst;
    field_norm(errors->fine, NORM_LINF, &worst);
    const Component *error = &errors->fine.parts[worst.part];
    Candidates c = {.j = s->j};
    const size_t stride = (error->on->count / SAMPLES) | 1U; /* odd, as few rows' lengths are */
    for (size_t i = 0; i < error->on->count; i += stride) {
        if (error->on->measure[i] > 0.0) {
            *APPEND(c.points, c.point_count) = i;
        }
    }
    arena_keep(&s->j->arena, c.points);
    c.error = sampled(&c, error->values);
    if (!s->j->check->reference->solves_sources || !has_many_values(&c)) {
        return NULL;
    }
    Product factors[MOST_FIELDS + 1];
    list_products(&c, factors, list_factors(&c, s, error->on, time, factors));
    arena_keep(&s->j->arena, c.products);
    return simplest_formula(&c);
}
