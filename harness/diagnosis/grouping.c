#include "harness/diagnosis/grouping.h"

#include "harness/diagnosis/doubts.h"

#include <stdlib.h>
#include <string.h>

static bool is_in_an_equation(const Failure *f) {
    return f->stage != NULL && f->stage->reach == EXPLAINS_UNAUDITED;
}

static bool says_nothing_of_the_solver(const Failure *f) {
    return f->cause == INVALID_CASE || f->cause >= NOT_JUDGED;
}

static bool same_cause(const Failure *a, const Failure *b) {
    return a->cause == b->cause && a->stage == b->stage;
}

bool is_cleared(const Failure *f) {
    bool audited = false;
    JSON_EACH(check, json_get(f->entry, "checks")) {
        const cJSON *keys = json_get(check, "keys");
        audited = audited || (has_passed(check) && kind_in_results(check)->audits_equations &&
                              json_get(keys, "where") == NULL && json_get(keys, "at") == NULL &&
                              json_get(keys, "from") == NULL && json_get(keys, "to") == NULL);
    }
    return audited && f->cause > BROKEN_INVARIANCE && !kind_in_results(f->check)->escapes_audit;
}

/* The first line of a check's first failure, without the name of its run. */
static char *gist_of(const cJSON *check) {
    const char *text = json_text(check, "message");
    JSON_EACH(measurement, json_get(check, "measurements")) {
        const char *run = json_text(measurement, "run");
        if (is_failure(measurement) && starts_with(json_text(measurement, "text"), run)) {
            text = json_text(measurement, "text") + strlen(run);
            text += starts_with(text, ": ") ? 2 : 0;
            break;
        }
    }
    return formatted("%.*s", (int)strcspn(text, "\n"), text);
}

static bool say_the_same(const Failure *a, const Failure *b) {
    AUTO_FREE char *first = gist_of(a->check);
    AUTO_FREE char *second = gist_of(b->check);
    return same_text(first, second);
}

static bool names_equation(const cJSON *diagnosis, const char *equation) {
    bool found = same_text(json_text(diagnosis, "equation"), equation);
    JSON_EACH(term, json_get(diagnosis, "terms")) {
        found = found || same_text(json_text(term, "equation"), equation);
    }
    return found;
}

/* Of two diagnoses of one stage: whether they name different equations, or the ends of different
 * axes. */
static bool are_in_different_places(const cJSON *a, const cJSON *b) {
    if (json_get(a, "equation") != NULL && json_get(b, "equation") != NULL) {
        return !names_equation(a, json_text(b, "equation")) &&
               !names_equation(b, json_text(a, "equation"));
    }
    return json_get(a, "axis") != NULL && json_get(b, "axis") != NULL && !same_key(a, b, "axis");
}

/* Whether the evidence shows that a failure has another cause than `lead`. Without such evidence,
 * one bug is likelier than two. */
static bool is_another_bug(const Failure *f, const Failure *lead) {
    if (f->stage == NULL || is_a_guess(diagnosis_in(f)) || f->contradicted_by != NULL) {
        return false;
    }
    if (is_in(f, IN_A_SETTING)) { /* these two are wrong on any number of ranks alike */
        return is_in(lead, IN_A_TERM) || is_in(lead, IN_INITIAL_STATE);
    }
    if (f->entry == lead->entry) {
        return false; /* one bug can look different in each field */
    }
    if (f->stage != lead->stage) {
        return !is_inferred(f); /* any bug lowers an order, and can mislead the search for why */
    }
    /* A cut between pieces, or a term, can look as if along another axis in each case. */
    const bool is_at_an_end = !same_text(json_text(diagnosis_in(f), "zone"), "inside") &&
                              !same_text(json_text(diagnosis_in(lead), "zone"), "inside");
    return !is_in(f, IN_SPACE) && is_at_an_end &&
           are_in_different_places(diagnosis_in(f), diagnosis_in(lead));
}

/* Whether a failure belongs with `lead`, which ranks before it. */
static bool follows_from(const Failure *f, const Failure *lead) {
    const bool same_case = f->entry == lead->entry;
    if (f->failed_build != NULL || lead->failed_build != NULL) {
        return same_text(f->failed_build, lead->failed_build);
    }
    if (same_text(f->failed_prerequisite, json_text(lead->entry, "name"))) {
        return true;
    }
    if (says_nothing_of_the_solver(f) || says_nothing_of_the_solver(lead)) {
        return same_cause(f, lead) && (same_case || say_the_same(f, lead));
    }
    if (!same_case && !have_same_solver(f->entry, lead->entry)) {
        return false;
    }
    if (is_in_an_equation(f)) {
        return same_cause(f, lead);
    }
    if (is_in_an_equation(lead)) {
        return !is_cleared(f);
    }
    if (lead->stage == NULL || lead->stage->reach == EXPLAINS_UNTRACED) {
        return !is_another_bug(f, lead);
    }
    return same_case || f->cause >= MOVED_VALUE || same_cause(f, lead) ||
           lead->stage->reach == EXPLAINS_ALL;
}

/* A failure joins the group of an earlier one of its own case, or of the case that it waited for,
 * if it can, and else the first group whose lead it follows from. It returns `count` if the failure
 * needs a new group. */
static size_t group_for(const Failure *failures, const size_t *group_of, size_t index,
                        const Group *groups, size_t count) {
    const Failure *f = &failures[index];
    for (size_t i = 0; i < index; i++) {
        const bool related =
            failures[i].entry == f->entry ||
            same_text(f->failed_prerequisite, json_text(failures[i].entry, "name"));
        if (related && follows_from(f, &failures[i])) {
            return group_of[i];
        }
    }
    size_t g = 0;
    while (g < count && !follows_from(f, groups[g].members[0])) {
        g++;
    }
    return g;
}

Groups groups_of(const Failure *failures, size_t count) {
    Groups groups = {NEW(Group, count), 0};
    AUTO_FREE size_t *group_of = NEW(size_t, count);
    for (size_t i = 0; i < count; i++) {
        group_of[i] = group_for(failures, group_of, i, groups.items, groups.count);
        groups.count += group_of[i] == groups.count;
        Group *g = &groups.items[group_of[i]];
        *APPEND(g->members, g->count) = &failures[i];
    }
    return groups;
}

void groups_free(Groups *groups) {
    for (size_t g = 0; g < groups->count; g++) {
        free(groups->items[g].members);
    }
    free(groups->items);
}
