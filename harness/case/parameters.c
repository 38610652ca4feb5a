/* Parameters, their sweeps and their draws. The runs of a draw are every combination of the lists,
 * and the last one varies fastest. A list of rows counts as one. */
#include "harness/base/hash.h"
#include "harness/case/case.h"
#include "harness/case/distribution.h"
#include "harness/case/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A value depends on no other parameter, so --set or a new parameter leaves the rest as it was. */
static cJSON *drawn_value(const Case *c, const Parameter *parameter, size_t draw, size_t attempt) {
    AUTO_FREE char *lot = formatted("%s %s %zu %zu", exact_numeral(case_seed(c)).text,
                                    parameter->name, draw, attempt);
    return distribution_draw(parameter->distribution, hash_more(HASH_START, lot, strlen(lot)));
}

static size_t slot_count(const Case *c) {
    return ARRAY_SLOTS + c->parameter_count;
}

static void bind_run(Case *c, size_t index) {
    double *values = c->slots + index * slot_count(c);
    for (size_t i = 0; i < c->parameter_count; i++) {
        values[c->parameters[i].slot] = json_value(parameter_value(&c->parameters[i], index));
    }
    c->runs[index] = (Run){.c = c, .index = index, .bindings = {c->scope, values, slot_count(c)}};
}

/* Gives the runs at one place among the draws the values of an attempt at some draw. */
static void draw_into(Case *c, size_t place, size_t draw, size_t attempt) {
    for (size_t n = 0; n < c->parameter_count; n++) {
        const Parameter *p = &c->parameters[n];
        if (p->drawn) {
            cJSON *value = drawn_value(c, p, draw, attempt);
            cJSON_ReplaceItemViaPointer(p->list, p->values[place], value);
            p->values[place] = value;
        }
    }
    for (size_t r = place * c->sweep_runs; r < (place + 1) * c->sweep_runs; r++) {
        bind_run(c, r);
        c->runs[r].attempt = attempt;
    }
}

void parameters_draw(Case *c, size_t draw, size_t attempt) {
    draw_into(c, draw, draw, attempt);
}

void parameters_fix(Case *c, size_t draw, size_t attempt) {
    c->draws = 0;
    draw_into(c, 0, draw, attempt);
}

bool declares_draws(const Case *c) {
    bool declared = false;
    for (size_t i = 0; i < c->parameter_count; i++) {
        declared = declared || cJSON_IsObject(c->parameters[i].declared);
    }
    return declared;
}

static double own_draws(const Case *c) {
    const cJSON *written = case_get(c, "draws", NULL);
    return written != NULL ? json_value(written) : (double)DEFAULT_DRAWS;
}

bool has_other_draws(const Case *c) {
    return declares_draws(c) &&
           (c->settings->simplest ||
            (c->draws > 0 && (case_seed(c) != 1.0 || (double)c->draws != own_draws(c))));
}

static double count_draws(Case *c) {
    const cJSON *written = case_get(c, "draws", NULL);
    const bool declared = declares_draws(c);
    double count = own_draws(c);
    if (!(count >= 1.0 && count == floor(count))) {
        case_problem(c, written, "expected a whole number, 1 or more");
        count = 1.0;
    } else if (written != NULL && !declared) {
        case_problem(c, written,
                     "no parameter is drawn; give one an object such as {\"between\": [1, 4]}");
    }
    if (declared && case_parameter(c, "draw") != NULL) {
        case_problem(c, case_parameter(c, "draw")->declared,
                     "where parameters are drawn, \"draw\" numbers the draws; choose another name");
    }
    return c->settings->draws > 0 ? (double)c->settings->draws : count;
}

static void count_runs(Case *c, const cJSON *section) {
    double runs = 1.0;
    bool any_drawn = false;
    for (size_t i = c->parameter_count; i-- > 0;) {
        Parameter *p = &c->parameters[i];
        p->stride = runs <= MAX_RUNS ? (size_t)runs : MAX_RUNS;
        runs *= p->drawn || p != first_moving_with(p) ? 1.0 : (double)json_count(p->list);
        any_drawn = any_drawn || p->drawn;
    }
    const double wanted = count_draws(c);
    const double draws = any_drawn ? wanted : 0.0;
    if (runs > MAX_RUNS) {
        case_problem(c, section, "the sweep has %.0f runs, over the limit of %d", runs, MAX_RUNS);
    } else if (runs * draws > MAX_DRAWN_RUNS) {
        case_problem(c, section, "%.6g draws make %.6g runs, over the limit of %d", draws,
                     runs * draws, MAX_DRAWN_RUNS);
    } else {
        c->sweep_runs = (size_t)runs;
        c->draws = (size_t)draws;
        c->run_count = (size_t)(runs * fmax(1.0, draws));
    }
}

/* A sweep that is over its limit has no runs, but reading goes on with the first one's values. */
static void bind_runs(Case *c) {
    const size_t count = c->run_count > 0 ? c->run_count : 1;
    c->slots = TAKE(&c->arena, double, (count * slot_count(c)));
    c->runs = TAKE(&c->arena, Run, count);
    for (size_t r = 0; r < count; r++) {
        bind_run(c, r);
    }
}

void parameters_read(Case *c) {
    const cJSON *section = case_get(c, "parameters", NULL);
    if (section != NULL && (!cJSON_IsObject(section) || json_count(section) > MAX_NAMES)) {
        case_problem(c, section, "expected an object of at most %d names", MAX_NAMES);
        section = NULL;
    }
    JSON_EACH(node, section) {
        Parameter *parameter = APPEND(c->parameters, c->parameter_count);
        *parameter =
            (Parameter){.name = node->string, .declared = node, .list = cJSON_CreateArray()};
        parameter_read(c, parameter, node);
        parameter->slot = ARRAY_SLOTS + c->parameter_count - 1;
        scope_add_parameter(c->scope, node, parameter->slot, parameter->is_text);
    }
    rows_join(c);
    count_runs(c, section);
    for (size_t n = 0; n < c->parameter_count; n++) {
        Parameter *p = &c->parameters[n];
        for (size_t draw = 0; p->drawn && (draw == 0 || draw < c->draws); draw++) {
            json_put(p->list, NULL, drawn_value(c, p, draw, 0));
            p->stride = c->sweep_runs > 0 ? c->sweep_runs : 1;
        }
        parameter_list_values(c, p);
    }
    for (size_t i = 0; i < c->row_list_count && c->row_lists[i].keys != NULL; i++) {
        c->row_lists[i].whole.stride = c->row_lists[i].keys->stride;
        parameter_list_values(c, &c->row_lists[i].whole);
    }
    bind_runs(c);
}

static void parameter_free(Parameter *parameter) {
    cJSON_Delete(parameter->list);
    free(parameter->values);
}

void parameters_free(Case *c) {
    for (size_t i = 0; i < c->parameter_count; i++) {
        parameter_free(&c->parameters[i]);
    }
    for (size_t i = 0; i < c->row_list_count; i++) {
        parameter_free(&c->row_lists[i].whole);
    }
    free(c->parameters);
    free(c->row_lists);
}

const Parameter *case_parameter(const Case *c, const char *name) {
    for (size_t i = 0; i < c->parameter_count; i++) {
        if (same_text(c->parameters[i].name, name)) {
            return &c->parameters[i];
        }
    }
    return NULL;
}

bool is_users_name(const Case *c, const char *name) {
    return case_parameter(c, name) != NULL || json_get(c->defines, name) != NULL;
}

size_t first_of_sweep(const Parameter *parameter, size_t run) {
    return run - run / parameter->stride % parameter->count * parameter->stride;
}

const cJSON *parameter_value(const Parameter *parameter, size_t run) {
    return parameter->values[run / parameter->stride % parameter->count];
}

double run_parameter(const Run *run, const char *name) {
    const Parameter *parameter = case_parameter(run->c, name);
    return parameter != NULL ? run->bindings.values[parameter->slot] : NAN;
}

char *run_label(const Run *run, const Parameter *except) {
    const Case *c = run->c;
    Text label = {0};
    if (c->draws > 0) {
        text_printf(&label, "draw=%zu", run->index / c->sweep_runs + 1);
    }
    for (size_t i = 0; i < c->parameter_count; i++) {
        const Parameter *parameter = &c->parameters[i];
        if (!move_together(parameter, except) && !parameter->drawn && parameter->count > 1) {
            AUTO_FREE char *value = value_text(parameter_value(parameter, run->index));
            text_join(&label, ",", parameter->name);
            text_printf(&label, "=%s", value);
        }
    }
    return text_take(&label);
}
