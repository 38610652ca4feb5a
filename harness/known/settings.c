/* An entry's settings, and their rules. */
#include "harness/known/known.h"

#include <math.h>

Choices known_choices(Arena *arena, const cJSON *with) {
    Choices choices = {0};
    JSON_EACH(member, cJSON_IsObject(with) ? with : NULL) {
        if (!cJSON_IsObject(member) || member->child == NULL) {
            *APPEND(choices.items, choices.count) = (Choice){member->string, member};
            continue;
        }
        JSON_EACH(inner, member) {
            *APPEND(choices.items, choices.count) =
                (Choice){arena_printf(arena, "%s.%s", member->string, inner->string), inner};
        }
    }
    arena_keep(arena, choices.items);
    return choices;
}

double *known_slot(Known *k, const char *name, Error *error) {
    const int place = position_in(k->settings, name);
    if (place >= 0) {
        return &k->values[ARRAY_SLOTS + place];
    }
    AUTO(words_free) Words names = {0};
    words_add_all(&names, k->settings);
    AUTO_FREE char *hint = names.count > 0 ? suggestion(name, &names) : copy_of("it has none");
    describe(error, "%s has no setting \"%s\"; %s", k->name, name, hint);
    return NULL;
}

double known_setting(const Known *k, const char *name) {
    const int place = position_in(k->settings, name);
    return place >= 0 ? k->values[ARRAY_SLOTS + place] : NAN;
}

bool known_reset(Known *k, Error *error) {
    for (size_t slot = 0; slot < KNOWN_SLOTS; slot++) {
        k->values[slot] = NAN;
    }
    size_t slot = ARRAY_SLOTS;
    JSON_EACH(setting, json_get(k->root, "settings")) {
        const cJSON *fallback = json_get(setting, "default");
        if (fallback != NULL && isnan(k->values[slot] = known_number(k, fallback, error))) {
            return fail(error, "settings.%s.%s", setting->string, error->text);
        }
        slot++;
    }
    return true;
}

static bool meets_rules(const cJSON *setting, double value, Error *error) {
    const cJSON *above = json_get(setting, "above");
    const cJSON *least = json_get(setting, "least");
    const cJSON *choices = json_get(setting, "one_of");
    if (!isfinite(value)) {
        return fail(error, "a finite number");
    }
    if (above != NULL && !(value > json_value(above))) {
        return fail(error, "above %g", json_value(above));
    }
    if (least != NULL && !(value >= json_value(least))) {
        return fail(error, "%g or more", json_value(least));
    }
    bool listed = choices == NULL;
    JSON_EACH(choice, choices) {
        listed = listed || value == json_value(choice);
    }
    AUTO_FREE char *all = listed ? NULL : json_line(choices);
    return listed || fail(error, "one of %s", all);
}

static bool find_row(Known *k, const char **blamed, Error *error) {
    const char *key = json_text(k->root, "key");
    k->row = table_row_at(k->root, known_setting(k, key));
    if (k->row != NULL) {
        return true;
    }
    AUTO(text_free) Text keys = {0};
    JSON_EACH(row, json_get(k->root, "rows")) {
        text_join(&keys, ", ", exact_numeral(json_number(row, key)).text);
    }
    *blamed = key;
    return fail(error, "%s has no row for %s = %s, but only for %s", k->name, key,
                exact_numeral(known_setting(k, key)).text, text_string(&keys));
}

static size_t stated_dimensions(Known *k) {
    const cJSON *stated = json_get(k->root, "dimensions");
    const double count = stated != NULL ? known_number(k, stated, IGNORED_ERROR) : NAN;
    return count == 1.0 || count == 2.0 || count == 3.0 ? (size_t)count : 0;
}

bool known_settle(Known *k, const char **blamed, Error *error) {
    JSON_EACH(setting, json_get(k->root, "settings")) {
        const double value = known_setting(k, setting->string);
        if (!meets_rules(setting, value, error)) {
            *blamed = setting->string;
            return fail(error, "%s is %s, and for %s it must be %s", setting->string,
                        exact_numeral(value).text, k->name, error->text);
        }
    }
    *blamed = NULL;
    JSON_EACH(rule, json_get(k->root, "requires")) {
        const double met = known_number(k, rule, error);
        if (isnan(met)) {
            return fail(error, "%s: requires.%s", k->name, error->text);
        }
        if (met == 0.0) {
            return fail(error, "%s needs %s", k->name, rule->string);
        }
    }
    const bool placed = !known_is_table(k) || json_get(k->root, "profiles") != NULL;
    k->dimensions = stated_dimensions(k);
    if (placed && k->dimensions == 0) {
        return fail(error, "%s: dimensions: expected 1, 2 or 3", k->name);
    }
    if (k->solver != NULL) {
        k->solved = TAKE(&k->arena, double, k->solver->numbers);
        k->solver->solve(k, k->solved);
    }
    for (size_t i = 0; k->solver != NULL && i < k->solver->numbers; i++) {
        if (isnan(((const double *)k->solved)[i])) {
            return fail(error,
                        "%s cannot be worked out: a setting of its solver is missing, or a state "
                        "is beyond the range of a double",
                        k->name);
        }
    }
    return !known_is_table(k) || find_row(k, blamed, error);
}
