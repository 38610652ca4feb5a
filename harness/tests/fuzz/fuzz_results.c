#include "harness/diagnosis/findings.h"
#include "reports/baseline/baseline.h"
#include "reports/render/render.h"
#include "reports/results/packing.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    cJSON *results = cJSON_ParseWithLength((const char *)bytes, count);
    Error error;
    if (results != NULL && results_check(results, "results", &error) &&
        results_unpack(results, "results", &error)) {
        cJSON *old = cJSON_Duplicate(results, true);
        cJSON *merged = results_merge(&results, &(Words){(char *[]){"results"}, 1}, &error);
        if (merged != NULL) {
            results_settle(merged);
            free(render_html(merged));
            results_compare(merged, old);
            free(render_junit(merged));
            free(render_markdown(merged));
            free(json_page(merged));
        }
        cJSON_Delete(merged);
        cJSON_Delete(old);
    }
    cJSON_Delete(results);
    return 0;
}
