#include "harness/judging/groups.h"

/* Datasets stay in memory from one check to the next while they are smaller than this. */
enum { KEPT_BYTES = 128 << 20 };

size_t sweep_length(const Check *check) {
    return check->over != NULL ? check->over->count : 1;
}

bool choose_group(Judging *j, size_t first, const bool *only) {
    const Parameter *over = j->check->over;
    if (over != NULL && first_of_sweep(over, first) != first) {
        return false;
    }
    const size_t stride = over != NULL ? over->stride : 0;
    bool wanted = false;
    j->run_count = 0;
    for (size_t i = 0; i < sweep_length(j->check); i++) {
        const size_t run = first + i * stride;
        if (check_selects(j->check, &j->c->runs[run])) {
            j->runs[j->run_count++] = &j->c->runs[run];
            wanted = wanted || only == NULL || only[run];
        }
    }
    return wanted;
}

void release_if_large(const Judging *j, size_t *held) {
    for (size_t i = 0; i < j->run_count; i++) {
        for (Solution *s = j->solutions[j->runs[i]->index]; s != NULL; s = s->next) {
            *held += s->dataset.bytes;
            if (*held > KEPT_BYTES) {
                dataset_unload(&s->dataset);
            }
        }
    }
}
