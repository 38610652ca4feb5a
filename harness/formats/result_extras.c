/* What a result's files say beside their fields, for a golden to hold. snapshot.h has its form. */
#include "harness/formats/result.h"
#include "harness/formats/stated_time.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Longer arrays on no points are mostly a mesh's own lists, whose order may change. */
enum { MOST_VALUES = 1000 };

/* These tell how a run went and not what it found, so they differ between right runs. They are in
 * small letters, with nothing between the words. */
static const char *const OF_THE_RUN[] = {
    "cycle",     "cycles",    "ncycle",     "step",        "steps",         "nstep",
    "nsteps",    "istep",     "timestep",   "dt",          "deltat",        "iter",
    "niter",     "iteration", "iterations", "cputime",     "walltime",      "wallclock",
    "clocktime", "runtime",   "elapsed",    "elapsedtime", "executiontime", "wallclocktime",
    "timestamp", "date",      "pid",        "rank",        "ranks",         "nranks",
    "nprocs",    "threads",   "nthreads",   NULL};

static bool is_of_the_run(const char *name) {
    AUTO_FREE char *letters = plain_name(name);
    return position_in(OF_THE_RUN, letters) >= 0;
}

static cJSON *section(const Gathering *g, const char *key) {
    return json_get(g->extras, key) != NULL ? json_get(g->extras, key)
                                            : json_put_object(g->extras, key);
}

/* Two files of one result may each have the name. */
static char *free_name(const cJSON *object, const char *name) {
    char *own = copy_of(name);
    for (size_t turn = 2; json_get(object, own) != NULL; turn++) {
        free(own);
        own = formatted("%s (%zu)", name, turn);
    }
    return own;
}

static void keep_text(const Gathering *g, const char *key, const char *name, const char *text) {
    AUTO_FREE char *own = free_name(section(g, key), name);
    json_put_text(section(g, key), own, text);
}

/* A list has an entry too, since a golden with none is held to no shape. */
static void keep_shape(const Gathering *g, const NamedArray *item) {
    const ShapeText own = shape_unless_list(item->array.rank, item->array.shape);
    const char *shape = item->stored_shape != NULL ? item->stored_shape : own.text;
    AUTO_FREE char *attribute = formatted("%s@shape", item->name);
    if (item->array.count > 1) {
        keep_text(g, EXTRA_TEXTS, attribute, shape[0] != '\0' ? shape : "a list");
    }
}

void gather_numbers(const Gathering *g, const DataFile *file, const NamedArray *item) {
    const Array *array = &item->array;
    if (g->extras == NULL || gather_ignores(g, item->name) || is_of_the_run(item->name) ||
        same_text(item->name, file->time_source) || time_claim(file, item->name) == THE_TIME) {
        return;
    }
    if (array->count > MOST_VALUES) {
        AUTO_FREE char *reason = formatted("it has over %d values", MOST_VALUES);
        keep_text(g, EXTRA_LEFT_OUT, item->name, reason);
        return;
    }
    AUTO_FREE char *name = free_name(section(g, EXTRA_NUMBERS), item->name);
    keep_shape(g, item);
    cJSON *values = json_put_array(section(g, EXTRA_NUMBERS), name);
    for (size_t i = 0; i < array->count; i++) {
        if (item->missing != NULL && item->missing[i]) {
            json_put_text(values, NULL, "missing");
        } else if (isinf(array->values[i])) {
            json_put_text(values, NULL, array->values[i] > 0.0 ? "inf" : "-inf");
        } else {
            json_put_number(values, NULL, array->values[i]);
        }
    }
}

void gather_meanings(const Gathering *g, const DataFile *file) {
    for (size_t i = 0; g->extras != NULL && i < file->attributes.count; i++) {
        const NamedArray *item = &file->attributes.items[i];
        const char *own = strrchr(item->name, '@');
        if (item->text != NULL && !gather_ignores(g, item->name) &&
            (strcasestr(own, "unit") != NULL || starts_with(own, "@component_names") ||
             same_text(item->name, "@coordinates"))) {
            keep_text(g, EXTRA_TEXTS, item->name, item->text);
        }
    }
}
