/* What the CF conventions say of a variable: whether it is an axis or the time (section 4), which
 * variables give its positions (section 5), and which its cells (section 7). */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/files.h"
#include "harness/formats/stated_time.h"

#include <strings.h>

static char variable_axis(const Variable *variable) {
    static const char *const MEANINGS[][10] = {
        {"longitude", "grid_longitude", "projection_x_coordinate", "degrees_east", "degree_east",
         "degrees_E", "degree_E", "degreesE", "degreeE"},
        {"latitude", "grid_latitude", "projection_y_coordinate", "degrees_north", "degree_north",
         "degrees_N", "degree_N", "degreesN", "degreeN"},
        {"depth", "height", "altitude", "air_pressure", "model_level_number", "up", "down"}};
    static const char *const ATTRIBUTES[] = {"standard_name", "units", "positive"};
    AUTO_FREE char *axis = variable_text(variable, "axis");
    const int given = position_in((const char *const[]){"X", "Y", "Z", "x", "y", "z", NULL}, axis);
    if (given >= 0) {
        return "xyz"[given % 3];
    }
    for (size_t i = 0; i < COUNT(ATTRIBUTES); i++) {
        AUTO_FREE char *text = variable_text(variable, ATTRIBUTES[i]);
        for (size_t a = 0; a < COUNT(MEANINGS); a++) {
            if (position_in(MEANINGS[a], text) >= 0) {
                return "xyz"[a];
            }
        }
    }
    return axis_by_name(path_name(variable->name));
}

static bool is_duration(const char *units) {
    static const char *const UNITS[] = {
        "s",    "sec",   "second", "seconds", "ms",   "min", "minute", "minutes", "h", "hr",
        "hour", "hours", "d",      "day",     "days", "yr",  "year",   "years",   NULL};
    return position_in(UNITS, units) >= 0;
}

Timeliness variable_timeliness(const DataFile *file, const Variable *variable) {
    if (!is_numeric(variable->type) || variable->extent.rank > 1) {
        return NO_SIGN_OF_TIME;
    }
    const TimeClaim claim = time_claim(file, variable->name);
    if (file->time_name != NULL) {
        return claim == THE_TIME ? MARKED_AS_TIME : NO_SIGN_OF_TIME;
    }
    AUTO_FREE char *axis = variable_text(variable, "axis");
    AUTO_FREE char *meaning = variable_text(variable, "standard_name");
    AUTO_FREE char *units = variable_text(variable, "units");
    if (file->never_time != NULL && matches_any(file->never_time, variable->name)) {
        return NO_SIGN_OF_TIME;
    }
    if (strcasecmp(axis, "T") == 0 || same_text(meaning, "time")) {
        return MARKED_AS_TIME;
    }
    if (claim == THE_TIME) {
        return NAMED_AS_TIME;
    }
    /* A standard_name overrules what is left: t may be a temperature, and a date that of a start.
     */
    if (axis[0] != '\0' || (meaning[0] != '\0' && !variable->is_coordinate)) {
        return NO_SIGN_OF_TIME;
    }
    const bool is_timelike_axis =
        variable->is_coordinate &&
        (is_duration(units) || strcasestr(variable->name, "time") != NULL);
    return strcasestr(units, " since ") != NULL || is_timelike_axis ||
                   (claim == PERHAPS_THE_TIME && meaning[0] == '\0')
               ? LIKELY_TIME
               : NO_SIGN_OF_TIME;
}

static Words words_of(const Variable *variable, const char *attribute) {
    AUTO_FREE char *text = variable_text(variable, attribute);
    return words_between(text, " ,:\t");
}

static const char *name_at(const Variables *all, const Variable *from, const Words *words,
                           size_t i) {
    const Variable *found = i < words->count ? variable_named(all, from, words->items[i]) : NULL;
    return found != NULL ? found->name : NULL;
}

Conventions conventions_of(const Variables *all, const Variable *v) {
    Conventions said = {0};
    AUTO(words_free) Words coordinates = words_of(v, "coordinates");
    AUTO(words_free) Words bounds = words_of(v, "bounds");
    AUTO(words_free) Words measures = words_of(v, "cell_measures"); /* "area: A volume: V" */
    AUTO_FREE char *units = variable_text(v, "units");
    for (size_t i = 0; i < coordinates.count; i++) {
        const Variable *given = variable_named(all, v, coordinates.items[i]);
        if (given == NULL || given->is_coordinate) {
            continue;
        }
        const char axis = variable_axis(given);
        if (axis != 0 && said.placed_by[axis - 'x'] == NULL) {
            said.placed_by[axis - 'x'] = given->name;
        }
    }
    for (size_t i = 0; i < measures.count; i += 2) {
        const char *name = name_at(all, v, &measures, i + 1);
        if (name != NULL && (said.measure == NULL || same_text(measures.items[i], "volume"))) {
            said.measure = name;
        }
    }
    said.bounds = name_at(all, v, &bounds, 0);
    said.is_longitude = starts_with(units, "degree") && variable_axis(v) == 'x';
    if (v->is_coordinate) {
        said.axis = variable_axis(v);
    }
    return said;
}

void apply_conventions(const Conventions *said, const Variable *v, NamedArray *item) {
    memcpy(item->placed_by, said->placed_by, sizeof item->placed_by);
    item->measure = said->measure;
    item->bounds = said->bounds;
    item->is_longitude = said->is_longitude;
    if (v->is_coordinate && item->array.rank == 1) {
        item->axis = said->axis;
        item->counts_records = v->starts_unlimited;
    }
}

#endif
