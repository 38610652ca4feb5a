/* `machgate list`. */
#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "harness/running/shards.h"

#include <ctype.h>
#include <string.h>

/* A CMake quoted argument. CMake would drop a bare carriage return before a newline. */
static void add_quoted(Text *call, const char *text) {
    text_add(call, " \"");
    while (*text != '\0') {
        const size_t plain = strcspn(text, "\\\"$\r");
        text_add_bytes(call, text, plain);
        text += plain;
        if (*text != '\0') {
            text_printf(call, "\\%c", *text == '\r' ? 'r' : *text);
            text++;
        }
    }
    text_add(call, "\"");
}

/* An invalid case becomes a test that fails, and that every label of the others selects. */
static char *ctest_labels(const Collection *all, const Case *c) {
    if (case_is_valid(c)) {
        return words_joined(&c->labels, ";");
    }
    AUTO(words_free) Words labels = {0};
    for (size_t i = 0; i < all->count; i++) {
        for (size_t l = 0; l < all->cases[i]->labels.count; l++) {
            words_add_once(&labels, all->cases[i]->labels.items[l]);
        }
    }
    return words_joined(&labels, ";");
}

/* Prints a call of one of the two functions in MachgateDiscover.cmake. */
static void print_ctest(const Collection *all, Case *c) {
    AUTO_FREE char *path = path_join(c->folder, path_name(c->document.path));
    AUTO_FREE char *out = formatted("%.80s-%.6s", c->name, hash_text(c->name).text + 10);
    for (char *letter = out; *letter != '\0'; letter++) {
        *letter = isalnum((unsigned char)*letter) || *letter == '_' ? *letter : '-';
    }
    AUTO_FREE char *labels = ctest_labels(all, c);
    const Cores cores = case_cores(c);
    const bool is_special = !case_is_valid(c) || cores.most > 1 ||
                            ends_with("PROPERTIES", c->name) || strpbrk(labels, "[]\\") != NULL;
    AUTO(text_free) Text call = {0};
    text_add(&call, is_special ? "machgate_add_special_test(" : "machgate_add_test(");
    add_quoted(&call, c->name);
    add_quoted(&call, labels);
    add_quoted(&call, path);
    add_quoted(&call, out);
    if (is_special) {
        add_quoted(&call, case_is_valid(c) ? "" : c->document.problems.items[0]);
        text_printf(&call, " %zu %zu", cores.most, cores.least);
    }
    printf("%s)\n", call.data);
}

static void print_case(const Case *c, int width) {
    AUTO_FREE char *labels = words_joined(&c->labels, " ");
    if (case_is_valid(c)) {
        print_line(stdout, "%-*s %4zu run%s %4zu check%s  [%s]  %s", width, c->name, c->run_count,
                   c->run_count == 1 ? " " : "s", c->check_count, c->check_count == 1 ? " " : "s",
                   labels, json_text(c->document.root, "title"));
    } else {
        print_line(stdout, "%-*s invalid", width, c->name);
    }
}

static void add_json(cJSON *cases, const Case *c) {
    cJSON *entry = json_put_object(cases, NULL);
    json_put_text(entry, "name", c->name);
    json_put_text(entry, "title", json_text(c->document.root, "title"));
    json_put_text(entry, "file", c->document.path);
    json_put_words(entry, "labels", &c->labels);
    json_put_number(entry, "runs", (double)c->run_count);
    json_put_flag(entry, "invalid", !case_is_valid(c));
}

int list_command(Options *options, Error *error) {
    AUTO(request_free) Request request = {0};
    if (!request_gather(options, TO_LIST, &request, error)) {
        return REFUSED;
    }
    const Collection *all = &request.collection;
    const bool for_ctest = option_given(options, OPT_CTEST);
    const Shard shard = option_shard(options);
    AUTO_FREE size_t *shard_of = NEW(size_t, all->count);
    if (shard.count > 1) {
        assign_shards(all->cases, all->count, shard.count, shard_of);
    }
    size_t width = 0;
    for (size_t i = 0; i < all->count; i++) {
        const size_t length = strlen(all->cases[i]->name);
        width = length > width && length < 60 ? length : width;
    }
    AUTO_JSON cJSON *json = cJSON_Parse("{\"format\": 1, \"cases\": []}");
    for (size_t i = 0; i < all->count; i++) {
        if (for_ctest) {
            print_ctest(all, all->cases[i]);
        } else if (shard_of[i] + 1 == shard.index && option_given(options, OPT_JSON)) {
            add_json(json_get(json, "cases"), all->cases[i]);
        } else if (shard_of[i] + 1 == shard.index) {
            print_case(all->cases[i], (int)width);
        }
    }
    if (option_given(options, OPT_JSON)) {
        print_json(json);
    }
    return !for_ctest && print_problems(all) > 0 ? EXIT_WRONG_REQUEST : 0;
}
