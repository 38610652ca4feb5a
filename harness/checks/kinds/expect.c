#include "harness/checks/bounds.h"
#include "harness/checks/number.h"

#include <stdlib.h>

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS}, {.keys = NUMBER_KEYS}, {.keys = BOUND_KEYS}, {0}};

static void read(Case *c, Check *check) {
    number_read(c, check);
    bound_read(c, check);
}

static void claim(const Judging *j, Text *text) {
    char *name = number_name(j);
    text_printf(text, "In each selected run, %s", name);
    claim_bound(j, text);
    free(name);
}

static void judge(Judging *j) {
    char *name = number_name(j);
    Measurement measurement = {.what = name, .bound = bound_of(j)};
    Place place;
    if (number_measure(j, j->runs[0], &measurement, &place)) {
        judge_measure(j, &measurement);
    }
    free(name);
}

const CheckKind EXPECT_CHECK = {
    .name = "expect",
    .summary = "A column of the history, or a norm of a field, meets a bound.",
    .keys = KEYS,
    .judges_start = true,
    .read = read,
    .resolve = bound_resolve,
    .claim = claim,
    .judge = judge,
};
