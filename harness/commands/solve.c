/* `machgate solve`. A run writes into a folder of its own, and its files are moved into place when
 * it is complete. A list of them is kept, so that a later solve replaces those and nothing else. */
#include "harness/commands/request.h"
#include "reports/base/files.h"
#include "reports/folder.h"
#include "reports/terminal.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char FILE_LIST[] = ".machgate-files";

typedef struct {
    const char *out;
    char *list_path;
    cJSON *list;
    int code;
} Delivery;

static void remove_earlier(const Delivery *d) {
    Error ignored;
    cJSON *earlier = json_read(d->list_path, &ignored);
    JSON_EACH(file, json_get(earlier, "files")) {
        char *path = formatted("%s/%s", d->out, json_string(file));
        if (strstr(path + strlen(d->out), "/../") == NULL) {
            unlink(path);
            for (char *slash; (slash = strrchr(path, '/')) > path + strlen(d->out);) {
                *slash = '\0';
                rmdir(path);
            }
        }
        free(path);
    }
    cJSON_Delete(earlier);
    unlink(d->list_path);
}

/* The label, with anything that could mean something in a path written as %XX. */
static char *folder_name(const Run *run) {
    Text name = {0};
    for (const unsigned char *c = (const unsigned char *)run->label; *c != '\0'; c++) {
        if (isalnum(*c) || *c > 127 || strchr("=,.+-_ ", *c) != NULL) {
            text_add_bytes(&name, c, 1);
        } else {
            text_printf(&name, "%%%02X", *c);
        }
    }
    return text_take(&name);
}

/* With `moving` false, it only looks for a file that is in the way. */
static bool deliver(Delivery *d, const char *from, const char *relative, bool moving,
                    Error *error) {
    Words names = {0};
    char *folder = path_join(d->out, relative);
    bool good = list_folder(from, &names, error) && (!moving || make_folders(folder, error));
    for (size_t i = 0; good && i < names.count; i++) {
        char *source = path_join(from, names.items[i]);
        char *inside = path_join(relative, names.items[i]);
        char *target = path_join(d->out, inside);
        if (starts_with(names.items[i], ".machgate") || same_text(names.items[i], LOG_FILE)) {
            good = true;
        } else if (is_folder(source)) {
            good = deliver(d, source, inside, moving, error);
        } else if (!moving) {
            good = !path_exists(target) ||
                   fail(error, "%s: machgate did not write this, and will not replace it", target);
        } else {
            good = rename(source, target) == 0 ||
                   fail(error, "%s: cannot write it: %s", target, strerror(errno));
            json_put(json_get(d->list, "files"), NULL, cJSON_CreateString(inside));
        }
        free(target);
        free(inside);
        free(source);
    }
    free(folder);
    words_free(&names);
    return good;
}

static bool solved(void *context, Plan *plan) {
    Delivery *d = context;
    for (size_t i = 0; i < plan->job_count; i++) {
        Job *job = plan->jobs[i];
        const Solution *solution = &job->order.solution;
        char *name = plan->job_count > 1 ? folder_name(solution->run) : copy_of(".");
        char *target = path_join(d->out, plan->job_count > 1 ? name : "");
        Error error;
        if (job->status != RUN_DONE) {
            print_line(stderr, "machgate: %s %s: %s", plan->c->name, solution->run->label,
                       solution->failure);
            d->code = job->status != RUN_FAILED ? EXIT_WRONG_REQUEST
                      : d->code > 0             ? d->code
                                                : EXIT_CHECK_FAILED;
        } else if (deliver(d, solution->folder, name, false, &error) &&
                   deliver(d, solution->folder, name, true, &error)) {
            print_line(stdout, "wrote %s (%.2f s)", target[0] != '\0' ? target : ".", job->seconds);
        } else {
            describe(&error, "%s; the results are in %s", error.text, solution->folder);
            d->code = refuse(&error);
            job->status = RUN_UNWRITABLE; /* which keeps its folder */
        }
        free(target);
        free(name);
    }
    return false;
}

static int solve_case(Pool *pool, Case *c) {
    Delivery delivery = {.out = pool->out,
                         .list_path = path_join(pool->out, FILE_LIST),
                         .list = cJSON_CreateObject()};
    json_put_number(delivery.list, "format", 1.0);
    json_put_array(delivery.list, "files");
    pool->finished = solved;
    pool->context = &delivery;
    remove_earlier(&delivery);
    Plan *plan = plan_for_user(c);
    Error error;
    const bool good =
        pool_run(pool, &plan, 1, &error) && json_write(delivery.list_path, delivery.list, &error);
    plan_free(plan);
    cJSON_Delete(delivery.list);
    free(delivery.list_path);
    return good ? delivery.code : refuse(&error);
}

int solve_command(Options *options) {
    Request request;
    Pool pool = {0};
    OutFolder out = {0};
    Error error;
    int code = EXIT_WRONG_REQUEST;
    hold_signals();
    const bool understood = request_gather(options, TO_SOLVE, &request, &error) &&
                            pool_configure(options, &pool, &error) &&
                            (request.collection.count == 1 ||
                             fail(&error, "%s has %zu cases, and solve takes one",
                                  options->operands.items[0], request.collection.count));
    if (!understood) {
        refuse(&error);
    } else if (print_problems(&request.collection) == 0) {
        code = out_open(&out, pool.out, &error) ? solve_case(&pool, request.collection.cases[0])
                                                : refuse(&error);
    }
    out_close(&out);
    words_free(&pool.launcher);
    request_free(&request);
    return code;
}
