/* A number's order and uncertainty from all the runs of a sweep at once. */
#include "harness/checks/orders/orders.h"
#include "harness/data/numerics/uncertainty.h"

/* Moves each value by its rounding in turn, and adds up what that does to the fitted order. */
static Rounding rounding_of_fit(const double *h, double *values, const Rounding *roundings,
                                size_t count, double order) {
    Rounding sum = {0};
    for (size_t i = 0; i < count; i++) {
        Rounding moved = rounding_for_orders(roundings[i]);
        if (moved.most == 0.0) {
            continue;
        }
        const double value = values[i];
        values[i] += moved.most;
        const Uncertainty other = uncertainty_of(h, values, count);
        values[i] = value;
        moved.most = isnan(other.order) ? INFINITY : fabs(other.order - order);
        sum = rounding_sum(sum, moved);
    }
    return sum;
}

static void judge_fit(Judging *j, const double *h, double *values, const Rounding *roundings,
                      const Sequence *sequence) {
    const char *name = subject_name(j->check->subject);
    const size_t count = j->run_count;
    const double finest = values[count - 1];
    const Uncertainty u = uncertainty_of(h, values, count);
    const Refinement whole = {.size = fabs(finest),
                              .rounding = rounding_sum(roundings[0], roundings[count - 1])};
    double change = 0.0;
    for (size_t i = 0; i < count; i++) {
        change = fmax(change, fabs(values[i] - values[0]));
    }
    const bool is_noise = change <= noise_in(sequence, &whole);
    const char *remark =
        worded(j, "by %s it tends to %s, and the finest value %s has an uncertainty of %s", u.model,
               numeral(u.value, 9).text, numeral(finest, 9).text, numeral(u.uncertainty, 3).text);
    if (sequence->by_fit && (is_noise || isnan(u.order))) {
        judge_inconclusive(j, NULL, "%s %s", name,
                           is_noise ? "changes only by round-off, which gives no order"
                                    : "does not converge, so no order above 0 fits it");
    } else if (sequence->by_fit) {
        const Rounding rounding = rounding_of_fit(h, values, roundings, count, u.order);
        judge_measure(j, (Measurement){NULL, worded(j, "least-squares-order-%s", name),
                                       worded(j, "the least-squares order of %s", name), u.order,
                                       sequence->band, .remark = remark, .rounding = rounding});
    }
    if (sequence->uncertainty.given) {
        /* The finest value is never more certain than its digits. */
        const Rounding rounding = rounding_divided(roundings[count - 1], finest);
        judge_measure(j, (Measurement){NULL, worded(j, "relative-uncertainty-%s", name),
                                       worded(j, "the relative uncertainty of %s", name),
                                       u.uncertainty / fabs(finest),
                                       at_most(sequence->uncertainty.value), .remark = remark,
                                       .rounding = rounding});
    }
    cJSON *table =
        table_add(j, worded(j, "%s by least squares (Eça and Hoekstra)", name),
                  (const char *const[]){"fit", "order", "value at h = 0", "standard deviation",
                                        "factor of safety", "uncertainty of the finest", NULL});
    table_row(table, u.model,
              (const double[]){u.order, u.value, u.deviation, u.safety, u.uncertainty}, 5);
}

void judge_least_squares(Judging *j, const Refinement *sweep, const Sequence *sequence) {
    double *h = TAKE(&j->arena, double, j->run_count);
    double *values = TAKE(&j->arena, double, j->run_count);
    Rounding *roundings = TAKE(&j->arena, Rounding, j->run_count);
    for (size_t i = 0; i < j->run_count; i++) {
        Field number;
        if (!view_subject(j, sweep[i].run, &number)) {
            return;
        }
        if (number.count > 1) {
            if (sequence->by_fit || sequence->uncertainty.given) {
                judge_error(j, NULL, "a fit is of one number; probe one component, such as %s",
                            number.parts[0].name);
            }
            return;
        }
        h[i] = sweep[i].h;
        values[i] = number.parts[0].values[0];
        roundings[i] = rounding_of(&number.parts[0].kept, values[i]);
    }
    judge_fit(j, h, values, roundings, sequence);
}
