#include "harness/drivers/driver.h"

/* Each row names a NAME_DRIVER. A check's changes may ask for any of them by its name. */
#define DRIVERS(ROW) ROW(BUILT_IN) ROW(COMMAND) ROW(RUSANOV) ROW(RADIAL)

#define DECLARE(name) extern const Driver name##_DRIVER;
#define ADDRESS(name) &name##_DRIVER,
DRIVERS(DECLARE)
static const Driver *const ALL[] = {DRIVERS(ADDRESS)};
const Driver *const DEFAULT_DRIVER = &BUILT_IN_DRIVER;

const Driver *driver_named(const char *name) {
    for (size_t i = 0; i < COUNT(ALL); i++) {
        if (same_text(ALL[i]->name, name)) {
            return ALL[i];
        }
    }
    return NULL;
}

const Driver *driver_of(const Case *c) {
    return case_get(c, "solver", NULL) != NULL ? &COMMAND_DRIVER : DEFAULT_DRIVER;
}
