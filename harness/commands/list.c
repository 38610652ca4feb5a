/* `machgate list`. */
#include "harness/base/files.h"
#include "harness/commands/request.h"
#include "harness/running/shards.h"

#include <ctype.h>
#include <string.h>

/* A CMake quoted argument. CMake would drop a bare carriage return before a newline. */
static void print_quoted(const char *text) {
    fputs(" \"", stdout);
    for (; *text != '\0'; text++) {
        if (*text == '\r') {
            fputs("\\r", stdout);
        } else {
            printf("%s%c", strchr("\\\"$", *text) != NULL ? "\\" : "", *text);
        }
    }
    putchar('"');
}

/* An invalid case becomes a test that fails, and that every label of the others selects. */
static void print_ctest(const Collection *all, Case *c, const char *program, const char *out) {
    AUTO_FREE char *path = path_absolute(c->document.path);
    AUTO_FREE char *folder = formatted("%s/%.80s-%.6s", out, c->name, hash_text(c->name).text + 10);
    for (char *letter = folder + strlen(out) + 1; *letter != '\0'; letter++) {
        *letter = isalnum((unsigned char)*letter) || *letter == '_' ? *letter : '-';
    }
    AUTO(words_free) Words labels = {0};
    for (size_t i = 0; i < (case_is_valid(c) ? 1 : all->count); i++) {
        const Words *own = case_is_valid(c) ? &c->labels : &all->cases[i]->labels;
        for (size_t l = 0; l < own->count; l++) {
            words_add_once(&labels, own->items[l]);
        }
    }
    AUTO_FREE char *joined = words_joined(&labels, ";");
    fputs("machgate_register(", stdout);
    print_quoted(c->name);
    print_quoted(joined);
    print_quoted(program);
    print_quoted(path);
    print_quoted(folder);
    print_quoted(case_is_valid(c) ? "" : c->document.problems.items[0]);
    const Cores cores = case_cores(c);
    printf(" %zu %zu)\n", cores.most, cores.least);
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
    const char *ctest_folder = option_text(options, OPT_CTEST, NULL);
    const Shard shard = option_shard(options);
    AUTO_FREE size_t *shard_of = NEW(size_t, all->count);
    if (shard.count > 1) {
        assign_shards(all->cases, all->count, shard.count, shard_of);
    }
    AUTO_FREE char *program = own_executable();
    size_t width = 0;
    for (size_t i = 0; i < all->count; i++) {
        const size_t length = strlen(all->cases[i]->name);
        width = length > width && length < 60 ? length : width;
    }
    AUTO_JSON cJSON *json = cJSON_Parse("{\"format\": 1, \"cases\": []}");
    for (size_t i = 0; i < all->count; i++) {
        if (ctest_folder != NULL) {
            print_ctest(all, all->cases[i], program, ctest_folder);
        } else if (shard_of[i] + 1 == shard.index && option_given(options, OPT_JSON)) {
            add_json(json_get(json, "cases"), all->cases[i]);
        } else if (shard_of[i] + 1 == shard.index) {
            print_case(all->cases[i], (int)width);
        }
    }
    if (option_given(options, OPT_JSON)) {
        print_json(json);
    }
    return ctest_folder == NULL && print_problems(all) > 0 ? EXIT_WRONG_REQUEST : 0;
}
