/* "against": "self". Each run of a sweep is compared with the next, which the check does itself. */
#include "harness/truth/reference.h"

const Reference SELF_REFERENCE = {
    .name = "next run",
    .word = "self",
    .has_quantities = true,
    .is_next_run = true,
};
