#include "harness/checks/golden/store.h"

#include "harness/formats/result.h"

const char EXTRAS_KEY[] = "extras";

cJSON *extras_for(const Check *check, const Snapshot *snapshot) {
    const bool held = !agreement_keys(check, NULL).fields.given && snapshot->extras != NULL;
    return held ? cJSON_Parse(snapshot->extras) : NULL;
}

const char *extras_lost_number(const Case *c, const cJSON *own, const cJSON *blessed) {
    JSON_EACH(number, json_get(blessed, EXTRA_NUMBERS)) {
        if (json_get(json_get(own, EXTRA_NUMBERS), number->string) == NULL &&
            !result_ignores(c->result, number->string)) {
            return number->string;
        }
    }
    return NULL;
}

static void add_move(const cJSON *own, const cJSON *before, const char *lead, Words *moves) {
    if (json_equal(own, before)) {
        return;
    }
    AUTO_FREE char *value = json_line(own);
    AUTO_FREE char *old = before != NULL ? json_line(before) : NULL;
    words_adopt(moves, formatted("%s%s is %.200s, and %s%.200s", lead, own->string, value,
                                 old != NULL ? "was " : "is new", old != NULL ? old : ""));
}

void extras_list_moves(const cJSON *own, const cJSON *blessed, const char *lead, Words *moves) {
    JSON_EACH(section, own) {
        const cJSON *before = json_get(blessed, section->string);
        if (cJSON_IsNumber(section)) {
            add_move(section, before, lead, moves);
        }
        JSON_EACH(item, section) {
            add_move(item, json_get(before, item->string), lead, moves);
        }
    }
}

/* A part for each value, so that they share one peak. A word counts as 0. */
static Field field_of_list(Judging *j, const cJSON *list) {
    const size_t count = json_count(list);
    Component *parts = TAKE(&j->arena, Component, count);
    size_t i = 0;
    JSON_EACH(value, list) {
        const char *name = count > 1 ? worded(j, "%s[%zu]", list->string, i) : list->string;
        parts[i++] =
            field_of_number(&j->arena, name, cJSON_IsNumber(value) ? json_value(value) : 0.0)
                .parts[0];
    }
    return (Field){count, parts};
}

/* Whether the lists are as long, and have the same words in the same places. */
static bool have_one_form(const cJSON *own, const cJSON *blessed) {
    const cJSON *a = json_first(own);
    const cJSON *b = json_first(blessed);
    while (a != NULL && b != NULL &&
           ((cJSON_IsNumber(a) && cJSON_IsNumber(b)) || json_equal(a, b))) {
        a = a->next;
        b = b->next;
    }
    return a == NULL && b == NULL;
}

static void judge_numbers(Judging *j, const cJSON *own, const cJSON *blessed, Counterpart golden) {
    const Run *run = j->runs[0];
    const char *lost = extras_lost_number(j->c, own, blessed);
    if (lost != NULL) {
        judge_error(j, run, "the golden holds the number %s, and the result does not have it",
                    lost);
    }
    golden.remark = "if it varies between right runs, name it in solver.result.ignore";
    JSON_EACH(number, json_get(own, EXTRA_NUMBERS)) {
        const char *name = number->string;
        const cJSON *kept = json_get(json_get(blessed, EXTRA_NUMBERS), name);
        if (kept == NULL) {
            judge_error(j, run,
                        "the golden does not hold %s; bless it again, or name that in "
                        "solver.result.ignore",
                        name);
        } else if (!have_one_form(number, kept)) {
            judge_without_number(j, UNSOUND, run,
                                 "%s has another length than in the golden, or is infinite or "
                                 "missing in other places",
                                 name);
        } else if (json_count(number) > 0) {
            judge_agreement(j, run, name, field_of_list(j, number), field_of_list(j, kept), golden);
        }
    }
    JSON_EACH(reason, json_get(own, EXTRA_LEFT_OUT)) {
        judge_warning(j,
                      "a golden does not hold %s, since it lies on no points and %s; "
                      "solver.result.ignore says that this is meant",
                      reason->string, json_string(reason));
    }
}

static void judge_texts(Judging *j, const cJSON *own, const cJSON *blessed) {
    JSON_EACH(kept, json_get(blessed, EXTRA_TEXTS)) {
        const cJSON *text = json_get(json_get(own, EXTRA_TEXTS), kept->string);
        if (!json_equal(text, kept) && !result_ignores(j->c->result, kept->string)) {
            judge_without_number(
                j, UNSOUND, j->runs[0], "%s is \"%.200s\" in the golden, and %s in the result",
                kept->string, json_string(kept),
                text != NULL ? worded(j, "\"%.200s\"", json_string(text)) : "missing");
        }
    }
}

/* atol is in the units of the fields, and says nothing about a time. */
static void judge_time(Judging *j, double own, double blessed) {
    const AgreementKeys k = agreement_keys(j->check, j->runs[0]);
    const bool close = fabs(own - blessed) <= (k.rtol.value + k.peak_rtol.value) * fabs(blessed);
    if (isnan(blessed) || result_ignores(j->c->result, EXTRA_TIME) || close ||
        !(isnan(own) || times_differ(own, blessed))) {
        return;
    }
    judge_without_number(
        j, UNSOUND, j->runs[0],
        "the golden is at t = %.12g, and the result %s; if that varies, as a "
        "steady solver's last iteration does, add \"time\" to solver.result.ignore",
        blessed, isnan(own) ? "states no time" : worded(j, "at t = %.12g", own));
}

void judge_extras(Judging *j, const Snapshot *result, const cJSON *entry, Counterpart golden) {
    const cJSON *blessed = json_get(entry, EXTRAS_KEY);
    if (blessed == NULL || agreement_keys(j->check, NULL).fields.given) {
        return;
    }
    AUTO_JSON cJSON *own = extras_for(j->check, result);
    judge_numbers(j, own, blessed, golden);
    judge_texts(j, own, blessed);
    judge_time(j, json_number(own, EXTRA_TIME), json_number(blessed, EXTRA_TIME));
}
