#include "harness/diagnosis/findings.h"

#include "harness/diagnosis/failures.h"

#include <stdlib.h>
#include <string.h>

/* The failures of one finding. The first is its lead, and the others follow from that. */
typedef struct {
    const Failure **members;
    size_t count;
} Group;

static bool is_in_an_equation(const Failure *f) {
    return f->stage != NULL && f->stage->reach == EXPLAINS_UNAUDITED;
}

static bool says_nothing_of_the_solver(const Failure *f) {
    return f->cause == INVALID_CASE || f->cause >= NOT_JUDGED;
}

static bool same_cause(const Failure *a, const Failure *b) {
    return a->cause == b->cause && a->stage == b->stage;
}

/* Whether an audit of every run, up to the end, shows that all that a failed check saw solves the
 * scheme's equations. A broken identity or invariance would contradict that, so it is not cleared.
 */
static bool is_cleared(const Failure *f) {
    bool audited = false;
    JSON_EACH(check, json_get(f->entry, "checks")) {
        const cJSON *keys = json_get(check, "keys");
        audited = audited || (has_passed(check) && kind_in_results(check)->audits_equations &&
                              json_get(keys, "where") == NULL && json_get(keys, "at") == NULL);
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

/* Whether a failure belongs with `lead`, which ranks before it. */
static bool follows_from(const Failure *f, const Failure *lead) {
    const bool same_case = f->entry == lead->entry;
    const bool same_solver =
        json_text(f->entry, "solver")[0] != '\0' && same_key(f->entry, lead->entry, "solver");
    if (says_nothing_of_the_solver(f) || says_nothing_of_the_solver(lead)) {
        return same_cause(f, lead) && (same_case || say_the_same(f, lead));
    }
    if (!same_case && !same_solver) {
        return false;
    }
    if (is_in_an_equation(f)) {
        return same_cause(f, lead);
    }
    if (is_in_an_equation(lead)) {
        return !is_cleared(f);
    }
    if (same_case || f->cause >= MOVED_VALUE) {
        return true;
    }
    if (lead->stage != NULL) {
        return same_cause(f, lead) || lead->stage->reach == EXPLAINS_ALL;
    }
    return f->cause == BREAKDOWN ? say_the_same(f, lead)
                                 : same_cause(f, lead) && same_key(f->check, lead->check, "places");
}

/* A failure joins the group of an earlier one of its own case if it can, and else the first group
 * whose lead it follows from. It returns `count` if the failure needs a new group. */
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

/* Says what the lead shows, and copies into the finding what is known of the cause. */
static void add_lead_words(Text *text, const Failure *lead, cJSON *finding) {
    static const char *const COPIED[] = {"stage",  "equation", "component", "term",
                                         "factor", "step",     "places",    "file"};
    const cJSON *diagnosis = json_get(lead->check, "diagnosis");
    const cJSON *source = diagnosis != NULL ? diagnosis : lead->check;
    const char *message = json_text(lead->check, "message");
    for (size_t k = 0; k < COUNT(COPIED); k++) {
        json_put_copy(finding, COPIED[k], json_get(source, COPIED[k]));
    }
    if (diagnosis != NULL) {
        text_add(text, json_text(diagnosis, "text"));
        return;
    }
    const CheckKind *kind = kind_in_results(lead->check);
    if (lead->stage != NULL && lead->stage->file != NULL) {
        text_printf(text, "%s (%s)", lead->stage->words, lead->stage->file);
        json_put_text(finding, "file", lead->stage->file);
    } else if (lead->stage != NULL) {
        text_add(text, lead->stage->words);
    } else if (lead->cause == kind->cause && kind->hint != NULL) {
        const char *hint = kind->hint(json_get(lead->check, "keys"));
        text_add(text, hint != NULL ? hint : "");
    }
    text_add(text, text->length > 0 ? ": " : "");
    text_printf(text, "in %s › %s, %.*s", json_text(lead->entry, "name"),
                json_text(lead->check, "name"), (int)strcspn(message, "\n"), message);
    if (json_get(finding, "places") != NULL) {
        text_printf(text, "; the error sits %s", json_text(finding, "places"));
    }
}

static unsigned dimensions_bit(const cJSON *entry) {
    return 1U << (json_size(entry, "dimensions") & 3U);
}

/* Adds "only in 3D" or "only in 2D and 3D", if the lead's kind of check passes for this solver in
 * another number of dimensions. */
static void add_dimensions(Text *text, const Group *g, const cJSON *results) {
    const Failure *lead = g->members[0];
    unsigned failing = 0;
    unsigned passing = 0;
    for (size_t i = 0; i < g->count; i++) {
        failing |= dimensions_bit(g->members[i]->entry);
    }
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            if (same_key(entry, lead->entry, "solver") && same_key(check, lead->check, "kind") &&
                has_passed(check)) {
                passing |= dimensions_bit(entry);
            }
        }
    }
    const bool passes_in_another = (passing & ~failing) > 1U; /* bit 0 is for no grid */
    for (size_t d = 1; passes_in_another && d <= 3; d++) {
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
        if (smallest != NULL && same_cause(g->members[i], g->members[0]) &&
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
    if (lead->stage != NULL) {
        json_put_text(finding, "stage", lead->stage->name);
        add_dimensions(&needs, g, results);
    }
    add_lead_words(&text, lead, finding);
    if (g->count > 1) {
        text_printf(&text, "; %zu checks fail with it", g->count);
    }
    if (smallest != NULL) {
        text_join(&needs, ", ", json_text(smallest, "text"));
        json_put_copy(finding, "needs", json_get(smallest, "needs"));
    }
    const bool is_ended = ends_with(text.data, ".") || ends_with(text.data, "?");
    json_printf(finding, "text", "%s%s%s%s%s", text.data, is_ended ? "" : ".",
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

static void add_findings(cJSON *results) {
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

void results_settle(cJSON *results) {
    JSON_EACH(entry, json_get(results, "cases")) {
        JSON_EACH(check, json_get(entry, "checks")) {
            if (kind_in_results(check)->has_gauge) {
                json_put_flag(check, "gauge", true);
            }
        }
    }
    const Counts counts = count_all(results);
    cJSON *summary = json_put_object(results, "summary");
    json_put_number(summary, "passed", (double)counts.passed);
    json_put_number(summary, "failed", (double)counts.failed);
    json_put_number(summary, "error", (double)counts.error);
    json_put_number(summary, "skipped", (double)counts.skipped);
    add_findings(results);
}
