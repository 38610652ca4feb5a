#include "harness/checks/check_list.h"

#include "harness/base/memory.h"
#include "harness/base/size_limits.h"
#include "harness/checks/kind.h"

#include <math.h>
#include <stdlib.h>

const Key COMMON_CHECK_KEYS[] = {
    {"kind", KEY_OWN, "Which check this is.", .required = true, .schema = "{\"type\": \"string\"}"},
    {"name", KEY_TEXT, "Unique in the case. By default the kind and its field or quantity.",
     .range = POSITIVE},
    {"description", KEY_TEXT, "For reports: why the bound is what it is.", .required = false},
    {"where", KEY_OWN, "Judge only the runs in which these parameters have one of these values.",
     .schema =
         "{\"type\": \"object\", \"additionalProperties\": {\"$ref\": \"#/definitions/values\"}}"},
    {"at", KEY_NUMBER, "The time to judge at, or up to: 0, an output or, by default, the end.",
     .range = NOT_NEGATIVE},
    {"expect_failure", KEY_TEXT,
     "Why the claim is false. The check then passes only if its bound is missed.",
     .range = POSITIVE},
    {0}};

static bool same_value(const Case *c, const Parameter *parameter, const cJSON *wanted,
                       const cJSON *value) {
    if (parameter->is_text) {
        return json_equal(wanted, value);
    }
    const double slack = cJSON_IsString(wanted) ? 1e-14 : 0.0; /* an expression's rounding */
    return fabs(case_value(c, wanted) - json_value(value)) <= slack * fabs(json_value(value));
}

static bool admits(const Case *c, const Check *check, const Parameter *parameter,
                   const cJSON *value) {
    const cJSON *wanted = json_get(json_get(check->node, "where"), parameter->name);
    bool found = wanted == NULL;
    EACH_OF(one, wanted) {
        found = found || same_value(c, parameter, one, value);
    }
    return found && !(check->needs_positive_eps && same_text(parameter->name, "eps") &&
                      !(json_value(value) > 0.0));
}

static size_t count_admitted(const Case *c, const Check *check, const Parameter *parameter,
                             const cJSON *values) {
    size_t count = 0;
    EACH_OF(value, values) {
        count += admits(c, check, parameter, value);
    }
    return count;
}

bool check_selects(Case *c, const Check *check, size_t run) {
    bool selected = check->kind != NULL && !check->skipped;
    case_bind(c, run);
    for (size_t i = 0; selected && i < c->parameter_count; i++) {
        selected = admits(c, check, &c->parameters[i], parameter_value(&c->parameters[i], run));
    }
    return selected;
}

static const Parameter *named_parameter(Case *c, const cJSON *node, const char *name) {
    const Parameter *parameter = case_parameter(c, name);
    if (parameter == NULL) {
        Words names = {0};
        for (size_t i = 0; i < c->parameter_count; i++) {
            words_add(&names, c->parameters[i].name);
        }
        report_choice(&c->document, node, "parameter", name, &names);
        words_free(&names);
    }
    return parameter;
}

void check_sweep(Case *c, Check *check, const char *name, size_t least_runs) {
    const cJSON *over = json_get(check->node, "over");
    check->least_runs = least_runs;
    if (name != NULL || over != NULL) {
        check->over = named_parameter(c, name != NULL ? check->node : over,
                                      name != NULL ? name : json_string(over));
        return;
    }
    size_t swept = 0;
    for (size_t i = 0; i < c->parameter_count; i++) {
        if (count_admitted(c, check, &c->parameters[i], c->parameters[i].declared) > 1) {
            check->over = &c->parameters[i];
            swept++;
        }
    }
    if (swept != 1) {
        case_problem(c, check->node, "\"over\" is missing, and %s",
                     swept == 0 ? "no parameter is swept; give one a list of values"
                                : "several parameters are swept; name one");
    }
}

static void read_where(Case *c, const Check *check) {
    const cJSON *where = json_get(check->node, "where");
    if (where != NULL && !cJSON_IsObject(where)) {
        case_problem(c, where, "expected an object such as {\"n\": 64}");
        return;
    }
    JSON_EACH(member, where) {
        const Parameter *parameter = named_parameter(c, member, member->string);
        if (json_count(member) > MAX_NAMES) {
            case_problem(c, member, "the list is over the limit of %d values", MAX_NAMES);
            cJSON_DeleteItemFromObjectCaseSensitive(check->node, "where");
            return;
        }
        EACH_OF(value, member) {
            if (parameter != NULL && !parameter->is_text) {
                scope_compile(c->scope, value, 0);
            }
        }
    }
}

/* Too few runs make the case invalid, unless it was --set that took them away. */
static void count_runs(Case *c, Check *check) {
    for (size_t i = 0; i < c->parameter_count; i++) {
        const Parameter *parameter = &c->parameters[i];
        const size_t needed = parameter == check->over ? check->least_runs : 1;
        const size_t found = count_admitted(c, check, parameter, parameter->list);
        const cJSON *where = json_get(json_get(check->node, "where"), parameter->name);
        if (found >= needed) {
            continue;
        }
        check->skipped = true;
        if (count_admitted(c, check, parameter, parameter->declared) >= needed) {
            continue;
        }
        char *values = json_line(parameter->list);
        if (where != NULL && found == 0) {
            case_problem(c, where, "it matches no run; %s has the values %s", parameter->name,
                         values);
        } else {
            case_problem(c, check->node, "%s needs %zu or more values of %s%s, and has %zu of %s",
                         check->kind->name, needed, parameter->name,
                         check->needs_positive_eps ? " above 0" : "", found, values);
        }
        free(values);
    }
}

static void read_kind(Case *c, Check *check) {
    const cJSON *kind = json_get(check->node, "kind");
    Words names = {0};
    for (const CheckKind *const *known = CHECK_KINDS; *known != NULL; known++) {
        words_add(&names, (*known)->name);
        check->kind = same_text((*known)->name, json_string(kind)) ? *known : check->kind;
    }
    if (kind == NULL) {
        char *all = words_joined(&names, ", ");
        case_problem(c, check->node, "expected an object with a \"kind\", one of %s", all);
        free(all);
    } else if (check->kind == NULL) {
        report_choice(&c->document, kind, "kind of check", json_string(kind), &names);
    }
    words_free(&names);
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
    static const char *const SUBJECTS[] = {"field", "quantity", "under"};
    Text stem = {0};
    text_add(&stem, check->kind->name);
    for (size_t i = 0; i < COUNT(SUBJECTS); i++) {
        const cJSON *subject = json_get(check->node, SUBJECTS[i]);
        if (subject != NULL && node_number(subject) > 0) {
            text_join(&stem, " ", json_string(subject));
        }
    }
    size_t number = 1;
    for (const Check *before = c->checks; before < check; before++) {
        number += before->name != NULL && json_get(before->node, "name") == NULL &&
                  starts_with(before->name, stem.data) &&
                  starts_with(before->name + stem.length, " (");
    }
    char *name = copy_of(stem.data);
    while (name_is_taken(c, name)) {
        free(name);
        name = formatted("%s (%zu)", stem.data, ++number);
    }
    check->name = name;
    text_free(&stem);
}

static void read_check(Case *c, Check *check) {
    read_kind(c, check);
    if (check->kind == NULL) {
        return;
    }
    const KeyReader reader = case_key_reader(c, &check->constraints);
    keys_read(&reader, check->node, check->kind->keys);
    read_where(c, check);
    if (check->kind->read != NULL) {
        check->kind->read(c, check);
    }
    count_runs(c, check);
    words_add_once(&c->labels, check->kind->name);

    const cJSON *given = json_get(check->node, "name");
    char *name = given != NULL ? printable(json_string(given)) : NULL;
    if (name_is_taken(c, name)) {
        case_problem(c, given, "another check is named \"%s\"; reports need each name once", name);
    }
    check->name = name;
}

void checks_read(Case *c) {
    const cJSON *list = case_get(c, "checks", NULL);
    if (list != NULL && (!cJSON_IsArray(list) || json_count(list) > MAX_CHECKS)) {
        case_problem(c, list, "expected a list of at most %d checks, in [ ]", MAX_CHECKS);
        return;
    }
    JSON_EACH(node, list) {
        Check *check = APPEND(c->checks, c->check_count);
        check->node = node;
        read_check(c, check);
    }
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].kind != NULL && c->checks[i].name == NULL) {
            give_default_name(c, &c->checks[i]);
        }
    }
}

size_t check_time_index(const Case *c, const Check *check, const Run *run) {
    const cJSON *at = json_get(check->node, "at");
    const double time = case_value(c, at);
    size_t index = at != NULL ? 0 : run->time_count - 1;
    while (at != NULL && index < run->time_count &&
           !(fabs(run->times[index] - time) <= 1e-12 * time)) {
        index++;
    }
    return index;
}

void checks_resolve(Case *c, const Run *run) {
    for (size_t i = 0; i < c->check_count; i++) {
        Check *check = &c->checks[i];
        if (!check_selects(c, check, run->index)) {
            continue;
        }
        const KeyReader reader = case_key_reader(c, &check->constraints);
        constraints_check(&reader, run->label);
        const cJSON *at = json_get(check->node, "at");
        const size_t index = check_time_index(c, check, run);
        if (index == run->time_count) {
            case_problem(c, at, "%g is not an output time; add it to time.outputs",
                         case_value(c, at));
        } else if (index == 0 && !check->kind->judges_start) {
            case_problem(c, at, "at 0 no step has been taken, so %s would have nothing to judge",
                         check->kind->name);
        }
        if (check->kind->resolve != NULL) {
            check->kind->resolve(c, check, run);
        }
    }
}

/* An expression may have another value in each run. */
static bool is_ever_met(Case *c, const Parameter *parameter, const cJSON *wanted) {
    const bool varies = cJSON_IsString(wanted) && !parameter->is_text;
    for (size_t run = 0; varies && run < c->run_count; run++) {
        case_bind(c, run);
        if (same_value(c, parameter, wanted, parameter_value(parameter, run))) {
            return true;
        }
    }
    bool met = false;
    JSON_EACH(value, varies ? NULL : parameter->list) {
        met = met || same_value(c, parameter, wanted, value);
    }
    EACH_OF(value, parameter->declared) {
        met = met || (parameter->replaced && same_value(c, parameter, wanted, value));
    }
    return met;
}

void checks_warn(Case *c) {
    for (size_t i = 0; case_is_valid(c) && i < c->check_count; i++) {
        JSON_EACH(member, json_get(c->checks[i].node, "where")) {
            const Parameter *parameter = case_parameter(c, member->string);
            EACH_OF(wanted, member) {
                if (!is_ever_met(c, parameter, wanted)) {
                    char *texts[] = {json_line(wanted), json_line(parameter->list)};
                    case_warning(
                        c, wanted,
                        "%s selects no run, so nothing is judged for it; %s has the values %.200s",
                        texts[0], parameter->name, texts[1]);
                    free(texts[0]);
                    free(texts[1]);
                }
            }
        }
    }
}
