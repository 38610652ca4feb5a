/* Refuses a solution or a source that is not finite, or that its equations forbid. Samples alone
 * would miss a pole or a narrow dip, so each divisor and each rule is also followed downhill. */
#include "harness/case/manufactured/catalogued.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/manufactured/samples.h"
#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"

#include <math.h>
#include <string.h>

enum { MOST_MOVES = 400, MOST_DIVISORS = 24, MOST_VALLEYS = 8 };

/* A source may be 0/0 on the boundary, as on the axis of a cylinder, where no solver needs it. It
 * is tried up to this share of the domain from there. */
static const double INSET = 1e-7;
/* There is a pole at a divisor's zero if the value grows by this each time that it is tried a
 * hundred times nearer. That of 1/sqrt(x) grows by 10. */
static const double POLE = 5.0;
/* A value that is this share of its terms before they cancel is 0. */
static const double TOUCHES = 1e-14;

typedef struct {
    const Run *run;
    Forest forest;
    Arena arena;
    const Expression *solid;  /* 0 where there is fluid */
    const SampleRange *range; /* NULL if only the samples are known to be in the domain */
    Samples samples;
    Error *error;
} Review;

static void review_free(Review *r) {
    forest_free(&r->forest);
    arena_free(&r->arena);
}

static const Expression *in_fluid(Review *r, const Expression *tree, double elsewhere) {
    return expression_choice(&r->forest, r->solid, expression_number(&r->forest, elsewhere), tree);
}

typedef struct {
    Event at;
    double value;
    double size; /* the largest among the samples */
} Low;

static bool take_lower(const double *values, Samples samples, Low *low) {
    const double before = low->value;
    for (size_t i = 0; i < samples.count; i++) {
        low->size = isfinite(values[i]) ? fmax(low->size, fabs(values[i])) : low->size;
        if (values[i] < low->value) {
            *low = (Low){sample_at(samples, i), values[i], low->size};
        }
    }
    return low->value < before;
}

/* Points at about a share of the range from a centre, and within it: a step each way along each
 * coordinate or, so that none lies on a line or a plane through the centre, along all at once. */
static Samples around(Review *r, Event centre, double share, bool aslant) {
    static const double SLANT[COORDINATES] = {1.0, 0.707, 0.577, 0.447};
    const Samples near = samples_create(&r->arena, aslant ? 1U << COORDINATES : 2U * COORDINATES);
    for (size_t i = 0; i < near.count; i++) {
        for (size_t a = 0; a < COORDINATES; a++) {
            const double low = r->range->low.at[a];
            const double high = r->range->high.at[a];
            const double step = share * (high - low) * (aslant ? SLANT[a] : (double)(i / 2 == a));
            const double moved = centre.at[a] + ((aslant ? i >> a : i) & 1U ? step : -step);
            const bool outside = aslant && (moved < low || moved > high);
            near.at[a][i] = fmin(fmax(outside ? 2.0 * centre.at[a] - moved : moved, low), high);
        }
    }
    return near;
}

/* A compass search. It ends early if the value plainly stays above 0. */
static Low downhill(Review *r, const Expression *tree, Low low) {
    double share = r->range != NULL && isfinite(low.value) ? 1.0 / 32.0 : 0.0;
    for (size_t move = 0; move < MOST_MOVES && share > 1e-17 && low.value > 0.0 &&
                          (share > 1e-4 || low.value < 0.05 * low.size);
         move++) {
        const Samples near = around(r, low.at, share, false);
        share *= take_lower(sample_values(&r->arena, tree, near), near, &low) ? 1.0 : 0.5;
    }
    return low;
}

static bool are_near(const Review *r, unsigned coordinates, Event a, Event b) {
    bool near = true;
    for (size_t i = 0; r->range != NULL && i < COORDINATES; i++) {
        near = near &&
               (!(coordinates >> i & 1U) ||
                fabs(a.at[i] - b.at[i]) <= (r->range->high.at[i] - r->range->low.at[i]) / 16.0);
    }
    return near;
}

/* Finds the bottoms of a tree's valleys, starting from its lowest samples that are well apart.
 * Returns their count. */
static size_t find_lows(Review *r, const Expression *whole, Low *lows) {
    const Expression *tree = in_fluid(r, whole, INFINITY);
    double *values = sample_values(&r->arena, tree, r->samples);
    Low start = {.value = INFINITY};
    take_lower(values, r->samples, &start);
    size_t count = 0;
    while (count < MOST_VALLEYS && start.value < (count > 0 ? 0.25 * start.size : INFINITY)) {
        lows[count++] = downhill(r, tree, start);
        for (size_t i = 0; i < r->samples.count; i++) {
            const bool taken = are_near(r, tree->uses, sample_at(r->samples, i), start.at);
            values[i] = taken ? INFINITY : values[i];
        }
        start.value = INFINITY;
        take_lower(values, r->samples, &start);
    }
    return count;
}

/* What must not be 0 for a node to be finite and smooth, or NULL. */
static const Expression *divisor_of(Forest *forest, const Expression *e) {
    const Expression *a = e->operands[0];
    const Expression *b = e->operands[1];
    const char *call = e->op == OP_CALL ? e->function->name : "";
    if (e->op == OP_DIVIDE) {
        return b;
    }
    if (e->op == OP_POWER) {
        return b->op == OP_NUMBER && b->number >= 0.0 && b->number == floor(b->number) ? NULL : a;
    }
    if (same_text(call, "tan")) {
        return expression_call(forest, "cos", a);
    }
    if (same_text(call, "log1p")) {
        return expression_of(forest, OP_ADD, expression_number(forest, 1.0), a);
    }
    return same_text(call, "log") || same_text(call, "sqrt") ? a : NULL;
}

/* Returns the largest size, or NaN if a value is not finite. */
static double size_on(Review *r, const Expression *tree, Samples samples) {
    const double *values = sample_values(&r->arena, tree, samples);
    double size = 0.0;
    for (size_t i = 0; i < samples.count; i++) {
        if (!isfinite(values[i])) {
            describe(r->error, "is %s at %s", isnan(values[i]) ? "NaN" : "infinite",
                     event_place(r->run->c, sample_at(samples, i)).text);
            return NAN;
        }
        size = fmax(size, fabs(values[i]));
    }
    return size;
}

static bool is_finite_near(Review *r, const Expression *tree, Event zero) {
    static const double DISTANCES[] = {1e-3, 1e-5, 1e-7, 0.0};
    double sizes[COUNT(DISTANCES)];
    for (size_t i = 0; i < COUNT(DISTANCES); i++) {
        sizes[i] = size_on(r, tree, around(r, zero, DISTANCES[i], true));
        if (isnan(sizes[i])) {
            return false;
        }
    }
    return !(sizes[1] > POLE * sizes[0] && sizes[2] > POLE * sizes[1]) ||
           fail(r->error, "grows without bound at %s", event_place(r->run->c, zero).text);
}

static bool is_finite(Review *r, const Expression *whole) {
    const Expression *tree = in_fluid(r, whole, 0.0);
    if (isnan(size_on(r, tree, r->samples))) {
        return false;
    }
    AUTO(listing_free) Listing listing = listing_of(&whole, r->range != NULL);
    const Expression *tried[MOST_DIVISORS];
    size_t count = 0;
    for (size_t s = 0; s < listing.count && count < MOST_DIVISORS; s++) {
        const Expression *divisor = divisor_of(&r->forest, listing.steps[s].node);
        for (size_t i = 0; i < count; i++) {
            divisor = tried[i] == divisor ? NULL : divisor;
        }
        if (divisor == NULL || divisor->uses == 0) {
            continue;
        }
        tried[count++] = divisor;
        Low lows[MOST_VALLEYS];
        for (size_t i = find_lows(r, expression_call(&r->forest, "abs", divisor), lows); i-- > 0;) {
            if (lows[i].value <= 10.0 * INSET * lows[i].size &&
                !is_finite_near(r, tree, lows[i].at)) {
                return false;
            }
        }
    }
    return true;
}

static bool obeys(Review *r, const Stated *rule, Demand demand) {
    const Expression *tree = run_tree(&r->forest, r->run, rule->tree);
    if (demand == IS_ZERO) {
        return vanishes_on(&r->forest, in_fluid(r, tree, 0.0), r->samples) ||
               fail(r->error, "%s must be 0", rule->name);
    }
    Low lows[MOST_VALLEYS];
    const size_t count = find_lows(r, tree, lows);
    for (Low *low = lows; low < lows + count; low++) {
        double point[ARRAY_SLOTS] = {0.0};
        memcpy(point, low->at.at, sizeof low->at.at);
        const double rounding =
            TOUCHES * expression_value(expression_gross(&r->forest, tree), point);
        if (demand == IS_POSITIVE ? low->value <= rounding : low->value < -rounding) {
            return fail(r->error, "%s is %.6g at %s, and must be %s", rule->name,
                        fabs(low->value) <= rounding ? 0.0 : low->value,
                        event_place(r->run->c, low->at).text,
                        demand == IS_POSITIVE ? "above 0" : "0 or more");
        }
    }
    return true;
}

/* These return what is wrong, or NULL. */
static const Stated *first_unbounded(Review *r, Statements statements, const char *prefix) {
    for (size_t i = 0; i < statements.count; i++) {
        const Stated *item = &statements.items[i];
        if (!is_finite(r, run_tree(&r->forest, r->run, item->tree))) {
            describe(r->error, "%s %s %s; it must be finite in all of the domain%s", prefix,
                     item->name, r->error->text,
                     starts_with(r->error->text, "is NaN")
                         ? ". If it is 0/0 there, write it without the root or the quotient, or "
                           "give its limit with ?:"
                         : "");
            return item;
        }
    }
    return NULL;
}

static const Stated *first_fault_of_solution(Review *r) {
    const Manufactured *m = r->run->c->manufactured;
    const bool manufactured = r->run->c->equations != NULL;
    const Stated *fault = manufactured ? first_unbounded(r, m->exact, "the exact") : NULL;
    for (Demand demand = 0; demand < DEMANDS; demand++) {
        for (size_t i = 0; fault == NULL && i < m->rules[demand].count; i++) {
            if (!obeys(r, &m->rules[demand].items[i], demand)) {
                fault = &m->rules[demand].items[i];
                describe(r->error, "%s forbids this \"exact\": %s", m->set, r->error->text);
            }
        }
    }
    return fault;
}

static Review review_begin(const Run *run, Error *error) {
    Review r = {run, .error = error};
    const cJSON *solid = run->c->grid.solid;
    r.solid = solid != NULL ? run_tree(&r.forest, run, scope_compile(run->c->scope, solid, ~0U))
                            : expression_number(&r.forest, 0.0);
    return r;
}

static const Stated *first_fault_in(Review *r, SampleRange *range) {
    r->range = range;
    r->samples = samples_in(&r->arena, range);
    const Stated *fault = first_fault_of_solution(r);
    for (size_t a = 0; a < COORDINATES; a++) {
        const double inset = INSET * (range->high.at[a] - range->low.at[a]);
        range->low.at[a] += inset;
        range->high.at[a] -= a < 3 ? inset : 0.0;
    }
    r->samples = samples_in(&r->arena, range);
    return fault != NULL ? fault
                         : first_unbounded(r, r->run->c->manufactured->sources, "the source of");
}

static bool states_its_box(const Run *run) {
    return sample_range_of(run).guessed == 0 && run->c->domain.volume == NULL;
}

void manufactured_review(const Run *run) {
    Case *c = run->c;
    catalogued_review(run);
    if (!is_forced(c) || !case_is_valid(c)) {
        return;
    }
    Error error;
    AUTO(text_free) Text code = {0};
    if (!run_module(run, stated_functions(c), IN_C, &code, &error)) {
        case_problem(c, c->equations != NULL ? c->equations : c->sources, "%s%s", error.text,
                     with_run(run).text);
        return;
    }
    AUTO(review_free) Review r = review_begin(run, &error);
    SampleRange range = sample_range_of(run);
    const Stated *fault = states_its_box(run) ? first_fault_in(&r, &range) : NULL;
    if (fault != NULL) {
        case_problem(c, fault->node, "%s%s", error.text, with_run(run).text);
    }
}

bool manufactured_holds_on(const Run *run, const Support *on, double time, Error *error) {
    if (run->c->equations == NULL || states_its_box(run)) {
        return true;
    }
    AUTO(review_free) Review r = review_begin(run, error);
    r.samples = samples_create(&r.arena, on->count);
    r.samples.count = 0;
    for (size_t i = 0; i < on->count; i++) {
        Event event = {.at[VAR_T] = isnan(time) ? 0.0 : time};
        support_position(on, i, event.at);
        for (size_t a = 0; a < COORDINATES; a++) {
            r.samples.at[a][r.samples.count] = event.at[a];
        }
        r.samples.count += on->measure[i] > 0.0;
    }
    return r.samples.count == 0 || first_fault_of_solution(&r) == NULL;
}
