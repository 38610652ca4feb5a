/* A measurement's movement in words, and as a plot. */
#include "reports/trend/movement.h"

#include "reports/baseline/values.h"

#include <math.h>

enum { MOST_MARKS = 4 };

static void add_bound(Text *text, const Sample *s, int digits) {
    if (isnan(s->min) || isnan(s->max)) {
        text_printf(text, "at %s %s", isnan(s->min) ? "most" : "least",
                    numeral(fmin(s->min, s->max), digits).text);
    } else {
        text_printf(text, "in [%s, %s]", numeral(s->min, digits).text,
                    numeral(s->max, digits).text);
    }
}

/* Returns the digits for its bound. */
static int add_move(Text *text, const Move *move) {
    const int digits = add_change_words(text, move->from.value, move->to.value) + 2;
    return digits > 17 ? 17 : digits;
}

char *step_words(const Move *step, bool expected_to_fail) {
    Text text = {0};
    int digits = 6;
    if (step->from.value == step->to.value) {
        text_printf(&text, "stayed at %s while its bound changed", numeral(step->to.value, 6).text);
    } else {
        text_add(&text, "stepped ");
        digits = add_move(&text, step);
    }
    text_add(&text, is_within_bound(&step->to) ? ", and must be " : ", but must be ");
    add_bound(&text, &step->to, digits);
    text_add(&text, expected_to_fail ? EXPECTED_FAILURE_NOTE : "");
    return text_take(&text);
}

char *drift_words(const Movement *movement, const Record *record, bool expected_to_fail) {
    const Move *drift = &movement->drift;
    const double left = ceil(movement->commits_left);
    Text text = {0};
    text_add(&text, "drifted ");
    const int digits = add_move(&text, drift);
    text_printf(&text, " in the %zu commits since %s. It must be ",
                drift->to.first - drift->from.first,
                short_commit(record->commits.items[drift->from.first]).text);
    add_bound(&text, &drift->to, digits);
    if (!is_within_bound(&drift->to)) {
        text_add(&text, ", and is past that");
    } else if (left > 1e4) {
        text_add(&text, ", which at this rate is over 10,000 commits away");
    } else {
        text_printf(&text, ", and at this rate reaches that in %.0f commit%s", fmax(1.0, left),
                    left > 1.0 ? "s" : "");
    }
    text_add(&text, expected_to_fail ? EXPECTED_FAILURE_NOTE : "");
    return text_take(&text);
}

typedef enum { VALUE, LOWER_BOUND, UPPER_BOUND } Part;

static double part_of(const Sample *s, Part part) {
    const double parts[] = {[VALUE] = s->value, [LOWER_BOUND] = s->min, [UPPER_BOUND] = s->max};
    return parts[part];
}

static void add_point(const cJSON *series, const Record *record, size_t commit, double y) {
    json_put_number(json_get(series, "x"), NULL,
                    (double)commit + 1.0 - (double)record->commits.count);
    json_put_number(json_get(series, "y"), NULL, y);
}

/* A level stretch needs only its ends. `range` grows to hold the numbers. */
static void add_series(cJSON *plot, const Record *record, const Track *track, Part part,
                       double *range) {
    static const char *const NAMES[] = {"value", "lower bound", "upper bound"};
    cJSON *series = NULL;
    for (size_t i = 0; i < track->count; i++) {
        const Sample *s = &track->samples[i];
        const double y = part_of(s, part);
        if (series == NULL && isnan(y)) {
            continue;
        }
        if (series == NULL) {
            series = json_put_object(json_get(plot, "series"), NULL);
            json_put_text(series, "name", NAMES[part]);
            json_put_text(series, "style", part == VALUE ? "line" : "slope");
            json_put_array(series, "x");
            json_put_array(series, "y");
        }
        const bool starts = i == 0 || part_of(s - 1, part) != y;
        const bool ends = i + 1 == track->count || part_of(s + 1, part) != y;
        if (starts) {
            add_point(series, record, s->first, y);
        }
        if (ends && (!starts || s->last > s->first)) {
            add_point(series, record, s->last, y);
        }
        range[0] = fmin(range[0], y);
        range[1] = fmax(range[1], y);
    }
}

cJSON *track_plot(const Record *record, const Track *track, const Movement *movement,
                  const char *title, const char *unit) {
    cJSON *plot = cJSON_CreateObject();
    json_put_text(plot, "type", "plot");
    json_put_text(plot, "title", title);
    json_put_text(json_put_object(plot, "x"), "label", "commits from the latest");
    json_put_text(json_put_object(plot, "y"), "label", unit);
    json_put_array(plot, "series");
    double range[] = {INFINITY, -INFINITY};
    for (Part part = VALUE; part <= UPPER_BOUND; part++) {
        add_series(plot, record, track, part, range);
    }
    json_put_flag(json_get(plot, "y"), "log", range[0] > 0.0 && range[1] > 100.0 * range[0]);
    cJSON *marks = json_put_array(plot, "marks");
    for (size_t i = movement->step_count; i-- > 0 && json_count(marks) < MOST_MARKS;) {
        const Sample *to = &movement->steps[i].to;
        cJSON *mark = json_put_object(marks, NULL);
        json_put_number(mark, "x", (double)to->first + 1.0 - (double)record->commits.count);
        json_put_number(mark, "y", to->value);
        json_put_text(mark, "label", short_commit(record->commits.items[to->first]).text);
    }
    return plot;
}
