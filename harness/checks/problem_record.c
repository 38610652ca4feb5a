/* What results.json records of a case's problems, so that a baseline can see them change. */
#include "harness/case/file_digests.h"
#include "harness/case/plug_in.h"
#include "harness/case/resolved.h"
#include "harness/checks/bounds.h"
#include "harness/checks/golden/store.h"
#include "harness/checks/verdict.h"
#include "harness/judging/extent.h"
#include "harness/truth/against.h"

static void add_golden(const Check *check, cJSON *digests) {
    AUTO_FREE char *folder = golden_folder(check);
    AUTO_FREE char *real = path_absolute(folder);
    AUTO_JSON cJSON *files = cJSON_CreateObject();
    file_digests_add(files, check->c, real, &(Words){0});
    AUTO(text_free) Text all = {0};
    bool complete = true;
    JSON_EACH(file, files) {
        complete = complete && cJSON_IsString(file);
        text_add(&all, json_string(file));
    }
    json_put(digests, "its golden",
             complete ? cJSON_CreateString(hash_text(text_string(&all)).text) : cJSON_CreateNull());
}

/* A solver that does not take every parameter sees the others only through the sections. The
 * build is the solver under review, so what only chooses it is no part of the problem. */
static bool is_physical(const Case *c, const Parameter *parameter) {
    return (solver_can(c, TAKES_ANY_PARAMETER) && !parameter->only_chooses_build) ||
           position_in(PLUG_IN->parameters, parameter->name) >= 0;
}

static cJSON *problem_of(const Run *run) {
    const Case *c = run->c;
    cJSON *problem = resolved_problem(run);
    if (c->driver->describe != NULL) {
        c->driver->describe(run, problem);
    }
    for (size_t n = 0; n < c->parameter_count; n++) {
        const Parameter *p = &c->parameters[n];
        AUTO_FREE char *key = formatted("parameters.%s", p->name);
        AUTO_FREE char *text = value_text(parameter_value(p, run->index));
        if (is_physical(c, p)) {
            json_put_text(problem, key, text);
        }
    }
    return problem;
}

/* A case goes on from what its prerequisite solved, so that problem is among its inputs. */
static void add_prerequisites(const Case *c, cJSON *inputs) {
    AUTO(text_free) Text all = {0};
    for (const Case *earlier = c->prerequisite; earlier != NULL; earlier = earlier->prerequisite) {
        AUTO_JSON cJSON *problem = problem_of(&earlier->runs[0]);
        earlier->driver->digest_inputs(earlier, 1, json_put_object(problem, "files"));
        AUTO_FREE char *line = json_line(problem);
        text_add(&all, line);
    }
    if (c->prerequisite != NULL) {
        json_put_text(inputs, "the case that it comes after", hash_text(all.data).text);
    }
}

static void record_files(const Case *c, size_t run_count, cJSON *entry) {
    cJSON *inputs = json_put_object(entry, "files");
    if (c->driver->digest_inputs != NULL) {
        c->driver->digest_inputs(c, run_count, inputs);
    }
    add_prerequisites(c, inputs);
    cJSON *result = json_first(json_get(entry, "checks"));
    for (size_t i = 0; i < c->check_count; i++) {
        if (same_text(json_text(result, "name"), c->checks[i].name)) {
            cJSON *digests = json_put_object(result, "files");
            against_add_digests(&c->checks[i], digests);
            bound_add_digest(&c->checks[i], digests);
            if (c->checks[i].kind->add_digests != NULL) {
                c->checks[i].kind->add_digests(&c->checks[i], digests);
            }
            if (c->checks[i].kind->is_golden) {
                add_golden(&c->checks[i], digests);
            }
            result = result->next;
        }
    }
}

static void drop_shared(cJSON *problem, const cJSON *first) {
    for (cJSON *item = problem->child, *next = NULL; item != NULL; item = next) {
        next = item->next;
        if (json_equal(item, json_get(first, item->string))) {
            cJSON_Delete(cJSON_DetachItemViaPointer(problem, item));
        }
    }
}

/* After the first run, each has only the keys in which it differs from that. */
void record_problems(Case *c, cJSON *entry) {
    const size_t run_count = is_abridged(c) ? c->sweep_runs : c->run_count;
    record_files(c, run_count, entry);
    cJSON *parameters = json_put_object(entry, "parameters");
    for (size_t i = 0; i < c->parameter_count; i++) {
        cJSON *values = json_put_array(parameters, c->parameters[i].name);
        for (size_t v = 0;
             v < (is_abridged(c) && c->parameters[i].drawn ? 1 : c->parameters[i].count); v++) {
            AUTO_FREE char *text = value_text(c->parameters[i].values[v]);
            json_put_text(values, NULL, text); /* as a run's label has it */
        }
    }
    cJSON *problems = json_put_array(entry, "problems");
    const cJSON *first = NULL;
    for (size_t r = 0; r < run_count; r++) {
        cJSON *item = json_put_object(problems, NULL);
        json_put_text(item, "run", c->runs[r].label);
        cJSON *problem = json_put(item, "keys", problem_of(&c->runs[r]));
        drop_shared(problem, first);
        first = first != NULL ? first : problem;
    }
}
