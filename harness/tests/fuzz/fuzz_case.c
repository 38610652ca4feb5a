#include "harness/checks/case_file.h"
#include "harness/checks/verdict.h"
#include "harness/euler/problem.h"

#include <string.h>

/* A form feed ends one file, and those after the first are the case's bases. */
static Case *read_files(const char *bytes, size_t count, const Settings *settings) {
    DocumentFile files[] = {{"/nowhere/a/case.json", "/nowhere/a"},
                            {"/nowhere/one.base.json", "/nowhere"},
                            {"/nowhere/{b}/two.base.json", "/nowhere/{b}"}};
    size_t used = 0;
    for (size_t at = 0; at <= count && used < COUNT(files); used++) {
        const char *end = memchr(bytes + at, '\f', count - at);
        const size_t length = end != NULL ? (size_t)(end - bytes) - at : count - at;
        text_add_bytes(&files[used].text, bytes + at, length);
        at += length + 1;
    }
    Case *c = case_reread(files, used, settings);
    for (size_t i = 0; i < used; i++) {
        text_free(&files[i].text);
    }
    return c;
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    /* Resolving builds each drawn problem, so these keep it quick. */
    const Settings settings = {.draws = 2, .memory = 2e6};
    Case *c = read_files((const char *)bytes, count, &settings);
    case_resolve(c);
    const Run *run =
        case_is_valid(c) && case_get(c, "grid", NULL) != NULL ? case_resolve_run(c, 0) : NULL;
    if (run != NULL && run->cells[0] * run->cells[1] * run->cells[2] <= 400) {
        Problem problem;
        problem_build(run, &MAIN_SOLVE, &problem);
        problem_free(&problem);
    }
    cJSON_Delete(judge_case(c, NULL, &(VerdictOptions){"machgate", "", .unfinished = "not run"}));
    case_free(c);
    return 0;
}
