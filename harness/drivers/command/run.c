/* Runs another solver: writes its input, starts its command, and keeps its log. */
#include "harness/base/access_times.h"
#include "harness/base/process.h"
#include "harness/case/plug_in.h"
#include "harness/drivers/command/command.h"
#include "harness/drivers/functions.h"
#include "harness/drivers/transform/problem.h"
#include "harness/drivers/transform/result.h"
#include "harness/formats/grid_files.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* A copy of a value, or of a list, with numbers for its expressions, in some unit. */
static cJSON *evaluated(const Run *run, const cJSON *node, double unit) {
    if (!cJSON_IsArray(node)) {
        return cJSON_CreateNumber(unit * run_value(run, node));
    }
    cJSON *list = cJSON_CreateArray();
    JSON_EACH(item, node) {
        json_put(list, NULL, evaluated(run, item, unit));
    }
    return list;
}

static cJSON *problem_json(const Solve *solve, const Grid *grid) {
    const Run *run = solve->run;
    const Case *c = run->c;
    cJSON *json = cJSON_CreateObject();
    JSON_EACH(section, document_as_written(&c->document, c->document.root)) {
        /* The parameters are replaced next, and may be a sweep of thousands. */
        json_put(json, section->string,
                 same_text(section->string, "parameters")
                     ? cJSON_CreateNull()
                     : document_copy_as_written(&c->document, section));
    }
    cJSON *parameters = json_put_object(json, "parameters");
    for (size_t i = 0; i < c->parameter_count; i++) {
        const char *name = c->parameters[i].name;
        const NamedNumber *changed = named_number(&solve->changes.parameters, name);
        if (changed != NULL) {
            json_put_number(parameters, name, changed->value);
        } else {
            json_put_copy(parameters, name, parameter_value(&c->parameters[i], run->index));
        }
    }
    JSON_EACH(key, c->time.node) {
        json_put(json_get(json, "time"), key->string, evaluated(run, key, solve_time(solve, 1.0)));
    }
    if (solve->changes.end_time > 0.0) {
        json_put_number(json_get(json, "time"), "end", run->end);
        cJSON_DeleteItemFromObjectCaseSensitive(json_get(json, "time"), "outputs");
        if (case_parameter(c, json_string(c->time.end)) != NULL) {
            json_put_number(parameters, json_string(c->time.end), run->end);
        }
    }
    if (isnan(run->dt)) {
        cJSON_DeleteItemFromObjectCaseSensitive(json_get(json, "time"), "dt");
    }
    PLUG_IN->describe(run, json);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const AxisSection *source = &c->grid.axes[a];
        const size_t target = solve->changes.transformed ? solve->changes.transform.target[a] : a;
        cJSON *axis = json_put_copy(json_get(json, "grid"), AXIS_NAMES[target], source->node);
        json_put(
            axis, "range",
            evaluated(run, source->range, transform_scale(&solve->changes.transform, UNIT_LENGTH)));
        json_put_number(axis, "cells", (double)run->cells[a]);
        json_put_text(axis, "boundary", run->walls[a] ? "wall" : "periodic");
    }
    if (solve->changes.transformed) {
        transform_description(run, &solve->changes.transform,
                              functions_of_solve(run, &solve->changes), json);
    }
    return json;
}

static bool write_functions(const Solve *solve, const char *input, Error *error) {
    static const char *const FILES[] = {[IN_C] = "manufactured.h",
                                        [IN_FORTRAN] = "manufactured.f90",
                                        [IN_PYTHON] = "manufactured.py"};
    const Functions functions = functions_of_solve(solve->run, &solve->changes);
    if (functions.exact.count + functions.sources.count == 0) {
        return true;
    }
    bool good = true;
    for (Language language = 0; good && language < COUNT(FILES); language++) {
        AUTO(text_free) Text code = {0};
        /* With no sources, an "exact" that cannot be printed is left for its checks to report. */
        good = run_module(solve->run, functions, language, &code, error)
                   ? write_file_in(input, FILES[language], code.data, error)
                   : !is_forced(solve->run->c);
    }
    return good;
}

/* At the limit, there are steps to replay only if the solver keeps a history. */
static bool write_input(Execution *e, const InitialState *start, Error *error) {
    const Solve *solve = e->solve;
    Arena *arena = &e->arena;
    const char *input = arena_printf(arena, "%s/input", e->dataset->folder);
    History *leader =
        solve->changes.replays_steps ? dataset_history(&solve->after[0], error) : NULL;
    AUTO_JSON cJSON *json = problem_json(solve, start->grid);
    return make_folders(input, error) &&
           json_write(arena_printf(arena, "%s/problem.json", input), json, error) &&
           write_functions(solve, input, error) &&
           (leader == NULL ||
            PLUG_IN->write_steps(leader, arena_printf(arena, "%s/history.csv", input), error)) &&
           (start->snapshot.count == 0 || grid_files_write(&start->snapshot, input, error));
}

static bool execute(Execution *e, const Words *command, const Words *environment, const char *title,
                    Error *error) {
    const char *folder = e->dataset->folder;
    AUTO_FREE char *path = path_join(folder, LOG_FILE);
    const int log = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    int ends[2];
    if (!wrote(e, log >= 0 && pipe2(ends, O_CLOEXEC) == 0)) {
        return fail(error, "%s: cannot write it: %s", path, strerror(errno));
    }
    Child child;
    const Launch launch = {
        .arguments = command, .environment = environment, .folder = folder, .output = ends[1]};
    const bool started = child_start(&launch, &child, error);
    close(ends[1]);
    const bool good = started && follow_command(e, child.pid, ends[0], log, error);
    close(ends[0]);
    close(log);
    if (started && !good) {
        describe(error, "%s %s", title, error->text);
    } else if (!started && command->items[0][0] != '/') {
        describe(error, "%s; a program beside the case file is \"{case_dir}/NAME\"", error->text);
    }
    return good;
}

/* Open MPI 5 refuses a mapping such as slot:PE=2 unless it may pin the ranks. */
static bool gives_cores_to_ranks(const SolverSection *solver) {
    for (size_t i = 0; i < solver->command_count; i++) {
        JSON_EACH(word, solver->commands[i]) {
            if (strcasestr(json_string(word), ":pe=") != NULL) {
                return true;
            }
        }
    }
    return false;
}

/* Left to itself, each mpirun of Open MPI pins its first rank to the first core, so runs that start
 * together share that core. These are its settings in versions 4 and 5. */
static void leave_ranks_unpinned(const SolverSection *solver, Words *environment) {
    static const char *const SETTINGS[] = {"OMPI_MCA_hwloc_base_binding_policy",
                                           "PRTE_MCA_hwloc_default_binding_policy"};
    for (size_t i = 0; i < COUNT(SETTINGS); i++) {
        if (getenv(SETTINGS[i]) == NULL && json_get(solver->env, SETTINGS[i]) == NULL) {
            words_adopt(environment, formatted("%s=none", SETTINGS[i]));
        }
    }
}

static SolveStatus run_commands(Execution *e, Error *error) {
    const SolverSection *solver = e->solver;
    AUTO(words_free) Words environment = {0};
    words_adopt(&environment, formatted("PWD=%s", e->dataset->folder));
    if (!gives_cores_to_ranks(solver)) {
        leave_ranks_unpinned(solver, &environment);
    }
    SolveStatus status =
        expand_words(e->how, solver->env, &environment, error) ? SOLVED : SOLVE_INVALID;
    for (size_t i = 0; status == SOLVED && i < solver->command_count; i++) {
        AUTO(words_free) Words command = {0};
        if (!expand_words(e->how, solver->commands[i], &command, error)) {
            return SOLVE_INVALID;
        }
        const char *title = solver->command_count == 1
                                ? "the solver"
                                : arena_printf(&e->arena, "command %zu of %zu, %s,", i + 1,
                                               solver->command_count, command.items[0]);
        status = execute(e, &command, &environment, title, error) ? SOLVED : SOLVE_FAILED;
    }
    return status;
}

/* The paths were checked with the case, but a solve's changes may refuse a name in them. */
static bool can_expand_paths(const Execution *e, Error *error) {
    AUTO(text_free) Text unused = {0};
    bool good = expand_text(e->how, json_string(e->solver->copy), &unused, error);
    for (size_t i = 0; good && i < e->solver->output_count; i++) {
        good = expand_text(e->how, json_string(e->solver->outputs[i]), &unused, error);
    }
    return good;
}

static Execution execution_begin(const Solve *solve, Dataset *dataset, const Words *withheld) {
    return (Execution){
        .solve = solve,
        .solver = solve->run->c->solver,
        .how = {.run = solve->run, .changes = &solve->changes, .build = solve->build},
        .dataset = dataset,
        .withheld = withheld,
        .began = time(NULL),
        .known_times = cJSON_CreateObject()};
}

static void execution_free(Execution *e) {
    supplied_free(&e->supplied);
    scanner_destroy(e->scalars);
    scanner_destroy(e->history);
    log_watch_destroy(e->watch);
    cJSON_Delete(e->known_times);
    arena_free(&e->arena);
}

static bool knows_transform(const Solve *solve, const Dataset *dataset, Error *error) {
    return !solve->changes.transformed || solve->run->c->result == NULL ||
           dataset->notes.read_problem ||
           require_told_by_names(solve->run, &solve->changes.transform, error);
}

/* They are the same for all of its runs, so they are looked up once. */
static const Words *pipes_of_worker(void) {
    static Words pipes;
    static bool known;
    if (!known) {
        pipes = own_pipes();
        known = true;
    }
    return &pipes;
}

/* Supplies no file that is in `withheld`, and adds to it those that the results may have come from.
 */
static SolveStatus attempt(const Solve *solve, Dataset *dataset, Words *withheld, Error *error) {
    AUTO(initial_state_free) InitialState start = {0};
    AUTO(execution_free) Execution e = execution_begin(solve, dataset, withheld);
    AUTO_FREE char *after = path_join(dataset->folder, AFTER_FOLDER);
    e.how.after = solve->prerequisite != NULL ? after : NULL;
    if (!can_expand_paths(&e, error) || !can_expand_build(e.how, error) ||
        !PLUG_IN->build_start(solve->run, &solve->changes, &start)) {
        return SOLVE_INVALID;
    }
    e.start = start.snapshot;
    if (!wrote(&e, write_input(&e, &start, error)) || !supply_files(&e, error)) {
        return e.unwritable ? SOLVE_UNWRITABLE : SOLVE_INVALID;
    }
    e.inherited_pipes = pipes_of_worker();
    begin_scanning(&e);
    AUTO_FREE char *problem_file = path_join(dataset->folder, "input/problem.json");
    mark_unread(problem_file);
    SolveStatus status = run_commands(&e, error);
    dataset->notes.read_problem = may_have_been_read(problem_file);
    if (e.how.after != NULL) {
        review_prerequisite_files(&e);
    }
    if (status == SOLVED &&
        !(knows_transform(solve, dataset, error) && collect_outputs(&e, error))) {
        status = SOLVE_FAILED;
    }
    words_extend(withheld, &e.supplied.suspects);
    return e.unwritable ? SOLVE_UNWRITABLE : status;
}

static bool is_log(const char *name) {
    return same_text(name, LOG_FILE);
}

/* Only the log goes on. The worker has read its job, and needs no other file. */
static void clear_run(Dataset *dataset) {
    remove_all_but(dataset->folder, is_log);
    words_free(&dataset->notes.warnings);
    cJSON_Delete(dataset->notes.skipped_lines);
    dataset->notes = (Notes){0};
}

/* The main solve's result tells where a mirror stands, and which shifts fit its points. */
static bool place_transform(Solve *solve, Error *error) {
    const Run *run = solve->run;
    const Snapshot *original = NULL;
    if (run->c->result != NULL) {
        original = dataset_snapshot(&solve->after[0], run->time_count - 1, error);
    }
    return (run->c->result == NULL || original != NULL) &&
           transform_place(&solve->changes.transform, run, original, error);
}

SolveStatus command_run(const Solve *given, Dataset *dataset, Error *error) {
    Solve placed = *given;
    const Solve *solve = &placed;
    placed.wants |= placed.changes.transformed ? WANTS_HISTORY : 0; /* a check may hold its rows */
    if (placed.changes.transformed && !place_transform(&placed, error)) {
        return SOLVE_FAILED;
    }
    AUTO(words_free) Words withheld = {0};
    AUTO(text_free) Text names = {0};
    SolveStatus status = attempt(solve, dataset, &withheld, error);
    for (size_t named = 0; named < withheld.count;) {
        for (; named < withheld.count; named++) {
            text_join(&names, ", ", withheld.items[named] + strlen(dataset->folder) + 1);
        }
        clear_run(dataset);
        printf("\n[machgate: the run is repeated without the copied %s]\n", names.data);
        fflush(stdout);
        status = attempt(solve, dataset, &withheld, error);
    }
    if (status == SOLVE_FAILED && names.length > 0) {
        describe(error,
                 "the result holds what was only copied in as %.500s, and the solver does not give "
                 "it without that: %s",
                 names.data, error->text);
    }
    return status;
}
