#include "harness/judging/check_list.h"

#include "harness/judging/kind.h"

#include <math.h>
#include <stdlib.h>

const Key COMMON_CHECK_KEYS[] = {
    {"kind", KEY_OWN, "Which check this is.", .required = true, .schema = "{\"type\": \"string\"}"},
    {"name", KEY_TEXT, "Unique in the case. By default the kind and its field or quantity.",
     .range = POSITIVE, INTO(CommonKeys, name)},
    {"description", KEY_TEXT, "For reports: why the bound is what it is.",
     INTO(CommonKeys, description)},
    {"where", KEY_OWN, "Judge only the runs in which these parameters have one of these values.",
     .schema =
         "{\"type\": \"object\", \"additionalProperties\": {\"$ref\": \"#/definitions/values\"}}",
     INTO(CommonKeys, where)},
    {"at", KEY_NUMBER, "The time to judge at, or up to: 0, an output or, by default, the end.",
     .range = NOT_NEGATIVE, INTO(CommonKeys, at)},
    {"expect_failure", KEY_TEXT,
     "Why the claim is false. The check then passes only if its bound is missed.",
     .range = POSITIVE, INTO(CommonKeys, expect_failure)},
    {0}};

TYPED_KEYS(CommonKeys, common_keys, COMMON_CHECK_KEYS)

static void read_kind(Case *c, Check *check) {
    const cJSON *kind = json_get(check->node, "kind");
    AUTO(words_free) Words names = {0};
    for (const CheckKind *const *known = CHECK_KINDS; *known != NULL; known++) {
        words_add(&names, (*known)->name);
        check->kind = same_text((*known)->name, json_string(kind)) ? *known : check->kind;
    }
    if (kind == NULL) {
        AUTO_FREE char *all = words_joined(&names, ", ");
        case_problem(c, check->node, "expected an object with a \"kind\", one of %s", all);
    } else if (check->kind == NULL) {
        report_choice(&c->document, kind, "kind of check", json_string(kind), &names);
    }
}

/* A key that several kinds have, each in its own table. */
static Word word_named(const Check *check, const char *key) {
    const cJSON *node = json_get(check->node, key);
    return (Word){node, document_origin(&check->c->document, node) != NULL, json_string(node)};
}

/* The list that an entry of "checks" has for its field or its quantity, or NULL. */
static const cJSON *subject_list(const cJSON *entry) {
    const cJSON *field = json_get(entry, "field");
    const cJSON *subject = field != NULL ? field : json_get(entry, "quantity");
    return cJSON_IsArray(subject) && json_count(subject) > 0 ? subject : NULL;
}

/* `item` is the one of the entry's list that this check is for, or NULL. */
static Subject subject_of(const Check *check, const cJSON *item) {
    Subject subject = {word_named(check, "field"), word_named(check, "quantity")};
    if (item == NULL) {
        return subject;
    }
    *(subject.field.given ? &subject.field : &subject.quantity) =
        (Word){.node = item, .given = true, .text = json_string(item)};
    for (const cJSON *later = item->next; later != NULL; later = later->next) {
        if (json_equal(item, later)) {
            case_problem(check->c, later, "it is in the list twice; keep one");
        }
    }
    return subject;
}

void subject_put_own(const Check *check, cJSON *keys) {
    const cJSON *list = subject_list(check->node);
    if (list != NULL) {
        const Subject subject = check->subject;
        json_put_copy(keys, list->string,
                      subject.field.given ? subject.field.node : subject.quantity.node);
    }
}

static bool name_is_taken(const Case *c, const char *name) {
    for (size_t i = 0; i < c->check_count; i++) {
        if (same_text(c->checks[i].name, name)) {
            return true;
        }
    }
    return false;
}

static void give_default_name(Case *c, Check *check) {
    const Word subjects[] = {check->subject.field, check->subject.quantity,
                             word_named(check, "under")};
    AUTO(text_free) Text stem = {0};
    text_add(&stem, check->kind->name);
    for (size_t i = 0; i < COUNT(subjects); i++) {
        if (subjects[i].given) {
            text_join(&stem, " ", subjects[i].text);
        }
    }
    size_t number = 1;
    for (const Check *before = c->checks; before < check; before++) {
        number += before->name != NULL && !before->common.name.given &&
                  starts_with(before->name, stem.data) &&
                  starts_with(before->name + stem.length, " (");
    }
    char *name = copy_of(stem.data);
    while (name_is_taken(c, name)) {
        free(name);
        name = formatted("%s (%zu)", stem.data, ++number);
    }
    check->name = arena_keep(&c->arena, name);
}

static void read_check(Case *c, Check *check, const cJSON *item) {
    read_kind(c, check);
    if (check->kind == NULL) {
        return;
    }
    const KeyReader reader = case_key_reader(c, &check->constraints);
    keys_read(&reader, check->node, check->kind->keys);
    arena_keep(&c->arena, check->constraints.items);
    check->values = keys_compile(&c->arena, &c->document, c->scope, check->node, check->kind->keys);
    check->common = common_keys(check, NULL);
    check->subject = subject_of(check, item);
    check->norms = list_compile(&c->arena, NULL, json_get(check->node, "norm"), 0);
    check->norms.given = word_named(check, "norm").given;
    where_read(check);
    if (check->kind->read != NULL) {
        check->kind->read(check);
    }
    check_count_runs(check);
    words_add_once(&c->labels, check->kind->name);

    const Word given = check->common.name;
    AUTO_FREE char *whole =
        formatted("%s%s%s", given.text, item != NULL ? " " : "", json_string(item));
    const char *name = given.given ? arena_keep(&c->arena, printable(whole)) : NULL;
    if (name_is_taken(c, name)) {
        case_problem(c, given.node, "another check is named \"%s\"; reports need each name once",
                     name);
    }
    check->name = name;
}

void checks_read(Case *c) {
    const cJSON *list = case_get(c, "checks", NULL);
    size_t count = 0;
    JSON_EACH(node, list) {
        count += subject_list(node) != NULL ? json_count(subject_list(node)) : 1;
    }
    if (list != NULL && (!cJSON_IsArray(list) || count > MAX_CHECKS)) {
        case_problem(c, list, "expected a list of at most %d checks, in [ ]", MAX_CHECKS);
        return;
    }
    c->checks = TAKE(&c->arena, Check, count);
    JSON_EACH(node, list) {
        const cJSON *item = json_first(subject_list(node));
        do {
            Check *check = &c->checks[c->check_count++];
            *check = (Check){.c = c, .node = node};
            read_check(c, check, item);
            item = item != NULL ? item->next : NULL;
        } while (item != NULL);
    }
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].kind != NULL && c->checks[i].name == NULL) {
            give_default_name(c, &c->checks[i]);
        }
    }
}

size_t check_time_index(const Check *check, const Run *run) {
    if (!check->common.at.given) {
        return run->time_count - 1;
    }
    const double time = tree_value(run->bindings, check->common.at.tree);
    size_t nearest = run->time_count;
    /* Both times are the case's own, so they differ only by an expression's rounding. */
    double least = 1e-12 * time;
    for (size_t index = run->time_count; index-- > 0;) {
        if (fabs(run->times[index] - time) <= least) {
            nearest = index;
            least = fabs(run->times[index] - time);
        }
    }
    return nearest;
}

void checks_resolve(const Run *run) {
    Case *c = run->c;
    for (size_t i = 0; i < c->check_count; i++) {
        Check *check = &c->checks[i];
        if (!check_selects(check, run)) {
            continue;
        }
        const KeyReader reader = case_key_reader(c, &check->constraints);
        constraints_check(&reader, run->bindings, run->label);
        const cJSON *at = check->common.at.node;
        const size_t index = check_time_index(check, run);
        if (at != NULL && !run_is_timed(run)) {
            case_problem(c, at, "the case has no \"time\", so only its last state can be judged");
        } else if (index == run->time_count) {
            case_problem(c, at, "%g is not an output time; add it to time.outputs",
                         run_value(run, at));
        } else if (index == 0 && !check->kind->judges_start) {
            case_problem(c, at, "at 0 no step has been taken, so %s would have nothing to judge",
                         check->kind->name);
        }
        if (check->kind->resolve != NULL) {
            check->kind->resolve(check, run);
        }
    }
}
