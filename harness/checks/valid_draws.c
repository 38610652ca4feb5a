/* Draws again in place of each invalid problem, and sees to it that nothing vanishes unseen. */
#include "harness/case/distribution.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/plug_in.h"
#include "harness/checks/case_file.h"

/* So many tries tell whether most are invalid, and so many whether one value always is. */
enum { ENOUGH_TRIES = 50, ENOUGH_REFUSALS = 5 };

static void try_draw(Case *c, size_t draw, size_t attempt) {
    parameters_draw(c, draw, attempt);
    for (size_t r = 0; r < c->sweep_runs && case_is_valid(c); r++) {
        const Run *run = case_resolve_run(c, draw * c->sweep_runs + r);
        manufactured_review(run);
        if (case_is_valid(c)) {
            PLUG_IN->check_start(run);
        }
    }
}

static size_t count_equal(const cJSON *list, const cJSON *value) {
    size_t count = 0;
    JSON_EACH(item, list) {
        count += json_equal(item, value);
    }
    return count;
}

/* `refused` has a list for each parameter, of its values in the invalid draws. The case's own draws
 * must reach every value that it lists. Those of the command line need not. */
static void report_lost_values(Case *c, const cJSON *refused) {
    for (size_t n = 0; n < c->parameter_count; n++) {
        const Parameter *p = &c->parameters[n];
        AUTO_JSON cJSON *constants = distribution_constants(p->drawn ? p->distribution : NULL);
        JSON_EACH(value, constants) {
            if (count_equal(json_get(refused, p->name), value) < ENOUGH_REFUSALS ||
                count_equal(p->list, value) > 0) {
                continue;
            }
            AUTO_FREE char *text = json_line(value);
            (has_other_draws(c) ? document_warning : document_problem)(
                &c->document, p->declared,
                "every draw with %s was invalid, so none is judged; to see why, give --set", text);
        }
    }
}

static void note_refusal(Case *c, size_t draw, cJSON *refused) {
    for (size_t n = 0; n < c->parameter_count; n++) {
        const Parameter *p = &c->parameters[n];
        if (p->drawn) {
            cJSON *list = json_get(refused, p->name);
            json_put_copy(list != NULL ? list : json_put_array(refused, p->name), NULL,
                          p->values[draw]);
        }
    }
    c->redrawn++;
}

/* A few unlucky draws do not show that most are invalid, so if they are in the majority, more are
 * tried in the last one's place. A lack of memory is this machine's, and must not change the draws.
 */
void draws_settle(Case *c) {
    const size_t most = c->draws > ENOUGH_TRIES ? c->draws : ENOUGH_TRIES;
    AUTO_JSON cJSON *refused = cJSON_CreateObject();
    size_t valid = 0;
    size_t invalid = 0;
    size_t attempt = 0;
    size_t last_attempt = 0; /* of the last draw */
    choices_check_drawn(c);
    while (case_is_valid(c) && (valid < c->draws || invalid > valid)) {
        try_draw(c, valid < c->draws ? valid : c->draws - 1, attempt++);
        if (case_is_valid(c)) {
            valid++;
            last_attempt = valid == c->draws ? attempt - 1 : last_attempt;
            attempt = valid < c->draws ? 0 : attempt;
        } else if (c->lacks_memory || cJSON_IsFalse(case_get(c, "redraw", NULL))) {
            return;
        } else if (++invalid > most) {
            case_problem(c, case_get(c, "parameters", NULL),
                         "most draws are invalid: %zu of the first %zu, the last as above; narrow "
                         "what is drawn",
                         invalid, invalid + valid);
        } else {
            document_forget_problems(&c->document);
            if (valid < c->draws) {
                note_refusal(c, valid, refused);
            }
        }
    }
    if (case_is_valid(c)) {
        try_draw(c, c->draws - 1, last_attempt);
        report_lost_values(c, refused);
    }
}
