#include "reports/trend/trend.h"

#include "reports/trend/movement.h"

#include <math.h>
#include <stdlib.h>

/* One bug may move thousands of values. All are listed, and the first of each list are drawn. */
enum {
    MOST_DRIFT_PLOTS = 60,
    MOST_STEP_PLOTS = 120,
    PLOTS_OF_A_COMMIT = 6,
    MOST_STEADY_PLOTS = 100
};

/* A drift is listed only if one of this many last commits still measured the value. */
enum { STILL_MEASURED = 3 };

static cJSON *add_value(cJSON *list, const Record *record, const Track *track) {
    cJSON *item = json_put_object(list, NULL);
    AUTO_FREE char *name = track_words(record, track);
    json_put_text(item, "id", track->name);
    json_put_text(item, "name", name);
    return item;
}

static cJSON *add_move(cJSON *list, const Record *record, const Track *track, const Move *move,
                       char *words) {
    cJSON *item = add_value(list, record, track);
    json_put_text(item, "commit", record->commits.items[move->to.first]);
    json_put_text(item, "since", record->commits.items[move->from.first]);
    json_put_number(item, "index", (double)move->to.first);
    json_put_number(item, "before", move->from.value);
    json_put_number(item, "after", move->to.value);
    json_put_number(item, "min", move->to.min);
    json_put_number(item, "max", move->to.max);
    json_put_number(item, "weight", move->weight);
    json_put_text(item, "text", words);
    free(words);
    return item;
}

static void add_plot(cJSON *item, const Record *record) {
    const Track *track = track_named(&record->values, json_text(item, "id"));
    AUTO(movement_free) Movement movement = movement_of(track);
    json_put(item, "figure",
             track_plot(record, track, &movement, json_text(item, "name"), "value"));
}

static void plot_the_first(const cJSON *list, size_t room, const Record *record) {
    for (cJSON *item = json_first(list); item != NULL && room > 0; item = item->next, room--) {
        add_plot(item, record);
    }
}

/* The steps of one commit are together, and each commit gets only a few plots. */
static void plot_steps(const cJSON *steps, const Record *record) {
    size_t room = MOST_STEP_PLOTS;
    size_t of_commit = 0;
    const cJSON *before = NULL;
    JSON_EACH(item, steps) {
        of_commit = json_number(before, "index") == json_number(item, "index") ? of_commit + 1 : 0;
        if (room > 0 && of_commit < PLOTS_OF_A_COMMIT) {
            add_plot(item, record);
            room--;
        }
        before = item;
    }
}

static int latest_first(const void *a, const void *b) {
    const int order = ascending_by(b, a, "index");
    return order != 0 ? order : heaviest_first(a, b);
}

static int soonest_first(const void *a, const void *b) {
    return ascending_by(a, b, "commits_left");
}

static int slowest_first(const void *a, const void *b) {
    return ascending_by(b, a, "seconds");
}

static void add_values(cJSON *trend, const Record *record, const Words *wanted) {
    cJSON *steps = json_put_array(trend, "steps");
    cJSON *drifts = json_put_array(trend, "drifts");
    cJSON *chosen = json_put_array(trend, "chosen");
    size_t stepped = 0;
    size_t steady = 0;
    size_t once = 0;
    for (size_t t = 0; t < record->values.count; t++) {
        const Track *track = record->values.items[t];
        if (!contains_all(track->name, wanted)) {
            continue;
        }
        AUTO(movement_free) Movement m = movement_of(track);
        for (size_t i = 0; i < m.step_count; i++) {
            add_move(steps, record, track, &m.steps[i],
                     step_words(&m.steps[i], track->expected_to_fail));
        }
        m.drifts = m.drifts && m.drift.to.first + STILL_MEASURED >= record->commits.count;
        if (m.drifts) {
            json_put_number(add_move(drifts, record, track, &m.drift,
                                     drift_words(&m, record, track->expected_to_fail)),
                            "commits_left", fmax(0.0, fmin(1e300, m.commits_left)));
        }
        const bool is_quiet = m.step_count == 0 && !m.drifts;
        const bool has_past = track->samples[0].first < track->samples[track->count - 1].last;
        if (is_quiet && wanted->count > 0) {
            add_value(chosen, record, track);
        }
        stepped += m.step_count > 0;
        steady += is_quiet && has_past;
        once += !has_past;
    }
    json_put_number(trend, "stepped", (double)stepped);
    json_put_number(trend, "steady", (double)steady);
    json_put_number(trend, "once", (double)once);
    json_sort(steps, latest_first);
    json_sort(drifts, soonest_first);
    plot_steps(steps, record);
    plot_the_first(drifts, MOST_DRIFT_PLOTS, record);
    plot_the_first(chosen, MOST_STEADY_PLOTS, record);
}

static void add_times(cJSON *trend, const Record *record, const Words *wanted) {
    cJSON *cases = json_put_array(trend, "cases");
    for (size_t t = 0; t < record->seconds.count; t++) {
        const Track *track = record->seconds.items[t];
        if (contains_all(track->name, wanted)) {
            cJSON *entry = json_put_object(cases, NULL);
            json_put_text(entry, "name", track->name);
            json_put_number(entry, "first_seconds", track->samples[0].value);
            json_put_number(entry, "seconds", track->samples[track->count - 1].value);
            json_put(entry, "figure",
                     track_plot(record, track, &(Movement){0}, track->name, "seconds"));
        }
    }
    json_sort(cases, slowest_first);
}

cJSON *trend_of(const Record *record, const Words *wanted) {
    cJSON *trend = cJSON_CreateObject();
    json_put_number(trend, "format", TREND_FORMAT);
    json_put_text(trend, "generator", "machgate");
    json_put_words(trend, "warnings", &record->warnings);
    cJSON *commits = json_put_array(trend, "commits");
    for (size_t i = 0; i < record->commits.count; i++) {
        cJSON *commit = json_put_object(commits, NULL);
        json_put_text(commit, "commit", record->commits.items[i]);
        json_put_text(commit, "time", record->times.items[i]);
    }
    add_values(trend, record, wanted);
    add_times(trend, record, wanted);
    return trend;
}

char *trend_line(const cJSON *trend) {
    const size_t commits = json_count(json_get(trend, "commits"));
    const size_t stepped = json_size(trend, "stepped");
    const size_t once = json_size(trend, "once");
    if (commits < 2) {
        return formatted("In %zu commit%s, %zu value%s measured. A trend needs a second commit.",
                         commits, plural(commits), once, once == 1 ? " was" : "s were");
    }
    Text line = {0};
    text_printf(
        &line,
        "In %zu commits, %zu value%s stepped, %zu drifted towards a bound, and %zu held steady.",
        commits, stepped, plural(stepped), json_count(json_get(trend, "drifts")),
        json_size(trend, "steady"));
    if (once > 0) {
        text_printf(&line, " %zu %s measured at only one commit.", once,
                    once == 1 ? "was" : "were");
    }
    return text_take(&line);
}
