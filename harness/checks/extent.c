#include "harness/checks/extent.h"

#include "harness/case/resolved.h"
#include "reports/base/hash.h"
#include "reports/base/memory.h"

#include <stdlib.h>

void extent_begin(Judging *j) {
    for (size_t i = 0; i < j->run_count; i++) {
        const Run *run = j->runs[i];
        cJSON *entry = j->extents[i] = json_put_object(json_get(j->result, "judged"), NULL);
        json_put_text(entry, "run", run->label);
        json_put_number(entry, "time", run->times[judge_time_index(j, run)]);
        json_put(entry, "numbers", resolved_numbers(j->c, j->check));
    }
}

/* The first field that is looked at speaks for the run. */
void extent_add_points(Judging *j, const Run *run, const Fields *fields, size_t all) {
    size_t at = 0;
    while (at < j->run_count && j->runs[at] != run) {
        at++;
    }
    if (at == j->run_count || json_get(j->extents[at], "points") != NULL) {
        return;
    }
    Text kept = {0};
    size_t count = 0;
    for (const Field *field = fields->parts; field < fields->parts + fields->count; field++) {
        for (size_t i = 0; i < field->count; i++) {
            text_add_bytes(&kept, field->weights[i] > 0.0 ? "1" : "0", 1);
            count += field->weights[i] > 0.0;
        }
    }
    json_put_number(j->extents[at], "points", (double)count);
    json_put_number(j->extents[at], "of_points", (double)all);
    json_put_text(j->extents[at], "which_points", hash_text(text_string(&kept)).text);
    text_free(&kept);
}

static void drop_shared(cJSON *problem, const cJSON *first) {
    for (cJSON *item = problem->child, *next = NULL; item != NULL; item = next) {
        next = item->next;
        if (json_equal(item, json_get(first, item->string))) {
            cJSON_Delete(cJSON_DetachItemViaPointer(problem, item));
        }
    }
}

/* Any parameter may reach another solver. The built-in one sees the others only through sections.
 */
static bool is_physical(const Case *c, const Parameter *parameter) {
    return case_is_external(c) || same_text(parameter->name, "eps") ||
           same_text(parameter->name, "gamma");
}

/* After the first run, each has only the keys in which it differs from that. */
void extent_add_problems(Case *c, cJSON *entry) {
    cJSON *parameters = json_put_object(entry, "parameters");
    for (size_t i = 0; i < c->parameter_count; i++) {
        cJSON *values = json_put_array(parameters, c->parameters[i].name);
        for (size_t v = 0; v < c->parameters[i].count; v++) {
            char *text = value_text(c->parameters[i].values[v]);
            json_put_text(values, NULL, text); /* as a run's label has it */
            free(text);
        }
    }
    cJSON *problems = json_put_array(entry, "problems");
    const cJSON *first = NULL;
    for (size_t r = 0; r < c->run_count; r++) {
        case_bind(c, r);
        cJSON *item = json_put_object(problems, NULL);
        json_put_text(item, "run", c->runs[r].label);
        cJSON *problem = json_put(item, "keys", resolved_problem(c));
        for (const Parameter *p = c->parameters; p < c->parameters + c->parameter_count; p++) {
            char *key = formatted("parameters.%s", p->name);
            char *text = value_text(parameter_value(p, r));
            if (is_physical(c, p)) {
                json_put_text(problem, key, text);
            }
            free(text);
            free(key);
        }
        drop_shared(problem, first);
        first = first != NULL ? first : problem;
    }
}
