#include "harness/checks/agreement.h"

#include "harness/data/mesh/mesh.h"

#include <string.h>

const Key TOLERANCE_KEYS[] = {
    {"atol", KEY_NUMBER, "The difference allowed at every point.", "0", .range = NOT_NEGATIVE,
     INTO(AgreementKeys, atol)},
    {"rtol", KEY_NUMBER, "More, as a fraction of the reference at that point.", "0",
     .range = NOT_NEGATIVE, INTO(AgreementKeys, rtol)},
    {"peak_rtol", KEY_NUMBER, "More, as a fraction of the reference's largest size.", "0",
     .range = NOT_NEGATIVE, INTO(AgreementKeys, peak_rtol)},
    {0}};

const Key AGREEMENT_KEYS[] = {
    {"fields", KEY_CHOICES, "The fields that are compared. By default those that the solver gives.",
     .naming = NAMES_A_FIELD, INTO(AgreementKeys, fields)},
    {.keys = TOLERANCE_KEYS},
    {.keys = REGION_KEYS},
    {0}};

TYPED_KEYS(AgreementKeys, tolerance_keys, TOLERANCE_KEYS)

AgreementKeys agreement_keys(const Check *check, const Run *run) {
    AgreementKeys keys = tolerance_keys(check, run);
    keys_fill(check->values, (Bindings){0}, AGREEMENT_KEYS, &keys);
    return keys;
}

void add_missing_names(Words *names, const Words *more) {
    AUTO(name_index_free) NameIndex index = {0};
    for (size_t i = 0; i < names->count; i++) {
        name_index_add(&index, names->items[i], i);
    }
    for (size_t i = 0; i < more->count; i++) {
        if (name_index_add(&index, more->items[i], names->count) == names->count) {
            words_add(names, more->items[i]);
        }
    }
}

Words compared_fields(const Check *check, const Snapshot *snapshot) {
    const List listed = agreement_keys(check, NULL).fields;
    AUTO(words_free) Words all = words_of(listed.node);
    /* A field's components share one peak, so that one which is 0 by symmetry is not held to its
     * own noise. */
    for (size_t p = 0; !listed.given && p < snapshot->count; p++) {
        const Component *part = &snapshot->parts[p];
        /* One cell between walls has no open face. */
        if (!part->spare && points_kept(part->on) > 0) {
            words_add(&all, part->field != NULL ? part->field : part->name);
        }
    }
    Words names = {0};
    add_missing_names(&names, &all);
    return names;
}

Words compared_patch_fields(const Check *check, const Snapshot *snapshot) {
    const bool narrowed =
        agreement_keys(check, NULL).fields.given || view_keys(check, NULL).region.given;
    return narrowed ? (Words){0} : snapshot_patch_fields(snapshot);
}

unsigned agreement_wants(const Check *check) {
    return agreement_keys(check, NULL).fields.given ? 0 : WANTS_EXTRAS;
}

double peak_inside(const Snapshot *snapshot, const char *name) {
    const char *slash = strrchr(name, '/');
    if (slash == NULL) {
        return 0.0;
    }
    AUTO(arena_free) Arena arena = {0};
    const Field owner =
        snapshot_field(&arena, snapshot, arena_printf(&arena, "%.*s", (int)(slash - name), name));
    const Mesh *mesh = owner.count > 0 ? owner.parts[0].on->mesh : NULL;
    return mesh != NULL && mesh->role == MESH_DOMAIN ? field_norm(owner, NORM_LINF, NULL) : 0.0;
}

static bool lists_a_patch_of(List listed, const char *name) {
    AUTO_FREE char *start = formatted("%s/", name);
    bool found = false;
    EACH_OF(other, listed.node) {
        found = found || starts_with(json_string(other), start);
    }
    return found;
}

bool require_every_field(const Check *check, const Snapshot *snapshot, Error *error) {
    const List listed = agreement_keys(check, NULL).fields;
    EACH_OF(name, listed.node) {
        if (!require_values_inside(check->c, snapshot, json_string(name), error) &&
            !lists_a_patch_of(listed, json_string(name))) {
            return false;
        }
    }
    AUTO(words_free) Words names = snapshot_dropped(snapshot);
    if (names.count == 0 || listed.given) {
        return true;
    }
    snapshot_lacks(snapshot, names.items[0], error);
    return fail(
        error,
        "%s; to leave it out, list the check's \"fields\" or name it in solver.result.ignore",
        error->text);
}

/* With no mesh or grid, a point weighs nothing only outside the region or where it has a fill
 * value. */
static bool require_same_mask(Judging *j, const Run *run, Field own, Field other,
                              const char *other_name) {
    for (size_t p = 0; p < own.count; p++) {
        const Support *on = own.parts[p].on;
        for (size_t i = 0; on->mesh == NULL && !on->on_grid && i < on->count; i++) {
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

bool require_counterpart(Judging *j, const Run *run, Field own, Field *other,
                         const char *other_name) {
    return require_same_points(j, run, own, other, other_name) &&
           require_same_mask(j, run, own, *other, other_name);
}

const char *tolerance_words(Judging *j) {
    const AgreementKeys k = tolerance_keys(j->check, NULL);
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

/* Of the difference at one point. */
static Rounding rounding_at_spot(Field own, Field other, Spot spot) {
    const Component *a = &own.parts[spot.part];
    const Component *b = &other.parts[spot.part];
    return rounding_sum(rounding_of(&a->kept, a->values[spot.index]),
                        rounding_of(&b->kept, b->values[spot.index]));
}

/* Matches the rounding alone against the tolerance. It misses wherever the tolerance is finer. */
static Match match_rounding(Field own, Field other, Tolerance tolerance) {
    AUTO(arena_free) Arena arena = {0};
    Field moved = own;
    Component *parts = field_edit(&arena, &moved);
    for (size_t p = 0; p < own.count; p++) {
        double *values = component_edit(&arena, &parts[p]);
        for (size_t i = 0; i < parts[p].on->count; i++) {
            values[i] = other.parts[p].values[i] + rounding_at_spot(own, other, (Spot){p, i}).most;
        }
    }
    return match_fields(moved, other, tolerance);
}

static bool has_rounding(Field field) {
    bool any = false;
    for (size_t p = 0; p < field.count; p++) {
        any = any || !is_exact(&field.parts[p].kept);
    }
    return any;
}

/* If the stored numbers match, but the tolerance is somewhere finer than their rounding, moves the
 * match to the point where it is so by most. Returns the rounding at the match's point. */
static Rounding allow_for_rounding(Field own, Field other, Tolerance tolerance, Match *match) {
    const bool same_digits = tolerance.atol + tolerance.rtol + tolerance.peak_rtol == 0.0;
    if (same_digits || !(has_rounding(own) || has_rounding(other))) {
        return (Rounding){0};
    }
    const Match worst = match->matches ? match_rounding(own, other, tolerance) : *match;
    if (!worst.matches) {
        match->worst = worst.worst;
        match->result = own.parts[worst.worst.part].values[worst.worst.index];
        match->reference = worst.reference;
        match->allowed = worst.allowed;
    }
    return rounding_at_spot(own, other, match->worst);
}

Tolerance agreement_tolerance(const Check *check, const Run *run) {
    const AgreementKeys k = tolerance_keys(check, run);
    return (Tolerance){k.atol.value, k.rtol.value, k.peak_rtol.value};
}

static const char *place_of_worst(Judging *j, Field own, Spot worst, bool in_time) {
    const Component *part = &own.parts[worst.part];
    if (in_time) {
        return worded(j, "worst at t = %.9g", part->on->coordinates[0][worst.index]);
    }
    return is_one_number(own) ? part->name : worded(j, "%s", spot_place("worst", own, worst).text);
}

Tolerance tolerance_with_peak(Tolerance tolerance, Field reference, double least_peak) {
    if (least_peak > 0.0) {
        tolerance.atol +=
            tolerance.peak_rtol * fmax(0.0, least_peak - field_norm(reference, NORM_LINF, NULL));
    }
    return tolerance;
}

void judge_agreement(Judging *j, const Run *run, const char *name, Field own, Field other,
                     Counterpart counterpart) {
    if (!counterpart.in_time && !require_counterpart(j, run, own, &other, counterpart.name)) {
        return;
    }
    const Tolerance tolerance =
        tolerance_with_peak(agreement_tolerance(j->check, run), other, counterpart.least_peak);
    Match match = match_fields(own, other, tolerance);
    const Rounding rounding = allow_for_rounding(own, other, tolerance, &match);
    const double difference = match.finite ? fabs(match.result - match.reference) : NAN;
    const bool too_fine = match.matches && rounding.most > match.allowed;
    const char *place = place_of_worst(j, own, match.worst, counterpart.in_time);
    const char *where = arena_keep(&j->arena, match_description(&match, place, tolerance));
    const bool met = judge_measure(
        j, (Measurement){.run = run,
                         .id = worded(j, "difference-%s-%s", name, counterpart.id),
                         .what = worded(j, "the difference in %s%s%s from the %s", name,
                                        counterpart.result != NULL ? " of " : "",
                                        counterpart.result != NULL ? counterpart.result : "",
                                        counterpart.name),
                         .value = difference,
                         .bound = at_most(match.allowed),
                         .place = difference == 0.0 && !too_fine ? NULL : where,
                         .remark = too_fine ? "a tolerance of 0 asks only for the same digits"
                                   : match.matches ? NULL
                                                   : counterpart.remark,
                         .floating = true,
                         .rounding = rounding});
    if (met && !match.matches) {
        judge_without_number(j, UNSOUND, run, "%s", where);
    }
    if (!counterpart.in_time && (!met || json_count(json_get(j->result, "figures")) == 0)) {
        show_comparison(j, run, own, other, counterpart.name, match.worst);
    }
}
