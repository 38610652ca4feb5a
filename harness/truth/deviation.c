#include "harness/truth/deviation.h"

bool view_comparison(Judging *j, const Run *run, Comparison *comparison) {
    *comparison = (Comparison){0};
    return is_over_rows(j->check)
               ? view_rows(j, run, comparison)
               : view_against(j, run, &comparison->result, &comparison->reference);
}

const char *subject_words(Judging *j) {
    const Subject subject = j->check->subject;
    const Written at = j->check->common.at;
    if (!is_over_rows(j->check)) {
        return view_words(j, NULL, subject_name(subject));
    }
    return worded(j, "%s over the rows of its history%s%s", subject.quantity.text,
                  at.given ? " up to t = " : "", as_written(j, at.node));
}

static Place place_of_worst(const Comparison *comparison, Spot worst) {
    History *history = comparison->rows.series.history;
    if (history == NULL) {
        return spot_place("largest", comparison->result, worst);
    }
    const size_t row = comparison->rows.first_row + worst.index;
    Place place;
    snprintf(place.text, sizeof place.text, "largest at %s, t = %.6g, where it is %s",
             history_row_name(history, row).text, series_at(history->time, row),
             numeral(series_at(comparison->rows.series, row), 12).text);
    return place;
}

Deviation deviation_of(const Comparison *comparison, Norm norm, bool relative) {
    AUTO(arena_free) Arena arena = {0};
    const Field difference = field_difference(&arena, comparison->result, comparison->reference);
    Deviation d = {.size = field_norm(comparison->reference, norm, NULL),
                   .rounding = rounding_of_norm(difference, comparison->result, norm)};
    d.error = field_norm(difference, norm, &d.worst);
    d.place = place_of_worst(comparison, d.worst);
    if (comparison->reference_is_rounded) {
        d.rounding =
            rounding_sum(d.rounding, rounding_of_norm(difference, comparison->reference, norm));
    }
    if (relative) {
        d.error /= d.size;
        d.rounding = rounding_divided(d.rounding, d.size);
        d.size = 1.0;
    }
    return d;
}

void show_deviation(Judging *j, const Run *run, const Comparison *comparison, Spot worst) {
    if (!series_exists(comparison->rows.series)) {
        show_comparison(j, run, comparison->result, comparison->reference, against_name(j), worst);
    }
}
