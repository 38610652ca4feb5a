/* The runs of a sweep, each held to the first. */
#include "harness/checks/invariance/invariance.h"
#include "harness/checks/odd_one_out.h"

static bool agree_by_place(void *context, size_t a, size_t b) {
    Judging *j = context;
    return runs_agree(j, j->runs[a], j->runs[b]);
}

/* They must agree even in the mean of the pressure. */
static void judge_run(Judging *j, const Run *run) {
    const Run *first = j->runs[0];
    const ResultPair pair = {{run, &MAIN_SOLVE},
                             {first, &MAIN_SOLVE},
                             {"first", worded(j, "run with %s", first->label)},
                             .raw = true};
    if (judge_results(j, &pair) && times_differ(judged_time(j, run), judged_time(j, first))) {
        judge_error(j, run, "it is at t = %.15g, and the %s at t = %.15g", judged_time(j, run),
                    pair.counterpart.name, judged_time(j, first));
    }
}

void judge_sweep_of_results(Judging *j) {
    const cJSON *last = last_measurement(j);
    if (judge_dataset(j, j->runs[0], &MAIN_SOLVE) == NULL) {
        return;
    }
    for (size_t r = 1; r < j->run_count; r++) {
        judge_run(j, j->runs[r]);
    }
    if (j->outcome == MISSED) {
        const size_t odd = odd_one_out(j->run_count, (RunComparison){agree_by_place, j});
        add_to_failures(j, last, odd_one_words(j, odd));
    }
}
