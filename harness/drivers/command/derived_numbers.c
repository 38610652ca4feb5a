/* Scalars, and columns of the history, that a case works out from others. */
#include "harness/drivers/command/command.h"

#include <math.h>

/* The place of a name among `count` derived numbers, or `count`. */
static size_t index_of_name(const DerivedNumber *numbers, size_t count, const char *name) {
    size_t place = 0;
    while (place < count && !same_text(numbers[place].name, name)) {
        place++;
    }
    return place;
}

/* Of `count` numbers, the first that `number` uses, or `count`. */
static size_t first_used(const DerivedNumber *number, const DerivedNumber *numbers, size_t count) {
    size_t first = count;
    for (size_t i = 0; i < number->inputs.count; i++) {
        const size_t place = index_of_name(numbers, count, number->inputs.items[i]);
        first = place < first ? place : first;
    }
    return first;
}

/* Each of these uses another of them, so following the uses must end in a cycle. */
static void report_cycle(Case *c, const DerivedNumber *numbers, size_t count) {
    size_t start = 0;
    for (size_t step = 0; step < count; step++) {
        start = first_used(&numbers[start], numbers, count);
    }
    AUTO(text_free) Text chain = {0};
    size_t at = start;
    do {
        text_printf(&chain, "%s -> ", numbers[at].name);
        at = first_used(&numbers[at], numbers, count);
    } while (at != start);
    case_problem(c, numbers[start].formula, "they are derived from each other in a cycle: %s%s",
                 chain.data, numbers[start].name);
}

/* Puts each number after those that it uses. */
static void put_in_order(Case *c, DerivedNumbers list) {
    for (size_t done = 0; done < list.count; done++) {
        DerivedNumber *rest = list.items + done;
        const size_t left = list.count - done;
        size_t ready = 0;
        while (ready < left && first_used(&rest[ready], rest, left) < left) {
            ready++;
        }
        if (ready == left) {
            report_cycle(c, rest, left);
            return;
        }
        const DerivedNumber next = rest[ready];
        rest[ready] = rest[0];
        rest[0] = next;
    }
}

/* `allowed` has the variables that the formulas may use. */
static void read_formulas(Case *c, DerivedNumbers list, unsigned allowed) {
    for (size_t i = 0; i < list.count; i++) {
        DerivedNumber *number = &list.items[i];
        const unsigned uses = formula_read(c, number->formula, &number->inputs);
        if (uses & (USES_SPACE | USES_TIME) & ~allowed) {
            case_problem(c, number->formula, "it depends on %s, which has no value here",
                         uses & USES_SPACE ? "x, y or z" : "t");
        }
        if (case_parameter(c, number->name) != NULL || json_get(c->defines, number->name) != NULL ||
            same_text(number->name, "pi")) {
            case_problem(c, number->formula, "%s is a parameter or a define too; rename one",
                         number->name);
        }
    }
    put_in_order(c, list);
}

void derived_numbers_check(Case *c) {
    const DerivedNumbers scalars = c->solver->derived_scalars;
    read_formulas(c, scalars, 0);
    read_formulas(c, c->solver->history.derived, USES_TIME);
    AUTO(words_free) Words known = {0};
    JSON_EACH(scalar, scalars.count > 0 ? c->scalars : NULL) {
        words_add(&known, scalar->string);
    }
    for (size_t k = 0; k < scalars.count; k++) {
        const DerivedNumber *number = &scalars.items[k];
        for (size_t i = 0; i < number->inputs.count; i++) {
            if (!words_have(&known, number->inputs.items[i])) {
                report_choice(&c->document, number->formula, "scalar or parameter",
                              number->inputs.items[i], &known);
            }
        }
    }
}

bool derive_scalars(Execution *e, Snapshot *scalars, Error *error) {
    const DerivedNumbers list = e->solver->derived_scalars;
    const Support *point = field_of_number(&e->arena, "", 0.0).parts[0].on;
    for (size_t i = 0; i < list.count; i++) {
        const DerivedNumber *number = &list.items[i];
        Component made = {.name = number->name, .on = point};
        if (!derive_number(&e->arena, e->solve->run, number->formula, scalars, &made, error)) {
            return fail(error, "solver.scalars.%s: %s", number->name, error->text);
        }
        if (!isfinite(made.values[0])) {
            return fail(error, "solver.scalars.%s: %s is %s, which is no finite number",
                        number->name, json_string(number->formula),
                        numeral(made.values[0], 6).text);
        }
        snapshot_add(&e->arena, scalars, made);
    }
    return true;
}

static bool require_inputs(const DerivedNumber *number, const Snapshot *columns, Error *error) {
    AUTO(words_free) Words names = {0};
    for (size_t p = 0; p < columns->count; p++) {
        words_add(&names, columns->parts[p].name);
    }
    for (size_t i = 0; i < number->inputs.count; i++) {
        if (!words_have(&names, number->inputs.items[i])) {
            AUTO_FREE char *hint = suggestion(number->inputs.items[i], &names);
            return fail(error,
                        "%s is no column and no parameter, so map it in solver.history.columns; %s",
                        number->inputs.items[i], hint);
        }
    }
    return !words_have(&names, number->name) ||
           fail(error, "the history has a column of this name already");
}

/* The history's columns, followed by the derived ones. `as_amounts` is as in a Series. */
static bool all_columns(Execution *e, History *history, bool as_amounts, Snapshot *columns,
                        Error *error) {
    const DerivedNumbers list = e->solver->history.derived;
    *columns = (Snapshot){0};
    for (size_t c = 0; c < history->columns; c++) {
        const Series series = {.history = history, .column = c, .is_amount = as_amounts};
        snapshot_add(&e->arena, columns,
                     series_component(&e->arena, series, history->names[c], 0, history->rows));
    }
    const Support *rows = series_component(&e->arena, history->time, "t", 0, history->rows).on;
    for (size_t i = 0; i < list.count; i++) {
        const DerivedNumber *number = &list.items[i];
        Component made = {.name = number->name, .on = rows};
        if (!require_inputs(number, columns, error) ||
            !derive_number(&e->arena, e->solve->run, number->formula, columns, &made, error)) {
            return fail(error, "solver.history.derive.%s: %s", number->name, error->text);
        }
        const size_t row = first_not_finite(rows, made.values);
        if (row < rows->count) {
            return fail(error, "solver.history.derive.%s: it is %s at %s, t = %.9g", number->name,
                        numeral(made.values[row], 6).text, history_row_name(history, row).text,
                        series_at(history->time, row));
        }
        snapshot_add(&e->arena, columns, made);
    }
    return true;
}

bool derive_columns(Execution *e, History *history, Error *error) {
    if (e->solver->history.derived.count == 0) {
        return true;
    }
    Snapshot columns;
    Snapshot amounts;
    if (!all_columns(e, history, false, &columns, error) ||
        !all_columns(e, history, true, &amounts, error)) {
        return false;
    }
    const size_t count = columns.count;
    const char **names = TAKE(&e->arena, const char *, count);
    Precision *precisions = TAKE(&e->arena, Precision, 2 * count);
    history->block = TAKE(&e->arena, double, count * history->rows);
    for (size_t c = 0; c < amounts.count; c++) {
        precisions[count + c] = amounts.parts[c].kept;
    }
    for (size_t c = 0; c < count; c++) {
        names[c] = columns.parts[c].name;
        precisions[c] = columns.parts[c].kept;
        for (size_t row = 0; row < history->rows; row++) {
            history->block[row * count + c] = columns.parts[c].values[row];
        }
    }
    history->columns = count;
    history->names = names;
    history->precisions = precisions;
    history->as_amounts = precisions + count;
    return true;
}
