/* What can be said of two results that differ, beside where and by how much. */
#include "harness/checks/invariance/invariance.h"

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
                              "%s%s has the values that %s should have, so see that \"vectors\", "
                              "\"not_vectors\" and \"axial\" say which fields have a direction",
                              negated ? "the negative of " : "", other->name, own->name);
            }
        }
    }
    return NULL;
}
