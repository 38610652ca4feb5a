#include "harness/coverage/gcov.h"

#include "harness/base/files.h"
#include "harness/base/process.h"
#include "harness/base/size_limits.h"

#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

/* Empties the folder first, and gives what gcov printed. gcov starts nothing and ends by itself, so
 * it needs no keeper, for which a process with threads would have to fork. */
static bool run_gcov(const Words *gcov, const char *folder, const Words *counters, Text *printed,
                     Error *error) {
    AUTO(words_free) Words arguments = {0};
    AUTO_FREE char *log = path_join(folder, "log");
    words_extend(&arguments, gcov);
    words_add_all(&arguments, WORD_LIST("-i", "-b", "-t"));
    words_extend(&arguments, counters);
    remove_tree(folder);
    Child child;
    if (!make_folders(folder, error) ||
        !child_start(&(Launch){&arguments, .folder = folder, .log = log}, &child, error)) {
        return false;
    }
    int status = -1;
    waitpid(child.pid, &status, 0);
    if (!read_file(log, MAX_DATA_BYTES, printed, error)) {
        return false;
    }
    /* As gcov and llvm-cov say that counters and notes are of two compilations. */
    if (strstr(printed->data, ":stamp mismatch") != NULL ||
        strstr(printed->data, "checksums do not match") != NULL) {
        return fail(error,
                    "a program that ran is older than the objects that it is made of, so its "
                    "counts are of other code; link it again");
    }
    if (status != 0 || strstr(printed->data, ", prefer '") != NULL) {
        const char *first = printed->data + strspn(printed->data, "\n");
        return fail(
            error,
            "%s cannot read the counters; give --gcov that of the solver's compiler, such as "
            "gcov-13 or \"llvm-cov gcov\". It says: %.*s",
            gcov->items[0], (int)strcspn(first, "{\n"), first);
    }
    return true;
}

bool gcov_as_json(const Words *gcov, const char *folder, const Words *counters, GcovOutput *output,
                  Error *error) {
    AUTO(text_free) Text printed = {0};
    if (!run_gcov(gcov, folder, counters, &printed, error)) {
        return false;
    }
    char *rest = printed.data;
    for (char *row; output->count < counters->count && (row = strsep(&rest, "\n")) != NULL;) {
        cJSON *json = row[0] == '{' ? cJSON_Parse(row) : NULL;
        if (json != NULL) {
            *APPEND(output->objects, output->count) = json;
        }
    }
    return output->count == 0 || output->count == counters->count ||
           fail(error, "%s read only %zu of %zu files of counters", gcov->items[0], output->count,
                counters->count);
}

void gcov_output_free(GcovOutput *output) {
    for (size_t i = 0; i < output->count; i++) {
        cJSON_Delete(output->objects[i]);
    }
    free(output->objects);
}

bool gcov_as_text(const Words *gcov, const char *folder, const char *counters, Text *text,
                  Error *error) {
    AUTO(text_free) Text printed = {0};
    AUTO(words_free) Words one = {0};
    AUTO(words_free) Words names = {0};
    words_add(&one, counters);
    bool good = run_gcov(gcov, folder, &one, &printed, error) && list_folder(folder, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        AUTO(text_free) Text content = {0};
        if (ends_with(path, ".gcov") && (good = read_file(path, MAX_DATA_BYTES, &content, error))) {
            text_printf(text, "%s\n", text_string(&content));
        }
    }
    return good;
}
