#include "harness/case/resolved.h"

#include "harness/base/hash.h"
#include "harness/case/manufactured/manufactured.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    const Run *run;
    cJSON *names; /* each name's resolved text, once it is known */
    cJSON *flat;
} Resolver;

static char *resolved_text(const Resolver *r, const cJSON *node);

static void add_name(const Resolver *r, const char *name, Text *text) {
    const cJSON *known = json_get(r->names, name);
    if (known == NULL) {
        const cJSON *define = json_get(r->run->c->defines, name);
        AUTO_FREE char *resolved =
            define != NULL ? resolved_text(r, define)
                           : copy_of(case_parameter(r->run->c, name) != NULL
                                         ? exact_numeral(run_parameter(r->run, name)).text
                                         : name);
        known = json_put_text(r->names, name, resolved);
    }
    text_add(text, json_string(known));
}

/* A constant's value, or the digest of an expression's words. */
static char *resolved_text(const Resolver *r, const cJSON *node) {
    const Expression *tree =
        cJSON_IsString(node) ? scope_compile(r->run->c->scope, node, ~0U) : NULL;
    if (tree == NULL || tree->uses == 0) {
        return copy_of(exact_numeral(run_value(r->run, node)).text);
    }
    AUTO(text_free) Text words = {0};
    size_t count = 0;
    for (const char *at = node->valuestring; *(at += strspn(at, " \t\r\n")) != '\0'; count++) {
        size_t length = 1;
        if (isdigit((unsigned char)*at) || *at == '.') {
            char *end = NULL;
            text_add(&words, exact_numeral(strtod(at, &end)).text);
            length = end > at ? (size_t)(end - at) : 1;
        } else if (isalpha((unsigned char)*at)) {
            while (isalnum((unsigned char)at[length]) || at[length] == '_') {
                length++;
            }
            AUTO(text_free) Text name = {0};
            text_add_bytes(&name, at, length);
            add_name(r, name.data, &words);
        } else {
            text_add_bytes(&words, at, 1);
        }
        at += length;
    }
    /* The name of a define, alone, is that define. */
    return count == 1 && words.data[0] == '#'
               ? copy_of(words.data)
               : formatted("#%s", hash_text(text_string(&words)).text);
}

static void add_expressions(const Resolver *r, const char *key, const cJSON *node) {
    size_t index = 0;
    JSON_EACH(child, node) {
        AUTO_FREE char *inner = child_key(key, node, child, index++);
        add_expressions(r, inner, child);
    }
    if (same_text(key, "scheme.linear_solver")) {
        json_put_text(r->flat, key, r->run->linear_solver);
    } else if ((same_text(key, "equations") || starts_with(key, "domain.periodic")) &&
               cJSON_IsString(node)) {
        json_put_text(r->flat, key, node->valuestring);
    } else if (starts_with(key, "grid.") && ends_with(key, ".boundary")) {
        json_put_text(r->flat, key, run_word(r->run, node));
    } else if (cJSON_IsString(node) || cJSON_IsNumber(node)) {
        AUTO_FREE char *text = resolved_text(r, node);
        json_put(r->flat, key,
                 text[0] == '#' ? cJSON_CreateString(text)
                                : cJSON_CreateNumber(strtod(text, NULL)));
    }
}

cJSON *resolved_problem(const Run *run) {
    static const char *const SECTIONS[] = {"grid",   "initial",   "time",    "scheme", "exact",
                                           "domain", "equations", "sources", NULL};
    AUTO_JSON cJSON *names = cJSON_CreateObject();
    const Resolver r = {run, names, cJSON_CreateObject()};
    for (const char *const *section = SECTIONS; *section != NULL; section++) {
        add_expressions(&r, *section, case_get(run->c, *section, NULL));
    }
    const Statements constants = run->c->manufactured->constants;
    for (size_t i = 0; i < constants.count; i++) {
        AUTO_FREE char *key = formatted("equations.%s", constants.items[i].name);
        add_expressions(&r, key, constants.items[i].node);
    }
    EACH_OF(doubt, run->c->accepted) {
        AUTO_FREE char *key = formatted("accept.%s", json_string(doubt));
        json_put_text(r.flat, key, "accepted");
    }
    return r.flat;
}

static bool is_a_number_key(const Constraints *numbers, const cJSON *node) {
    for (size_t i = 0; i < numbers->count; i++) {
        if (numbers->items[i].node == node) {
            return true;
        }
    }
    return false;
}

static void add_numbers(const Resolver *r, const Constraints *numbers, const char *key,
                        const cJSON *node) {
    if (same_text(key, "where")) {
        return;
    }
    size_t index = 0;
    JSON_EACH(child, node) {
        AUTO_FREE char *inner = child_key(key, node, child, index++);
        add_numbers(r, numbers, inner, child);
    }
    /* An "h" of "dt" is time.dt, and one of "mesh" is the result's: both are part of the problem.
     */
    const char *word = json_string(node);
    const bool own_h =
        same_text(key, "h") &&
        (!(same_text(word, "dt") || same_text(word, "mesh")) || scope_has(r->run->c->scope, word));
    const bool own_value = same_text(key, "against") && !cJSON_IsObject(node) &&
                           !same_text(word, "exact") && !same_text(word, "self");
    if (is_a_number_key(numbers, node) || own_h || own_value || same_text(key, "region")) {
        add_expressions(r, key, node);
    }
}

cJSON *resolved_numbers(const Run *run, const cJSON *check, const Constraints *numbers) {
    AUTO_JSON cJSON *names = cJSON_CreateObject();
    const Resolver r = {run, names, cJSON_CreateObject()};
    add_numbers(&r, numbers, "", check);
    return r.flat;
}
