/* `machgate table`. */
#include "harness/commands/commands.h"
#include "harness/diagnosis/failures.h"
#include "reports/render/studies.h"

/* A study also answers to the names of the checks that give its published values. */
static bool is_asked_for(const Options *options, const cJSON *check, const cJSON *table) {
    bool asked = contains_all(json_text(check, "name"), &options->values[OPT_CHECK]);
    JSON_EACH(name, json_get(table, "published_in")) {
        asked = asked || contains_all(json_string(name), &options->values[OPT_CHECK]);
    }
    return asked;
}

/* Adds the check's tables that are asked for, and its name to `known` if it has any at all. */
static void add_tables(const Options *options, Located at, cJSON *chosen, Words *known) {
    const char *case_name = json_text(at.entry, "name");
    const char *check_name = json_text(at.check, "name");
    AUTO_JSON cJSON *tables = study_tables(at.check);
    if (json_count(tables) > 0) {
        words_adopt(known, formatted("%s › %s", case_name, check_name));
    }
    if (!contains_all(case_name, &options->values[OPT_NAME])) {
        return;
    }
    JSON_EACH(table, tables) {
        if (is_asked_for(options, at.check, table)) {
            json_put_text(table, "case", case_name);
            json_put_text(table, "check", check_name);
            json_put_text(table, "status", status_of(at.check));
            json_put_copy(table, "expect_failure", json_get(at.check, "expect_failure"));
            json_put_copy(chosen, NULL, table);
        }
    }
    const bool is_incomplete = is_unjudged(at.check) || same_text(status_of(at.check), "skipped");
    if (is_incomplete && kind_in_results(at.check)->cause == WRONG_ORDER &&
        is_asked_for(options, at.check, NULL)) {
        print_line(stderr, "machgate: %s › %s was not judged in full, so a table is missing",
                   case_name, check_name);
    }
}

int table_command(Options *options, Error *error) {
    const char *path = options->operands.items[0];
    AUTO_JSON cJSON *results = results_read(path, error);
    if (results == NULL) {
        return REFUSED;
    }
    AUTO_JSON cJSON *tables = cJSON_CreateArray();
    AUTO(words_free) Words known = {0};
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            add_tables(options, (Located){.entry = entry, .check = check}, tables, &known);
        }
    }
    if (known.count == 0) {
        return refusal(error, "%s: these results have no convergence study", path);
    }
    if (json_count(tables) == 0) {
        AUTO_FREE char *names = words_joined(&known, "; ");
        return refusal(error, "%s: no convergence study matches\n  the studies are: %.1500s", path,
                       names);
    }
    const char *format = option_text(options, OPT_FORMAT, "markdown");
    AUTO_FREE char *text = same_text(format, "csv")     ? tables_as_csv(tables)
                           : same_text(format, "latex") ? tables_as_latex(tables)
                                                        : tables_as_markdown(tables);
    fputs(text, stdout);
    return 0;
}
