#include "harness/diagnosis/wording.h"

cJSON *diagnosis_of(GeneralStage stage, bool is_sure, const char *words) {
    cJSON *diagnosis = cJSON_CreateObject();
    json_put_text(diagnosis, "stage", GENERAL_STAGES[stage].name);
    json_put_flag(diagnosis, "confirmed", is_sure);
    json_printf(diagnosis, "text", "%s%s", is_sure ? "" : "a guess: ", words);
    return diagnosis;
}

bool is_respectable(double order) {
    return order >= 1.85;
}

bool has_an_order(const ErrorStudy *s) {
    return s->judged_order > 0.5;
}

cJSON *diagnosis_for(const ErrorStudy *s, GeneralStage stage, bool is_sure, const char *words) {
    if (!is_respectable(s->main.order)) {
        return diagnosis_of(stage, is_sure, words);
    }
    return diagnosis_of(
        stage, false,
        worded(
            s->j,
            "%s If the scheme is meant to be of order %.0f, then it may be the band that is wrong.",
            words, s->main.order));
}

const char *sole_axis(const Zone *zone) {
    const char *name = NULL;
    size_t count = 0;
    for (size_t a = 0; a < 3; a++) {
        count += zone->plane_counts[a] > 0;
        name = zone->plane_counts[a] > 0 ? AXIS_NAMES[a] : name;
    }
    return count == 1 ? name : NULL;
}

/* The corners of a domain that is periodic along any axis are on its seam. */
static const char *zone_class(const ErrorStudy *s, const Zone *zone) {
    if (!is_at_the_ends(zone)) {
        return "inside";
    }
    const bool is_on_seam =
        zone->kind == SEAM_ZONE || (zone->kind == CORNER_ZONE && periodic_axes(s->fine) != 0);
    return is_on_seam ? "seam" : "wall";
}

void put_place(const ErrorStudy *s, cJSON *diagnosis, const Zone *zone) {
    json_put_text(diagnosis, "zone", zone_class(s, zone));
    json_put_text(diagnosis, "places", zone->words.text);
    /* One wall says more than all of them. But of the cuts between ranks, one may be only a part.
     */
    const bool is_close = (sole_axis(zone) != NULL) != (zone->kind == SPLIT_ZONE);
    json_put_number(diagnosis, "weight", is_close ? NAMES_IT_CLOSELY : NAMES_A_PART);
    if (sole_axis(zone) != NULL) {
        json_put_text(diagnosis, "axis", sole_axis(zone));
    }
}

Phrase order_text(double order) {
    return phrase("%.2f", fabs(order) < 0.005 ? 0.0 : order); /* and never -0.00 */
}

const char *symptom(const ErrorStudy *s) {
    const char *judged =
        worded(s->j, "The order of %s is %s", s->field, order_text(s->judged_order).text);
    return s->main.order == s->judged_order
               ? judged
               : worded(s->j, "%s. On the coarser grids that were examined it is %s", judged,
                        order_text(s->main.order).text);
}

/* An order far above the due one only says that the coarse grid still has some of the bug's error.
 */
const char *recovery_words(const ErrorStudy *s, const Errors *errors) {
    if (isinf(errors->order) || errors->error < 1e-6 * s->main.error) {
        return "the error all but vanishes";
    }
    if (errors->order < s->least_order) {
        return "the slowly converging error is all but gone";
    }
    return errors->order > s->due_order + 1.0
               ? worded(s->j, "it is over %g", s->due_order)
               : worded(s->j, "it is %s", order_text(errors->order).text);
}
