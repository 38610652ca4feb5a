/* The section "domain", which a solver's result must fill. */
#include "harness/case/case.h"

#include <math.h>

const Key DOMAIN_KEYS[] = {{"x", KEY_PAIR, "Its two ends along x.", .required = false},
                           {"y", KEY_PAIR, "The same along y.", .required = false},
                           {"z", KEY_PAIR, "The same along z.", .required = false},
                           {"volume", KEY_NUMBER,
                            "Its length, area or volume, if it is not all of that box.",
                            .range = POSITIVE},
                           {0}};

/* A result with its own mesh is held to the box of the case's grid, if that is all there is. */
bool domain_is_filled(const Run *run, const Box *box, Error *error) {
    const cJSON *domain = case_get(run->c, "domain", NULL);
    const bool of_grid = domain == NULL && case_get(run->c, "grid", "solid") == NULL;
    double ends[2][3];
    for (size_t a = 0; a < 3; a++) {
        const cJSON *range = of_grid ? json_get(case_get(run->c, "grid", AXIS_NAMES[a]), "range")
                                     : json_get(domain, AXIS_NAMES[a]);
        for (int end = 0; end < 2; end++) {
            ends[end][a] = run_value(run, cJSON_GetArrayItem(range, end));
        }
    }
    return (domain == NULL && isnan(ends[0][0])) ||
           box_fills(box, ends[0], ends[1], run_value(run, json_get(domain, "volume")), error);
}
