/* A published table of the catalogue. As with a file, the result is brought to its points. */
#include "harness/truth/known.h"

/* The number, or each profile that goes into the field. */
static Field published_field(Arena *arena, const Check *check, Known *k, Subject subject) {
    if (subject.quantity.given) {
        const char *column =
            arena_printf(arena, "%s", known_column(check, k, subject.quantity.text));
        return field_of_number(arena, column, json_number(k->row, column));
    }
    Component *parts = TAKE(arena, Component, KNOWN_FIELDS);
    size_t count = 0;
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (known_parts(k, subject.field.text) >> f & 1U) {
            parts[count++] = table_profile(arena, k->root, k->row, KNOWN_FIELD_NAMES[f]);
        }
    }
    return (Field){count, parts};
}

bool view_against_table(Judging *j, const Run *run, Known *k, Subject subject, Field *result,
                        Field *reference) {
    *reference = published_field(&j->arena, j->check, k, subject);
    if (subject.quantity.given) {
        return view_subject(j, run, subject, result);
    }
    const char *name = subject.field.text;
    const Snapshot *own = judge_snapshot(j, run, &MAIN_SOLVE, check_time_index(j->check, run));
    if (own == NULL) {
        return false;
    }
    Error error;
    Component *parts = field_edit(&j->arena, reference);
    bool good = known_suits(j, run, k, name, &error);
    for (size_t p = 0; good && p < reference->count; p++) {
        good = view_restrict(j, run, &parts[p], parts[p].on->count, &error);
    }
    good = good && (!isnan(field_norm(*reference, NORM_LINF, NULL)) ||
                    fail(&error, "none of the points of %s is in the region", k->name));
    if (!good) {
        return judge_error(j, run, "%s", error.text);
    }
    add_third_component(&j->arena, snapshot_field(&j->arena, own, name), reference);
    return view_at(j, run, name, *reference, result);
}

static const Support *within(Arena *arena, const Support *on, Function region) {
    double *kept = arena_keep(arena, function_on(on, region, NULL));
    for (size_t i = 0; i < on->count; i++) {
        kept[i] = kept[i] != 0.0 ? on->measure[i] : 0.0;
    }
    return support_measured(arena, on, kept);
}

double against_own_error(const Check *check, const Run *run, Subject subject, Norm norm,
                         bool relative) {
    AUTO(known_free) Known k = {0};
    const cJSON *blamed = NULL;
    Error ignored;
    if (against_known(check) == NULL || !known_of_run(check, run, &k, &blamed, &ignored) ||
        !known_is_table(&k)) {
        return NAN;
    }
    if (subject.field.given == subject.quantity.given) {
        return NAN; /* the case is invalid */
    }
    Field field = published_field(&k.arena, check, &k, subject);
    Component *parts = field_edit(&k.arena, &field);
    const cJSON *region = case_is_valid(check->c) ? view_keys(check, run).region.node : NULL;
    double largest = NAN;
    for (size_t p = 0; p < field.count; p++) {
        if (region != NULL && subject.field.given) {
            parts[p].on = within(&k.arena, parts[p].on,
                                 run_function(&k.arena, run, region, check_time(check, run)));
        }
        largest = fmax(largest, table_own_error(k.root, k.row, field.parts[p].name));
    }
    return relative ? largest / field_norm(field, norm, NULL) : largest;
}
