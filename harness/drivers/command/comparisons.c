#include "harness/base/hash.h"
#include "harness/case/named_paths.h"
#include "harness/comparing/paths.h"
#include "harness/drivers/command/command.h"
#include "harness/formats/rank_files.h"

void comparison_ask(Case *c, FileComparison comparison) {
    comparison.next = *c->solver->comparisons;
    *c->solver->comparisons = COPY_IN(&c->arena, &comparison, 1);
}

static bool were_all_written(Execution *e, const Words *paths, Error *error) {
    bool written = true;
    for (size_t i = 0; written && i < paths->count; i++) {
        written = was_written(e, paths->items[i], error);
    }
    return written;
}

static Hash digest_of_files(const Words *paths) {
    AUTO(text_free) Text all = {0};
    for (size_t i = 0; i < paths->count; i++) {
        text_add(&all, hash_file(paths->items[i]).text);
    }
    return hash_text(text_string(&all));
}

static void record_comparison(Execution *e, const FileComparison *comparison, cJSON *entry) {
    const Run *run = e->solve->run;
    AUTO_FREE char *name = path_for_run(run, json_string(comparison->reference));
    AUTO_FREE char *reference = path_join(run->c->folder, name);
    AUTO_FREE char *expected = path_join(e->dataset->folder, file_named(e, comparison->file));
    AUTO_FREE char *result = counterpart_on_any_ranks(reference, expected);
    FilesRead files = {0};
    AUTO(choice_free) Choice choice = {.files_read = &files};
    comparison->choose(comparison->check, run, &choice);
    choice_expect_names(&choice);
    json_put_array(entry, "cases");
    json_put_array(entry, "warnings");
    Error error;
    if (compare_paths(&choice, result, reference, entry, &error) &&
        were_all_written(e, &files.of_result, &error)) {
        json_put_text(entry, "reference", digest_of_files(&files.of_reference).text);
    } else {
        json_put_text(entry, "error", error.text);
    }
    words_free(&files.of_result);
    words_free(&files.of_reference);
}

void record_comparisons(Execution *e, cJSON *comparisons) {
    const bool is_main = same_changes(&e->solve->changes, &MAIN_SOLVE);
    for (const FileComparison *one = *e->solver->comparisons; one != NULL; one = one->next) {
        if (is_main && one->selects(one->check, e->solve->run)) {
            record_comparison(e, one, json_put_object(comparisons, one->key));
        }
    }
}
