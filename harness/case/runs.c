/* The numbers of each run: its times and its size, and whether those are within the limits. */
#include "harness/case/case.h"
#include "harness/case/distribution.h"

#include <math.h>
#include <stdio.h>

/* A "dt" that makes more steps than this is taken for a mistake. */
static const double MOST_STEPS = 1e7;

const Key TIME_KEYS[] = {
    {"end", KEY_NUMBER, "The time at which a run ends.", .required = true, .range = POSITIVE},
    {"outputs", KEY_NUMBERS, "Earlier times to stop at and keep, rising.", .range = POSITIVE},
    {"dt", KEY_NUMBER,
     "A step length in place of the step rule's. With drawn parameters, an expression that comes "
     "to 0 leaves it to the rule.",
     .range = POSITIVE_OR_OFF},
    {0}};

Place with_run(const Run *run) {
    Place words;
    snprintf(words.text, sizeof words.text, "%s%s", run->label[0] != '\0' ? " with " : "",
             run->label);
    return words;
}

/* The parameter that a "{name}" stands for. NULL if there is none, or for a number's constraint. */
static const Parameter *chooser_of(const Case *c, const Constraint *choice) {
    AUTO_FREE char *name = choice->key->by_parameter ? placeholder_name(choice->node) : NULL;
    return name != NULL ? case_parameter(c, name) : NULL;
}

/* A number picks a choice by its place, so that expressions can use the same parameter. */
static const char *chosen_word(const Constraint *choice, const cJSON *value) {
    for (size_t i = 0; choice->key->choices[i] != NULL; i++) {
        if (json_value(value) == (double)i ||
            same_text(json_string(value), choice->key->choices[i])) {
            return choice->key->choices[i];
        }
    }
    return "";
}

const char *run_word(const Run *run, const cJSON *node) {
    const Constraints *all = &run->c->constraints;
    for (size_t i = 0; i < all->count; i++) {
        const Parameter *chooser =
            all->items[i].node == node ? chooser_of(run->c, &all->items[i]) : NULL;
        if (chooser != NULL) {
            return chosen_word(&all->items[i], parameter_value(chooser, run->index));
        }
    }
    return json_string(node);
}

static void check_chosen(Case *c, const Constraint *choice, const cJSON *value) {
    if (chosen_word(choice, value)[0] == '\0') {
        AUTO(words_free) Words choices = key_choices(choice->key);
        AUTO_FREE char *word = value_text(value);
        report_choice(&c->document, choice->node, choice->key->name, word, &choices);
    }
}

void choices_check_drawn(Case *c) {
    for (size_t i = 0; i < c->constraints.count; i++) {
        const Constraint *choice = &c->constraints.items[i];
        const Parameter *p = chooser_of(c, choice);
        AUTO_JSON cJSON *constants =
            distribution_constants(p != NULL && p->drawn ? p->distribution : NULL);
        JSON_EACH(value, constants) {
            check_chosen(c, choice, value);
        }
    }
}

static void resolve_times(Case *c, Run *run) {
    const cJSON *outputs = c->time.outputs;
    const cJSON *dt = c->time.dt;
    double *times = NULL;
    run->end = c->time.node != NULL ? run_value(run, c->time.end) : 0.0;
    run->dt = run_value(run, dt);
    if (run->dt == 0.0 && !declares_draws(c)) {
        case_problem(c, dt, "it is 0%s, and must be above 0", with_run(run).text);
    }
    run->dt = run->dt == 0.0 ? NAN : run->dt;
    *APPEND(times, run->time_count) = 0.0;
    EACH_OF(output, outputs) {
        const double time = run_value(run, output);
        if (run->time_count > MAX_OUTPUTS) {
            case_problem(c, outputs, "the outputs are over the limit of %d", MAX_OUTPUTS);
            break;
        }
        if (time <= times[run->time_count - 1] || time >= run->end) {
            case_problem(c, output, "it is %g; outputs must rise, and come before the end at %g",
                         time, run->end);
        }
        *APPEND(times, run->time_count) = time;
    }
    *APPEND(times, run->time_count) = run->end;
    run->times = arena_keep(&c->arena, times);
    if (run->dt > 0.0 && run->end / run->dt > MOST_STEPS * (1.0 + 1e-9)) {
        case_problem(c, dt, "it makes %.3g steps, over the limit of %.0f", run->end / run->dt,
                     MOST_STEPS);
    }
}

static void resolve_size(Case *c, Run *run) {
    for (size_t a = 0; a < 3; a++) {
        const AxisSection *axis = &c->grid.axes[a];
        const double count = round(run_value(run, axis->cells));
        run->cells[a] = count >= 1.0 && count <= MAX_AXIS_CELLS ? (size_t)count : 1;
        run->walls[a] = same_text(run_word(run, axis->boundary), "wall");
        run->low[a] = run_value(run, cJSON_GetArrayItem(axis->range, 0));
        run->high[a] = run_value(run, cJSON_GetArrayItem(axis->range, 1));
        if (count > MAX_AXIS_CELLS) {
            case_problem(c, axis->cells, "%.4g cells on one axis is over the limit of %.0e", count,
                         (double)MAX_AXIS_CELLS);
        }
    }
    if (run_cells(run) > MAX_CELLS) {
        case_problem(c, c->grid.node, "it has %.4g cells%s, over the limit of %.0e", run_cells(run),
                     with_run(run).text, (double)MAX_CELLS);
    }
}

void run_resolve(Run *run) {
    Case *c = run->c;
    const KeyReader reader = case_key_reader(c, &c->constraints);
    run->label = arena_keep(&c->arena, run_label(run, NULL));
    constraints_check(&reader, run->bindings, run->label);
    for (size_t i = 0; i < c->constraints.count; i++) {
        const Constraint *choice = &c->constraints.items[i];
        const Parameter *chooser = chooser_of(c, choice);
        if (chooser != NULL) {
            check_chosen(c, choice, parameter_value(chooser, run->index));
        } else if (choice->key->by_parameter) {
            case_problem(c, choice->node, "%s names no parameter", json_string(choice->node));
        }
    }
    run->linear_solver = c->settings->linear_solver != NULL
                             ? c->settings->linear_solver
                             : run_word(run, case_get(c, "scheme", "linear_solver"));
    resolve_times(c, run);
    resolve_size(c, run);
    domain_resolve(run);
}

const Run *run_ending_at(Arena *arena, const Run *run, double end) {
    const double times[] = {0.0, end};
    Run *copy = COPY_IN(arena, run, 1);
    copy->end = end;
    copy->times = COPY_IN(arena, times, COUNT(times));
    copy->time_count = COUNT(times);
    return copy;
}

void run_check_memory(const Run *run, double bytes_for_each_cell) {
    const double cells = run_cells(run);
    const double memory = run->c->settings->memory;
    if (cells <= MAX_CELLS && memory > 0.0 && cells * bytes_for_each_cell > memory) {
        run->c->lacks_memory = run->c->lacks_memory || case_is_valid(run->c);
        case_problem(
            run->c, run->c->grid.node,
            "%.4g cells%s need %.1f GB of memory, and %.1f GB is the limit here; use fewer cells",
            cells, with_run(run).text, cells * bytes_for_each_cell / 1e9, memory / 1e9);
    }
}

typedef struct {
    const Expression *tree;
    const double *values;
} Closure;

static void evaluate(const void *context, const double *const *positions, size_t count,
                     double *values) {
    const Closure *closure = context;
    const double *const arrays[ARRAY_SLOTS] = {
        [VAR_X] = positions[0], [VAR_Y] = positions[1], [VAR_Z] = positions[2]};
    expression_evaluate(closure->tree, closure->values, arrays, count, values);
}

static void evaluate_lattice(const void *context, const double *const *axes, const size_t *shape,
                             double *values) {
    const Closure *closure = context;
    expression_on_lattice(closure->tree, closure->values, axes, shape, values);
}

Function tree_function(Arena *arena, const Run *run, const Expression *tree, double time) {
    double *values = COPY_IN(arena, run->bindings.values, run->bindings.count);
    Closure *closure = TAKE(arena, Closure, 1);
    values[VAR_T] = time;
    *closure = (Closure){tree, values};
    return (Function){evaluate, closure, tree->uses & USES_SPACE, evaluate_lattice};
}
