/* The values of one parameter: those of the file, or those that --set gives. */
#include "harness/base/sorting.h"
#include "harness/case/distribution.h"
#include "harness/case/rows.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

char *value_text(const cJSON *value) {
    return copy_of(cJSON_IsString(value) ? value->valuestring
                                         : exact_numeral(json_value(value)).text);
}

static void read_declared(Case *c, Parameter *parameter, cJSON *node) {
    if (cJSON_IsObject(node)) {
        parameter->distribution = distribution_read(&c->document, node) ? node : NULL;
        AUTO_JSON cJSON *constants = distribution_constants(node);
        JSON_EACH(value, constants) {
            parameter->is_text = parameter->is_text || cJSON_IsString(value);
        }
        return;
    }
    EACH_OF(value, parameter->declared) {
        parameter->is_text = parameter->is_text || cJSON_IsString(value);
        if (cJSON_IsString(value) || isfinite(json_value(value))) {
            json_put_copy(parameter->list, NULL, value);
        } else {
            case_problem(c, value, "%s",
                         cJSON_IsNumber(value)
                             ? "the number is too large to hold; the largest is about 1.8e308"
                             : "expected a number, a string, a list of them, a list of rows, or an "
                               "object to draw from");
        }
    }
    if (cJSON_IsArray(parameter->declared) && parameter->declared->child == NULL) {
        case_problem(c, parameter->declared,
                     "an empty list leaves no run; give at least one value");
    }
}

static bool is_declared(const Parameter *parameter, const cJSON *given) {
    bool declared = false;
    EACH_OF(value, parameter->declared) {
        declared = declared || distribution_has(value, given);
    }
    return declared;
}

/* For a text parameter, a word is a number only if the file has that number. */
static void add_set_value(Case *c, Parameter *parameter, const char *word) {
    char *end = NULL;
    const double number = strtod(word, &end);
    bool numeric = end > word && *end == '\0' && isfinite(number);
    if (parameter->is_text) {
        numeric = numeric &&
                  is_declared(parameter, &(cJSON){.type = cJSON_Number, .valuedouble = number});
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
        AUTO_JSON cJSON *whole = cJSON_CreateString(set + length + 1); /* it may have commas */
        if (is_declared(parameter, whole)) {
            json_put_copy(parameter->list, NULL, whole);
            continue;
        }
        AUTO(words_free) Words values = split_at(whole->valuestring, ",");
        for (size_t v = 0; v < values.count; v++) {
            add_set_value(c, parameter, values.items[v]);
        }
    }
}

static int by_value(const void *a, const void *b) {
    const cJSON *first = *(const cJSON *const *)a;
    const cJSON *second = *(const cJSON *const *)b;
    if (cJSON_IsNumber(first) && cJSON_IsNumber(second)) {
        return ORDER_OF(first->valuedouble, second->valuedouble);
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

void parameter_read(Case *c, Parameter *parameter, cJSON *node) {
    read_declared(c, parameter, node);
    apply_sets(c, parameter);
    if (c->settings->simplest && parameter->distribution != NULL && !parameter->replaced) {
        json_put_copy(parameter->list, NULL, distribution_simplest(parameter->distribution));
        parameter->replaced = true;
    }
    parameter->drawn = parameter->distribution != NULL && !parameter->replaced;
    if (parameter->list->child == NULL && !parameter->drawn) {
        json_put_number(parameter->list, NULL, 1.0); /* a stand-in, so that reading can go on */
    }
}

/* One key of rows may have a value twice, as long as the rows differ. */
void parameter_list_values(Case *c, Parameter *p) {
    JSON_EACH(value, p->list) {
        *APPEND(p->values, p->count) = value;
    }
    if (!p->drawn && (p->rows == NULL || p == &p->rows->whole)) {
        refuse_repeats(c, p);
    }
}
