/* What the end of a record says of the checks in one run's results. */
#include "reports/trend/movement.h"
#include "reports/trend/trend.h"

#include <stdlib.h>

/* Some forty commits of a large gate, which are read in a tenth of a second. */
static const size_t RECENT_BYTES = (size_t)12 << 20;

typedef struct {
    Record record;
    cJSON *changes;
    size_t stepped;
    size_t drifting;
} Past;

static void note(const Past *past, Located at, const cJSON *m, const Move *move, char *words) {
    AUTO_FREE char *subject = measurement_subject(m);
    cJSON *change = json_put_object(past->changes, NULL);
    json_put_text(change, "case", json_text(at.entry, "name"));
    json_put_text(change, "check", json_text(at.check, "name"));
    json_put_text(change, "id", json_text(m, "id"));
    json_printf(change, "text", "%s %s", subject, words);
    json_put_number(change, "weight", move->weight);
    free(words);
}

/* Notes whether a measurement stepped at this commit or is drifting. Either is news. */
static bool note_news(Past *past, Located at, const cJSON *m, const Track *track) {
    AUTO(movement_free) Movement movement = movement_of(track);
    const Move *step = movement.step_count > 0 ? &movement.steps[movement.step_count - 1] : NULL;
    const bool stepped = step != NULL && step->to.first == track->samples[track->count - 1].last;
    if (stepped) {
        note(past, at, m, step, step_words(step, expects_failure(at.check)));
    }
    if (movement.drifts) {
        note(past, at, m, &movement.drift,
             drift_words(&movement, &past->record, expects_failure(at.check)));
    }
    past->stepped += stepped;
    past->drifting += movement.drifts;
    return stepped || movement.drifts;
}

/* The plot is of the measurement with the least margin, among those with news if any has. */
static void add_past(Past *past, const cJSON *entry, cJSON *check) {
    if (json_flag(entry, "carried_over")) {
        return;
    }
    const cJSON *chosen = NULL;
    bool chosen_has_news = false;
    JSON_EACH(m, json_get(check, "measurements")) {
        const Track *track = track_named(&past->record.values, json_text(m, "id"));
        if (track == NULL || track->samples[0].first == track->samples[track->count - 1].last) {
            continue;
        }
        const bool news = note_news(past, (Located){entry, check}, m, track);
        const bool closer = json_number(m, "margin") < json_number(chosen, "margin");
        if (chosen == NULL || (news == chosen_has_news ? closer : news)) {
            chosen = m;
            chosen_has_news = news;
        }
    }
    if (chosen != NULL) {
        const Track *track = track_named(&past->record.values, json_text(chosen, "id"));
        const char *run = json_text(chosen, "run");
        AUTO(movement_free) Movement movement = movement_of(track);
        AUTO_FREE char *title = formatted("the past of %s%s%s", json_text(chosen, "what"),
                                          run[0] != '\0' ? ", " : "", run);
        json_put(check, "past", track_plot(&past->record, track, &movement, title, "value"));
    }
}

bool results_record(cJSON *results, const char *path, Error *error) {
    Past past = {0};
    const bool good =
        record_append(path, results, error) && record_read(path, RECENT_BYTES, &past.record, error);
    if (good) {
        cJSON *trend = json_put_object(results, "trend");
        const size_t commits = past.record.commits.count;
        past.changes = json_put_array(trend, "changes");
        JSON_EACH(entry, json_get(results, "cases")) {
            JSON_EACH(check, json_get(entry, "checks")) {
                add_past(&past, entry, check);
            }
        }
        json_sort(past.changes, heaviest_first);
        json_printf(trend, "text",
                    "%zu value%s stepped at this commit, and %zu drifted towards a bound in the "
                    "last %zu commits",
                    past.stepped, plural(past.stepped), past.drifting, commits);
        if (commits < 2) {
            json_put_text(trend, "text", "the record has no earlier commit");
        }
    }
    record_free(&past.record);
    return good;
}
