/* What can be said of two results that differ, beside where and by how much. */
#include "harness/checks/invariance/invariance.h"
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/drivers/transform/problem.h"

const cJSON *last_measurement(const Judging *j) {
    const cJSON *first = json_first(json_get(j->result, "measurements"));
    return first != NULL ? first->prev : NULL; /* cJSON links the first item back to the last */
}

void add_to_failures(Judging *j, const cJSON *last, const char *remark) {
    cJSON *entry = last != NULL ? last->next : json_first(json_get(j->result, "measurements"));
    for (; remark != NULL && entry != NULL; entry = entry->next) {
        if (!same_text(json_text(entry, "status"), "passed")) {
            json_printf(entry, "text", "%s; %s", json_text(entry, "text"), remark);
        }
        if (same_text(json_text(entry, "status"), "failed") && json_get(entry, "detail") != NULL) {
            const char *detail = json_text(entry, "detail");
            json_printf(entry, "detail", "%s%s%s", detail, detail[0] != '\0' ? "; " : "", remark);
        }
    }
}

const char *first_differing_output(Judging *j, const ResultPair *pair) {
    const Run *run = pair->changed.run;
    const size_t judged = check_time_index(j->check, run);
    double agreed = NAN;
    for (size_t t = 0; t <= judged && t < pair->base.run->time_count; t++) {
        const Snapshot *changed = output_of(j, pair->changed, t);
        const Snapshot *base = output_of(j, pair->base, t);
        if (changed == NULL || base == NULL || run->times[t] != pair->base.run->times[t]) {
            continue;
        }
        AUTO(words_free) Words names = compared_fields(j->check, base);
        if (fields_agree(j, pair, &names, changed, base)) {
            agreed = run->times[t];
        } else if (!isnan(agreed)) {
            return worded(j,
                          "the fields first differ at the output for t = %g, and agree at t = %g",
                          run->times[t], agreed);
        } else if (t < judged) {
            return worded(j, "the fields differ already at the first output, for t = %g",
                          run->times[t]);
        }
    }
    return NULL;
}

/* Whether a field would agree if it had another part's values, with a sign. */
static bool agrees_as(Judging *j, const ResultPair *pair, const Component *own,
                      const Component *other, double sign, const Snapshot *base) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(words_free) Words name = {0};
    Component part = *other;
    part.name = own->name;
    double *values = component_edit(&arena, &part);
    for (size_t i = 0; i < part.on->count; i++) {
        values[i] *= sign;
    }
    Snapshot alone = *base;
    alone.parts = &part;
    alone.count = 1;
    words_add(&name, own->name);
    return fields_agree(j, pair, &name, &alone, base);
}

const char *misdirected_field(Judging *j, const ResultPair *pair, const Words *names,
                              const Snapshot *changed, const Snapshot *base) {
    enum { MOST_TRIED = 32 }; /* since each is tried against every other */
    for (size_t i = 0; i < names->count && i < MOST_TRIED; i++) {
        const Component *own = snapshot_part(changed, names->items[i]);
        if (own == NULL || agrees_as(j, pair, own, own, 1.0, base)) {
            continue;
        }
        for (size_t p = 0; p < changed->count && p < MOST_TRIED; p++) {
            const Component *other = &changed->parts[p];
            const bool negated = agrees_as(j, pair, own, other, -1.0, base);
            if (negated || agrees_as(j, pair, own, other, 1.0, base)) {
                return worded(j,
                              "%s would agree if its image were %s%s, so see that \"vectors\", "
                              "\"not_vectors\" and \"axial\" say which fields have a direction",
                              own->name, negated ? "the negative of " : "", other->name);
            }
        }
    }
    return NULL;
}

/* The constants that a sign or a scale would change, but for those that describe an axis. */
static Words physical_constants(const Run *run) {
    const Case *c = run->c;
    AUTO(words_free) Words all = constant_names(run);
    Words names = {0};
    for (size_t i = 0; i < all.count; i++) {
        const char *name = all.items[i];
        const double value = tree_value(run->bindings, scope_tree(c->scope, name));
        if (fabs(value) > 0.0 && !describes_an_axis(c, name)) {
            words_add(&names, name);
        }
    }
    return names;
}

const char *unscaled_constants(Judging *j, const Run *run) {
    AUTO(words_free) Words names = physical_constants(run);
    AUTO(text_free) Text listed = {0};
    for (size_t i = 0; j->c->units != NULL && i < names.count; i++) {
        const char *name = names.items[i];
        Dimension dimension;
        if (json_get(j->c->units, name) == NULL &&
            constant_dimension(run, name, &dimension, IGNORED_ERROR) &&
            same_dimension(dimension, (Dimension){0})) {
            text_join(&listed, ", ", name);
        }
    }
    return listed.length > 0
               ? worded(j, "with no entry in \"units\", these were not scaled: %.200s", listed.data)
               : NULL;
}

/* A case with equations has been seen to have the symmetry as it is declared. */
const char *undirected_names(Judging *j, const Run *run, const Snapshot *result) {
    const Case *c = j->c;
    if (c->equations != NULL || c->result == NULL) {
        return NULL;
    }
    AUTO(words_free) Words constants = physical_constants(run);
    const bool has_lone_u = snapshot_part(result, "u") != NULL &&
                            snapshot_part(result, "v") == NULL && has_direction(c, "u");
    AUTO(text_free) Text listed = {0};
    for (const Component *part = result->parts; part < result->parts + result->count; part++) {
        if (!part->spare && part->field == NULL && !has_direction(c, part->name)) {
            text_join(&listed, ", ", part->name);
        }
    }
    for (size_t i = 0; i < constants.count; i++) {
        const char *name = constants.items[i];
        if (!json_has_string(case_get(c, "vectors", NULL), name) &&
            !json_has_string(c->time.node, name)) {
            text_join(&listed, ", ", name);
        }
    }
    AUTO(text_free) Text remark = {0};
    if (listed.length > 0) {
        text_printf(&remark, "with no entry in \"vectors\", these were taken for scalars: %.200s",
                    listed.data);
    }
    if (has_lone_u) {
        text_join(&remark, "; ", "with no entry in \"not_vectors\", u was taken for a velocity");
    }
    return remark.length > 0 ? worded(j, "%s", remark.data) : NULL;
}
