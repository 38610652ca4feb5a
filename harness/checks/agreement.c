#include "harness/checks/agreement.h"

#include "harness/checks/figures/figures.h"
#include "harness/checks/sampling.h"
#include "harness/data/match.h"

#include <stdlib.h>

const Key AGREEMENT_KEYS[] = {
    {"fields", KEY_CHOICES, "The fields that are compared. By default those that the solver gives.",
     .choices = FIELD_NAMES},
    {"atol", KEY_NUMBER, "The difference allowed at every point.", "0", .range = NOT_NEGATIVE},
    {"rtol", KEY_NUMBER, "More, as a fraction of the reference at that point.", "0",
     .range = NOT_NEGATIVE},
    {"peak_rtol", KEY_NUMBER, "More, as a fraction of the reference's largest size.", "0",
     .range = NOT_NEGATIVE},
    {.keys = REGION_KEYS},
    {0}};

static const char *const TOLERANCE_KEYS[] = {"atol", "rtol", "peak_rtol"};

Words compared_fields(const Check *check, const Snapshot *snapshot) {
    const cJSON *listed = json_get(check->node, "fields");
    Words names = {0};
    EACH_OF(name, listed) {
        words_add_once(&names, json_string(name));
    }
    bool whole_velocity = snapshot->grid != NULL;
    for (size_t a = 0; whole_velocity && a < snapshot->grid->dimensions; a++) {
        whole_velocity = snapshot_stored(snapshot, VELOCITY_NAMES[a]) != NULL;
    }
    /* The components share one peak, so that one which is 0 by symmetry is not held to its own
     * noise. */
    for (size_t f = 0; listed == NULL && f < snapshot->count; f++) {
        const Field *field = &snapshot->fields[f];
        words_add_once(&names, whole_velocity && field->staggered != 0 ? "velocity" : field->name);
    }
    return names;
}

void claim_tolerances(const Judging *j, Text *claim) {
    const char *joint = " within ";
    for (size_t i = 0; i < 3; i++) {
        if (check_has(j->check, TOLERANCE_KEYS[i])) {
            text_printf(claim, "%s%s ", joint, TOLERANCE_KEYS[i]);
            claim_key(j, claim, TOLERANCE_KEYS[i], "");
            joint = " + ";
        }
    }
    text_add(claim, joint[1] == '+' ? "." : " exactly.");
}

void judge_agreement(Judging *j, const Run *run, const char *name, const Fields *own, Fields *other,
                     const char *reference_name) {
    if (!require_same_points(j, run, own, other, reference_name)) {
        return;
    }
    const Tolerance tolerance = {check_number(j, "atol"), check_number(j, "rtol"),
                                 check_number(j, "peak_rtol")};
    const Match match = match_fields(own, other, tolerance);
    char *what = formatted("the difference in %s from the %s", name, reference_name);
    char *where = match_description(&match, spot_place("worst", own, match.worst).text, tolerance);
    const double difference = match.finite ? fabs(match.result - match.reference) : NAN;
    const bool met = judge_measure(j, &(Measurement){run, what, difference, at_most(match.allowed),
                                                     .place = difference == 0.0 ? NULL : where,
                                                     .floating = true});
    if (met != match.matches) {
        judge_without_number(j, UNSOUND, run, "%s", where);
    }
    if (!met || json_count(json_get(j->result, "figures")) == 0) {
        picture_comparison(j, run, own, other, reference_name, match.worst);
    }
    free(where);
    free(what);
}
