#include "harness/judging/extent.h"

#include "reports/results/results.h"

#include "harness/base/hash.h"
#include "harness/case/resolved.h"
#include "harness/judging/view.h"

#include <string.h>

void extent_begin(Judging *j) {
    for (size_t i = 0; i < j->run_count; i++) {
        const Run *run = j->runs[i];
        cJSON *entry = j->extents[i] = json_put_object(json_get(j->result, "judged"), NULL);
        json_put_text(entry, "run", run->label);
        json_put_number(entry, "time", check_time(j->check, run));
        json_put(entry, "numbers", resolved_numbers(run, j->check->node, &j->check->constraints));
    }
}

static size_t place_of_run(const Judging *j, const Run *run) {
    size_t at = 0;
    while (at + 1 < j->run_count && j->runs[at] != run) {
        at++;
    }
    return at;
}

static cJSON *extent_of(const Judging *j, const Run *run) {
    return j->extents[place_of_run(j, run)];
}

/* Which points are in the region, as one hexadecimal digit for each four. A large field is only
 * sampled, in steps of the golden ratio, so that the sample does not line up with its rows. */
static void add_sample(Text *digits, const Support *on) {
    enum { MOST_SAMPLED = 1024 };
    const size_t count = on->count < MOST_SAMPLED ? on->count : MOST_SAMPLED;
    for (size_t first = 0; first < count; first += 4) {
        unsigned bits = 0;
        for (size_t k = first; k < first + 4 && k < count; k++) {
            const size_t i =
                count == on->count
                    ? k
                    : (size_t)(fmod(0.6180339887498949 * (double)k, 1.0) * (double)on->count);
            bits |= (on->measure[i] > 0.0 ? 1U : 0U) << (k - first);
        }
        text_printf(digits, "%x", bits);
    }
}

/* A field is viewed first for the result, and may be again for a reference. Only the first counts.
 */
void extent_add_points(Judging *j, const Run *run, const Component *part, size_t all,
                       bool in_region) {
    const Support *on = part->on;
    cJSON *extent = extent_of(j, run);
    cJSON *points = json_get(extent, "points") != NULL ? json_get(extent, "points")
                                                       : json_put_object(extent, "points");
    NameIndex *viewed = &j->viewed[place_of_run(j, run)];
    if (name_index_find(viewed, part->name) != NOT_INDEXED) {
        return;
    }
    cJSON *entry = cJSON_AddObjectToObject(points, part->name);
    name_index_add(viewed, entry->string, 0);
    json_put_number(entry, "kept", (double)points_kept(on));
    json_put_number(entry, "of", (double)all);
    if (in_region) {
        AUTO(text_free) Text digits = {0};
        add_sample(&digits, on);
        json_put_text(entry, "sample", text_string(&digits));
    }
}

void extent_add_value(Judging *j, const Run *run, const char *what, double value) {
    cJSON *extent = extent_of(j, run);
    cJSON *values = json_get(extent, "values");
    json_put_number(values != NULL ? values : json_put_object(extent, "values"), what, value);
}

void extent_add_states(Judging *j, const Run *run, const History *history, size_t rows) {
    json_put_number(extent_of(j, run), "states", (double)rows);
    extent_add_value(j, run, "the history's start", series_at(history->time, 0));
    extent_add_value(j, run, "the history's end", series_at(history->time, history->rows - 1));
}

void extent_add_reference(Judging *j, const Run *run, Field reference) {
    uint64_t bits = HASH_START;
    for (size_t p = 0; p < reference.count; p++) {
        const Component *part = &reference.parts[p];
        bits = hash_more(bits, (const char *)part->values, part->on->count * sizeof(double));
    }
    json_put_text(extent_of(j, run), "reference", hash_of(bits).text);
}

static void drop(cJSON *list, cJSON *item) {
    cJSON_Delete(cJSON_DetachItemViaPointer(list, item));
}

void extent_abridge(Judging *j) {
    cJSON *judged = json_get(j->result, "judged");
    cJSON *all = json_get(j->result, "measurements");
    while (json_first(judged)->next != NULL) {
        drop(judged, json_first(judged)->next);
    }
    j->closest = j->closest != NULL ? j->closest : cJSON_CreateObject();
    for (cJSON *m = j->last_failure != NULL ? j->last_failure->next : all->child, *next = NULL;
         m != NULL; m = next) {
        next = m->next;
        if (!same_text(json_text(m, "status"), "passed")) {
            j->last_failure = m;
            continue;
        }
        keep_if_closest(j->closest, m);
        drop(all, m);
    }
}

void extent_end(Judging *j) {
    JSON_EACH(m, j->closest) {
        json_put_copy(json_get(j->result, "measurements"), NULL, m);
    }
    cJSON_Delete(j->closest);
}
