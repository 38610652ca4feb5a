#include "harness/drivers/driver.h"

/* Each row names a NAME_DRIVER. A check's changes may ask for any of them by its name. */
#define DRIVERS(ROW) ROW(BUILT_IN) ROW(COMMAND) ROW(RUSANOV) ROW(RADIAL)

/* These are chosen by a section of the case, which is the one key of a table NAME_SECTION. */
#define CHOSEN_DRIVERS(ROW) ROW(COMMAND)

#define DECLARE(name) extern const Driver name##_DRIVER;
#define ADDRESS(name) &name##_DRIVER,
DRIVERS(DECLARE)
static const Driver *const ALL[] = {DRIVERS(ADDRESS)};
const Driver *const DEFAULT_DRIVER = &BUILT_IN_DRIVER;

#define DECLARE_SECTION(name) extern const Key name##_SECTION[];
#define INCLUDE(name) {.keys = name##_SECTION},
CHOSEN_DRIVERS(DECLARE_SECTION)
const Key DRIVER_SECTIONS[] = {CHOSEN_DRIVERS(INCLUDE){0}};
static const Driver *const CHOSEN[] = {CHOSEN_DRIVERS(ADDRESS)};

const Driver *driver_named(const char *name) {
    for (size_t i = 0; i < COUNT(ALL); i++) {
        if (same_text(ALL[i]->name, name)) {
            return ALL[i];
        }
    }
    return NULL;
}

const Driver *driver_of(Case *c) {
    const Driver *chosen = DEFAULT_DRIVER;
    for (size_t i = 0; i < COUNT(CHOSEN); i++) {
        const cJSON *section = case_get(c, DRIVER_SECTIONS[i].keys->name, NULL);
        if (section != NULL && chosen != DEFAULT_DRIVER) {
            case_problem(c, section, "another section chooses the solver already; keep one");
        } else if (section != NULL) {
            chosen = CHOSEN[i];
        }
    }
    return chosen;
}
