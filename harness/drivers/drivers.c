#include "harness/drivers/driver.h"

/* Each row names a NAME_DRIVER, and a table NAME_SECTION of the one key that chooses it. */
#define DRIVERS(ROW) ROW(COMMAND)

#define DECLARE(name)                                                                              \
    extern const Driver name##_DRIVER;                                                             \
    extern const Key name##_SECTION[];
#define INCLUDE(name) {.keys = name##_SECTION},
#define PAIR(name) {name##_SECTION, &name##_DRIVER},
DRIVERS(DECLARE)

const Key DRIVER_SECTIONS[] = {DRIVERS(INCLUDE){0}};

static const struct {
    const Key *section;
    const Driver *driver;
} CHOICES[] = {DRIVERS(PAIR)};

const Driver *driver_of(Case *c) {
    const Driver *chosen = &BUILT_IN_DRIVER;
    for (size_t i = 0; i < COUNT(CHOICES); i++) {
        const cJSON *section = case_get(c, CHOICES[i].section->name, NULL);
        if (section != NULL && chosen != &BUILT_IN_DRIVER) {
            case_problem(c, section, "another section chooses the solver already; keep one");
        } else if (section != NULL) {
            chosen = CHOICES[i].driver;
        }
    }
    return chosen;
}
