/* Runs another solver: writes its input, starts its command, and keeps its log. */
#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "harness/base/process.h"
#include "harness/base/size_limits.h"
#include "harness/drivers/echoes.h"
#include "harness/euler/transform.h"
#include "harness/formats/snapshot_files.h"
#include "harness/running/worker.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

/* A copy of a value, or of a list, with numbers for its expressions. */
static cJSON *evaluated(const Case *c, const cJSON *node) {
    if (!cJSON_IsArray(node)) {
        return cJSON_CreateNumber(case_value(c, node));
    }
    cJSON *list = cJSON_CreateArray();
    JSON_EACH(item, node) {
        json_put(list, NULL, evaluated(c, item));
    }
    return list;
}

static cJSON *problem_json(const Order *order, const Grid *grid) {
    const Case *c = order->solution.c;
    cJSON *json = cJSON_Duplicate(c->document.root, true);
    cJSON *parameters = json_put_object(json, "parameters");
    for (size_t i = 0; i < c->parameter_count; i++) {
        json_put_copy(parameters, c->parameters[i].name,
                      parameter_value(&c->parameters[i], c->bound));
    }
    if (order->solution.variant == VARIANT_LIMIT) {
        json_put_number(parameters, "eps", 0.0);
    }
    JSON_EACH(key, case_get(c, "time", NULL)) {
        json_put(json_get(json, "time"), key->string, evaluated(c, key));
    }
    json_put(json_get(json, "scheme"), "eta1", evaluated(c, case_get(c, "scheme", "eta1")));
    const bool transformed = order->solution.variant == VARIANT_TRANSFORMED;
    const Transform transform =
        transform_of(transformed ? order->solution.check->node : NULL, grid);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        const cJSON *source = case_get(c, "grid", AXIS_NAMES[a]);
        cJSON *axis =
            json_put_copy(json_get(json, "grid"), AXIS_NAMES[transform.target[a]], source);
        json_put(axis, "range", evaluated(c, json_get(source, "range")));
        json_put_number(axis, "cells", (double)order->solution.run->cells[a]);
    }
    return json;
}

static bool write_input(const Order *order, const Snapshot *start, History *leader, cJSON *json,
                        Error *error) {
    char *folder = path_join(order->solution.folder, "input");
    char *json_path = path_join(folder, "problem.json");
    char *history_path = path_join(folder, "history.csv");
    bool good = make_folders(folder, error) && json_write(json_path, json, error) &&
                (leader == NULL || history_write(leader, history_path, error));
    good = good && (start->count == 0 || snapshot_write(start, folder, error));
    free(history_path);
    free(json_path);
    free(folder);
    cJSON_Delete(json);
    return good;
}

static Expansion expansion_for(const Order *order) {
    return (Expansion){.limit = order->solution.variant == VARIANT_LIMIT};
}

static RunStatus write_templates(const Order *order, Error *error) {
    RunStatus status = RUN_DONE;
    JSON_EACH(member, case_get(order->solution.c, "solver", "templates")) {
        Text text = {0};
        char *path = path_join(order->solution.folder, member->string);
        char *folder = path_folder(path);
        if (status == RUN_DONE &&
            !expand_template_file(order->solution.c, member, expansion_for(order), &text, error)) {
            status = RUN_INVALID;
        } else if (status == RUN_DONE && !(make_folders(folder, error) &&
                                           write_file(path, text.data, text.length, error))) {
            status = RUN_UNWRITABLE;
        }
        free(folder);
        free(path);
        text_free(&text);
    }
    return status;
}

/* The members of an object become NAME=VALUE. */
static bool expand_words(const Order *order, const char *key, Words *words, Error *error) {
    const cJSON *list = case_get(order->solution.c, "solver", key);
    bool good = true;
    JSON_EACH(item, list) {
        Text word = {0};
        if (cJSON_IsObject(list)) {
            text_printf(&word, "%s=", item->string);
        }
        good = good && expand_template(order->solution.c, json_string(item), expansion_for(order),
                                       &word, error);
        words_adopt(words, text_take(&word));
    }
    return good;
}

/* A log at its limit loses its middle, so the file always has both the start and the latest lines.
 */
static void append_log(int log, const char *bytes, size_t count) {
    enum { TAIL = 1 << 16 };
    static const char GAP[] =
        "\n[machgate: the log is over its limit, so its middle is left out]\n";
    const off_t size = lseek(log, 0, SEEK_END);
    Text text = {0};
    if (size + (off_t)count > MAX_LOG_BYTES) {
        char *tail = NEW(char, TAIL);
        const ssize_t kept = pread(log, tail, TAIL, size - TAIL);
        if (kept > 0 && ftruncate(log, MAX_LOG_BYTES / 2) == 0) {
            text_add(&text, GAP);
            text_add_bytes(&text, tail, (size_t)kept);
        }
        free(tail);
    }
    text_add_bytes(&text, bytes, count);
    const ssize_t written = write(log, text.data, text.length);
    (void)written; /* a full disk shows when the outcome cannot be written either */
    text_free(&text);
}

/* Copies the output until the solver ends. A process that it left behind may hold the pipe open. */
static int follow(pid_t solver, int output, int log) {
    enum { PIPE_READS = 32 }; /* enough to empty any pipe */
    char buffer[1 << 16];
    int status = -1;
    for (int after_end = 0; after_end < PIPE_READS;) {
        after_end += after_end > 0 || waitpid(solver, &status, WNOHANG) != 0;
        if (poll(&(struct pollfd){.fd = output, .events = POLLIN}, 1, after_end > 0 ? 0 : 20) <=
            0) {
            continue;
        }
        const ssize_t got = read(output, buffer, sizeof buffer);
        if (got <= 0) {
            waitpid(solver, &status, after_end > 0 ? WNOHANG : 0);
            break;
        }
        append_log(log, buffer, (size_t)got);
    }
    return status;
}

static RunStatus execute(const char *folder, const Words *command, const Words *environment,
                         Error *error) {
    char *path = path_join(folder, LOG_FILE);
    const int log = open(path, O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    int ends[2];
    if (log < 0 || pipe2(ends, O_CLOEXEC) != 0) {
        describe(error, "%s: cannot write it: %s", path, strerror(errno));
        free(path);
        return RUN_UNWRITABLE;
    }
    free(path);
    Child child;
    const Launch launch = {
        .arguments = command, .environment = environment, .folder = folder, .output = ends[1]};
    const bool started = child_start(&launch, &child, error);
    close(ends[1]);
    const int status = started ? follow(child.pid, ends[0], log) : -1;
    close(ends[0]);
    close(log);
    if (started && status != 0) {
        char *how = describe_status(status);
        describe(error, "the solver %s", how);
        free(how);
    } else if (!started && command->items[0][0] != '/') {
        describe(error, "%s; a program beside the case file is \"{case_dir}/NAME\"", error->text);
    }
    return status == 0 ? RUN_DONE : RUN_FAILED;
}

RunStatus solve_external(const Order *order, Problem *problem, History *leader, Error *error) {
    const Flow flow = flow_of_problem(problem);
    Snapshot start = problem->deviation != NULL ? flow_snapshot(problem, &flow) : (Snapshot){0};
    problem_drop_state(problem);
    if (!write_input(order, &start, leader, problem_json(order, &problem->grid), error)) {
        snapshot_free(&start);
        return RUN_UNWRITABLE;
    }
    Words command = {0};
    Words environment = {0};
    words_adopt(&environment, formatted("PWD=%s", order->solution.folder));
    RunStatus status = write_templates(order, error);
    if (status == RUN_DONE) {
        const bool expanded = expand_words(order, "command", &command, error) &&
                              expand_words(order, "env", &environment, error);
        status = expanded && command.count > 0
                     ? execute(order->solution.folder, &command, &environment, error)
                     : RUN_INVALID;
    }
    if (status == RUN_DONE && order->solution.variant == VARIANT_MAIN) {
        warn_of_echoes(&order->solution, &start);
    }
    snapshot_free(&start);
    words_free(&command);
    words_free(&environment);
    return status;
}
