/* Parameters and their sweeps. Runs are every combination, and the last one varies fastest. */
#include "harness/base/size_limits.h"
#include "harness/case/case.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

char *value_text(const cJSON *value) {
    return copy_of(cJSON_IsString(value) ? value->valuestring
                                         : exact_numeral(json_value(value)).text);
}

static void read_declared(Case *c, Parameter *parameter) {
    EACH_OF(value, parameter->declared) {
        parameter->is_text = parameter->is_text || cJSON_IsString(value);
        if (cJSON_IsString(value) || isfinite(json_value(value))) {
            json_put_copy(parameter->list, NULL, value);
        } else {
            case_problem(c, value, "%s",
                         cJSON_IsNumber(value)
                             ? "the number is too large to hold; the largest is about 1.8e308"
                             : "expected a number, a string, or a list of them");
        }
    }
    if (cJSON_IsArray(parameter->declared) && parameter->declared->child == NULL) {
        case_problem(c, parameter->declared,
                     "an empty list leaves no run; give at least one value");
    }
}

/* For a text parameter, a word is a number only if the file has that number. */
static void add_set_value(Case *c, Parameter *parameter, const char *word) {
    char *end = NULL;
    const double number = strtod(word, &end);
    bool numeric = end > word && *end == '\0' && isfinite(number);
    if (parameter->is_text) {
        bool declared = false;
        EACH_OF(value, parameter->declared) {
            declared = declared || json_value(value) == number;
        }
        numeric = numeric && declared;
    } else if (!numeric) {
        case_problem(c, parameter->declared, "--set gives it \"%s\", which is not a finite number",
                     word);
        return;
    }
    json_put(parameter->list, NULL,
             numeric ? cJSON_CreateNumber(number) : cJSON_CreateString(word));
}

static void apply_sets(Case *c, Parameter *parameter) {
    const size_t length = strlen(parameter->name);
    for (size_t i = 0; i < c->settings->sets.count; i++) {
        const char *set = c->settings->sets.items[i];
        if (!starts_with(set, parameter->name) || set[length] != '=') {
            continue;
        }
        parameter->replaced = true;
        cJSON_Delete(parameter->list);
        parameter->list = cJSON_CreateArray();
        for (const char *at = set + length; *at != '\0'; at += 1 + strcspn(at + 1, ",")) {
            AUTO_FREE char *word = formatted("%.*s", (int)strcspn(at + 1, ","), at + 1);
            add_set_value(c, parameter, word);
        }
    }
}

static int by_value(const void *a, const void *b) {
    const cJSON *first = *(const cJSON *const *)a;
    const cJSON *second = *(const cJSON *const *)b;
    if (cJSON_IsNumber(first) && cJSON_IsNumber(second)) {
        return (first->valuedouble > second->valuedouble) -
               (first->valuedouble < second->valuedouble);
    }
    return strcmp(json_string(first), json_string(second));
}

/* Every worker does this, so numbers are sorted as numbers: printing a long sweep would cost each
 * run more than a small solve does. */
static void refuse_repeats(Case *c, const Parameter *parameter) {
    AUTO_JSON cJSON *texts = cJSON_CreateArray();
    AUTO_FREE const cJSON **sorted =
        duplicate(parameter->values, parameter->count, sizeof(const cJSON *));
    for (size_t i = 0; parameter->is_text && i < parameter->count; i++) {
        AUTO_FREE char *text = value_text(sorted[i]);
        sorted[i] = json_put(texts, NULL, cJSON_CreateString(text));
    }
    qsort(sorted, parameter->count, sizeof(const cJSON *), by_value);
    for (size_t i = 1; i < parameter->count; i++) {
        if (by_value(&sorted[i - 1], &sorted[i]) == 0) {
            AUTO_FREE char *text = value_text(sorted[i]);
            case_problem(c, parameter->declared, "the value %s is repeated; keep one", text);
        }
    }
}

static void index_values(Case *c, Parameter *parameter) {
    if (parameter->list->child == NULL) {
        json_put_number(parameter->list, NULL, 1.0); /* a stand-in, so that reading can go on */
    }
    JSON_EACH(value, parameter->list) {
        *APPEND(parameter->values, parameter->count) = value;
    }
    refuse_repeats(c, parameter);
}

/* A sweep that is over its limit has no runs, but reading goes on with the first one's values. */
static void bind_runs(Case *c) {
    const size_t count = c->run_count > 0 ? c->run_count : 1;
    const size_t slots = ARRAY_SLOTS + c->parameter_count;
    double *values = TAKE(&c->arena, double, (count * slots));
    c->runs = TAKE(&c->arena, Run, count);
    for (size_t r = 0; r < count; r++, values += slots) {
        for (size_t i = 0; i < c->parameter_count; i++) {
            values[c->parameters[i].slot] = json_value(parameter_value(&c->parameters[i], r));
        }
        c->runs[r] = (Run){c, r, {c->scope, values, slots}};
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
        read_declared(c, parameter);
        apply_sets(c, parameter);
        index_values(c, parameter);
        parameter->slot = ARRAY_SLOTS + c->parameter_count - 1;
        scope_add_parameter(c->scope, node, parameter->slot, parameter->is_text);
    }
    double runs = 1.0;
    for (size_t i = c->parameter_count; i-- > 0;) {
        c->parameters[i].stride = runs <= MAX_RUNS ? (size_t)runs : MAX_RUNS;
        runs *= (double)c->parameters[i].count;
    }
    if (runs > MAX_RUNS) {
        case_problem(c, section, "the sweep has %.0f runs, over the limit of %d", runs, MAX_RUNS);
    }
    c->run_count = runs <= MAX_RUNS ? (size_t)runs : 0;
    bind_runs(c);
}

const Parameter *case_parameter(const Case *c, const char *name) {
    for (size_t i = 0; i < c->parameter_count; i++) {
        if (same_text(c->parameters[i].name, name)) {
            return &c->parameters[i];
        }
    }
    return NULL;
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
    for (size_t i = 0; i < c->parameter_count; i++) {
        const Parameter *parameter = &c->parameters[i];
        if (parameter != except && parameter->count > 1) {
            AUTO_FREE char *value = value_text(parameter_value(parameter, run->index));
            text_join(&label, ",", parameter->name);
            text_printf(&label, "=%s", value);
        }
    }
    return text_take(&label);
}
