/* Files that hold times are compared at each of the reference's. A field has one check for all. */
#include "harness/data/model/times.h"
#include "harness/comparing/pair.h"
#include "reports/results/results.h"

#include <stdlib.h>

static bool have_same_times(Pair *pair, Error *why) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    const size_t count = reference->time_count;
    if (result->time_count == 0) {
        return fail(why, "the reference holds %zu times, and the result none; --time compares one",
                    count);
    }
    if (result->time_count != count) {
        return fail(why,
                    "the result holds %zu times, up to t = %.12g, and the reference %zu, up to t = "
                    "%.12g; --time compares one",
                    result->time_count, result->times[result->time_count - 1], count,
                    reference->times[count - 1]);
    }
    for (size_t i = 0; i < count; i++) {
        if (!same_time(result->times[i], reference->times[i],
                       time_spacing(reference->times, count, i))) {
            return fail(why, "the result is at t = %.12g where the reference is at t = %.12g",
                        result->times[i], reference->times[i]);
        }
    }
    return true;
}

bool is_compared_as_time(const Pair *pair, size_t side, const char *name) {
    return same_text(pair->sides[side].file.time_source, name) &&
           pair->sides[RESULT].file.time_count > 0 && pair->sides[REFERENCE].file.time_count > 0;
}

/* A named number that gave the time is an ordinary one if the user names it in an option. */
static void forget_named_time(Pair *pair) {
    const char *name = pair->sides[REFERENCE].file.time_source;
    if (name == NULL || !(choice_names(pair->choice, name) || choice_ignores(pair->choice, name))) {
        return;
    }
    for (size_t side = 0; side < SIDES; side++) {
        DataFile *file = &pair->sides[side].file;
        file->time_count = file->time_source != NULL ? 0 : file->time_count;
    }
}

static void compare_at_one_time(Pair *pair) {
    if (pair->sides[REFERENCE].file.format->content == A_MESH) {
        compare_meshes(pair);
    }
    compare_arrays(pair);
    compare_attributes(pair);
}

/* One check for each name, over all the times. */
typedef struct {
    cJSON *list;
    cJSON **checks;
    size_t count;
    NameIndex places;
} Merged;

/* Each name keeps its first failure, or else its last pass. */
static void merge_checks(Merged *merged, const cJSON *checks, double time) {
    JSON_EACH(check, checks) {
        size_t place = name_index_find(&merged->places, json_text(check, "name"));
        if (place >= merged->count) {
            cJSON *copy = json_put_copy(merged->list, NULL, check);
            place = name_index_add(&merged->places, json_text(copy, "name"), merged->count);
            *APPEND(merged->checks, merged->count) = copy;
        } else if (is_failure(merged->checks[place])) {
            continue;
        }
        json_put_text(merged->checks[place], "status", status_of(check));
        json_printf(merged->checks[place], "message", "at t = %.12g, %s", time,
                    json_text(check, "message"));
    }
}

static void compare_series(Pair *pair) {
    const size_t count = pair->sides[REFERENCE].file.time_count;
    AUTO_FREE double *times = duplicate(pair->sides[REFERENCE].file.times, count, sizeof *times);
    Merged merged = {.list = cJSON_CreateArray()};
    if (count > 1 && pair->sides[REFERENCE].file.mesh != NULL) {
        pair_keep_meshes(pair);
    }
    for (size_t i = 0; i < count; i++) {
        json_put_array(pair->entry, "checks");
        pair->is_between_times = i > 0 && i + 1 < count;
        const size_t unread = count > 1 ? pair_read_sides(pair, true, times[i]) : SIDES;
        if (unread == SIDES) {
            compare_at_one_time(pair);
        } else {
            pair_add_unreadable(pair, pair->name, pair->sides[unread].unread.text);
        }
        merge_checks(&merged, json_get(pair->entry, "checks"), times[i]);
    }
    json_put(pair->entry, "checks", merged.list);
    name_index_free(&merged.places);
    free(merged.checks);
    if (count > 1) {
        pair_remark(pair, "they are compared at each of %zu times", count);
    }
}

void compare_at_each_time(Pair *pair) {
    forget_named_time(pair);
    const size_t own = pair->sides[RESULT].file.time_count;
    const size_t count = pair->sides[REFERENCE].file.time_count;
    Error why;
    if (pair->choice->timed) {
        if (own + count == 0) {
            pair_warn(pair, "neither holds a time, so --time chooses nothing");
        }
        compare_at_one_time(pair);
    } else if (count == 0 || (count == 1 && own == 0)) {
        if (own > 1) {
            pair_warn(pair,
                      "only the result holds times, and its last is compared; --time chooses one");
        } else if (own != count) {
            pair_remark(pair, "only the %s holds a time", count > 0 ? "reference" : "result");
        }
        compare_at_one_time(pair);
    } else if (have_same_times(pair, &why)) {
        compare_series(pair);
    } else {
        pair_fail(pair, pair->name, "%s", why.text);
        mention_tolerances(pair);
    }
}
