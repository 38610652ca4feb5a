#include "harness/checks/golden/store.h"

#include "harness/base/hash.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/checks/case_file.h"

#include <string.h>

const char SPELLING_KEY[] = "spelling";

/* This text is part of the golden format: changing it would disown every stored golden. */
static void add_canonical(Text *text, const cJSON *node) {
    AUTO(words_free) Words members = {0};
    JSON_EACH(child, node) {
        Text member = {0};
        text_printf(&member, "%s:", cJSON_IsObject(node) ? child->string : "");
        add_canonical(&member, child);
        words_adopt(&members, text_take(&member));
    }
    if (cJSON_IsObject(node)) {
        words_sort(&members);
    }
    for (size_t i = 0; i < members.count; i++) {
        text_printf(text, "(%s)", members.items[i]);
    }
    for (const char *c = json_string(node); *c != '\0'; c++) {
        text_add_bytes(text, c, strchr(" \t\r\n", *c) == NULL);
    }
    text_add(text, cJSON_IsNumber(node) ? exact_numeral(node->valuedouble).text : "");
}

static void put_hash(cJSON *fingerprint, const char *key, const cJSON *node) {
    AUTO(text_free) Text text = {0};
    add_canonical(&text, node);
    json_put_text(fingerprint, key, hash_text(text_string(&text)).text);
}

static void put_spelling(cJSON *fingerprint, const cJSON *parameters) {
    AUTO(words_free) Words texts = {0};
    JSON_EACH(value, parameters) {
        if (cJSON_IsString(value)) {
            words_adopt(&texts, formatted("%s=%zu:%s", value->string, strlen(value->valuestring),
                                          value->valuestring));
        }
    }
    words_sort(&texts);
    AUTO_FREE char *all = words_joined(&texts, ",");
    json_put_text(fingerprint, SPELLING_KEY, hash_text(all).text);
}

/* Only a forced flow has these keys. */
static void put_forcing(const Case *c, cJSON *fingerprint, Words *used) {
    static const char *const SECTIONS[] = {"sources", "equations", "exact"};
    const size_t count = c->equations != NULL ? COUNT(SECTIONS) : 1;
    for (size_t i = 0; i < count; i++) {
        const cJSON *section = json_get(c->document.root, SECTIONS[i]);
        if (section != NULL) {
            put_hash(fingerprint, SECTIONS[i], section);
            section_defines(c, section, used);
        }
    }
    const Statements constants = c->manufactured->constants;
    for (size_t i = 0; i < constants.count; i++) {
        words_add_once(used, constants.items[i].name);
        section_defines(c, constants.items[i].node, used);
    }
}

/* Of the scheme, the choice of linear solver does not change the problem. */
static const cJSON *part_that_counts(const char *name, const cJSON *section) {
    return same_text(name, "scheme") ? json_get(section, "eta1") : section;
}

void fingerprint_read(Check *check) {
    Case *c = check->c;
    static const char *const SECTIONS[] = {"grid", "initial", "time", "scheme"};
    AUTO_JSON cJSON *fingerprint = cJSON_CreateObject();
    AUTO_JSON cJSON *bare = cJSON_CreateObject(); /* those sections, without their defaults */
    AUTO(words_free) Words used = {0};            /* the defines that they use */
    for (size_t i = 0; i < COUNT(SECTIONS); i++) {
        const cJSON *section = json_get(c->document.root, SECTIONS[i]);
        json_put_copy(bare, SECTIONS[i], section);
        section_defines(c, part_that_counts(SECTIONS[i], section), &used);
    }
    keys_strip_defaults(bare, CASE_KEYS);
    for (size_t i = 0; i < COUNT(SECTIONS); i++) {
        put_hash(fingerprint, SECTIONS[i],
                 part_that_counts(SECTIONS[i], json_get(bare, SECTIONS[i])));
    }
    put_forcing(c, fingerprint, &used);
    cJSON *defines = json_put_object(bare, "used defines");
    JSON_EACH(define, c->defines) {
        /* Any constant may reach another solver through its command or a filled file. */
        const bool constant = scope_compile(c->scope, define, ~0U)->uses == 0;
        if (words_have(&used, define->string) || (constant && solver_can(c, TAKES_ANY_PARAMETER))) {
            json_put_copy(defines, define->string, define);
        }
    }
    put_hash(fingerprint, "define", defines);
    check->kind_data = arena_keep(&c->arena, json_line(fingerprint));
}

/* A build is no part of the problem. But where the case lists several, each has its own golden. */
static bool is_part_of_problem(const Parameter *p) {
    return !p->only_chooses_build || p->distribution != NULL || json_count(p->declared) > 1;
}

cJSON *problem_fingerprint(const Check *check, const Run *run) {
    const Case *c = check->c;
    cJSON *fingerprint = cJSON_Parse(check->kind_data);
    AUTO_JSON cJSON *parameters = cJSON_CreateObject();
    for (size_t i = 0; i < c->parameter_count; i++) {
        if (is_part_of_problem(&c->parameters[i])) {
            json_put_copy(parameters, c->parameters[i].name,
                          parameter_value(&c->parameters[i], run->index));
        }
    }
    put_hash(fingerprint, "parameters", parameters);
    put_hash(fingerprint, "all", fingerprint);
    put_spelling(fingerprint, parameters);
    return fingerprint;
}
