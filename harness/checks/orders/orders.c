#include "harness/checks/orders/orders.h"

#include "harness/base/sorting.h"
#include "harness/checks/orders/order_table.h"
#include "harness/judging/extent.h"

#include <stdlib.h>

static int coarsest_first(const void *a, const void *b) {
    return ORDER_OF(((const Refinement *)b)->h, ((const Refinement *)a)->h);
}

void sort_coarsest_first(Refinement *sweep, size_t count) {
    qsort(sweep, count, sizeof *sweep, coarsest_first);
}

Refinement *refinements_of(Judging *j, double (*h_of)(Judging *j, const Run *run)) {
    Refinement *sweep = TAKE(&j->arena, Refinement, j->run_count);
    for (size_t i = 0; i < j->run_count; i++) {
        sweep[i] = (Refinement){.run = j->runs[i], .h = h_of(j, j->runs[i])};
        if (isnan(sweep[i].h) && j->outcome == UNJUDGED) {
            return NULL;
        }
    }
    sort_coarsest_first(sweep, j->run_count);
    for (size_t i = 1; i < j->run_count; i++) {
        if (!(sweep[i].h < sweep[i - 1].h)) {
            judge_error(j, sweep[i].run, "h is %g, as it is with %s, so there is no order",
                        sweep[i].h, sweep[i - 1].run->label);
            return NULL;
        }
    }
    return sweep;
}

double swept_number(const Check *check, const Run *run) {
    return json_value(parameter_value(check->over, run->index));
}

double swept_h(Judging *j, const Run *run) {
    return swept_number(j->check, run);
}

Rounding rounding_for_orders(Rounding rounding) {
    return rounding.guessed ? (Rounding){0} : rounding;
}

double noise_in(const Sequence *sequence, const Refinement *refinement) {
    return fmax(sequence->noise * refinement->size, rounding_for_orders(refinement->rounding).most);
}

/* If each error e is off by r, the logarithm of their ratio is off by up to Σ −log(1 − r/e). */
static Rounding rounding_of_order(const ErrorPair *pair) {
    Rounding coarse = rounding_for_orders(pair->coarse->rounding);
    Rounding fine = rounding_for_orders(pair->fine->rounding);
    coarse.most = -pair->gain * log1p(-coarse.most / pair->coarse->error);
    fine.most = -pair->gain * log1p(-fine.most / pair->fine->error);
    return rounding_sum(coarse, fine);
}

bool is_open_band(List order) {
    return order.count == 2 && cJSON_IsNull(order.items[1].node);
}

Bound order_band(List order) {
    return between(list_number(order, 0), is_open_band(order) ? INFINITY : list_number(order, 1));
}

static const char *swept_value(Judging *j, const Refinement *refinement) {
    return arena_keep(&j->arena,
                      value_text(parameter_value(j->check->over, refinement->run->index)));
}

/* Interpolation adds an error of its own order. If the measured order reaches that, it may be the
 * order of that error alone. If only the band does, the warning explains the failure. A smooth
 * error of second order leaves a second order as it is. */
static void doubt_interpolation(Judging *j, const ErrorPair *pair, const Sequence *sequence) {
    const double own = sequence->view_order;
    if (!pair->coarse->interpolated && !pair->fine->interpolated) {
        return;
    }
    const char *reason =
        worded(j,
               "interpolating the result leaves an error of order %g, so the order "
               "of %s may be that and not the solver's",
               own, sequence->subject);
    if (own > 2.0 && pair->order > own - 0.5) {
        judge_doubt(j, DOUBT_INTERPOLATION_ERROR, reason);
    } else if (sequence->band.min > (own > 2.0 ? own - 0.5 : own)) {
        judge_warning(j, "%s", reason);
    }
}

bool judge_pair(Judging *j, const ErrorPair *pair, const Sequence *sequence) {
    const Refinement *coarse = pair->coarse;
    const Refinement *fine = pair->fine;
    const bool coarse_is_noise = coarse->error <= noise_in(sequence, coarse);
    const bool fine_is_noise = fine->error <= noise_in(sequence, fine);
    if (fine_is_noise &&
        (coarse_is_noise || coarse->error / pair->steepest <= noise_in(sequence, fine))) {
        return false;
    }
    const char *from = swept_value(j, coarse);
    const char *to = swept_value(j, fine);
    const char *what = worded(j, "the order of %s from %s=%s to %s", sequence->subject,
                              j->check->over->name, from, to);
    const char *errors =
        worded(j, "from %s to %s%s%s", numeral(coarse->error, 4).text, numeral(fine->error, 4).text,
               pair->remark != NULL ? "; " : "", pair->remark != NULL ? pair->remark : "");
    const Bound band = sequence->band;
    if (coarse_is_noise || fine_is_noise) {
        judge_without_number(
            j, UNSOUND, NULL, "%s is outside [%g, %g]: the error goes %s, %s round-off", what,
            band.min, band.max, errors,
            fine_is_noise ? "and the band does not allow it to reach" : "and so rises out of");
    } else {
        judge_measure(j, (Measurement){.id = worded(j, "order-%s-%s=%s-%s", sequence->id,
                                                    j->check->over->name, from, to),
                                       .what = what,
                                       .value = pair->order,
                                       .bound = band,
                                       .place = errors,
                                       .remark = fine->place.text,
                                       .rounding = rounding_of_order(pair)});
    }
    doubt_interpolation(j, pair, sequence);
    return true;
}

void judge_round_off(Judging *j, const char *subject, const Refinement *finest) {
    judge_inconclusive(
        j, NULL,
        "%s falls to %s, which is round-off in a field of size %s "
        "and gives no order%s",
        subject, numeral(finest->error, 4).text, numeral(finest->size, 4).text,
        finest->rounding.most > 0.0 ? worded(j, "; %s", digits_advice(j, finest->rounding)) : "");
}

static double expected_error(const Refinement *refinement, double order) {
    return pow(refinement->h, order) -
           (refinement->coarser_h > 0.0 ? pow(refinement->coarser_h, order) : 0.0);
}

void plot_errors(Judging *j, const Refinement *sweep, size_t count, const Sequence *sequence) {
    const char *title = worded(j, "%s against %s", sequence->y_label, sequence->h_label);
    cJSON *plot = plot_shared(j, titled(j, title, j->label), sequence->h_label, sequence->y_label);
    const bool first = json_count(json_get(plot, "series")) == 0;
    plot_logarithmic(plot, "x");
    plot_logarithmic(plot, "y");
    double *h = TAKE(&j->arena, double, count);
    double *errors = TAKE(&j->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        h[i] = sweep[i].h;
        errors[i] = sweep[i].error;
    }
    plot_arrays(plot, sequence->legend, "points", h, errors, count);
    const Bound band = sequence->band;
    if (first && count > 1 && !isnan(band.min)) {
        const double slope = isinf(band.max) ? band.min : 0.5 * (band.min + band.max);
        for (size_t i = 0; i < count; i++) { /* just under the data, so that both can be seen */
            errors[i] = 0.7 * sweep[0].error * expected_error(&sweep[i], slope) /
                        expected_error(sweep, slope);
        }
        plot_arrays(plot, worded(j, "order %g", slope), "slope", h, errors, count);
    }
}

void judge_orders(Judging *j, const Refinement *sweep, size_t count, const Sequence *sequence) {
    double *orders = TAKE(&j->arena, double, count);
    bool conclusive = sequence->pairs == 0;
    orders[0] = NAN;
    for (size_t i = 1; i < count; i++) {
        const double ratio = sweep[i - 1].h / sweep[i].h;
        orders[i] = log(sweep[i - 1].error / sweep[i].error) / log(ratio);
        const ErrorPair pair = {.coarse = &sweep[i - 1],
                                .fine = &sweep[i],
                                .order = orders[i],
                                .steepest = pow(ratio, sequence->band.max),
                                .gain = 1.0 / log(ratio)};
        if (i + sequence->pairs >= count) {
            conclusive = judge_pair(j, &pair, sequence) || conclusive;
        }
    }
    if (!conclusive) {
        judge_round_off(j, sequence->subject, &sweep[count - 1]);
    }
    plot_errors(j, sweep, count, sequence);
    cJSON *table = order_table_add(
        j, sequence,
        (const char *const[]){"run", sequence->h_label, sequence->y_label, "order", NULL});
    for (size_t i = 0; i < count; i++) {
        table_row(table, sweep[i].run->label,
                  (const double[]){sweep[i].h, sweep[i].error, orders[i]}, 3);
    }
    order_table_add_published(j, table, sweep, count, sequence);
}

void judge_finest_error(Judging *j, const Refinement *sweep, size_t count,
                        const Sequence *sequence) {
    const Refinement *finest = &sweep[count - 1];
    extent_add_value(j, finest->run, sequence->subject, finest->error);
    const Refinement *least = sweep;
    for (const Refinement *coarser = sweep; coarser < finest; coarser++) {
        least = coarser->error < least->error ? coarser : least;
    }
    /* Before a sweep settles to its order its errors may rise a little, but not tenfold. */
    const bool grew =
        finest->error > 10.0 * least->error && finest->error > noise_in(sequence, finest);
    if (grew && j->outcome == MET && sequence->band.max > 0.0) {
        judge_doubt(
            j, DOUBT_ERROR_GROWS,
            worded(j,
                   "%s is %.4g with %s, and was only %.4g with %s, so refining made it worse, "
                   "unless that one is small by cancellation",
                   sequence->subject, finest->error, finest->run->label, least->error,
                   least->run->label));
    }
}
