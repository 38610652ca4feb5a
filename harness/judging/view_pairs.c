/* Two fields side by side: matching their points, and showing where they differ. */
#include "harness/data/mesh/mesh_pairing.h"
#include "harness/data/numerics/site.h"
#include "harness/judging/figures/figures.h"
#include "harness/judging/view.h"

bool require_same_points(Judging *j, const Run *run, Field result, Field *other,
                         const char *other_name) {
    if (result.count != other->count) {
        return judge_error(j, run, "the result has %zu components, and the %s has %zu",
                           result.count, other_name, other->count);
    }
    Error error;
    return field_align(&j->arena, result, other, other_name, &error) ||
           judge_without_number(j, UNSOUND, run, "%s", error.text);
}

void show_comparison(Judging *j, const Run *run, Field result, Field reference,
                     const char *reference_name, Spot worst) {
    if (is_one_number(result)) {
        return;
    }
    if (j->outcome > MET && !j->check->common.expect_failure.given &&
        json_get(j->result, "places") == NULL) {
        const Place site = error_site(result, reference, periodic_axes(run));
        if (site.text[0] != '\0') {
            json_put_text(j->result, "places", site.text);
        }
    }
    picture_comparison(j, run, result, reference, reference_name, worst);
}

Place spot_place(const char *lead, Field field, Spot spot) {
    const Component *part = &field.parts[spot.part];
    Place place = {""};
    if (is_one_number(field)) {
        snprintf(place.text, sizeof place.text, "%s is %s", part->name,
                 numeral(part->values[0], 12).text);
        return place;
    }
    snprintf(place.text, sizeof place.text, "%.20s%s%.12s in the %.140s", lead,
             field.count > 1 ? " for " : "", field.count > 1 ? part->name : "",
             support_place(part->on, spot.index).text);
    return place;
}
