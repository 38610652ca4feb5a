#include "harness/judging/check_list.h"

#include "harness/case/distribution.h"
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

static bool same_value(const Run *run, const Parameter *parameter, const cJSON *wanted,
                       const cJSON *value) {
    if (parameter->is_text) {
        return json_equal(wanted, value);
    }
    const double slack = cJSON_IsString(wanted) ? 1e-14 : 0.0; /* an expression's rounding */
    return fabs(run_value(run, wanted) - json_value(value)) <= slack * fabs(json_value(value));
}

static bool admits(const Check *check, const Run *run, const Parameter *parameter,
                   const cJSON *value) {
    const cJSON *wanted = json_get(check->common.where.node, parameter->name);
    bool found = wanted == NULL;
    EACH_OF(one, wanted) {
        found = found || same_value(run, parameter, one, value);
    }
    return found && !(check->above_zero && parameter == check->over && !(json_value(value) > 0.0));
}

static size_t count_admitted(const Check *check, const Parameter *parameter, const cJSON *values) {
    size_t count = 0;
    EACH_OF(value, values) {
        count += admits(check, &check->c->runs[0], parameter, value);
    }
    return count;
}

bool check_selects(const Check *check, const Run *run) {
    const Case *c = check->c;
    bool selected = check->kind != NULL && !check->skipped;
    for (size_t i = 0; selected && i < c->parameter_count; i++) {
        selected =
            admits(check, run, &c->parameters[i], parameter_value(&c->parameters[i], run->index));
    }
    return selected;
}

static const Parameter *named_parameter(Case *c, const cJSON *node, const char *name) {
    const Parameter *parameter = case_parameter(c, name);
    if (parameter == NULL) {
        AUTO(words_free) Words names = {0};
        for (size_t i = 0; i < c->parameter_count; i++) {
            words_add(&names, c->parameters[i].name);
        }
        report_choice(&c->document, node, "parameter", name, &names);
    }
    return parameter;
}

void check_sweep(Check *check, Word over, size_t least_runs) {
    Case *c = check->c;
    check->least_runs = least_runs;
    if (over.given) {
        check->over = named_parameter(c, over.node, over.text);
        if (check->over != NULL && check->over->distribution != NULL) {
            case_problem(c, over.node,
                         "%s needs a sweep over %s, which is drawn; give it a list of values",
                         check->kind->name, over.text);
        }
        return;
    }
    size_t swept = 0;
    for (size_t i = 0; i < c->parameter_count; i++) {
        if (c->parameters[i].distribution == NULL &&
            count_admitted(check, &c->parameters[i], c->parameters[i].declared) > 1) {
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

void check_sweep_above_zero(Check *check, const char *parameter, size_t least_runs) {
    check->above_zero = true;
    check_sweep(check, (Word){check->node, true, parameter}, least_runs);
}

static void read_where(Case *c, Check *check) {
    const cJSON *where = check->common.where.node;
    if (where != NULL && !cJSON_IsObject(where)) {
        case_problem(c, where, "expected an object such as {\"n\": 64}");
        return;
    }
    JSON_EACH(member, where) {
        const Parameter *parameter = named_parameter(c, member, member->string);
        if (json_count(member) > MAX_NAMES) {
            case_problem(c, member, "the list is over the limit of %d values", MAX_NAMES);
            check->common.where.node = NULL;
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
        const size_t found = count_admitted(check, parameter, parameter->list);
        const cJSON *where = json_get(check->common.where.node, parameter->name);
        if (found >= needed || parameter->drawn) {
            continue;
        }
        check->skipped = true;
        if (parameter->distribution != NULL ||
            count_admitted(check, parameter, parameter->declared) >= needed) {
            continue;
        }
        AUTO_FREE char *values = json_line(parameter->list);
        if (where != NULL && found == 0) {
            case_problem(c, where, "it matches no run; %s has the values %s", parameter->name,
                         values);
        } else {
            case_problem(c, check->node, "%s needs %zu or more values of %s%s, and has %zu of %s",
                         check->kind->name, needed, parameter->name,
                         check->above_zero ? " above 0" : "", found, values);
        }
    }
}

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
    AUTO(text_free) Text stem = {0};
    text_add(&stem, check->kind->name);
    for (size_t i = 0; i < COUNT(SUBJECTS); i++) {
        const cJSON *subject = json_get(check->node, SUBJECTS[i]);
        if (document_origin(&c->document, subject) != NULL) {
            text_join(&stem, " ", json_string(subject));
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

static void read_check(Case *c, Check *check) {
    read_kind(c, check);
    if (check->kind == NULL) {
        return;
    }
    const KeyReader reader = case_key_reader(c, &check->constraints);
    keys_read(&reader, check->node, check->kind->keys);
    arena_keep(&c->arena, check->constraints.items);
    check->values = keys_compile(&c->arena, &c->document, c->scope, check->node, check->kind->keys);
    check->common = common_keys(check, NULL);
    read_where(c, check);
    if (check->kind->read != NULL) {
        check->kind->read(check);
    }
    count_runs(c, check);
    words_add_once(&c->labels, check->kind->name);

    const Word given = check->common.name;
    const char *name = given.given ? arena_keep(&c->arena, printable(given.text)) : NULL;
    if (name_is_taken(c, name)) {
        case_problem(c, given.node, "another check is named \"%s\"; reports need each name once",
                     name);
    }
    check->name = name;
}

void checks_read(Case *c) {
    const cJSON *list = case_get(c, "checks", NULL);
    if (list != NULL && (!cJSON_IsArray(list) || json_count(list) > MAX_CHECKS)) {
        case_problem(c, list, "expected a list of at most %d checks, in [ ]", MAX_CHECKS);
        return;
    }
    c->checks = TAKE(&c->arena, Check, json_count(list));
    JSON_EACH(node, list) {
        Check *check = &c->checks[c->check_count++];
        *check = (Check){c, .node = node};
        read_check(c, check);
    }
    for (size_t i = 0; i < c->check_count; i++) {
        if (c->checks[i].kind != NULL && c->checks[i].name == NULL) {
            give_default_name(c, &c->checks[i]);
        }
    }
}

size_t check_time_index(const Check *check, const Run *run) {
    const cJSON *at = check->common.at.node;
    if (at == NULL) {
        return run->time_count - 1;
    }
    const double time = run_value(run, at);
    size_t nearest = run->time_count;
    double least =
        1e-12 * time; /* both are the case's own, and differ by an expression's rounding */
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

/* An expression may have another value in each run. */
static bool is_ever_met(Case *c, const Parameter *parameter, const cJSON *wanted) {
    const bool varies = cJSON_IsString(wanted) && !parameter->is_text;
    for (size_t run = 0; varies && run < c->run_count; run++) {
        if (same_value(&c->runs[run], parameter, wanted, parameter_value(parameter, run))) {
            return true;
        }
    }
    const cJSON number = {.type = cJSON_Number,
                          .valuedouble = parameter->is_text ? NAN : run_value(&c->runs[0], wanted)};
    bool met = parameter->distribution != NULL &&
               distribution_has(parameter->distribution, parameter->is_text ? wanted : &number);
    JSON_EACH(value, varies ? NULL : parameter->list) {
        met = met || same_value(&c->runs[c->run_count - 1], parameter, wanted, value);
    }
    EACH_OF(value, parameter->declared) {
        met = met || (parameter->replaced &&
                      same_value(&c->runs[c->run_count - 1], parameter, wanted, value));
    }
    return met;
}

/* The case's own draws must serve every check. Those of the command line need not. */
static void require_a_draw(Case *c, Check *check) {
    for (size_t r = 0; r < c->run_count; r++) {
        if (check_selects(check, &c->runs[r])) {
            return;
        }
    }
    bool changed = has_other_draws(c);
    for (size_t i = 0; i < c->parameter_count; i++) {
        changed = changed || c->parameters[i].replaced;
    }
    if (!check->skipped && changed) {
        case_warning(c, check->common.where.node,
                     "it matches none of these draws, so nothing is judged for it");
    } else if (!check->skipped) {
        case_problem(
            c, check->common.where.node,
            "it matches none of the %zu draws; choose among the values of a one_of, or draw more",
            c->draws);
    }
    check->skipped = true;
}

void checks_require_runs(Case *c) {
    for (size_t i = 0; case_is_valid(c) && i < c->check_count; i++) {
        Check *check = &c->checks[i];
        if (check->kind->is_golden && !check->skipped && has_other_draws(c)) {
            case_warning(c, check->node,
                         "a golden covers only the case's own draws, so it is skipped for these");
            check->skipped = true;
        }
        if (c->draws > 0) {
            require_a_draw(c, check);
        }
        JSON_EACH(member, c->checks[i].common.where.node) {
            const Parameter *parameter = case_parameter(c, member->string);
            EACH_OF(wanted, member) {
                if (!is_ever_met(c, parameter, wanted)) {
                    char *texts[] = {json_line(wanted), json_line(parameter->list)};
                    case_problem(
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
