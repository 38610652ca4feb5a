#include "harness/checks/richardson.h"

#include "harness/base/memory.h"
#include "harness/checks/sampling.h"
#include "harness/data/pairing.h"
#include "harness/data/resample.h"

#include <stdlib.h>

/* Celik's factor of safety for three grids. */
static const double SAFETY = 1.25;

/* If the error is C hᵖ, the coarser difference is this many times the finer. It rises with p. */
static double difference_ratio(const Level *triple, double p) {
    const double coarse = log(triple[0].h / triple[1].h);
    const double fine = log(triple[1].h / triple[2].h);
    return p == 0.0 ? coarse / fine : -expm1(p * coarse) / expm1(-p * fine);
}

static double observed_order(const Level *triple, double ratio) {
    double low = -100.0;
    double high = 100.0;
    for (int halving = 0; halving < 64; halving++) {
        const double middle = 0.5 * (low + high);
        *(difference_ratio(triple, middle) < ratio ? &low : &high) = middle;
    }
    return isfinite(ratio) ? 0.5 * (low + high) : NAN;
}

/* A history's number is a field of one point. */
static bool load(Judging *j, const Run *run, Fields *fields) {
    if (check_has(j->check, "field")) {
        return view_solution(j, run, VARIANT_MAIN, check_text(j, "field"), fields);
    }
    const Quantity quantity = (Quantity)position_in(QUANTITY_NAMES, check_text(j, "quantity"));
    size_t rows = 0;
    History *history = judge_history(j, run, quantity, &rows);
    if (history != NULL) {
        const Field point = field_on_lattice(QUANTITY_NAMES[quantity], 0, NULL);
        point.values[0] = history_at(history, rows - 1, quantity);
        fields->parts[fields->count++] = point;
    }
    return history != NULL;
}

/* Moves `finer` onto the points of `coarse`, which loses any that the finer run does not cover. */
static bool bring_onto(Judging *j, const Run *run, Fields *finer, Fields *coarse) {
    for (size_t p = 0; p < coarse->count; p++) {
        Field *from = &finer->parts[p];
        Field *onto = &coarse->parts[p];
        Error ignored;
        size_t outside = 0;
        if (field_align(onto, from, "finer run", &ignored)) {
            continue;
        }
        if (from->scattered || onto->scattered) {
            judge_error(j, run,
                        "runs on different points can be compared only if each fills a lattice");
            return false;
        }
        if (!field_covers(from, onto, &outside)) {
            judge_error(j, run,
                        "this run does not reach a coarser run's %s, and nothing is extrapolated",
                        field_place(onto, outside).text);
            return false;
        }
        Field moved = field_copy(onto);
        field_resample(from, &moved, same_text(check_text(j, "sampling"), "mean"));
        field_free(from);
        *from = moved;
        for (size_t i = 0; i < onto->count; i++) {
            onto->weights[i] = moved.weights[i];
        }
    }
    return true;
}

/* Loads three runs on the points, and with the weights, of the coarsest. */
static bool load_triple(Judging *j, const Level *triple, Fields *runs) {
    bool good = true;
    for (size_t k = 0; k < 3; k++) {
        good = good && load(j, triple[k].run, &runs[k]) &&
               (k == 0 || bring_onto(j, triple[k].run, &runs[k], &runs[0]));
    }
    for (size_t p = 0; good && p < runs[0].count; p++) {
        for (size_t i = 0; i < runs[0].parts[p].count; i++) {
            runs[1].parts[p].weights[i] = runs[2].parts[p].weights[i] = runs[0].parts[p].weights[i];
        }
    }
    return good;
}

/* Successive changes that point in opposite directions, on the whole, are an oscillation. */
static bool oscillates(const Fields *first, const Fields *second) {
    double product = 0.0;
    for (size_t p = 0; p < first->count; p++) {
        const Field *field = &first->parts[p];
        for (size_t i = 0; i < field->count; i++) {
            product += field->weights[i] > 0.0
                           ? field->weights[i] * field->values[i] * second->parts[p].values[i]
                           : 0.0;
        }
    }
    return !(product > 0.0);
}

/* The norm of φ₁ + (φ₁ − φ₂)/(rᵖ − 1), or for one number that number with its sign. */
static double richardson_value(const Fields *finest, const Fields *change, double gain, Norm norm) {
    Fields limit = fields_copy(finest);
    for (size_t p = 0; p < limit.count; p++) {
        for (size_t i = 0; i < limit.parts[p].count; i++) {
            limit.parts[p].values[i] += change->parts[p].values[i] / gain;
        }
    }
    const double value = limit.count == 1 && limit.parts[0].count == 1
                             ? limit.parts[0].values[0]
                             : fields_norm(&limit, norm, NULL);
    fields_free(&limit);
    return value;
}

typedef struct {
    Level differences[2];
    double row[5]; /* h, the finer difference, the order, the Richardson value and the index in
                      percent */
    bool oscillating;
} Estimate;

static Estimate estimate(const Judging *j, const Level *triple, const Fields *runs, Norm norm) {
    Fields changes[] = {fields_difference(&runs[1], &runs[0]),
                        fields_difference(&runs[2], &runs[1])};
    const double size = fields_norm(&runs[2], norm, NULL);
    const double unit = json_flag(j->check->node, "relative") ? size : 1.0;
    Estimate e = {.oscillating = oscillates(&changes[0], &changes[1])};
    for (size_t k = 0; k < 2; k++) {
        Spot spot;
        e.differences[k] = (Level){triple[2 * k].run, triple[k + 1].h,
                                   fields_norm(&changes[k], norm, &spot) / unit, size / unit,
                                   .coarser_h = triple[k].h};
        e.differences[k].place =
            check_has(j->check, "field") ? spot_place("largest", &changes[k], spot) : (Place){""};
    }
    const double order =
        e.oscillating ? NAN
                      : observed_order(triple, e.differences[0].error / e.differences[1].error);
    const double gain = order > 0.0 ? expm1(order * log(triple[1].h / triple[2].h)) : NAN;
    e.row[0] = triple[2].h;
    e.row[1] = e.differences[1].error;
    e.row[2] = order;
    e.row[3] = richardson_value(&runs[2], &changes[1], gain, norm);
    e.row[4] = 100.0 * SAFETY * e.differences[1].error / e.differences[1].size / gain;
    fields_free(&changes[0]);
    fields_free(&changes[1]);
    return e;
}

/* Returns false if the triple is left out as round-off. */
static bool judge_triple(Judging *j, const Level *triple, const Estimate *e, const char *subject) {
    const Level *d = e->differences;
    const double noise = check_number(j, "noise");
    if (e->oscillating && d[0].error > noise * d[0].size && d[1].error > noise * d[1].size) {
        judge_without_number(
            j, UNSOUND, NULL,
            "inconclusive: the sequence oscillates; %s is %s up to %s, and then %s the other way",
            subject, numeral(d[0].error, 4).text, triple[1].run->label,
            numeral(d[1].error, 4).text);
        return true;
    }
    char *remark = formatted("Richardson value %s, GCI %s%%", numeral(e->row[3], 6).text,
                             numeral(e->row[4], 3).text);
    const Fall fall = {&d[0], &d[1], e->row[2], difference_ratio(triple, order_band(j).max),
                       isfinite(e->row[3]) ? remark : NULL};
    const bool judged = judge_fall(j, &fall, subject);
    free(remark);
    return judged;
}

static void judge_norm(Judging *j, const Level *levels, const Estimate *estimates,
                       const Sequence *sequence) {
    const size_t triples = j->run_count - 2;
    Level *differences = NEW(Level, triples + 1);
    bool conclusive = false;
    differences[0] = estimates[0].differences[0];
    for (size_t t = 0; t < triples; t++) {
        differences[t + 1] = estimates[t].differences[1];
        if (t + sequence->pairs >= triples) {
            conclusive =
                judge_triple(j, levels + t, &estimates[t], sequence->subject) || conclusive;
        }
    }
    if (!conclusive) {
        judge_inconclusive(j, sequence->subject, &differences[triples]);
    }
    plot_errors(j, differences, triples + 1, sequence);
    cJSON *table = table_add(j, sequence->subject,
                             (const char *const[]){"run", sequence->h_label, "difference", "order",
                                                   "Richardson value", "GCI, %", NULL});
    table_row(table, levels[1].run->label,
              (const double[]){levels[1].h, differences[0].error, NAN, NAN, NAN}, 5);
    for (size_t t = 0; t < triples; t++) {
        table_row(table, levels[t + 2].run->label, estimates[t].row, 5);
    }
    free(differences);
}

void judge_self_convergence(Judging *j, const Level *levels, Sequence sequence) {
    const cJSON *norms = json_get(j->check->node, "norm");
    const size_t triples = j->run_count - 2;
    Estimate *estimates = NEW(Estimate, (json_count(norms) + 1) * triples);
    bool good = true;
    for (size_t t = 0; good && t < triples; t++) {
        Fields runs[3] = {{0}};
        size_t at = t;
        good = load_triple(j, levels + t, runs);
        EACH_OF(norm, norms) {
            estimates[at] =
                good ? estimate(j, levels + t, runs, norm_named(json_string(norm))) : estimates[at];
            at += triples;
        }
        for (size_t k = 0; k < 3; k++) {
            fields_free(&runs[k]);
        }
    }
    const Estimate *of_norm = estimates;
    EACH_OF(norm, norms) {
        char *subject =
            check_has(j->check, "field")
                ? formatted("the %s change in %s", json_string(norm), check_text(j, "field"))
                : formatted("the change in %s", check_text(j, "quantity"));
        sequence.subject = subject;
        sequence.legend =
            check_has(j->check, "field") ? json_string(norm) : check_text(j, "quantity");
        sequence.y_label = "change between runs";
        if (good) {
            judge_norm(j, levels, of_norm, &sequence);
        }
        of_norm += triples;
        free(subject);
    }
    free(estimates);
}
