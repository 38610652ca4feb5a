/* Which failures are examined for their cause. */
#include "harness/checks/stages.h"
#include "harness/checks/verdict.h"
#include "harness/judging/groups.h"

static void explain_group(Judging *j, FailedGroup group, const VerdictOptions *options,
                          Explaining *so_far) {
    const size_t before = j->arena.count;
    choose_group(j, group.first, NULL);
    j->label = arena_keep(&j->arena, run_label(&j->c->runs[group.first], j->check->over));
    j->outcome = group.outcome;
    j->extras = options->extras;
    options->explain(j);
    so_far->is_conclusive = is_conclusive(json_get(j->result, "diagnosis"));
    release_if_large(j, &so_far->held);
    j->label = "";
    arena_rewind(&j->arena, before);
}

void explain_verdict(Judging *j, const Verdict *verdict, const VerdictOptions *options,
                     Explaining *so_far) {
    if (options->explain == NULL || j->check->reference == NULL) {
        return;
    }
    for (size_t i = 0; i < verdict->failed_count && !so_far->is_conclusive; i++) {
        const FailedGroup group = verdict->failed[i];
        const size_t draw = 1 + group.first / j->c->sweep_runs;
        if (group.outcome != UNJUDGED && (so_far->draw == 0 || so_far->draw == draw) &&
            interruption_reason(options->interruption) == NULL) {
            so_far->draw = draw;
            explain_group(j, group, options, so_far);
        }
    }
}
