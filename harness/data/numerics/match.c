#include "harness/data/numerics/match.h"

#include <math.h>

Match match_fields(Field result, Field reference, Tolerance tolerance) {
    const double peak = tolerance.peak_rtol != 0.0 ? field_norm(reference, NORM_LINF, NULL) : 0.0;
    const double base = tolerance.atol + (isfinite(peak) ? tolerance.peak_rtol * peak : 0.0);
    Match match = {.finite = true};
    double worst_ratio = -1.0;
    double worst_difference = -1.0;
    for (size_t p = 0; p < result.count; p++) {
        const Component *part = &result.parts[p];
        for (size_t i = 0; i < part->on->count; i++) {
            if (!(part->on->measure[i] > 0.0)) {
                continue;
            }
            const double value = part->values[i];
            const double expected = reference.parts[p].values[i];
            const bool finite = isfinite(value) && isfinite(expected);
            const double difference = finite ? fabs(value - expected) : INFINITY;
            const double allowed = base + tolerance.rtol * fabs(expected);
            const double ratio = !finite ? INFINITY : difference > 0.0 ? difference / allowed : 0.0;
            match.points++;
            match.misses += !(finite && difference <= allowed);
            match.finite = match.finite && finite;
            if (ratio > worst_ratio || (ratio == worst_ratio && difference > worst_difference)) {
                worst_ratio = ratio;
                worst_difference = difference;
                match.worst = (Spot){p, i};
                match.result = value;
                match.reference = expected;
                match.allowed = allowed;
            }
        }
    }
    match.matches = match.points > 0 && match.misses == 0;
    return match;
}

char *match_description(const Match *match, const char *place, Tolerance tolerance) {
    Text text = {0};
    text_printf(&text, "%s: result %s, reference %s", place, exact_numeral(match->result).text,
                exact_numeral(match->reference).text);
    if (!match->matches) {
        text_printf(&text, "; %zu of %zu points differ", match->misses, match->points);
    }
    const bool only_relative =
        tolerance.rtol > 0.0 && tolerance.atol == 0.0 && tolerance.peak_rtol == 0.0;
    if (!match->matches && match->finite && only_relative && fabs(match->reference) < 1e-12) {
        text_add(&text,
                 "; rtol alone allows nothing where the reference is 0, so add atol or peak_rtol");
    }
    return text_take(&text);
}
