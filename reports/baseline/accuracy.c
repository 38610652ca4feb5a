/* The errors and the orders, before and after: whether the solver became more accurate. They are
 * known by the subjects in their ids, such as "l2-error-u" and "order-l2-error-u-n=32-64". */
#include "reports/baseline/comparison.h"

#include <math.h>
#include <string.h>

/* Smaller moves would bury the others. They are still among the values that moved. */
static const double LEAST_ERROR_MOVE = 1e-3;
static const double LEAST_ORDER_MOVE = 0.01;

/* An order that falls by this much is bad news, even if the finest error fell too. */
static const double LARGE_ORDER_MOVE = 0.1;

static double before_in(const cJSON *pair) {
    return json_number(pair, "before");
}

static double after_in(const cJSON *pair) {
    return json_number(pair, "after");
}

static Direction direction_of(const cJSON *pair, double gain, double least) {
    if (pair != NULL && isnan(after_in(pair))) {
        return NOT_MEASURED;
    }
    return gain >= least ? IMPROVED : gain <= -least ? WORSENED : STAYED;
}

Direction error_direction(const cJSON *pair) {
    return direction_of(pair, 1.0 - after_in(pair) / before_in(pair), LEAST_ERROR_MOVE);
}

Direction order_direction(const cJSON *pair) {
    return direction_of(pair, after_in(pair) - before_in(pair), LEAST_ORDER_MOVE);
}

Phrase error_change(const cJSON *pair) {
    const double ratio = after_in(pair) / before_in(pair);
    return isnan(ratio)                 ? phrase("%s", "")
           : isinf(ratio)               ? phrase("from 0")
           : ratio > 0.1 && ratio < 3.0 ? phrase("%+.1f%%", 100.0 * (ratio - 1.0))
                                        : phrase("%s times as much", numeral(ratio, 2).text);
}

/* NULL for a number that the baseline does not have. */
static cJSON *pair_of(double before, double after) {
    cJSON *pair = isfinite(before) ? cJSON_CreateObject() : NULL;
    if (pair != NULL) {
        json_put_number(pair, "before", before);
        json_put_number(pair, "after", after);
    }
    return pair;
}

/* An error with its order. Either may be NULL. */
typedef struct {
    const char *what;
    const char *run;
    const cJSON *error;
    const cJSON *order;
} Figures;

static char *words_of(const Figures *f) {
    Text text = {0};
    text_printf(&text, "%s%s%s", f->run, f->run[0] != '\0' ? ": " : "", f->what);
    const cJSON *first = f->error != NULL ? f->error : f->order;
    if (isnan(after_in(first))) {
        text_printf(&text, " was %.4g, and could not be measured now", before_in(first));
        return text_take(&text);
    }
    text_printf(&text, " went from %.4g to %.4g", before_in(first), after_in(first));
    if (f->error != NULL) {
        text_printf(&text, " (%s)", error_change(f->error).text);
    }
    if (f->error != NULL && f->order != NULL) {
        text_printf(&text, ", and its order from %.3f to ", before_in(f->order));
        text_add(&text,
                 isnan(after_in(f->order)) ? "none" : phrase("%.3f", after_in(f->order)).text);
    }
    return text_take(&text);
}

static void note_figures(const Comparison *c, const Figures *f, bool same_question) {
    const Direction error = error_direction(f->error);
    const Direction order = order_direction(f->order);
    const double order_gain = after_in(f->order) - before_in(f->order);
    const bool lost = error == NOT_MEASURED || order == NOT_MEASURED;
    if (error == STAYED && order == STAYED) {
        return;
    }
    const bool worse = lost || error == WORSENED || order_gain <= -LARGE_ORDER_MOVE ||
                       (error == STAYED && order == WORSENED);
    AUTO_FREE char *words = words_of(f);
    cJSON *change = note_change(c, worse ? LESS_ACCURATE : MORE_ACCURATE, "%s%s%s", words,
                                same_question ? "" : "; its case changed too", expectation(c));
    json_put_text(change, "what", f->what);
    json_put_text(change, "run", f->run);
    json_put_flag(change, "case_changed", !same_question);
    json_put_flag(change, "expected_to_fail", c->expected_to_fail);
    if (f->error != NULL) {
        json_put_copy(change, "error", f->error);
    }
    if (f->order != NULL) {
        json_put_copy(change, "order", f->order);
    }
    const double size = fmax(fabs(log(after_in(f->error) / before_in(f->error))), fabs(order_gain));
    json_put_number(change, "weight", lost ? HEAVIEST : fmin(HEAVIEST, size));
}

/* Whether two objects differ in no key but those of the bound and the check's description. */
static bool same_but_for_bound(const cJSON *old, const cJSON *new) {
    static const char *const FREE[] = {"min",   "max",         "value",          "rtol",  "atol",
                                       "order", "order[0]",    "order[1]",       "pairs", "where",
                                       "name",  "description", "expect_failure", NULL};
    const cJSON *const sides[] = {old, new};
    bool same = true;
    for (size_t side = BEFORE; side <= AFTER; side++) {
        JSON_EACH(key, sides[side]) {
            same = same && (position_in(FREE, member_name(key)) >= 0 ||
                            json_equal(key, json_get(sides[1 - side], member_name(key))));
        }
    }
    return same;
}

/* An error that is taken in another norm, region or problem may have moved for that reason. */
static bool asks_the_same(const Comparison *c, const cJSON *old, const cJSON *new) {
    const Matcher matcher = matcher_for(c, json_get(new, "judged"), false);
    bool same = !c->problem_changed && edited_files(c, old, new) == NULL &&
                same_but_for_bound(json_get(old, "keys"), json_get(new, "keys"));
    JSON_EACH(run, json_get(old, "judged")) {
        const cJSON *twin = matcher_find(&matcher, run);
        const cJSON *points = json_get(twin, "points");
        same = same && (twin == NULL ||
                        (same_but_for_bound(json_get(run, "numbers"), json_get(twin, "numbers")) &&
                         (points == NULL || json_equal(json_get(run, "points"), points))));
    }
    return same;
}

/* Whether an order is that of this error in a sweep that ends with this run. */
static bool is_order_of(const cJSON *order, const cJSON *error, const cJSON *run) {
    AUTO_FREE char *start = formatted("the order of %s from ", member_name(error));
    AUTO(words_free) Words own = words_between(json_text(order, "run"), ",");
    AUTO(words_free) Words settings = words_between(json_text(run, "run"), ",");
    bool same = starts_with(json_text(order, "what"), start);
    for (size_t i = 0; same && i < own.count; i++) {
        same = words_have(&settings, own.items[i]);
    }
    return same;
}

/* The order of a sweep's finest pair shares a line with the finest error. */
static cJSON *finest_error(const Matcher *new_runs, const cJSON *old, const cJSON *order,
                           Figures *f) {
    JSON_EACH(run, json_get(old, "judged")) {
        JSON_EACH(error, json_get(run, "values")) {
            if (is_order_of(order, error, run) && !is_order_of(order->next, error, run)) {
                const cJSON *values = json_get(matcher_find(new_runs, run), "values");
                f->what = member_name(error);
                f->run = json_text(run, "run");
                return pair_of(json_value(error), json_number(values, f->what));
            }
        }
    }
    return NULL;
}

static bool is_round_off(const double *values, double room) {
    return fmax(values[BEFORE], values[AFTER]) <= ROUND_OFF &&
           fabs(values[AFTER] - values[BEFORE]) < OF_ROOM * room;
}

void compare_accuracy(const Comparison *c, const cJSON *old, const cJSON *new) {
    const Matcher measurements = matcher_for(c, json_get(new, "measurements"), false);
    const Matcher runs = matcher_for(c, json_get(new, "judged"), false);
    const bool same_question = asks_the_same(c, old, new);
    JSON_EACH(m, json_get(old, "measurements")) {
        const char *subject = subject_in_id(c, m);
        const bool is_order = starts_with(subject, "order-");
        if (!is_order && strstr(subject, "-error-") == NULL) {
            continue;
        }
        /* A number that a passing check lacks was left out on purpose, and is listed as that. */
        const cJSON *twin = matcher_find(&measurements, m);
        const double values[] = {json_number(m, "value"), json_number(twin, "value")};
        if (twin == NULL && !is_failure(new)) {
            continue;
        }
        json_put_number(c->baseline, "errors_and_orders",
                        json_number(c->baseline, "errors_and_orders") + 1.0);
        if (!is_order && is_round_off(values, room_of(m))) {
            continue;
        }
        Figures f = {.what = json_text(m, "what"), .run = json_text(m, "run")};
        AUTO_JSON cJSON *own = pair_of(values[BEFORE], values[AFTER]);
        AUTO_JSON cJSON *finest = is_order ? finest_error(&runs, old, m, &f) : NULL;
        f.error = is_order ? finest : own;
        f.order = is_order ? own : NULL;
        note_figures(c, &f, same_question);
    }
}
