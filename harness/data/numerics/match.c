#include "harness/data/numerics/match.h"

#include "harness/data/numerics/tally.h"

#include <math.h>

Match match_fields(Field result, Field reference, Tolerance tolerance) {
    return tally_fields(result, reference, tolerance).match;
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
