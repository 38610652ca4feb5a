/* What a restart and threads must leave alone in the built-in solver's history. */
#include "harness/checks/invariance/invariance.h"

/* NULL on failure, which it records. */
static History *history_of(Judging *j, RunSolve solve) {
    Error error;
    History *history = dataset_history(judge_dataset(j, solve.run, solve.changes), &error);
    if (history == NULL) {
        judge_error(j, solve.run, "%s", error.text);
    }
    return history;
}

/* A resumed run must also go on counting where it left off. */
void judge_counters(Judging *j, const ResultPair *pair) {
    const Run *run = pair->base.run;
    static const char *const COUNTERS[] = {"steps", "rejected_steps"};
    History *plain = history_of(j, pair->base);
    History *resumed = plain != NULL ? history_of(j, pair->changed) : NULL;
    if (resumed == NULL) {
        return;
    }
    for (size_t i = 0; i < COUNT(COUNTERS); i++) {
        const double count = series_at(history_series(plain, COUNTERS[i]), plain->rows - 1);
        const double resumed_count =
            series_at(history_series(resumed, COUNTERS[i]), resumed->rows - 1);
        judge_measure(j, (Measurement){.run = run,
                                       .id = COUNTERS[i],
                                       .what = COUNTERS[i],
                                       .value = resumed_count,
                                       .bound = between(count, count),
                                       .floating = true});
    }
}

static bool same_number(double a, double b) {
    return a == b || (isnan(a) && isnan(b));
}

/* The harness measures each step on the solver's threads, so this tries both. */
void judge_whole_history(Judging *j, const ResultPair *pair) {
    const Run *run = pair->base.run;
    History *alone = history_of(j, pair->base);
    History *shared = alone != NULL ? history_of(j, pair->changed) : NULL;
    if (shared == NULL) {
        return;
    }
    size_t differences = 0;
    const char *first = NULL;
    for (size_t row = 0; row < alone->rows || row < shared->rows; row++) {
        for (size_t column = 0; column < alone->columns; column++) {
            const double expected = series_at((Series){alone, column}, row);
            const double found = series_at((Series){shared, column}, row);
            if (!same_number(expected, found) && differences++ == 0) {
                first = worded(j, "the first is %s after step %zu: %.17g, and %.17g on one thread",
                               alone->names[column], row, found, expected);
            }
        }
    }
    judge_measure(j, (Measurement){.run = run,
                                   .id = "history",
                                   .what = "the values of the history that differ",
                                   .value = (double)differences,
                                   .bound = at_most(0.0),
                                   .place = first,
                                   .floating = true});
}
