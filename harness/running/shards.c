#include "harness/running/shards.h"

#include "harness/base/name_index.h"
#include "harness/running/plan.h"

#include <stdlib.h>
#include <string.h>

/* Cases whose chains of prerequisites start at the same file. */
typedef struct {
    double cost;
    const char *name; /* of its first case */
    size_t index;
} Group;

static int costliest_first(const void *a, const void *b) {
    const Group *first = a;
    const Group *second = b;
    return first->cost != second->cost ? (first->cost < second->cost ? 1 : -1)
                                       : strcmp(first->name, second->name);
}

/* Returns the number of groups. */
static size_t form_groups(Case *const *cases, size_t count, Group *groups, size_t *group_of) {
    AUTO(arena_free) Arena paths = {0};
    AUTO(name_index_free) NameIndex starts = {0};
    size_t formed = 0;
    for (size_t i = 0; i < count; i++) {
        const Case *start = cases[i];
        while (start->prerequisite != NULL) {
            start = start->prerequisite;
        }
        const char *path = arena_keep(&paths, path_absolute(start->document.path));
        group_of[i] = name_index_add(&starts, path, formed);
        if (group_of[i] == formed) {
            groups[formed] = (Group){.name = cases[i]->name, .index = formed};
            formed++;
        }
        Plan *plan = plan_for_checks(cases[i]);
        groups[group_of[i]].cost += plan->cost + 1.0;
        plan_free(plan);
    }
    return formed;
}

void assign_shards(Case *const *cases, size_t count, size_t shards, size_t *shard_of) {
    const size_t used = shards < count ? shards : count;
    AUTO_FREE Group *groups = NEW(Group, count);
    AUTO_FREE size_t *group_of = NEW(size_t, count);
    AUTO_FREE size_t *shard_of_group = NEW(size_t, count);
    AUTO_FREE double *totals = NEW(double, used);
    const size_t group_count = form_groups(cases, count, groups, group_of);
    qsort(groups, group_count, sizeof *groups, costliest_first);
    for (size_t g = 0; g < group_count; g++) {
        size_t lightest = 0;
        for (size_t shard = 1; shard < used; shard++) {
            lightest = totals[shard] < totals[lightest] ? shard : lightest;
        }
        totals[lightest] += groups[g].cost;
        shard_of_group[groups[g].index] = lightest;
    }
    for (size_t i = 0; i < count; i++) {
        shard_of[i] = shard_of_group[group_of[i]];
    }
}
