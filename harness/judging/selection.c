/* The runs that a check judges: those that its "where" selects, alone or as sweeps. */
#include "harness/base/name_index.h"
#include "harness/case/distribution.h"
#include "harness/case/rows.h"
#include "harness/judging/kind.h"

#include <math.h>

static bool same_value(const Run *run, const Parameter *parameter, ListItem wanted,
                       const cJSON *value) {
    if (parameter->is_text) {
        return json_equal(wanted.node, value);
    }
    const double slack = cJSON_IsString(wanted.node) ? 1e-14 : 0.0; /* an expression's rounding */
    return fabs(tree_value(run->bindings, wanted.tree) - json_value(value)) <=
           slack * fabs(json_value(value));
}

static List wanted_of(const Check *check, const Parameter *parameter) {
    return check->where[parameter - check->c->parameters];
}

static bool admits(const Check *check, const Run *run, const Parameter *parameter,
                   const cJSON *value) {
    const List wanted = wanted_of(check, parameter);
    bool found = wanted.node == NULL;
    for (size_t i = 0; !found && i < wanted.count; i++) {
        found = same_value(run, parameter, wanted.items[i], value);
    }
    return found && !(check->above_zero && parameter == check->over && !(json_value(value) > 0.0));
}

typedef enum { IN_FORCE, DECLARED } Values;

static const cJSON *values_of(const Parameter *parameter, Values which) {
    return which == DECLARED ? parameter->declared : parameter->list;
}

/* For each of a parameter's values, whether "where" refuses it or another key of its row. The
 * caller frees the list. */
static bool *refused_values(const Check *check, const Parameter *parameter, Values which) {
    bool *refused = NEW(bool, json_count(values_of(parameter, which)) + 1);
    for (size_t k = 0; k < count_moving_with(parameter); k++) {
        const Parameter *key = first_moving_with(parameter) + k;
        size_t place = 0;
        EACH_OF(value, values_of(key, which)) {
            refused[place++] |= !admits(check, &check->c->runs[0], key, value);
        }
    }
    return refused;
}

static size_t count_admitted(const Check *check, const Parameter *parameter, Values which) {
    AUTO_FREE bool *refused = refused_values(check, parameter, which);
    size_t count = 0;
    size_t place = 0;
    EACH_OF(value, values_of(parameter, which)) {
        count += !refused[place++];
    }
    return count;
}

/* For messages about a parameter's values: itself, or the rows of which it is a key. */
static const Parameter *sweep_of(const Parameter *parameter) {
    return parameter->rows != NULL ? &parameter->rows->whole : parameter;
}

bool check_selects(const Check *check, const Run *run) {
    const Case *c = check->c;
    bool selected = check->kind != NULL && !check->skipped;
    for (size_t i = 0; selected && i < c->parameter_count; i++) {
        selected =
            admits(check, run, &c->parameters[i], parameter_value(&c->parameters[i], run->index));
    }
    return selected;
}

static const Parameter *named_parameter(Case *c, const cJSON *node, const char *name) {
    const Parameter *parameter = case_parameter(c, name);
    if (parameter == NULL) {
        AUTO(words_free) Words names = {0};
        for (size_t i = 0; i < c->parameter_count; i++) {
            words_add(&names, c->parameters[i].name);
        }
        report_choice(&c->document, node, "parameter", name, &names);
    }
    return parameter;
}

/* Rows that share a value of the key differ in something else, which the check would put down to
 * that key. */
static void require_a_value_for_each_row(const Check *check, const cJSON *node) {
    const Parameter *key = check->over;
    AUTO_FREE bool *refused = refused_values(check, key, IN_FORCE);
    AUTO(name_index_free) NameIndex seen = {0};
    AUTO(arena_free) Arena texts = {0};
    for (size_t row = 0; row < key->count; row++) {
        const char *text = arena_keep(&texts, value_text(key->values[row]));
        if (!refused[row] && name_index_add(&seen, text, row) != row) {
            case_problem(check->c, node,
                         "two rows have %s = %s; choose among the rows with \"where\", or go over "
                         "all of \"%s\"",
                         key->name, text, key->rows->whole.name);
        }
    }
}

void check_sweep(Check *check, Word over, size_t least_runs) {
    Case *c = check->c;
    check->least_runs = least_runs;
    if (over.given) {
        const Parameter *rows =
            case_parameter(c, over.text) == NULL ? rows_called(c, over.text) : NULL;
        check->over = rows != NULL ? rows : named_parameter(c, over.node, over.text);
        if (rows == NULL && check->over != NULL && check->over->rows != NULL) {
            require_a_value_for_each_row(check, over.node);
        }
        if (check->over != NULL && check->over->distribution != NULL) {
            case_problem(c, over.node,
                         "%s needs a sweep over %s, which is drawn; give it a list of values",
                         check->kind->name, over.text);
        }
        return;
    }
    size_t swept = 0;
    for (size_t i = 0; i < c->parameter_count; i++) {
        const Parameter *p = &c->parameters[i];
        if (p->distribution == NULL && p == first_moving_with(p) &&
            count_admitted(check, p, DECLARED) > 1) {
            check->over = count_moving_with(p) > 1 ? sweep_of(p) : p;
            swept++;
        }
    }
    if (swept != 1) {
        case_problem(c, check->node, "\"over\" is missing, and %s",
                     swept == 0 ? "no parameter is swept; give one a list of values"
                                : "several parameters are swept; name one");
    }
}

void check_sweep_above_zero(Check *check, const char *parameter, size_t least_runs) {
    check->above_zero = true;
    check_sweep(check, (Word){check->node, true, parameter}, least_runs);
}

void where_read(Check *check) {
    Case *c = check->c;
    const cJSON *where = check->common.where.node;
    List *wanted = TAKE(&c->arena, List, c->parameter_count);
    check->where = wanted;
    if (where != NULL && !cJSON_IsObject(where)) {
        case_problem(c, where, "expected an object such as {\"n\": 64}");
        return;
    }
    JSON_EACH(member, where) {
        const Parameter *parameter = named_parameter(c, member, member->string);
        if (cJSON_IsObject(member)) {
            case_problem(c, member, "expected a value, or a list of them in [ ]");
        } else if (json_count(member) > MAX_NAMES) {
            case_problem(c, member, "the list is over the limit of %d values", MAX_NAMES);
        } else if (parameter != NULL) {
            wanted[parameter - c->parameters] =
                list_compile(&c->arena, parameter->is_text ? NULL : c->scope, member, 0);
        }
    }
}

/* Too few runs make the case invalid, unless it was --set that took them away. */
void check_count_runs(Check *check) {
    Case *c = check->c;
    for (size_t i = 0; i < c->parameter_count; i++) {
        const Parameter *parameter = &c->parameters[i];
        const size_t needed = move_together(parameter, check->over) ? check->least_runs : 1;
        if (parameter->drawn || parameter != first_moving_with(parameter)) {
            continue;
        }
        const size_t found = count_admitted(check, parameter, IN_FORCE);
        if (found >= needed) {
            continue;
        }
        check->skipped = true;
        if (parameter->distribution != NULL ||
            count_admitted(check, parameter, DECLARED) >= needed) {
            continue;
        }
        const cJSON *where =
            parameter->rows != NULL ? check->common.where.node : wanted_of(check, parameter).node;
        parameter = sweep_of(parameter);
        AUTO_FREE char *values = json_line(parameter->list);
        if (where != NULL && found == 0) {
            case_problem(c, where, "it matches no run; %s has the values %s", parameter->name,
                         values);
        } else {
            case_problem(c, check->node, "%s needs %zu or more values of %s%s, and has %zu of %s",
                         check->kind->name, needed, parameter->name,
                         check->above_zero ? " above 0" : "", found, values);
        }
    }
}

/* Whether the parameter has that value in a run, or could have with other draws or no --set. */
static bool is_ever_met(Case *c, const Parameter *parameter, ListItem wanted) {
    for (size_t run = 0; run < c->run_count; run++) {
        if (same_value(&c->runs[run], parameter, wanted, parameter_value(parameter, run))) {
            return true;
        }
    }
    const cJSON number = {.type = cJSON_Number,
                          .valuedouble = tree_value(c->runs[0].bindings, wanted.tree)};
    bool met =
        parameter->distribution != NULL &&
        distribution_has(parameter->distribution, parameter->is_text ? wanted.node : &number);
    EACH_OF(value, parameter->declared) {
        met = met || (parameter->replaced &&
                      same_value(&c->runs[c->run_count - 1], parameter, wanted, value));
    }
    return met;
}

/* Whether a row has that value, and is selected by its other keys too. */
static bool is_in_a_row(const Check *check, const Parameter *key, ListItem wanted, Values which) {
    AUTO_FREE bool *refused = refused_values(check, key, which);
    bool found = false;
    size_t row = 0;
    JSON_EACH(value, values_of(key, which)) {
        found = (!refused[row++] && same_value(&check->c->runs[0], key, wanted, value)) || found;
    }
    return found;
}

static void require_each_value(const Check *check, const Parameter *parameter) {
    const List wanted = wanted_of(check, parameter);
    for (size_t i = 0; i < wanted.count; i++) {
        const bool met = parameter->rows == NULL
                             ? is_ever_met(check->c, parameter, wanted.items[i])
                             : is_in_a_row(check, parameter, wanted.items[i], IN_FORCE) ||
                                   is_in_a_row(check, parameter, wanted.items[i], DECLARED);
        if (!met) {
            AUTO_FREE char *value = json_line(wanted.items[i].node);
            AUTO_FREE char *values = json_line(sweep_of(parameter)->list);
            case_problem(check->c, wanted.items[i].node,
                         "%s selects no run, so nothing is judged for it; %s has the values %.200s",
                         value, sweep_of(parameter)->name, values);
        }
    }
}

/* The case's own draws must serve every check. Those of the command line need not. */
static void require_a_draw(Case *c, Check *check) {
    for (size_t r = 0; r < c->run_count; r++) {
        if (check_selects(check, &c->runs[r])) {
            return;
        }
    }
    bool changed = has_other_draws(c);
    for (size_t i = 0; i < c->parameter_count; i++) {
        changed = changed || c->parameters[i].replaced;
    }
    if (!check->skipped && changed) {
        case_warning(c, check->common.where.node,
                     "it matches none of these draws, so nothing is judged for it");
    } else if (!check->skipped) {
        case_problem(
            c, check->common.where.node,
            "it matches none of the %zu draws; choose among the values of a one_of, or draw more",
            c->draws);
    }
    check->skipped = true;
}

void checks_require_runs(Case *c) {
    for (size_t i = 0; case_is_valid(c) && i < c->check_count; i++) {
        Check *check = &c->checks[i];
        if (check->kind->is_golden && !check->skipped && has_other_draws(c)) {
            case_warning(c, check->node,
                         "a golden covers only the case's own draws, so it is skipped for these");
            check->skipped = true;
        }
        if (c->draws > 0) {
            require_a_draw(c, check);
        }
        for (size_t p = 0; p < c->parameter_count; p++) {
            require_each_value(check, &c->parameters[p]);
        }
    }
}
