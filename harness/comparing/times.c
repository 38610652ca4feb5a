/* Files that hold times are compared at each of the reference's. A field has one check for all. */
#include "harness/data/times.h"
#include "harness/comparing/pair.h"
#include "reports/results.h"

#include <math.h>
#include <stdlib.h>

static bool have_same_times(const DataFile *result, const DataFile *reference, Error *why) {
    const size_t count = reference->time_count;
    if (result->time_count != count) {
        return fail(why,
                    "the result holds %zu times, up to t = %.9g, and the reference %zu, up to t = "
                    "%.9g; --time compares one",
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

/* Each name keeps its first failure, or else its last pass. */
static void merge_checks(cJSON *kept, cJSON *checks, double time) {
    JSON_EACH(check, checks) {
        cJSON *earlier = json_first(kept);
        while (earlier != NULL &&
               !same_text(json_text(earlier, "name"), json_text(check, "name"))) {
            earlier = earlier->next;
        }
        AUTO_FREE char *message = formatted("at t = %.9g, %s", time, json_text(check, "message"));
        if (earlier == NULL || !is_failure(earlier)) {
            earlier = earlier != NULL ? earlier : json_put_copy(kept, NULL, check);
            json_put_text(earlier, "status", status_of(check));
            json_put_text(earlier, "message", message);
        }
    }
}

void compare_at_each_time(Pair *pair, void (*compare)(Pair *pair)) {
    const DataFile *result = &pair->sides[RESULT].file;
    const DataFile *reference = &pair->sides[REFERENCE].file;
    const size_t count = reference->time_count;
    Error why;
    if (count == 0 || pair->choice->timed || result->time_count == 0) {
        if (result->time_count != count && !pair->choice->timed) {
            const bool several = count > 1 || result->time_count > 1;
            words_adopt(
                several ? &pair->warnings : &pair->remarks,
                formatted("only the %s holds a time, and its last is compared; --time chooses one",
                          count > 0 ? "reference" : "result"));
        }
        if (pair->choice->timed && count + result->time_count == 0) {
            words_add(&pair->warnings, "neither holds a time, so --time chooses nothing");
        }
        compare(pair);
        return;
    }
    if (!have_same_times(result, reference, &why)) {
        pair_add_check(pair, pair->name, "failed", why.text);
        mention_tolerances(pair);
        return;
    }
    AUTO_FREE double *times = duplicate(reference->times, count, sizeof *times);
    cJSON *kept = cJSON_CreateArray();
    for (size_t i = 0; i < count; i++) {
        json_put_array(pair->entry, "checks");
        const size_t unread = count > 1 ? pair_read_time(pair, times[i]) : SIDES;
        if (unread == SIDES) {
            compare(pair);
        } else {
            pair_add_unreadable(pair, pair->name, pair->sides[unread].unread.text);
        }
        merge_checks(kept, json_get(pair->entry, "checks"), times[i]);
    }
    json_put(pair->entry, "checks", kept);
    if (count > 1) {
        words_adopt(&pair->remarks, formatted("they are compared at each of %zu times", count));
    }
}
