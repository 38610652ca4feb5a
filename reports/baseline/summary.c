/* The lines that sum up the changes from a baseline. */
#include "reports/baseline/comparison.h"

#include <math.h>

bool may_weaken(ChangeKind kind, const cJSON *change) {
    return CHANGE_LISTS[kind].weakens_the_gate || json_flag(change, "may_be_weaker");
}

void add_change_count(Text *text, ChangeKind kind, size_t count) {
    text_printf(text, "%zu %s%s %s", count, CHANGE_LISTS[kind].noun, plural(count),
                CHANGE_LISTS[kind].verb);
}

static void add_sections(Text *line, const cJSON *changes) {
    AUTO(words_free) Words sections = {0};
    JSON_EACH(change, changes) {
        JSON_EACH(section, json_get(change, "sections")) {
            words_add_once(&sections, json_string(section));
        }
    }
    AUTO_FREE char *all = words_joined(&sections, ", ");
    text_printf(line, " (%s)", all);
}

/* "No bound loosened" is said only if the gate cannot have become weaker in any other way either.
 * A new golden is a new reference, so of that only the tolerances can be vouched for. */
static void add_assurance(Text *line, const cJSON *results) {
    for (ChangeKind kind = VERDICTS; kind <= MOVED; kind++) {
        JSON_EACH(change, changes_of(results, kind)) {
            if (may_weaken(kind, change)) {
                return;
            }
        }
    }
    text_printf(line, ", no %s loosened%s",
                json_first(changes_of(results, REBLESSED)) != NULL ? "tolerance" : "bound",
                json_first(changes_of(results, UNSELECTED)) != NULL ? " in the checks that ran"
                                                                    : "");
}

char *changes_line(const cJSON *results) {
    Text line = {0};
    for (ChangeKind kind = VERDICTS; kind <= MOVED; kind++) {
        const size_t count = json_count(changes_of(results, kind));
        if (count > 0 && CHANGE_LISTS[kind].noun != NULL) {
            text_add(&line, line.length > 0 ? ", " : "");
            add_change_count(&line, kind, count);
        }
        if (count > 0 && kind == PROBLEMS) {
            add_sections(&line, changes_of(results, kind));
        }
    }
    text_add(&line, line.length > 0 ? "" : "nothing moved");
    if (!add_unknowns(&line, json_get(results, "baseline"))) {
        add_assurance(&line, results);
    }
    return text_take(&line);
}

/* How many errors or orders went each way, and the largest move. That of errors is a logarithm. */
typedef struct {
    size_t count[NOT_MEASURED + 1];
    double largest[NOT_MEASURED + 1];
} Moves;

static void count_move(Moves *moves, Direction direction, double size) {
    moves->count[direction]++;
    moves->largest[direction] = fmax(moves->largest[direction], fabs(size));
}

/* "3 errors fell (by up to 12%)". `size` is that of the largest move. */
static void add_moves(Text *line, size_t count, const char *noun, const char *verb, Phrase size) {
    if (count == 0) {
        text_printf(line, "no %s %s", noun, verb);
    } else {
        text_printf(line, "%zu %s%s %s (by %s%s)", count, noun, plural(count), verb,
                    count > 1 ? "up to " : "", size.text);
    }
}

static void add_errors(Text *line, const Moves *errors, Direction direction) {
    const double factor = exp(errors->largest[direction]);
    const double share = direction == IMPROVED ? 1.0 - 1.0 / factor : factor - 1.0;
    add_moves(line, errors->count[direction], "error", direction == IMPROVED ? "fell" : "rose",
              factor < 3.0    ? phrase("%.1f%%", 100.0 * share)
              : isinf(factor) ? phrase("their whole size")
                              : phrase("a factor of %.3g", factor));
}

static void add_orders(Text *line, const Moves *orders, Direction direction) {
    add_moves(line, orders->count[direction], "order", direction == IMPROVED ? "rose" : "fell",
              phrase("%.2f", orders->largest[direction]));
}

char *accuracy_line(const cJSON *results) {
    if (json_size(json_get(results, "baseline"), "errors_and_orders") == 0) {
        return copy_of("");
    }
    Moves errors = {0};
    Moves orders = {0};
    size_t lost = 0;
    size_t in_changed_cases = 0;
    for (ChangeKind kind = LESS_ACCURATE; kind <= MORE_ACCURATE; kind++) {
        JSON_EACH(change, changes_of(results, kind)) {
            const cJSON *error = json_get(change, "error");
            const cJSON *order = json_get(change, "order");
            count_move(&errors, error_direction(error),
                       log(json_number(error, "after") / json_number(error, "before")));
            count_move(&orders, order_direction(order),
                       json_number(order, "after") - json_number(order, "before"));
            lost +=
                error_direction(error) == NOT_MEASURED || order_direction(order) == NOT_MEASURED;
            in_changed_cases += json_flag(change, "case_changed");
        }
    }
    const bool gains =
        errors.count[IMPROVED] > 0 || json_first(changes_of(results, MORE_ACCURATE)) != NULL;
    const bool losses = json_first(changes_of(results, LESS_ACCURATE)) != NULL;
    if (!gains && !losses) {
        return copy_of("the same, since no error moved by 0.1% or more, and no order by 0.01");
    }
    Text line = {0};
    text_add(&line, !losses ? "better, since " : gains ? "mixed, since " : "worse, since ");
    add_errors(&line, &errors, IMPROVED);
    text_add(&line, " and ");
    add_errors(&line, &errors, WORSENED);
    text_add(&line, "; ");
    if (orders.count[IMPROVED] + orders.count[WORSENED] == 0) {
        text_add(&line, "no order moved by 0.01 or more");
    } else {
        add_orders(&line, &orders, IMPROVED);
        text_add(&line, " and ");
        add_orders(&line, &orders, WORSENED);
    }
    if (lost > 0) {
        text_printf(&line, "; %zu could no longer be measured", lost);
    }
    if (in_changed_cases > 0) {
        text_printf(&line, "; for %zu of these the case changed too", in_changed_cases);
    }
    return text_take(&line);
}

char *edits_line(const cJSON *results) {
    const char *audit = json_text(json_get(results, "baseline"), "audit");
    const size_t cases = json_count(changes_of(results, EDITED));
    Text line = {0};
    if (same_text(audit, "changed")) {
        text_add(&line, "the audit of the scheme");
    }
    if (cases > 0) {
        text_join(&line, ", and ", phrase("%zu case%s", cases, plural(cases)).text);
    }
    if (same_text(audit, "unknown")) {
        text_join(&line, ", and ",
                  "perhaps the audit of the scheme, which the baseline does not record");
    }
    return text_take(&line);
}
