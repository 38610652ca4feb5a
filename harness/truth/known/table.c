/* An entry of the catalogue that is a published table of numbers or of profiles. */
#include "harness/truth/known/entry.h"
#include "harness/truth/known/forcing.h"

Field published_field(Arena *arena, const Check *check, const Entry *entry) {
    const Known *k = &entry->known;
    if (entry->column != NULL) {
        return field_of_number(arena, entry->column, json_number(k->row, entry->column));
    }
    const unsigned wanted = known_parts(entry, check->subject.field.text);
    Component *parts = TAKE(arena, Component, (size_t)__builtin_popcount(wanted));
    size_t count = 0;
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (wanted >> f & 1U) {
            parts[count++] = table_profile(arena, k->root, k->row, KNOWN_FIELD_NAMES[f]);
        }
    }
    return (Field){count, parts};
}

/* A profile has its own line, which a cut may repeat. */
static void check_cut(const Check *check, const Run *run, const Known *k, const char *column) {
    const cJSON *profile = json_get(json_get(k->root, "profiles"), column);
    JSON_EACH(cut, view_keys(check, run).cut.node) {
        const cJSON *own = json_get(profile, cut->string);
        if (cJSON_IsArray(own)) {
            case_problem(check->c, cut, "%s has %s along %s, so that axis cannot be cut", k->name,
                         column, cut->string);
        } else if (own != NULL && !(fabs(run_value(run, cut) - json_value(own)) <= 1e-12)) {
            case_problem(check->c, cut, "%s has %s only on %s = %g", k->name, column, cut->string,
                         json_value(own));
        }
    }
}

static void resolve(const Check *check, const Run *run) {
    entry_resolve(check, run);
    const Settled *settled = settled_for(check, run);
    for (size_t p = 0; settled != NULL && p < settled->published.count; p++) {
        const Component *part = &settled->published.parts[p];
        if (!check->subject.quantity.given) {
            check_cut(check, run, &settled->known, part->name);
        } else if (!isfinite(part->values[0])) {
            case_problem(check->c, check->against, "%s has no %s in its row%s", settled->known.name,
                         part->name, with_run(run).text);
        }
    }
}

static bool load(Judging *j, const Run *run, Field *field) {
    const Settled *settled = settled_for(j->check, run);
    *field = settled->published;
    return j->check->subject.quantity.given ? require_no_sources(j, run, settled->known.name, NULL)
                                            : entry_fits(j, run, *field);
}

static OwnError own_error(const Check *check, const Run *run, Norm norm, bool relative) {
    const Settled *settled = settled_for(check, run);
    if (settled == NULL || !case_is_valid(check->c)) {
        return (OwnError){.size = NAN};
    }
    const Known *k = &settled->known;
    const Written region = view_keys(check, run).region;
    AUTO(arena_free) Arena arena = {0};
    Field field = settled->published;
    Component *parts = field_edit(&arena, &field);
    double largest = NAN;
    for (size_t p = 0; p < field.count; p++) {
        if (region.given && check->subject.field.given) { /* judging reports one that is NaN */
            restrict_to(&arena, tree_function(&arena, run, region.tree, check_time(check, run)),
                        &parts[p], IGNORED_ERROR);
        }
        largest = fmax(largest, table_own_error(k->root, k->row, parts[p].name));
    }
    return (OwnError){k->name, relative ? largest / field_norm(field, norm, NULL) : largest};
}

static const char *citation(const Check *check) {
    const Entry *entry = check->reference_data;
    return json_text(entry->known.root, "citation");
}

const Reference TABLE_REFERENCE = {
    .name = "known solution",
    .load = load,
    .resolve = resolve,
    .has_quantities = true,
    .own_error = own_error,
    .details = entry_details,
    .citation = citation,
    .add_settings = entry_add_settings,
    .add_digests = entry_add_digests,
};
