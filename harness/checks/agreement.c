#include "harness/checks/agreement.h"

#include "harness/checks/figures/figures.h"
#include "harness/data/match.h"

const Key AGREEMENT_KEYS[] = {
    {"fields", KEY_CHOICES, "The fields that are compared. By default those that the solver gives.",
     .choices = FIELD_NAMES, .naming = NAMES_A_FIELD, INTO(AgreementKeys, fields)},
    {"atol", KEY_NUMBER, "The difference allowed at every point.", "0", .range = NOT_NEGATIVE,
     INTO(AgreementKeys, atol)},
    {"rtol", KEY_NUMBER, "More, as a fraction of the reference at that point.", "0",
     .range = NOT_NEGATIVE, INTO(AgreementKeys, rtol)},
    {"peak_rtol", KEY_NUMBER, "More, as a fraction of the reference's largest size.", "0",
     .range = NOT_NEGATIVE, INTO(AgreementKeys, peak_rtol)},
    {.keys = REGION_KEYS},
    {0}};

TYPED_KEYS(AgreementKeys, keys_of, AGREEMENT_KEYS)

AgreementKeys agreement_keys(const Check *check, const Run *run) {
    return keys_of(check, run);
}

static bool has_points(const Support *on) {
    size_t i = 0;
    while (i < on->count && !(on->measure[i] > 0.0)) {
        i++;
    }
    return i < on->count;
}

Words compared_fields(const Check *check, const Snapshot *snapshot) {
    const List listed = agreement_keys(check, NULL).fields;
    Words names = {0};
    for (size_t i = 0; i < listed.count; i++) {
        words_add_once(&names, list_word(listed, i));
    }
    /* A field's components share one peak, so that one which is 0 by symmetry is not held to its
     * own noise. */
    for (size_t p = 0; !listed.given && p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        if (!part->spare && has_points(part->on)) { /* one cell between walls has no open face */
            words_add_once(&names, part->field != NULL ? part->field : part->name);
        }
    }
    return names;
}

void warn_of_dropped_fields(const Judging *j, const Snapshot *snapshot) {
    AUTO(words_free) Words names = snapshot_dropped(snapshot);
    for (size_t i = 0; !agreement_keys(j->check, NULL).fields.given && i < names.count; i++) {
        Error why;
        snapshot_lacks(snapshot, names.items[i], &why);
        judge_warning(j,
                      "%s; it is left out, and the check's \"fields\" can say that this is meant",
                      why.text);
    }
}

/* With no mesh, a point weighs nothing only outside the region or where it has a fill value. */
static bool require_same_mask(Judging *j, const Run *run, Field own, Field other,
                              const char *other_name) {
    for (size_t p = 0; j->c->own_names.any_field && p < own.count; p++) {
        const Support *on = own.parts[p].on;
        for (size_t i = 0; on->mesh == NULL && i < on->count; i++) {
            if ((on->measure[i] > 0.0) != (other.parts[p].on->measure[i] > 0.0)) {
                return judge_without_number(j, UNSOUND, run,
                                            "only the %s has a fill value for %s at the %s",
                                            on->measure[i] > 0.0 ? other_name : "result",
                                            own.parts[p].name, support_place(on, i).text);
            }
        }
    }
    return true;
}

const char *tolerance_words(Judging *j) {
    const AgreementKeys k = agreement_keys(j->check, NULL);
    const Number tolerances[] = {k.atol, k.rtol, k.peak_rtol};
    const char *words = NULL;
    for (size_t i = 0; i < COUNT(tolerances); i++) {
        const cJSON *node = tolerances[i].node;
        if (tolerances[i].given) {
            words = worded(j, "%s%s %s %s", words != NULL ? words : " within",
                           words != NULL ? " +" : "", node->string, as_written(j, node));
        }
    }
    return words != NULL ? worded(j, "%s.", words) : " exactly.";
}

void judge_agreement(Judging *j, const Run *run, const char *name, Field own, Field other,
                     Counterpart counterpart) {
    if (!require_same_points(j, run, own, &other, counterpart.name) ||
        !require_same_mask(j, run, own, other, counterpart.name)) {
        return;
    }
    const AgreementKeys k = agreement_keys(j->check, run);
    const Tolerance tolerance = {k.atol.value, k.rtol.value, k.peak_rtol.value};
    const Match match = match_fields(own, other, tolerance);
    const char *where = arena_keep(
        &j->arena,
        match_description(&match,
                          is_one_number(own) ? name : spot_place("worst", own, match.worst).text,
                          tolerance));
    const double difference = match.finite ? fabs(match.result - match.reference) : NAN;
    const bool met = judge_measure(
        j, (Measurement){run, worded(j, "difference-%s-%s", name, counterpart.id),
                         worded(j, "the difference in %s%s%s from the %s", name,
                                counterpart.result != NULL ? " of " : "",
                                counterpart.result != NULL ? counterpart.result : "",
                                counterpart.name),
                         difference, at_most(match.allowed),
                         .place = difference == 0.0 ? NULL : where, .floating = true});
    if (met != match.matches) {
        judge_without_number(j, UNSOUND, run, "%s", where);
    }
    if (!met || json_count(json_get(j->result, "figures")) == 0) {
        show_comparison(j, run, own, other, counterpart.name, match.worst);
    }
}
