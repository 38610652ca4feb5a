/* Convergence without a reference: the order from three runs, the Richardson value, and the grid
 * convergence index of Celik et al., J. Fluids Eng. 130 (2008) 078001. */
#include "harness/checks/orders/orders.h"

#include "harness/checks/orders/order_table.h"
#include "harness/data/mesh/mesh.h"
#include "harness/data/numerics/pairing.h"
#include "harness/data/numerics/resample.h"
#include "harness/data/numerics/uncertainty.h"
#include "harness/truth/reference.h"

/* Celik's factor of safety for three grids. */
static const double SAFETY = 1.25;

/* If the error is C hᵖ, the coarser difference is this many times the finer. It rises with p. */
static double difference_ratio(const Refinement *triple, double p) {
    const double coarse = log(triple[0].h / triple[1].h);
    const double fine = log(triple[1].h / triple[2].h);
    return p == 0.0 ? coarse / fine : -expm1(p * coarse) / expm1(-p * fine);
}

static double observed_order(const Refinement *triple, double ratio) {
    double low = -100.0;
    double high = 100.0;
    for (int halving = 0; halving < 64; halving++) {
        const double middle = 0.5 * (low + high);
        if (difference_ratio(triple, middle) < ratio) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return isfinite(ratio) ? 0.5 * (low + high) : NAN;
}

/* Moves `finer` onto the points of `coarse`, which loses any that the finer run does not cover. */
static bool bring_onto(Judging *j, const Run *run, Component *finer, Component *coarse) {
    size_t outside = 0;
    if (component_align(&j->arena, coarse->on, finer, "finer run", IGNORED_ERROR)) {
        return true;
    }
    if (finer->on->kind != LATTICE || coarse->on->kind != LATTICE) {
        return judge_error(
            j, run,
            "runs on different points can be compared only if each has a mesh or fills a lattice");
    }
    if (!support_covers(finer->on, coarse->on, &outside)) {
        return judge_error(
            j, run, "this run does not reach a coarser run's %s, and nothing is extrapolated",
            support_place(coarse->on, outside).text);
    }
    const bool between = !samples_means(j->check) && !lattice_has_points(finer->on, coarse->on);
    component_resample(&j->arena, finer, coarse->on, samples_means(j->check));
    finer->interpolated = finer->interpolated || between;
    coarse->on = finer->on;
    return true;
}

/* What three runs show. */
typedef struct {
    Field changes[2];
    Field later;  /* the second change, at the points of the first */
    Field finest; /* at the points of the second */
    bool scatters;
    bool interpolated;
    Field runs[3]; /* as they were viewed, for their digits */
} Triple;

/* Lattices are all brought to the points of the coarsest. */
static bool compare_on_coarsest(Judging *j, const Refinement *triple, Triple *t) {
    Field runs[] = {t->runs[0], t->runs[1], t->runs[2]};
    Component *parts[3];
    for (size_t k = 0; k < 3; k++) {
        parts[k] = field_edit(&j->arena, &runs[k]);
        for (size_t p = 0; k > 0 && p < runs[0].count; p++) {
            if (!bring_onto(j, triple[k].run, &parts[k][p], &parts[0][p])) {
                return false;
            }
        }
    }
    for (size_t p = 0; p < runs[0].count; p++) {
        parts[1][p].on = parts[2][p].on = parts[0][p].on;
    }
    t->changes[0] = field_difference(&j->arena, runs[1], runs[0]);
    t->later = t->changes[1] = field_difference(&j->arena, runs[2], runs[1]);
    t->finest = runs[2];
    t->interpolated = field_is_interpolated(runs[1]) || field_is_interpolated(runs[2]);
    return true;
}

/* Part of a mesh's error changes from one cell to the next, and interpolating smooths that away. So
 * each change is taken on the coarser mesh of its own pair, where both keep as much of it. */
static bool compare_in_pairs(Judging *j, const Refinement *triple, Triple *t) {
    const char *name = j->check->subject.field.text;
    const Field *runs = t->runs;
    Field middle;
    Field finest;
    if (!view_at(j, triple[1].run, name, runs[0], ON_ANY_LINE, &middle) ||
        !view_at(j, triple[2].run, name, runs[0], ON_ANY_LINE, &finest) ||
        !view_at(j, triple[2].run, name, runs[1], ON_ANY_LINE, &t->finest)) {
        return false;
    }
    t->changes[0] = field_difference(&j->arena, middle, runs[0]);
    t->changes[1] = field_difference(&j->arena, t->finest, runs[1]);
    t->later = field_difference(&j->arena, finest, middle);
    t->scatters = true;
    t->interpolated = field_is_interpolated(middle) || field_is_interpolated(t->finest);
    return true;
}

static bool load_triple(Judging *j, const Refinement *triple, Triple *t) {
    Field *runs = t->runs;
    bool meshed = false;
    bool same_cut = true;
    *t = (Triple){0};
    for (size_t k = 0; k < 3; k++) {
        if (!view_subject(j, triple[k].run, &runs[k])) {
            return false;
        }
        if (runs[k].count != runs[0].count) {
            return judge_error(j, triple[k].run, "it has %zu components, and a coarser run has %zu",
                               runs[k].count, runs[0].count);
        }
        const Support *on = runs[k].parts[0].on;
        meshed = meshed || (on->mesh != NULL && on->mesh->dimension > 0);
        same_cut = same_cut && on->part == OF_CUT && same_points(on, runs[0].parts[0].on);
    }
    return meshed && !same_cut ? compare_in_pairs(j, triple, t) : compare_on_coarsest(j, triple, t);
}

static double inner_product(Field first, Field second) {
    double product = 0.0;
    for (size_t p = 0; p < first.count; p++) {
        const Support *on = first.parts[p].on;
        for (size_t i = 0; i < on->count; i++) {
            product += on->measure[i] > 0.0
                           ? on->measure[i] * first.parts[p].values[i] * second.parts[p].values[i]
                           : 0.0;
        }
    }
    return product;
}

/* Successive changes that point in opposite directions, on the whole, are an oscillation. Errors
 * that scatter at random oppose each other too, but with a cosine of -0.5 at the least. */
static bool oscillates(const Triple *t) {
    const double least = t->scatters ? -0.7 * sqrt(inner_product(t->changes[0], t->changes[0]) *
                                                   inner_product(t->later, t->later))
                                     : 0.0;
    return !(inner_product(t->changes[0], t->later) > least);
}

/* The norm of φ₁ + (φ₁ − φ₂)/(rᵖ − 1), or for one number that number with its sign. */
static double richardson_value(Arena *arena, Field finest, Field change, double gain, Norm norm) {
    Component *limit = field_edit(arena, &finest);
    for (size_t p = 0; p < change.count; p++) {
        double *values = component_edit(arena, &limit[p]);
        for (size_t i = 0; i < limit[p].on->count; i++) {
            values[i] += change.parts[p].values[i] / gain;
        }
    }
    return finest.count == 1 && limit->on->count == 1 ? limit->values[0]
                                                      : field_norm(finest, norm, NULL);
}

typedef struct {
    Refinement differences[2];
    bool oscillating;
    double order;
    double value; /* Richardson's */
    double index; /* of grid convergence, in percent */
} Estimate;

static Estimate estimate(Arena *arena, const Refinement *triple, const Triple *t, Norm norm,
                         bool relative) {
    const Field *changes = t->changes;
    const double size = field_norm(t->finest, norm, NULL);
    const double unit = relative ? size : 1.0;
    Estimate e = {.oscillating = oscillates(t)};
    Rounding roundings[3];
    for (size_t k = 0; k < 3; k++) {
        roundings[k] = rounding_of_norm(t->runs[k], t->runs[k], norm);
    }
    for (size_t k = 0; k < 2; k++) {
        Spot spot;
        e.differences[k] = (Refinement){
            .run = triple[2 * k].run,
            .h = triple[k + 1].h,
            .error = field_norm(changes[k], norm, &spot) / unit,
            .size = size / unit,
            .coarser_h = triple[k].h,
            .rounding = rounding_divided(rounding_sum(roundings[k], roundings[k + 1]), unit),
            .interpolated = t->interpolated};
        e.differences[k].place =
            is_one_number(changes[k]) ? (Place){""} : spot_place("largest", changes[k], spot);
    }
    e.order = e.oscillating
                  ? NAN
                  : observed_order(triple, e.differences[0].error / e.differences[1].error);
    const double gain = e.order > 0.0 ? expm1(e.order * log(triple[1].h / triple[2].h)) : NAN;
    e.value = richardson_value(arena, t->finest, changes[1], gain, norm);
    e.index = 100.0 * SAFETY * e.differences[1].error / e.differences[1].size / gain;
    return e;
}

/* Returns false if the triple is left out as round-off. */
static bool judge_triple(Judging *j, const Refinement *triple, const Estimate *e,
                         const Sequence *sequence) {
    const Refinement *d = e->differences;
    if (e->oscillating && d[0].error > noise_in(sequence, &d[0]) &&
        d[1].error > noise_in(sequence, &d[1])) {
        judge_inconclusive(
            j, NULL, "the sequence oscillates; %s is %s up to %s, and then %s the other way%s",
            sequence->subject, numeral(d[0].error, 4).text, triple[1].run->label,
            numeral(d[1].error, 4).text,
            d[1].interpolated && isfinite(sequence->view_order)
                ? "; on coarse meshes, interpolating between them can do that"
                : "");
        return true;
    }
    const char *remark = worded(j, "Richardson value %s, GCI %s%%", numeral(e->value, 6).text,
                                numeral(e->index, 3).text);
    const double nudge = 1e-3;
    const double gain = nudge / log(difference_ratio(triple, e->order + nudge) /
                                    difference_ratio(triple, e->order));
    const ErrorPair pair = {.coarse = &d[0],
                            .fine = &d[1],
                            .order = e->order,
                            .steepest = difference_ratio(triple, sequence->band.max),
                            .gain = gain,
                            .remark = isfinite(e->value) ? remark : NULL};
    return judge_pair(j, &pair, sequence);
}

static void judge_norm(Judging *j, const Refinement *sweep, const Estimate *estimates,
                       const Sequence *sequence) {
    const size_t triples = j->run_count - 2;
    Refinement *differences = TAKE(&j->arena, Refinement, triples + 1);
    bool conclusive = sequence->pairs == 0;
    differences[0] = estimates[0].differences[0];
    for (size_t t = 0; t < triples; t++) {
        differences[t + 1] = estimates[t].differences[1];
        if (t + sequence->pairs >= triples) {
            conclusive = judge_triple(j, sweep + t, &estimates[t], sequence) || conclusive;
        }
    }
    if (!conclusive) {
        judge_round_off(j, sequence->subject, &differences[triples]);
    }
    judge_finest_error(j, differences, triples + 1, sequence);
    plot_errors(j, differences, triples + 1, sequence);
    cJSON *table =
        order_table_add(j, sequence,
                        (const char *const[]){"run", sequence->h_label, "difference", "order",
                                              "Richardson value", "GCI, %", NULL});
    table_row(table, sweep[1].run->label,
              (const double[]){sweep[1].h, differences[0].error, NAN, NAN, NAN}, 5);
    for (size_t t = 0; t < triples; t++) {
        const Estimate *e = &estimates[t];
        table_row(
            table, sweep[t + 2].run->label,
            (const double[]){sweep[t + 2].h, e->differences[1].error, e->order, e->value, e->index},
            5);
    }
}

void judge_self_convergence(Judging *j, const Refinement *sweep, Sequence sequence) {
    const List norms = j->check->norms;
    const size_t triples = j->run_count - 2;
    Estimate *estimates = TAKE(&j->arena, Estimate, norms.count * triples);
    const size_t before = j->arena.count;
    sequence.pairs = sequence.by_fit ? 0 : sequence.pairs;
    for (size_t t = 0; t < triples; t++) {
        Triple runs;
        if (!load_triple(j, sweep + t, &runs)) {
            return;
        }
        for (size_t n = 0; n < norms.count; n++) {
            estimates[n * triples + t] = estimate(
                &j->arena, sweep + t, &runs, norm_named(list_word(norms, n)), sequence.relative);
        }
        arena_rewind(&j->arena, before);
    }
    const bool of_field = j->check->subject.field.given;
    const char *name = subject_name(j->check->subject);
    for (size_t n = 0; n < norms.count; n++) {
        const char *norm = list_word(norms, n);
        sequence.id =
            of_field ? worded(j, "%s-change-%s", norm, name) : worded(j, "change-%s", name);
        sequence.subject = of_field ? worded(j, "the %s change in %s", norm, name)
                                    : worded(j, "the change in %s", name);
        sequence.legend = of_field ? norm : name;
        sequence.y_label = "change between runs";
        judge_norm(j, sweep, &estimates[n * triples], &sequence);
    }
    if (j->run_count >= LEAST_GRIDS && subject_is_number(j->check)) {
        judge_least_squares(j, sweep, &sequence);
    }
}
