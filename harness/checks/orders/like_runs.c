/* Whether the runs of a sweep cover the same space, as they must for their errors to be compared.
 */
#include "harness/checks/orders/orders.h"

const Support *points_of(Judging *j, const Run *run, Error *error) {
    Solution *main = solution_find(j->solutions[run->index], &MAIN_SOLVE);
    const Snapshot *snapshot =
        dataset_snapshot(&main->dataset, check_time_index(j->check, run), error);
    if (snapshot == NULL || snapshot->count == 0) {
        describe(error, "%s", snapshot == NULL ? error->text : "the solver gave no field");
        return NULL;
    }
    const Field own = snapshot_field(&j->arena, snapshot, j->check->subject.field.text);
    return own.count > 0 ? own.parts[0].on : snapshot->parts[0].on;
}

static void require_same_box(Judging *j) {
    /* Each run has been held to the ends that the case gives, which may differ from run to run. */
    unsigned stated = j->c->domain.volume != NULL ? USES_SPACE : 0;
    for (size_t a = 0; a < 3; a++) {
        stated |= j->c->grid.axes[a].node != NULL || j->c->domain.axes[a] != NULL ? 1U << a : 0;
    }
    Box first = {0};
    for (size_t i = 0; i < j->run_count; i++) {
        const Support *on = points_of(j, j->runs[i], IGNORED_ERROR);
        if (on == NULL || on->on_grid) {
            return;
        }
        Box box = support_box(on);
        box.idle |= stated;
        first = i == 0 ? box : first;
        const size_t a = boxes_differ(&first, &box);
        if (a < 3) {
            judge_doubt(j, DOUBT_DIFFERENT_SPACES,
                        worded(j,
                               "its runs cover different boxes: %s is from %.6g to %.6g with %s, "
                               "and from %.6g to %.6g with %s; \"domain\" says which is right",
                               AXIS_NAMES[a], first.low[a], first.high[a], j->runs[0]->label,
                               box.low[a], box.high[a], j->runs[i]->label));
            return;
        }
    }
}

static double share_masked(const Support *on) {
    return on->mesh == NULL ? (double)(on->count - points_kept(on)) / (double)on->count : 0.0;
}

/* A coast may move by about a cell from one run to the next. */
static void require_same_share_masked(Judging *j) {
    const Support *first =
        json_flag(j->c->result, "masked") ? points_of(j, j->runs[0], IGNORED_ERROR) : NULL;
    for (size_t i = 1; first != NULL && i < j->run_count; i++) {
        const Support *on = points_of(j, j->runs[i], IGNORED_ERROR);
        if (on != NULL && fabs(share_masked(on) - share_masked(first)) >
                              pow((double)(on->count < first->count ? on->count : first->count),
                                  -1.0 / (double)on->dimensions)) {
            judge_doubt(
                j, DOUBT_DIFFERENT_SPACES,
                worded(j,
                       "its runs leave out different parts: %.3g%% has fill values with %s, and "
                       "%.3g%% with %s",
                       100.0 * share_masked(first), j->runs[0]->label, 100.0 * share_masked(on),
                       j->runs[i]->label));
            return;
        }
    }
}

void require_like_runs(Judging *j) {
    require_same_box(j);
    require_same_share_masked(j);
}
