#include "harness/checks/pins.h"

#include "harness/base/sorting.h"
#include "harness/checks/bounds.h"

#include <stdlib.h>
#include <string.h>

/* Rounding a new value may use up this much of the room that its tolerance leaves. */
static const double ROUNDING_SHARE = 1e-3;
enum { LEAST_DIGITS = 6, ALL_DIGITS = 17 };

const char *reason_to_leave(const Check *check) {
    if (check->published != NULL) {
        return "its value is a published one";
    }
    if (bound_plain_value(check) == NULL) {
        return json_get(check->node, "value") != NULL ? "its value is an expression"
                                                      : "it compares with a file of yours";
    }
    if (check->common.expect_failure.given) {
        return "it is expected to fail";
    }
    return check->unselected ? "--check does not name it" : NULL;
}

char *place_words(NumberPlace place) {
    const char *text = place.file->text.data;
    return formatted("%s:%zu", place.file->path, line_number(text, text + place.offset));
}

/* One number in a file, with all that was measured against it. */
typedef struct {
    NumberPlace place;
    Readings readings;
    const Check *missed_by; /* NULL unless it moved and may be touched */
} Pin;

static Pin *pin_of(Pin **pins, size_t *count, const Check *check) {
    const NumberPlace place = number_place(&check->c->document, bound_plain_value(check));
    for (size_t i = 0; i < *count; i++) {
        if (is_same_number((*pins)[i].place, place)) {
            return &(*pins)[i];
        }
    }
    Pin *pin = APPEND(*pins, *count);
    pin->place = place;
    return pin;
}

/* The readings with the least and with the greatest value. */
typedef struct {
    const Reading *least;
    const Reading *greatest;
} Extremes;

static Extremes extremes_of(const Readings *readings) {
    Extremes e = {.least = readings->items, .greatest = readings->items};
    for (const Reading *r = readings->items; r < readings->items + readings->count; r++) {
        e.least = r->measurement.value < e.least->measurement.value ? r : e.least;
        e.greatest = r->measurement.value > e.greatest->measurement.value ? r : e.greatest;
    }
    return e;
}

/* The middle of the numbers that are near enough to every reading, with no idle digits. */
static double new_value(const Readings *readings) {
    double low = -INFINITY;
    double high = INFINITY;
    for (const Reading *r = readings->items; r < readings->items + readings->count; r++) {
        const Bound near = bound_around(r->check, r->measurement.run, r->measurement.value);
        low = fmax(low, near.min);
        high = fmin(high, near.max);
    }
    const Extremes e = extremes_of(readings);
    const double middle = fmin(fmax(0.5 * low + 0.5 * high, e.least->measurement.value),
                               e.greatest->measurement.value);
    for (int digits = LEAST_DIGITS; digits < ALL_DIGITS; digits++) {
        const double rounded = strtod(numeral(middle, digits).text, NULL);
        if (fabs(rounded - middle) <= ROUNDING_SHARE * 0.5 * (high - low)) {
            return rounded;
        }
    }
    return middle;
}

static bool serves_all(const Readings *readings, double value) {
    for (const Reading *r = readings->items; r < readings->items + readings->count; r++) {
        Measurement trial = r->measurement;
        trial.bound = bound_around(r->check, trial.run, value);
        if (!measurement_passes(&trial)) {
            return false;
        }
    }
    return true;
}

static void add_reading_words(Text *text, const Reading *r) {
    text_printf(text, "%s › %s gives %s%s", r->check->c->name, r->check->name,
                exact_numeral(r->measurement.value).text, with_run(r->measurement.run).text);
}

static char *refusal_of(const Pin *pin) {
    const Extremes e = extremes_of(&pin->readings);
    AUTO_FREE char *where = place_words(pin->place);
    Text text = {0};
    text_printf(&text, "%s: ", where);
    add_reading_words(&text, e.least);
    if (e.least == e.greatest) {
        text_add(&text, ", but with too few digits to be held to its tolerance; have the solver "
                        "write more");
    } else {
        text_add(&text, ", and ");
        add_reading_words(&text, e.greatest);
        text_add(&text, ". No one value serves both within its tolerance; if they may differ, give "
                        "each a check of its own, with \"where\" or in its own case");
    }
    return text_take(&text);
}

static void add_edit(Pins *pins, const Pin *pin) {
    const double value = new_value(&pin->readings);
    if (!serves_all(&pin->readings, value)) {
        words_adopt(&pins->refusals, refusal_of(pin));
        return;
    }
    *APPEND(pins->edits, pins->count) = (NumberEdit){
        .place = pin->place, .text = exact_numeral(value), .name = pin->missed_by->name};
}

/* Cases finish in any order. */
static int by_file_and_place(const void *a, const void *b) {
    const NumberPlace first = ((const Pin *)a)->place;
    const NumberPlace second = ((const Pin *)b)->place;
    const int by_file = strcmp(first.file->path, second.file->path);
    return by_file != 0 ? by_file : ORDER_OF(first.offset, second.offset);
}

void pins_choose(Pins *pins, const Readings *readings) {
    AUTO_FREE Pin *all = NULL;
    size_t count = 0;
    for (size_t i = 0; i < readings->count; i++) {
        const Reading *r = &readings->items[i];
        if (bound_plain_value(r->check) == NULL) {
            continue;
        }
        Pin *pin = pin_of(&all, &count, r->check);
        *APPEND(pin->readings.items, pin->readings.count) = *r;
        if (pin->missed_by == NULL && reason_to_leave(r->check) == NULL &&
            !measurement_passes(&r->measurement)) {
            pin->missed_by = r->check;
        }
    }
    if (count > 1) {
        qsort(all, count, sizeof *all, by_file_and_place);
    }
    for (size_t i = 0; i < count; i++) {
        if (all[i].missed_by != NULL) {
            add_edit(pins, &all[i]);
        }
        free(all[i].readings.items);
    }
}

void pins_free(Pins *pins) {
    free(pins->edits);
    words_free(&pins->refusals);
}
