#include "harness/base/hash.h"
#include "harness/case/file_keys.h"
#include "harness/drivers/command/ending.h"
#include "harness/judging/judging.h"

typedef struct {
    Number exit;
    List log, not_log, files, not_files, text, not_text;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {"exit", KEY_NUMBER, "The exit code of the last command. Those before it must exit with 0.",
     "0", .range = NOT_NEGATIVE, INTO(Keys, exit)},
    {"log", KEY_TEXTS, "Regular expressions, each of which must match a line of the log.",
     .element = &NONEMPTY_TEXT, INTO(Keys, log)},
    {"not_log", KEY_TEXTS, "Regular expressions that must match no line of the log.",
     .element = &NONEMPTY_TEXT, INTO(Keys, not_log)},
    {"files", KEY_TEXTS, "Files that the commands must write. In a name, * matches anything.",
     .element = &NONEMPTY_TEXT, INTO(Keys, files)},
    {"not_files", KEY_TEXTS, "Files that they must not leave.", .element = &NONEMPTY_TEXT,
     INTO(Keys, not_files)},
    {"text", KEY_TEXTS, "Regular expressions, each of which must match in every one of files.",
     .element = &NONEMPTY_TEXT, INTO(Keys, text)},
    {"not_text", KEY_TEXTS, "Regular expressions that must match in none of files.",
     .element = &NONEMPTY_TEXT, INTO(Keys, not_text)},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static ExpectedEnding ending_of(const Check *check) {
    const Keys k = keys_of(check, NULL);
    return (ExpectedEnding){.check = check,
                            .selects = check_selects,
                            .exit = k.exit.node,
                            .log = k.log.node,
                            .not_log = k.not_log.node,
                            .files = k.files.node,
                            .not_files = k.not_files.node,
                            .text = k.text.node,
                            .not_text = k.not_text.node};
}

static bool has_commands(const Case *c) {
    return c->solver != NULL;
}

static void read(Check *check) {
    const Keys k = keys_of(check, NULL);
    if (check->common.at.given) {
        case_problem(check->c, check->common.at.node, "this check is about the end of a run");
    }
    if ((k.text.given || k.not_text.given) && json_count(k.files.node) == 0) {
        case_problem(check->c, k.text.given ? k.text.node : k.not_text.node,
                     "it is looked for in \"files\", so name one there");
    }
    if (has_commands(check->c)) {
        ending_expect(check->c, ending_of(check));
    } else if (k.exit.given || k.log.given || k.not_log.given || k.files.given ||
               k.not_files.given) {
        case_problem(check->c, check->node,
                     "only a \"solver\" has an exit code, a log and files; with none of those "
                     "keys, this check asks that the run finishes");
    }
}

static void resolve(const Check *check, const Run *run) {
    static const double HIGHEST_CODE = 255.0;
    const Number code = keys_of(check, run).exit;
    if (!(code.value >= 0.0 && code.value <= HIGHEST_CODE) || code.value != floor(code.value)) {
        case_problem(run->c, code.node, "an exit code is a whole number from 0 to %g",
                     HIGHEST_CODE);
    } else if (meaning_of_exit_code((int)code.value) != NULL) {
        case_problem(run->c, code.node, "%g is how %s, and that never passes", code.value,
                     meaning_of_exit_code((int)code.value));
    }
    if (has_commands(check->c)) {
        const ExpectedEnding expected = ending_of(check);
        ending_check_run(&expected, run);
    }
}

/* A sentence for the claim, or "" if the list is empty. */
static const char *sentence_for(Judging *j, const char *opening, const char *joint, List list) {
    AUTO(words_free) Words items = words_of(list.node);
    AUTO_FREE char *joined = words_joined(&items, worded(j, "\" %s \"", joint));
    return items.count > 0 ? worded(j, " %s \"%s\".", opening, joined) : "";
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    if (!has_commands(j->c)) {
        return "The run finishes.";
    }
    return worded(j, "The run ends with the exit code %s.%s%s%s%s%s%s", as_written(j, k.exit.node),
                  sentence_for(j, "Its log has", "and", k.log),
                  sentence_for(j, "Its log does not have", "or", k.not_log),
                  sentence_for(j, "It writes", "and", k.files),
                  sentence_for(j, "What it writes there has", "and", k.text),
                  sentence_for(j, "What it writes there does not have", "or", k.not_text),
                  sentence_for(j, "It does not leave", "or", k.not_files));
}

/* A pattern may have any characters, and an id may not. */
static const char *id_for(Judging *j, const cJSON *list, const char *item) {
    return worded(j, "%s-%.8s", list->string, hash_text(item).text);
}

static Words distinct_items(List list) {
    Words items = {0};
    for (size_t i = 0; i < list.count; i++) {
        words_add_once(&items, list_word(list, i));
    }
    return items;
}

static const char *log_path(Judging *j) {
    return worded(j, "%s/%s", judge_dataset(j, j->runs[0], &MAIN_SOLVE)->folder, LOG_FILE);
}

static void judge_lines(Judging *j, const cJSON *lines, List patterns, bool wanted) {
    AUTO(words_free) Words items = distinct_items(patterns);
    for (size_t i = 0; i < items.count; i++) {
        const char *pattern = items.items[i];
        const cJSON *entry = json_get(lines, pattern);
        const size_t count = json_size(entry, "count");
        if (entry == NULL) {
            judge_error(j, j->runs[0], "the log was not searched for \"%s\"", pattern);
        } else if (count == 0) {
            judge_statement(j, j->runs[0], id_for(j, patterns.node, pattern), !wanted,
                            worded(j, "no line of the log matches \"%s\"%s", pattern,
                                   wanted ? worded(j, ", and one must; see %s", log_path(j)) : ""));
        } else {
            judge_statement(j, j->runs[0], id_for(j, patterns.node, pattern), wanted,
                            worded(j, "line %zu of the log matches \"%s\"%s: %s",
                                   json_size(entry, "line"), pattern,
                                   wanted ? "" : ", and none may", json_text(entry, "text")));
        }
    }
}

/* `texts` has an entry for each file that one name of "files" matches. */
static void judge_texts(Judging *j, const cJSON *texts, List patterns, bool wanted) {
    AUTO(words_free) Words items = distinct_items(patterns);
    JSON_EACH(file, texts) {
        for (size_t i = 0; i < items.count; i++) {
            const char *pattern = items.items[i];
            const cJSON *entry = json_get(file, pattern);
            const char *id = id_for(j, patterns.node, worded(j, "%s/%s", file->string, pattern));
            if (entry == NULL) {
                judge_error(j, j->runs[0],
                            "%s cannot be searched for \"%s\": it is no file that can be read, or "
                            "the pattern takes too many steps",
                            file->string, pattern);
            } else if (json_size(entry, "count") == 0) {
                judge_statement(j, j->runs[0], id, !wanted,
                                worded(j, "nothing in %s matches \"%s\"%s", file->string, pattern,
                                       wanted ? ", and something must" : ""));
            } else {
                judge_statement(j, j->runs[0], id, wanted,
                                worded(j, "line %zu of %s matches \"%s\"%s: %s",
                                       json_size(entry, "line"), file->string, pattern,
                                       wanted ? "" : ", and none may", json_text(entry, "text")));
            }
        }
    }
}

static void judge_files(Judging *j, const cJSON *files, List names, bool wanted) {
    AUTO(words_free) Words items = distinct_items(names);
    for (size_t i = 0; i < items.count; i++) {
        const char *name = items.items[i];
        const cJSON *entry = json_get(files, name);
        const char *id = id_for(j, names.node, name);
        if (entry == NULL) {
            judge_error(j, j->runs[0], "the run's folder was not searched for \"%s\"", name);
        } else if (wanted) {
            const bool written = json_flag(entry, "written");
            judge_statement(j, j->runs[0], id, written,
                            written ? worded(j, "the run wrote \"%s\"", name)
                                    : worded(j, "the run must write \"%s\", but %s", name,
                                             json_text(entry, "reason")));
            judge_texts(j, json_get(entry, "texts"), keys_of(j->check, NULL).text, true);
            judge_texts(j, json_get(entry, "texts"), keys_of(j->check, NULL).not_text, false);
        } else {
            const bool absent = json_get(entry, "present") == NULL;
            judge_statement(j, j->runs[0], id, absent,
                            absent ? worded(j, "the run left no \"%s\"", name)
                                   : worded(j, "the run must not leave \"%s\", but there is %s",
                                            name, json_text(entry, "present")));
        }
    }
}

/* A wrong code is a miss even if the run then counts as failed. Any other failure is an error. */
static bool judge_exit_code(Judging *j, const Solution *solution, const cJSON *record) {
    const Run *run = j->runs[0];
    const double code = json_number(record, "exit");
    const double wanted = keys_of(j->check, run).exit.value;
    const char *sentence = worded(j, "the run ended with the exit code %g", code);
    if (record != NULL && code != wanted) {
        judge_statement(j, run, "exit-code", false,
                        code != 0.0 && solution->failure != NULL
                            ? solution->failure
                            : worded(j, "%s, and must end with %g", sentence, wanted));
        return solution->failure == NULL;
    }
    if (judge_dataset(j, run, &MAIN_SOLVE) == NULL) {
        return false;
    }
    return record != NULL ? judge_statement(j, run, "exit-code", true, sentence)
                          : judge_error(j, run, "the run left no record of how it ended");
}

static void judge(Judging *j) {
    const Run *run = j->runs[0];
    const Solution *solution = solution_find(j->solutions[run->index], &MAIN_SOLVE);
    if (solution == NULL || !has_commands(j->c)) {
        if (judge_dataset(j, run, &MAIN_SOLVE) != NULL) {
            judge_statement(j, run, "finishes", true, "the run finished");
        }
        return;
    }
    const Keys k = keys_of(j->check, run);
    AUTO_JSON cJSON *record = dataset_ending(&solution->dataset);
    if (judge_exit_code(j, solution, record)) {
        judge_lines(j, json_get(record, "lines"), k.log, true);
        judge_lines(j, json_get(record, "lines"), k.not_log, false);
        judge_files(j, json_get(record, "files"), k.files, true);
        judge_files(j, json_get(record, "files"), k.not_files, false);
    }
}

const CheckKind RUNS_CHECK = {
    .name = "runs",
    .summary =
        "A run ends with an exit code, prints some lines and not others, and writes its files.",
    .keys = KEYS,
    .read = read,
    .resolve = resolve,
    .claim = claim,
    .judge = judge,
};
