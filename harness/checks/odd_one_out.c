#include "harness/checks/odd_one_out.h"

static bool is_odd(size_t count, RunComparison comparison, size_t suspect) {
    const size_t first = suspect == 0 ? 1 : 0;
    for (size_t other = 0; other < count; other++) {
        if (other != suspect &&
            (comparison.agree(comparison.context, suspect, other) ||
             (other != first && !comparison.agree(comparison.context, first, other)))) {
            return false;
        }
    }
    return true;
}

/* Of any two runs that disagree, one is the odd one. */
size_t odd_one_out(size_t count, RunComparison comparison) {
    size_t differing = 1;
    while (differing < count && comparison.agree(comparison.context, 0, differing)) {
        differing++;
    }
    if (count < 3 || differing == count) {
        return count;
    }
    if (is_odd(count, comparison, differing)) {
        return differing;
    }
    return is_odd(count, comparison, 0) ? 0 : count;
}

const char *odd_one_words(Judging *j, size_t odd) {
    return odd < j->run_count ? worded(j, "the odd one out is %s, since the other %zu runs agree",
                                       j->runs[odd]->label, j->run_count - 1)
                              : NULL;
}
