#include "harness/checks/files_read.h"

#include "harness/base/files.h"
#include "harness/base/hash.h"
#include "harness/case/file_digests.h"
#include "harness/case/file_keys.h"
#include "harness/checks/extent.h"
#include "harness/checks/golden/store.h"
#include "harness/drivers/command/input_files.h"
#include "harness/known/known.h"

/* An entry is taken with all that it has from the entry that it is like. */
static void add_entry_or_table(const Case *c, const char *name, cJSON *digests) {
    AUTO(known_free) Known known = {0};
    Error ignored;
    if (name[0] == '\0') {
        return;
    }
    if (known_open(&known, name, c->folder, &ignored)) {
        AUTO_FREE char *content = json_line(known.root);
        json_put_text(digests, name, hash_text(content).text);
    } else {
        file_digests_add(digests, c, name, &(Words){0});
    }
}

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

static void add_check(const Check *check, cJSON *digests) {
    const cJSON *against = json_get(check->node, "against");
    EACH_OF(file, json_get(against, "file")) {
        file_digests_add(digests, check->c, json_string(file), &(Words){0});
    }
    add_entry_or_table(check->c, json_text(against, "known"), digests);
    add_entry_or_table(check->c, json_text(json_get(check->node, "value"), "table"), digests);
    if (check->kind->is_golden) {
        add_golden(check, digests);
    }
}

void files_read_record(const Case *c, cJSON *entry) {
    command_digest_inputs(c, is_abridged(c) ? c->sweep_runs : c->run_count,
                          json_put_object(entry, "files"));
    cJSON *result = json_first(json_get(entry, "checks"));
    for (size_t i = 0; i < c->check_count; i++) {
        if (same_text(json_text(result, "name"), c->checks[i].name)) {
            add_check(&c->checks[i], json_put_object(result, "files"));
            result = result->next;
        }
    }
}
