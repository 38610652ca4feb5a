/* The lists of changes under "baseline" in results.json. */
#include "reports/baseline/comparison.h"

#include <math.h>

const ChangeList CHANGE_LISTS[] = {
    [LESS_ACCURATE] = {"less_accurate", "Less accurate than before"},
    [MORE_ACCURATE] = {"more_accurate", "More accurate than before"},
    [VERDICTS] = {"verdicts", "Verdicts that changed", "verdict", "changed"},
    [LOOSENED] = {"loosened", "Bounds that were loosened", "bound", "loosened",
                  .weakens_the_gate = true},
    [PROBLEMS] = {"problems", "Problems that changed", "problem", "changed",
                  .weakens_the_gate = true},
    [REMOVED] = {"removed", "Checks that were removed", "check", "removed",
                 .weakens_the_gate = true},
    [REPINNED] = {"repinned", "Values that were re-pinned, with no wider tolerance", "value",
                  "re-pinned"},
    [REBLESSED] = {"reblessed", "Goldens that were blessed again", "golden", "blessed again"},
    [REDEFINED] = {"redefined", "Checks that were redefined", "key", "redefined"},
    [ADDED] = {"added", "Checks that were added", "check", "added"},
    [UNSELECTED] = {"unselected", "Checks that were not selected", "check", "not selected"},
    [EDITED] = {"edited", "Cases that were edited"},
    [MOVED] = {"moved", "Values that moved", "value", "moved"}};

/* Each is a list of the names of cases. Its words stand before and after their number. */
static const struct {
    const char *key;
    const char *before;
    const char *after;
} UNKNOWN_LISTS[] = {
    [UNKNOWN_PROBLEM] = {"unknown_problems", "", " changed, but the results do not record how"},
    [UNKNOWN_FILES] = {"unknown_files", "for ",
                       ", the results do not record whether an input file changed"},
    [UNKNOWN_MEASUREMENTS] = {"unknown_measurements", "for ",
                              ", some measurements have no id and could not be compared"},
    [UNKNOWN_CHECKS] = {"unknown_checks", "for ",
                        ", the baseline did not select some checks that ran now"}};

cJSON *changes_of(const cJSON *results, ChangeKind kind) {
    return json_get(json_get(results, "baseline"), CHANGE_LISTS[kind].key);
}

cJSON *changes_begin(cJSON *results, const cJSON *old) {
    cJSON *baseline = json_put_object(results, "baseline");
    json_put_text(baseline, "commit", json_text(old, "commit"));
    json_put_text(baseline, "started", json_text(old, "started"));
    json_put_number(baseline, "errors_and_orders", 0.0);
    for (size_t i = 0; i < COUNT(CHANGE_LISTS); i++) {
        json_put_array(baseline, CHANGE_LISTS[i].key);
    }
    for (size_t i = 0; i < COUNT(UNKNOWN_LISTS); i++) {
        json_put_array(baseline, UNKNOWN_LISTS[i].key);
    }
    return baseline;
}

cJSON *note_change(const Comparison *c, ChangeKind kind, const char *format, ...) {
    AUTO(text_free) Text text = {0};
    TEXT_ADD_ARGUMENTS(&text, format);
    cJSON *change = json_put_object(json_get(c->baseline, CHANGE_LISTS[kind].key), NULL);
    json_put_text(change, "case", c->case_name);
    json_put_text(change, "check", c->check_name);
    json_put_text(change, "text", text_string(&text));
    if (kind == LOOSENED) {
        json_put_number(change, "weight", HEAVIEST);
    }
    return change;
}

/* Cases are compared one after another, so a name that is there already is the last. */
void note_unknown(const Comparison *c, Unknown what) {
    cJSON *names = json_get(c->baseline, UNKNOWN_LISTS[what].key);
    const cJSON *last = names->child != NULL ? names->child->prev : NULL;
    if (!same_text(json_string(last), c->case_name)) {
        json_put_text(names, NULL, c->case_name);
    }
}

bool add_unknowns(Text *line, const cJSON *baseline) {
    const size_t length = line->length;
    for (size_t i = 0; i < COUNT(UNKNOWN_LISTS); i++) {
        const size_t count = json_count(json_get(baseline, UNKNOWN_LISTS[i].key));
        if (count > 0) {
            text_printf(line, "; %s%zu case%s%s", UNKNOWN_LISTS[i].before, count, plural(count),
                        UNKNOWN_LISTS[i].after);
        }
    }
    return line->length > length;
}

void note_unknown_if_edited(const Comparison *c) {
    if (!same_key(c->entries[BEFORE], c->entries[AFTER], "digest")) {
        note_unknown(c, UNKNOWN_PROBLEM);
    }
}

/* A change to any other key, such as the norm or the reference, asks another question. The check
 * may then be weaker or not. */
bool shows_if_loosened(const char *key) {
    static const char *const KEYS[] = {"min",       "max",       "order",  "value", "rtol",  "atol",
                                       "peak_rtol", "tolerance", "floor",  "noise", "where", "over",
                                       "pairs",     "fields",    "region", "at",    NULL};
    return position_in(KEYS, key) >= 0;
}

cJSON *note_redefined(const Comparison *c, const char *key, const char *text) {
    cJSON *change = note_change(c, REDEFINED, "%s", text);
    if (!shows_if_loosened(key)) {
        json_put_flag(change, "may_be_weaker", true);
    }
    return change;
}

const char *expectation(const Comparison *c) {
    return c->expected_to_fail ? EXPECTED_FAILURE_NOTE : "";
}

/* A move's weight is the share of its bound's room that it used, so round-off sorts last. */
void note_if_moved(const Comparison *c, const char *subject, double before, double after,
                   double room) {
    if (before == after || (isnan(before) && isnan(after))) {
        return;
    }
    const double relative = (after - before) / fabs(before);
    AUTO(text_free) Text words = {0};
    add_change_words(&words, before, after);
    cJSON *change = note_change(c, MOVED, "%s went %s%s", subject, words.data, expectation(c));
    json_put_number(change, "before", before);
    json_put_number(change, "after", after);
    json_put_number(change, "weight",
                    fmin(HEAVIEST, room > 0.0 ? fabs(after - before) / room : fabs(relative)));
}

void worst_offer(const Comparison *c, Worst *worst, Loosening size, const char *format, ...) {
    Text text = {0};
    TEXT_ADD_ARGUMENTS(&text, format);
    size.text = arena_keep(c->arena, text.data);
    const Loosening *kept = &worst->by_share;
    if (kept->text == NULL || size.share > kept->share ||
        (size.share == kept->share && size.amount > kept->amount)) {
        worst->by_share = size;
    }
    if (worst->by_amount.text == NULL || size.amount > worst->by_amount.amount) {
        worst->by_amount = size;
    }
}

bool note_worst(const Comparison *c, const Worst *worst) {
    if (worst->by_share.text == NULL) {
        return false;
    }
    const bool two = worst->by_amount.amount > worst->by_share.amount;
    cJSON *change = note_change(c, LOOSENED, "%s%s%s", worst->by_share.text, two ? "; " : "",
                                two ? worst->by_amount.text : "");
    json_put_number(change, "weight", fmin(HEAVIEST, worst->by_share.share));
    return true;
}
