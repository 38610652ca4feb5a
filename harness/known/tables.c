/* Published tables. A column has a number in each row, or a list of them along a profile. */
#include "harness/known/known.h"

#include <math.h>

const cJSON *table_row_at(const cJSON *table, double key) {
    const char *name = json_text(table, "key");
    const cJSON *found = NULL;
    JSON_EACH(row, json_get(table, "rows")) {
        /* An expression such as 1/nu may miss the key by rounding. */
        if (name[0] == '\0' || fabs(json_number(row, name) - key) <= 1e-14 * fabs(key)) {
            found = row;
        }
    }
    return found;
}

double table_own_error(const cJSON *table, const cJSON *row, const char *column) {
    const cJSON *const stated[] = {json_get(row, "own_error"), json_get(table, "own_error")};
    double error = NAN;
    for (size_t i = 0; i < COUNT(stated) && isnan(error); i++) {
        error = cJSON_IsObject(stated[i]) ? json_number(stated[i], column) : json_value(stated[i]);
    }
    return error;
}

Words table_quantities(const cJSON *table) {
    Words names = {0};
    JSON_EACH(row, json_get(table, "rows")) {
        JSON_EACH(cell, row) {
            if (cJSON_IsNumber(cell) && !same_text(cell->string, json_text(table, "key")) &&
                !same_text(cell->string, "own_error")) {
                words_add_once(&names, cell->string);
            }
        }
    }
    return names;
}

static bool has_numbers(const cJSON *list, size_t count, bool rising) {
    bool good = cJSON_IsArray(list) && json_count(list) == count;
    JSON_EACH(item, list) {
        good = good && isfinite(json_value(item)) &&
               (!rising || item->next == NULL || json_value(item) < json_value(item->next));
    }
    return good;
}

/* The number of its points, or 0 if it is no line along an axis. */
static size_t profile_length(const cJSON *profile, double dimensions) {
    size_t count = 0;
    size_t lists = 0;
    size_t axes = 0;
    for (size_t a = 0; a < 3 && (double)a < dimensions; a++) {
        const cJSON *place = json_get(profile, KNOWN_COORDINATES[a]);
        const bool listed = json_count(place) > 1 && has_numbers(place, json_count(place), true);
        count = listed ? json_count(place) : count;
        lists += listed;
        axes += listed || isfinite(json_value(place));
    }
    return lists == 1 && (double)axes == dimensions && json_count(profile) == axes ? count : 0;
}

/* An "own_error" is one number, or an object with a number for each of some columns. */
static bool is_sound_own_error(const cJSON *table, const cJSON *stated) {
    bool good = stated == NULL || cJSON_IsObject(stated) || json_value(stated) >= 0.0;
    JSON_EACH(column, stated) {
        bool present = false;
        JSON_EACH(row, json_get(table, "rows")) {
            present = present || json_get(row, column->string) != NULL;
        }
        good = good && present && json_value(column) >= 0.0;
    }
    return good;
}

bool table_is_clear(const cJSON *table, Error *error) {
    const char *key = json_text(table, "key");
    bool stated = is_sound_own_error(table, json_get(table, "own_error"));
    JSON_EACH(row, json_get(table, "rows")) {
        const cJSON *chosen = table_row_at(table, json_number(row, key));
        if (key[0] == '\0' && chosen != row) {
            return fail(error, "rows: there are several, and no \"key\" to choose one by");
        }
        if (chosen != NULL && chosen != row) {
            return fail(error, "rows: two have %s = %g", key, json_number(row, key));
        }
        stated = stated && is_sound_own_error(table, json_get(row, "own_error"));
    }
    return stated ||
           fail(error, "own_error: expected a number, 0 or more, or an object of them by column");
}

bool table_is_sound(const cJSON *table, Error *error) {
    const cJSON *rows = json_get(table, "rows");
    bool listed = cJSON_IsArray(rows) && json_count(rows) > 0;
    JSON_EACH(row, rows) {
        listed = listed && cJSON_IsObject(row);
    }
    if (!listed) {
        return fail(error, "rows: expected a list of objects");
    }
    JSON_EACH(profile, json_get(table, "profiles")) {
        const size_t count = profile_length(profile, json_number(table, "dimensions"));
        if (count == 0 || position_in(KNOWN_FIELD_NAMES, profile->string) < 0) {
            return fail(error,
                        "profiles.%s: expected a field, with a rising list along one axis and a "
                        "number along each other of its \"dimensions\"",
                        profile->string);
        }
        JSON_EACH(row, rows) {
            if (!has_numbers(json_get(row, profile->string), count, false)) {
                return fail(error, "rows: each needs \"%s\" as a list of %zu numbers",
                            profile->string, count);
            }
        }
    }
    return table_is_clear(table, error);
}

/* Those of a list, or one alone. */
static double *numbers_of(Arena *arena, const cJSON *node, size_t *count) {
    *count = cJSON_IsArray(node) ? json_count(node) : 1;
    double *numbers = TAKE(arena, double, *count);
    size_t i = 0;
    numbers[0] = json_value(node);
    JSON_EACH(item, node) {
        numbers[i++] = json_value(item);
    }
    return numbers;
}

Component table_profile(Arena *arena, const cJSON *table, const cJSON *row, const char *column) {
    const cJSON *profile = json_get(json_get(table, "profiles"), column);
    Support line = lattice_begin(json_count(profile));
    size_t count = 0;
    for (size_t a = 0; a < line.dimensions && a < 3; a++) {
        const double *at = numbers_of(arena, json_get(profile, KNOWN_COORDINATES[a]), &count);
        double *bounds = TAKE(arena, double, count + 1);
        for (size_t i = 0; i <= count; i++) {
            bounds[i] = 0.5 * (at[i > 0 ? i - 1 : 0] + at[i < count ? i : count - 1]);
        }
        lattice_set_axis(&line, a, count, at, bounds);
        line.idle |= count == 1 ? 1U << a : 0;
    }
    return (Component){arena_printf(arena, "%s", column),
                       support_uniform(arena, line, 1.0 / (double)line.count),
                       numbers_of(arena, json_get(row, column), &count)};
}
