#include "harness/running/order.h"

#include "harness/base/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const char ORDER_FILE[] = ".machgate-order";
const char OUTCOME_FILE[] = ".machgate-outcome";
const char PROGRESS_FILE[] = ".machgate-progress";
const char LOG_FILE[] = "machgate.log";

static bool write_in(const char *folder, const char *name, cJSON *json, Error *error) {
    char *path = path_join(folder, name);
    const bool written = json_write(path, json, error);
    free(path);
    cJSON_Delete(json);
    return written;
}

static cJSON *read_in(const char *folder, const char *name, Error *error) {
    char *path = path_join(folder, name);
    cJSON *json = json_read(path, error);
    free(path);
    return json;
}

/* Paths and the case's text go byte for byte. The text goes along so that editing the file during a
 * run changes nothing. */
static void put_raw(cJSON *parent, const char *key, const char *bytes) {
    json_put(parent, key, cJSON_CreateString(bytes != NULL ? bytes : ""));
}

bool order_write(const Order *order, Error *error) {
    const Solution *solution = &order->solution;
    const Case *c = solution->c;
    cJSON *json = cJSON_CreateObject();
    put_raw(json, "path", c->document.path);
    put_raw(json, "case_dir", c->folder);
    put_raw(json, "text", c->document.text.data);
    cJSON *sets = json_put_array(json, "sets");
    for (size_t i = 0; i < c->settings->sets.count; i++) {
        put_raw(sets, NULL, c->settings->sets.items[i]);
    }
    put_raw(json, "linear_solver", c->settings->linear_solver);
    put_raw(json, "variant", VARIANT_NAMES[solution->variant]);
    put_raw(json, "leader", order->leader);
    json_put_number(json, "run", (double)solution->run->index);
    json_put_number(json, "check",
                    solution->check != NULL ? (double)(solution->check - c->checks) : NAN);
    json_put_number(json, "timeout", order->timeout);
    json_put_flag(json, "budget", order->audit.budget);
    json_put_flag(json, "residuals", order->audit.residuals);
    json_put_flag(json, "keeps_start", order->keeps_start);
    json_put_flag(json, "for_user", order->for_user);
    return write_in(solution->folder, ORDER_FILE, json, error);
}

bool order_read(const char *folder, ReceivedOrder *received, Error *error) {
    *received = (ReceivedOrder){.json = read_in(folder, ORDER_FILE, error)};
    const cJSON *json = received->json;
    if (json == NULL) {
        return fail(error, "%s; a launcher needs a file system that its machines share",
                    error->text);
    }
    JSON_EACH(set, json_get(json, "sets")) {
        words_add(&received->settings.sets, json_string(set));
    }
    const char *forced = json_text(json, "linear_solver");
    received->settings.linear_solver = forced[0] != '\0' ? forced : NULL;
    const char *text = json_text(json, "text");
    received->settings.case_dir = json_text(json, "case_dir");
    Case *c = case_parse(json_text(json, "path"), text, strlen(text), &received->settings);
    const int variant = position_in(VARIANT_NAMES, json_text(json, "variant"));
    const bool usable = variant >= 0 && json_size(json, "run") < c->run_count;
    received->order =
        (Order){.solution = {.c = c,
                             .run = usable ? case_resolve_run(c, json_size(json, "run")) : NULL,
                             .variant = usable ? (Variant)variant : VARIANT_MAIN,
                             .check = json_number(json, "check") < (double)c->check_count
                                          ? &c->checks[json_size(json, "check")]
                                          : NULL,
                             .folder = copy_of(folder)},
                .audit = {json_flag(json, "budget"), json_flag(json, "residuals")},
                .keeps_start = json_flag(json, "keeps_start"),
                .for_user = json_flag(json, "for_user"),
                .timeout = json_number(json, "timeout"),
                .leader = json_text(json, "leader")};
    return usable || fail(error, "%s: not an order from this machgate", folder);
}

void order_free(ReceivedOrder *received) {
    if (received->order.solution.c != NULL) {
        case_free(received->order.solution.c);
    }
    free(received->order.solution.folder);
    words_free(&received->settings.sets);
    cJSON_Delete(received->json);
}

bool outcome_write(const char *folder, RunStatus status, const char *message, Error *error) {
    cJSON *json = cJSON_CreateObject();
    json_put_number(json, "status", status);
    put_raw(json, "message", message);
    return write_in(folder, OUTCOME_FILE, json, error);
}

bool outcome_read(const char *folder, RunStatus *status, Error *message) {
    cJSON *json = read_in(folder, OUTCOME_FILE, message);
    const double number = json_number(json, "status");
    const bool known = number >= (double)RUN_DONE && number <= (double)RUN_UNWRITABLE;
    *status = known ? (RunStatus)json_size(json, "status") : RUN_FAILED;
    describe(message, "%s", json_text(json, "message"));
    cJSON_Delete(json);
    return known;
}

void progress_write(const char *folder, double fraction) {
    Error ignored;
    write_file_in(folder, PROGRESS_FILE, numeral(fraction, 4).text, &ignored);
}

double progress_read(const char *folder) {
    Error ignored;
    cJSON *json = read_in(folder, PROGRESS_FILE, &ignored);
    const double fraction = fmin(1.0, fmax(0.0, json_value(json)));
    cJSON_Delete(json);
    return fraction;
}
