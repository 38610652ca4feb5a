#include "reports/results/findings.h"

#include "reports/render/render.h"
#include "reports/results/causes.h"

#include <stdlib.h>
#include <string.h>

/* Its first member leads it. */
typedef struct {
    const Failure **members;
    size_t count;
} Group;

static bool is_in_an_equation(Cause cause) {
    return cause >= IN_INITIAL_STATE && cause <= IN_STEP_RULE && cause != IN_SET_UP;
}

static bool stands_apart(Cause cause) {
    return cause == INVALID_CASE || cause >= NOT_JUDGED;
}

/* Whether all that a check saw is known to solve the scheme's equations. Some kinds also see solves
 * that are not audited. */
static bool is_cleared(const Failure *f) {
    bool audited = false;
    JSON_EACH(check, json_get(f->entry, "checks")) {
        const cJSON *keys = json_get(check, "keys");
        audited = audited || (same_text(json_text(check, "kind"), "scheme_residual") &&
                              same_text(status_of(check), "passed") &&
                              json_get(keys, "where") == NULL && json_get(keys, "at") == NULL);
    }
    return audited && f->cause > BROKEN_INVARIANCE &&
           !same_text(json_text(f->check, "kind"), "limit_agreement");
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

static bool same_key(const cJSON *a, const cJSON *b, const char *key) {
    return same_text(json_text(a, key), json_text(b, key));
}

/* Whether a failure goes with one of an earlier or the same cause. */
static bool follows_from(const Failure *f, const Failure *lead) {
    const bool same_case = f->entry == lead->entry;
    if (stands_apart(f->cause) || stands_apart(lead->cause)) {
        return f->cause == lead->cause && (same_case || say_the_same(f, lead));
    }
    if (!same_case &&
        (json_text(f->entry, "solver")[0] == '\0' || !same_key(f->entry, lead->entry, "solver"))) {
        return false;
    }
    if (is_in_an_equation(f->cause)) {
        return f->cause == lead->cause;
    }
    if (is_in_an_equation(lead->cause)) {
        return !is_cleared(f);
    }
    if (same_case || f->cause >= MOVED_VALUE) {
        return true;
    }
    if (stage_name(lead->cause) != NULL) {
        return f->cause == lead->cause || lead->cause != IN_RESTART;
    }
    return f->cause == BREAKDOWN
               ? say_the_same(f, lead)
               : f->cause == lead->cause && same_key(f->check, lead->check, "places");
}

/* A failure goes with an earlier one of its own case if it can, and else with the first group that
 * it follows from. `failures` has those before it, with their groups. */
static size_t group_for(const Failure *failures, const size_t *group_of, size_t index,
                        const Group *groups, size_t count) {
    const Failure *f = &failures[index];
    for (size_t i = 0; i < index; i++) {
        if (failures[i].entry == f->entry && follows_from(f, &failures[i])) {
            return group_of[i];
        }
    }
    size_t g = 0;
    while (g < count && !follows_from(f, groups[g].members[0])) {
        g++;
    }
    return g;
}

static void add_lead_words(Text *text, const Failure *lead, cJSON *finding) {
    static const char *const COPIED[] = {"stage",  "equation", "component", "term",
                                         "factor", "step",     "places",    "file"};
    const cJSON *diagnosis = json_get(lead->check, "diagnosis");
    const char *message = json_text(lead->check, "message");
    for (size_t k = 0; k < COUNT(COPIED); k++) {
        const cJSON *known = json_get(diagnosis != NULL ? diagnosis : lead->check, COPIED[k]);
        if (known != NULL) {
            json_put_copy(finding, COPIED[k], known);
        }
    }
    if (diagnosis != NULL) {
        text_add(text, json_text(diagnosis, "text"));
        return;
    }
    if (lead->cause == IN_SET_UP) {
        text_add(text, "the set-up is wrong before any step is taken: ");
    } else if (lead->cause == IN_SOLVE) {
        text_add(text, "the solve of the mass balance is slow or fails (solver/density.c): ");
        json_put_text(finding, "file", "solver/density.c");
    } else if (lead->cause == IN_RESTART) {
        text_add(text, "a run does not resume as it was saved (solver/checkpoint.c): ");
        json_put_text(finding, "file", "solver/checkpoint.c");
    } else if (same_text(json_text(json_get(lead->check, "keys"), "under"), "units") &&
               lead->cause == BROKEN_INVARIANCE) {
        text_add(text, "the result depends on the units, as it does with an absolute threshold: ");
    }
    text_printf(text, "in %s › %s, %.*s", json_text(lead->entry, "name"),
                json_text(lead->check, "name"), (int)strcspn(message, "\n"), message);
    if (json_get(finding, "places") != NULL) {
        text_printf(text, "; the error sits %s", json_text(finding, "places"));
    }
}

/* "3D" or "2D and 3D", if the same kind of check passes for this solver in another. */
static void add_dimensions(Text *text, const Group *g, const cJSON *results) {
    const Failure *lead = g->members[0];
    unsigned failing = 0;
    unsigned passing = 0;
    for (size_t i = 0; i < g->count; i++) {
        failing |= 1U << (json_size(g->members[i]->entry, "dimensions") & 3U);
    }
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check,
                  same_key(entry, lead->entry, "solver") ? json_get(entry, "checks") : NULL) {
            if (same_key(check, lead->check, "kind") && same_text(status_of(check), "passed")) {
                passing |= 1U << (json_size(entry, "dimensions") & 3U);
            }
        }
    }
    for (size_t d = 1; stage_name(lead->cause) != NULL && (passing & ~failing) > 1U && d <= 3;
         d++) {
        if (failing >> d & 1U) {
            text_printf(text, "%s%zuD", text->length == 0 ? "only in " : " and ", d);
        }
    }
}

/* Of the group's shrunk problems, the one with the fewest axes, and then with the fewest needs. */
static const cJSON *smallest_in(const Group *g) {
    const cJSON *best = NULL;
    size_t least = 0;
    for (size_t i = 0; i < g->count; i++) {
        const cJSON *entry = g->members[i]->entry;
        const cJSON *smallest = json_get(entry, "smallest");
        const size_t size =
            1000 * json_size(entry, "dimensions") + json_count(json_get(smallest, "needs"));
        if (smallest != NULL && g->members[i]->cause == g->members[0]->cause &&
            same_text(json_text(smallest, "check"), json_text(g->members[i]->check, "name")) &&
            (best == NULL || size < least)) {
            best = smallest;
            least = size;
        }
    }
    return best;
}

static void add_finding(cJSON *results, const Group *g) {
    const Failure *lead = g->members[0];
    const cJSON *smallest = smallest_in(g);
    cJSON *finding = json_put_object(json_get(results, "findings"), NULL);
    AUTO(text_free) Text text = {0};
    AUTO(text_free) Text needs = {0};
    if (stage_name(lead->cause) != NULL) {
        json_put_text(finding, "stage", stage_name(lead->cause));
    }
    add_lead_words(&text, lead, finding);
    if (g->count > 1) {
        text_printf(&text, "; %zu checks fail with it", g->count);
    }
    add_dimensions(&needs, g, results);
    if (smallest != NULL) {
        text_join(&needs, ", ", json_text(smallest, "text"));
        json_put_copy(finding, "needs", json_get(smallest, "needs"));
    }
    json_printf(finding, "text", "%s%s%s%s%s", text.data, ends_with(text.data, ".") ? "" : ".",
                needs.length > 0 ? " It shows " : "", text_string(&needs),
                needs.length > 0 ? "." : "");
    json_put_text(finding, "command",
                  smallest != NULL ? json_text(smallest, "command")
                                   : repeat_command(lead->entry, lead->check));
    cJSON *checks = json_put_array(finding, "checks");
    for (size_t i = 0; i < g->count; i++) {
        cJSON *item = json_put_object(checks, NULL);
        json_put_text(item, "case", json_text(g->members[i]->entry, "name"));
        json_put_text(item, "check", json_text(g->members[i]->check, "name"));
    }
}

void results_find(cJSON *results) {
    AUTO_FREE Failure *failures = NULL;
    size_t count = 0;
    size_t group_count = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        add_failures_of(entry, &failures, &count);
    }
    if (count > 1) {
        qsort(failures, count, sizeof *failures, earliest_cause_first);
    }
    AUTO_FREE Group *groups = NEW(Group, count);
    AUTO_FREE size_t *group_of = NEW(size_t, count);
    for (size_t i = 0; i < count; i++) {
        group_of[i] = group_for(failures, group_of, i, groups, group_count);
        group_count += group_of[i] == group_count;
        Group *g = &groups[group_of[i]];
        *APPEND(g->members, g->count) = &failures[i];
    }
    json_put_array(results, "findings");
    for (size_t g = 0; g < group_count; g++) {
        add_finding(results, &groups[g]);
        free(groups[g].members);
    }
}

Located finding_check(const CaseIndex *index, const cJSON *item) {
    const cJSON *entry = case_index_find(index, json_text(item, "case"));
    JSON_EACH(check, json_get(entry, "checks")) {
        if (same_text(json_text(check, "name"), json_text(item, "check"))) {
            return (Located){entry, check};
        }
    }
    return (Located){NULL, NULL};
}
