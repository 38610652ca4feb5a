#include "harness/checks/bounds.h"
#include "harness/checks/number.h"

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS}, {.keys = NUMBER_KEYS}, {.keys = BOUND_KEYS}, {0}};

static void read(Check *check) {
    number_read(check);
    bound_read(check);
}

static const char *claim(Judging *j) {
    return worded(j, "In each selected run, %s%s", number_named(j).what, bound_words(j));
}

static void judge(Judging *j) {
    Measurement measurement = number_named(j);
    const Bound bound = bound_of(j->check, j->runs[0]);
    number_measure(j, j->runs[0], &bound, &measurement);
}

const CheckKind EXPECT_CHECK = {
    .name = "expect",
    .summary = "A scalar, a column of the history, a probe or a norm of a field meets a bound.",
    .keys = KEYS,
    .has_gauge = true,
    .judges_start = true,
    .read = read,
    .resolve = bound_resolve,
    .claim = claim,
    .judge = judge,
};
