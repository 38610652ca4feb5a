#include "harness/checks/richardson.h"

#include "harness/checks/sampling.h"
#include "harness/data/pairing.h"
#include "harness/data/resample.h"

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

/* A history's number is a field of one point. */
static bool load(Judging *j, const Study *study, const Run *run, Field *field) {
    if (study->field.given) {
        return view_solution(j, run, &MAIN_SOLVE, study->field.text, field);
    }
    Trace trace;
    if (!judge_trace(j, run, study->quantity.text, &trace)) {
        return false;
    }
    const double last = series_at(trace.series, trace.rows - 1);
    const Component point = {study->quantity.text,
                             support_uniform(&j->arena, lattice_begin(0), 1.0),
                             COPY_IN(&j->arena, &last, 1)};
    *field = field_of(COPY_IN(&j->arena, &point, 1));
    return true;
}

/* Moves `finer` onto the points of `coarse`, which loses any that the finer run does not cover. */
static bool bring_onto(Judging *j, const Run *run, Component *finer, Component *coarse) {
    Error ignored;
    size_t outside = 0;
    if (component_align(&j->arena, coarse->on, finer, "finer run", &ignored)) {
        return true;
    }
    if (finer->on->kind != LATTICE || coarse->on->kind != LATTICE) {
        return judge_error(j, run,
                           "runs on different points can be compared only if each fills a lattice");
    }
    if (!support_covers(finer->on, coarse->on, &outside)) {
        return judge_error(
            j, run, "this run does not reach a coarser run's %s, and nothing is extrapolated",
            support_place(coarse->on, outside).text);
    }
    component_resample(&j->arena, finer, coarse->on, samples_means(j->check));
    coarse->on = finer->on;
    return true;
}

/* Loads three runs on the support of the coarsest. */
static bool load_triple(Judging *j, const Study *study, const Refinement *triple, Field *runs) {
    Component *parts[3];
    for (size_t k = 0; k < 3; k++) {
        if (!load(j, study, triple[k].run, &runs[k])) {
            return false;
        }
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
    return true;
}

/* Successive changes that point in opposite directions, on the whole, are an oscillation. */
static bool oscillates(Field first, Field second) {
    double product = 0.0;
    for (size_t p = 0; p < first.count; p++) {
        const Support *on = first.parts[p].on;
        for (size_t i = 0; i < on->count; i++) {
            product += on->measure[i] > 0.0
                           ? on->measure[i] * first.parts[p].values[i] * second.parts[p].values[i]
                           : 0.0;
        }
    }
    return !(product > 0.0);
}

/* The norm of φ₁ + (φ₁ − φ₂)/(rᵖ − 1), or for one number that number with its sign. */
static double richardson_value(Arena *arena, Field finest, Field change, double gain, Norm norm) {
    Component *limit = field_edit(arena, &finest);
    for (size_t p = 0; p < finest.count; p++) {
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

static Estimate estimate(Arena *arena, const Study *study, const Refinement *triple,
                         const Field *runs, Norm norm) {
    const Field changes[] = {field_difference(arena, runs[1], runs[0]),
                             field_difference(arena, runs[2], runs[1])};
    const double size = field_norm(runs[2], norm, NULL);
    const double unit = study->relative ? size : 1.0;
    Estimate e = {.oscillating = oscillates(changes[0], changes[1])};
    for (size_t k = 0; k < 2; k++) {
        Spot spot;
        e.differences[k] = (Refinement){triple[2 * k].run, triple[k + 1].h,
                                        field_norm(changes[k], norm, &spot) / unit, size / unit,
                                        .coarser_h = triple[k].h};
        e.differences[k].place =
            study->field.given ? spot_place("largest", changes[k], spot) : (Place){""};
    }
    e.order = e.oscillating
                  ? NAN
                  : observed_order(triple, e.differences[0].error / e.differences[1].error);
    const double gain = e.order > 0.0 ? expm1(e.order * log(triple[1].h / triple[2].h)) : NAN;
    e.value = richardson_value(arena, runs[2], changes[1], gain, norm);
    e.index = 100.0 * SAFETY * e.differences[1].error / e.differences[1].size / gain;
    return e;
}

/* Returns false if the triple is left out as round-off. */
static bool judge_triple(Judging *j, const Refinement *triple, const Estimate *e,
                         const Sequence *sequence) {
    const Refinement *d = e->differences;
    if (e->oscillating && d[0].error > sequence->noise * d[0].size &&
        d[1].error > sequence->noise * d[1].size) {
        judge_without_number(
            j, UNSOUND, NULL,
            "inconclusive: the sequence oscillates; %s is %s up to %s, and then %s the other way",
            sequence->subject, numeral(d[0].error, 4).text, triple[1].run->label,
            numeral(d[1].error, 4).text);
        return true;
    }
    const char *remark = worded(j, "Richardson value %s, GCI %s%%", numeral(e->value, 6).text,
                                numeral(e->index, 3).text);
    const ErrorPair pair = {&d[0], &d[1], e->order, difference_ratio(triple, sequence->band.max),
                            isfinite(e->value) ? remark : NULL};
    return judge_pair(j, &pair, sequence);
}

static void judge_norm(Judging *j, const Refinement *sweep, const Estimate *estimates,
                       const Sequence *sequence) {
    const size_t triples = j->run_count - 2;
    Refinement *differences = TAKE(&j->arena, Refinement, triples + 1);
    bool conclusive = false;
    differences[0] = estimates[0].differences[0];
    for (size_t t = 0; t < triples; t++) {
        differences[t + 1] = estimates[t].differences[1];
        if (t + sequence->pairs >= triples) {
            conclusive = judge_triple(j, sweep + t, &estimates[t], sequence) || conclusive;
        }
    }
    if (!conclusive) {
        judge_inconclusive(j, sequence->subject, &differences[triples]);
    }
    plot_errors(j, differences, triples + 1, sequence);
    cJSON *table = table_add(j, sequence->subject,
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

void judge_self_convergence(Judging *j, const Study *study, const Refinement *sweep,
                            Sequence sequence) {
    const size_t triples = j->run_count - 2;
    Estimate *estimates = TAKE(&j->arena, Estimate, study->norms.count * triples);
    const size_t before = j->arena.count;
    for (size_t t = 0; t < triples; t++) {
        Field runs[3];
        if (!load_triple(j, study, sweep + t, runs)) {
            return;
        }
        for (size_t n = 0; n < study->norms.count; n++) {
            estimates[n * triples + t] =
                estimate(&j->arena, study, sweep + t, runs, norm_named(list_word(study->norms, n)));
        }
        arena_rewind(&j->arena, before);
    }
    for (size_t n = 0; n < study->norms.count; n++) {
        const char *norm = list_word(study->norms, n);
        const bool of_field = study->field.given;
        sequence.id = of_field ? worded(j, "%s-change-%s", norm, study->field.text)
                               : worded(j, "change-%s", study->quantity.text);
        sequence.subject = of_field ? worded(j, "the %s change in %s", norm, study->field.text)
                                    : worded(j, "the change in %s", study->quantity.text);
        sequence.legend = of_field ? norm : study->quantity.text;
        sequence.y_label = "change between runs";
        judge_norm(j, sweep, &estimates[n * triples], &sequence);
    }
}
