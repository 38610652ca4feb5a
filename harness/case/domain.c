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

void domain_read(Case *c) {
    const cJSON *node = case_get(c, "domain", NULL);
    c->domain = (DomainSection){.node = node, .volume = json_get(node, "volume")};
    for (size_t a = 0; a < 3; a++) {
        c->domain.axes[a] = json_get(node, AXIS_NAMES[a]);
    }
}

/* With no "domain", the box of the grid stands for it, unless the grid has solid cells. */
bool domain_is_filled(const Run *run, const Box *box, Error *error) {
    const Case *c = run->c;
    if (c->domain.node == NULL) {
        return c->grid.node == NULL || c->grid.solid != NULL ||
               box_fills(box, run->low, run->high, NAN, error);
    }
    double low[3];
    double high[3];
    for (size_t a = 0; a < 3; a++) {
        low[a] = run_value(run, cJSON_GetArrayItem(c->domain.axes[a], 0));
        high[a] = run_value(run, cJSON_GetArrayItem(c->domain.axes[a], 1));
    }
    return box_fills(box, low, high, run_value(run, c->domain.volume), error);
}
