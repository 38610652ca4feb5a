#include "harness/case/file_keys.h"
#include "harness/checks/agreement.h"
#include "harness/drivers/command/comparisons.h"
#include "harness/drivers/command/ending.h"
#include "harness/judging/reference_files.h"

typedef struct {
    Word file, with;
    List fields, ignore, positions;
    Written tolerances;
    Flag in_order, strict;
} Keys;

static const Key OWN_TOLERANCE_KEYS[] = {
    {"atol", KEY_NUMBER, "As the check's, for this field.", "0", .range = NOT_NEGATIVE},
    {"rtol", KEY_NUMBER, "As the check's, for this field.", "0", .range = NOT_NEGATIVE},
    {"peak_rtol", KEY_NUMBER, "As the check's, for this field.", "0", .range = NOT_NEGATIVE},
    {0}};

static const Key OWN_TOLERANCE = {.type = KEY_OBJECT, .keys = OWN_TOLERANCE_KEYS};

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"file", KEY_TEXT, "A file or a folder that the commands write.", .required = true,
     .range = POSITIVE, INTO(Keys, file)},
    {"with", KEY_TEXT, "The stored one, beside the case.", .required = true, .range = POSITIVE,
     INTO(Keys, with)},
    {.keys = TOLERANCE_KEYS},
    {"tolerances", KEY_MAP, "Those of single fields, in place of the check's three.",
     .element = &OWN_TOLERANCE, INTO(Keys, tolerances)},
    {"fields", KEY_TEXTS, "Only these are compared. In a name, * matches anything.",
     .element = &NONEMPTY_TEXT, INTO(Keys, fields)},
    {"ignore", KEY_TEXTS, "Fields, attributes and files that are not compared.",
     .element = &NONEMPTY_TEXT, INTO(Keys, ignore)},
    {"positions", KEY_TEXTS, "The columns by which the rows of a table are matched.",
     .element = &NONEMPTY_TEXT, INTO(Keys, positions)},
    {"in_order", KEY_FLAG, "Match the rows by their order.", "false", INTO(Keys, in_order)},
    {"strict", KEY_FLAG, "A warning fails, such as that of a field which only the result has.",
     "false", INTO(Keys, strict)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void choose(const Check *check, const Run *run, Choice *choice) {
    const Keys k = keys_of(check, run);
    choice->tolerance = agreement_tolerance(check, run);
    choice->positions = words_of(k.positions.node);
    choice->in_order = k.in_order.value;
    JSON_EACH(name, k.fields.node) {
        patterns_add(&choice->only, json_string(name));
    }
    JSON_EACH(name, k.ignore.node) {
        patterns_add(&choice->ignored, json_string(name));
    }
    JSON_EACH(own, k.tolerances.node) {
        *APPEND(choice->own_tolerances.items, choice->own_tolerances.count) =
            (Pattern){.text = copy_of(own->string),
                      .tolerance = {run_value(run, json_get(own, "atol")),
                                    run_value(run, json_get(own, "rtol")),
                                    run_value(run, json_get(own, "peak_rtol"))}};
    }
}

/* A check has no name yet when it is read. */
static Phrase key_in_record(const Check *check) {
    return phrase("%td", check - check->c->checks);
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    check->pinned = true;
    if (check->common.at.given) {
        case_problem(c, check->common.at.node,
                     "this check compares every time that the files hold");
    }
    if (check->common.expect_failure.given) {
        case_problem(c, check->common.expect_failure.node,
                     "any damage to the file would meet that; list what differs in \"ignore\"");
    }
    if (k.in_order.value && k.positions.given) {
        case_problem(c, k.in_order.node, "give \"positions\" or \"in_order\", and not both");
    }
    if (c->solver == NULL) {
        case_problem(c, check->node, "only a \"solver\" leaves files; use a golden");
        return;
    }
    comparison_ask(c,
                   (FileComparison){.check = check,
                                    .selects = check_selects,
                                    .choose = choose,
                                    .key = arena_printf(&c->arena, "%s", key_in_record(check).text),
                                    .file = k.file.node,
                                    .reference = k.with.node});
}

static void resolve(const Check *check, const Run *run) {
    if (check->c->solver != NULL) {
        output_name_check(run, keys_of(check, NULL).file.node);
    }
}

static void add_digests(const Check *check, cJSON *digests) {
    reference_files_add_digests(check, keys_of(check, NULL).with.node, digests);
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const char *claim = worded(j, "%s matches %s%s", k.file.text, k.with.text, tolerance_words(j));
    const struct {
        const char *lead;
        const cJSON *node;
    } exceptions[] = {{"That is only for", k.fields.node},
                      {"It leaves out", k.ignore.node},
                      {"These have their own tolerances:", k.tolerances.node}};
    for (size_t i = 0; i < COUNT(exceptions); i++) {
        if (json_count(exceptions[i].node) > 0) {
            claim = worded(j, "%s %s %s.", claim, exceptions[i].lead,
                           as_written(j, exceptions[i].node));
        }
    }
    return claim;
}

static void judge_file(Judging *j, const cJSON *compared) {
    const char *file = json_text(compared, "name");
    JSON_EACH(field, json_get(compared, "checks")) {
        const char *name = json_text(field, "name");
        const char *status = json_text(field, "status");
        const char *subject = same_text(name, file) ? file : worded(j, "%s in %s", name, file);
        const char *sentence = worded(j, "%s: %s", subject, json_text(field, "message"));
        if (same_text(status, "error")) {
            judge_error(j, j->runs[0], "%s", sentence);
        } else {
            judge_statement(j, j->runs[0], worded(j, "difference-%s-%s", name, file),
                            same_text(status, "passed"), sentence);
        }
    }
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Dataset *dataset = judge_dataset(j, run, &MAIN_SOLVE);
    if (dataset == NULL) {
        return;
    }
    AUTO_JSON cJSON *record = dataset_ending(dataset);
    const cJSON *entry = json_get(json_get(record, "comparisons"), key_in_record(j->check).text);
    if (json_get(entry, "error") != NULL) {
        judge_error(j, run, "%s", json_text(entry, "error"));
        return;
    }
    json_put_text(j->extents[0], "reference", json_text(entry, "reference"));
    JSON_EACH(compared, json_get(entry, "cases")) {
        judge_file(j, compared);
    }
    JSON_EACH(warning, json_get(entry, "warnings")) {
        const char *text =
            worded(j, "%s: %s", json_text(warning, "case"), json_text(warning, "text"));
        if (keys_of(j->check, run).strict.value) {
            judge_without_number(j, UNSOUND, run, "%s", text);
        } else {
            judge_warning(j, "%s", text);
        }
    }
}

const CheckKind COMPARE_CHECK = {
    .name = "compare",
    .summary = "A file that the solver writes matches a stored one, in every number at every time.",
    .keys = KEYS,
    .read = read,
    .resolve = resolve,
    .add_digests = add_digests,
    .claim = claim,
    .judge = judge,
};
