/* What a restart and threads must leave alone in the built-in solver's history. */
#include "harness/checks/invariance/invariance.h"

/* A resumed run must also go on counting where it left off. */
void judge_counters(Judging *j, const ResultPair *pair) {
    const Run *run = pair->base.run;
    static const char *const COUNTERS[] = {"steps", "rejected_steps"};
    Error error;
    History *plain = dataset_history(judge_dataset(j, run, pair->base.changes), &error);
    History *resumed = plain != NULL
                           ? dataset_history(judge_dataset(j, run, pair->changed.changes), &error)
                           : NULL;
    if (resumed == NULL) {
        judge_error(j, run, "%s", error.text);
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
    Error error;
    History *alone = dataset_history(judge_dataset(j, run, pair->base.changes), &error);
    History *shared = alone != NULL
                          ? dataset_history(judge_dataset(j, run, pair->changed.changes), &error)
                          : NULL;
    if (shared == NULL) {
        judge_error(j, run, "%s", error.text);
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
