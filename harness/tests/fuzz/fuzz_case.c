#include "harness/checks/case_file.h"
#include "harness/checks/verdict.h"
#include "harness/euler/problem.h"

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    /* Resolving builds each drawn problem, so these keep it quick. */
    const Settings settings = {.draws = 2, .memory = 2e6};
    Case *c = case_parse("/nowhere/case.json", (const char *)bytes, count, &settings);
    case_resolve(c);
    const Run *run =
        case_is_valid(c) && case_get(c, "grid", NULL) != NULL ? case_resolve_run(c, 0) : NULL;
    if (run != NULL && run->cells[0] * run->cells[1] * run->cells[2] <= 400) {
        Problem problem;
        problem_build(run, &problem);
        problem_free(&problem);
    }
    cJSON_Delete(judge_case(c, NULL, &(VerdictOptions){"machgate", "", .unfinished = "not run"}));
    case_free(c);
    return 0;
}
