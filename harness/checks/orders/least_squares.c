/* A number's order and uncertainty from all the runs of a sweep at once. */
#include "harness/checks/orders/richardson.h"
#include "harness/data/numerics/uncertainty.h"

typedef struct {
    Uncertainty found;
    double finest; /* the value of the finest run */
    bool is_noise;
    Rounding of_order;
    Rounding of_uncertainty;
} RoundedFit;

/* Moves each value by its rounding in turn, and adds up what that does to the fit. */
static void find_roundings(const double *h, double *values, const Rounding *roundings, size_t count,
                           RoundedFit *fit) {
    for (size_t i = 0; i < count; i++) {
        Rounding moved = rounding_for_orders(roundings[i]);
        if (moved.most == 0.0) {
            continue;
        }
        const double value = values[i];
        values[i] += moved.most;
        const Uncertainty other = uncertainty_of(h, values, count);
        values[i] = value;
        moved.most = isnan(other.order) ? INFINITY : fabs(other.order - fit->found.order);
        fit->of_order = rounding_sum(fit->of_order, moved);
    }
    /* The finest value is never more certain than its digits. */
    fit->of_uncertainty = rounding_divided(roundings[count - 1], fit->finest);
}

static void judge_fit(Judging *j, const Study *study, const RoundedFit *fit,
                      const Sequence *sequence) {
    const Uncertainty *u = &fit->found;
    const double finest = fit->finest;
    const bool is_noise = fit->is_noise;
    const char *name = subject_name(study->subject);
    const char *remark = worded(
        j, "by %s it tends to %s, and the finest value %s has an uncertainty of %s", u->model,
        numeral(u->value, 9).text, numeral(finest, 9).text, numeral(u->uncertainty, 3).text);
    if (study->by_fit && (is_noise || isnan(u->order))) {
        judge_without_number(j, UNSOUND, NULL, "inconclusive: %s %s", name,
                             is_noise ? "changes only by round-off, which gives no order"
                                      : "does not converge, so no order above 0 fits it");
    } else if (study->by_fit) {
        judge_measure(j,
                      (Measurement){NULL, worded(j, "least-squares-order-%s", name),
                                    worded(j, "the least-squares order of %s", name), u->order,
                                    sequence->band, .remark = remark, .rounding = fit->of_order});
    }
    if (study->uncertainty.given) {
        judge_measure(j, (Measurement){NULL, worded(j, "relative-uncertainty-%s", name),
                                       worded(j, "the relative uncertainty of %s", name),
                                       u->uncertainty / fabs(finest),
                                       at_most(study->uncertainty.value), .remark = remark,
                                       .rounding = fit->of_uncertainty});
    }
}

void judge_least_squares(Judging *j, const Study *study, const Refinement *sweep,
                         const Sequence *sequence) {
    const size_t count = j->run_count;
    double *h = TAKE(&j->arena, double, count);
    double *values = TAKE(&j->arena, double, count);
    Rounding *roundings = TAKE(&j->arena, Rounding, count);
    double change = 0.0;
    for (size_t i = 0; i < count; i++) {
        Field number;
        if (!view_subject(j, sweep[i].run, study->subject, &number)) {
            return;
        }
        if (number.count > 1) {
            if (study->by_fit || study->uncertainty.given) {
                judge_error(j, NULL, "a fit is of one number; probe one component, such as %s",
                            number.parts[0].name);
            }
            return;
        }
        h[i] = sweep[i].h;
        values[i] = number.parts[0].values[0];
        roundings[i] = rounding_of(&number.parts[0].kept, values[i]);
        change = fmax(change, fabs(values[i] - values[0]));
    }
    const Uncertainty u = uncertainty_of(h, values, count);
    const Refinement whole = {.size = fabs(values[count - 1]),
                              .rounding = rounding_sum(roundings[0], roundings[count - 1])};
    RoundedFit fit = {
        .found = u, .finest = values[count - 1], .is_noise = change <= noise_in(sequence, &whole)};
    find_roundings(h, values, roundings, count, &fit);
    judge_fit(j, study, &fit, sequence);
    cJSON *table = table_add(
        j, worded(j, "%s by least squares (Eça and Hoekstra)", subject_name(study->subject)),
        (const char *const[]){"fit", "order", "value at h = 0", "standard deviation",
                              "factor of safety", "uncertainty of the finest", NULL});
    table_row(table, u.model,
              (const double[]){u.order, u.value, u.deviation, u.safety, u.uncertainty}, 5);
}
