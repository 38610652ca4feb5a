#include "harness/checks/orders/spacing.h"
#include "harness/checks/terms/factors.h"
#include "harness/judging/extent.h"

typedef struct {
    Number tolerance;
    List except, fields;
} Keys;

static const Key KEYS[] = {
    {.keys = COMMON_CHECK_KEYS},
    {.keys = SPACING_KEYS},
    {"tolerance", KEY_NUMBER, "How far each term's factor may be from 1, with its uncertainty.",
     "1e-3", .range = POSITIVE, INTO(Keys, tolerance)},
    {"except", KEY_TEXTS, "Terms that are not judged, by their ids. A * stands for any text.",
     INTO(Keys, except)},
    {"fields", KEY_CHOICES,
     "The fields that the terms are measured from. By default each one of exact that the result "
     "has.",
     .naming = NAMES_A_FIELD, INTO(Keys, fields)},
    {"sampling", KEY_CHOICE, "Take exact at each point, or as its mean over the point's cell.",
     "\"point\"", .choices = (const char *const[]){"point", "mean", NULL}},
    {.keys = REGION_KEYS},
    {0}};

TYPED_KEYS(Keys, keys_of, KEYS)

static void read_except(const Check *check, List except) {
    const Terms *terms = terms_of(check->c);
    AUTO(words_free) Words ids = {0};
    for (size_t k = 0; k < terms->term_count; k++) {
        words_add(&ids, terms->parts[k].id);
    }
    for (size_t i = 0; i < except.count; i++) {
        bool is_known = false;
        for (size_t k = 0; k < terms->term_count; k++) {
            is_known = is_known || names_term(list_word(except, i), &terms->parts[k]);
        }
        if (!is_known) {
            report_choice(&check->c->document, except.items[i].node, "term", list_word(except, i),
                          &ids);
        }
    }
}

static void read_fields(const Check *check, List fields) {
    const Statements exact = check->c->manufactured->exact;
    for (size_t i = 0; i < fields.count; i++) {
        bool is_known = false;
        for (size_t k = 0; k < exact.count; k++) {
            is_known = is_known || is_part_of_field(exact.items[k].name, list_word(fields, i));
        }
        if (!is_known) {
            case_problem(check->c, fields.items[i].node, "\"exact\" has no \"%s\" to compare with",
                         list_word(fields, i));
        }
    }
}

static void read(Check *check) {
    Case *c = check->c;
    const Keys k = keys_of(check, NULL);
    spacing_read(check, 3); /* two would not show how far the extrapolation can be trusted */
    if (c->equations == NULL) {
        case_problem(c, check->node,
                     "terms needs \"equations\" and \"exact\", from which it makes the sources");
    } else if (case_is_valid(c) && !c->manufactured->broken) {
        read_except(check, k.except);
        read_fields(check, k.fields);
    }
}

/* It is chosen before anything is solved, so from the h that the case states or suggests. */
static const Run *probed_run(const Check *check, const Run *run) {
    const Parameter *over = check->over;
    const size_t first = run->index - run->index / over->stride % over->count * over->stride;
    AUTO_FREE Refinement *sweep = NEW(Refinement, over->count);
    size_t count = 0;
    for (size_t i = 0; i < over->count; i++) {
        const Run *other = &run->c->runs[first + i * over->stride];
        if (check_selects(check, other)) {
            sweep[count++] = (Refinement){.run = other, .h = expected_h(check, other)};
        }
    }
    return count > 0 ? run_to_probe(sweep, count) : NULL;
}

static void add_needs(const Check *check, const Run *run, Needs *needs) {
    if (probed_run(check, run) == run) {
        needs->series = suspects_of(run)->solves;
        needs->series_count = suspects_of(run)->term_solves;
    }
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const Terms *terms = terms_of(j->c);
    AUTO(text_free) Text left_out = {0};
    for (const Part *term = terms->parts; term < terms->parts + terms->term_count; term++) {
        bool is_left_out = false;
        for (size_t i = 0; i < k.except.count; i++) {
            is_left_out = is_left_out || names_term(list_word(k.except, i), term);
        }
        if (is_left_out) {
            text_join(&left_out, "; ",
                      worded(j, "%s in %s", term->text,
                             j->c->manufactured->sources.items[term->equation].name));
        }
    }
    return worded(
        j,
        "As %s is refined, the solver's factor on each term of the equations is within %s "
        "of 1.%s",
        j->check->over->name, as_written(j, k.tolerance.node),
        left_out.length > 0 ? worded(j, " These are left out: %s.", left_out.data) : "");
}

/* Whether some suspect would explain the error, though the runs are too noisy to accuse it. */
static bool is_too_noisy_to_name(const Inquiry *q) {
    bool fits = false;
    for (size_t k = 0; q->accused.count == 0 && q->fit.trial == &q->fit.study->own &&
                       k < q->fit.study->suspects->terms->count;
         k++) {
        Accusation one = {.count = 1, .suspects = {k}};
        fits = fits || (q->fit.columns[k] != NULL && fit_accusation(&q->fit, &one).is_noise &&
                        !is_significant(estimate_of(&q->fit, &one, k)));
    }
    return fits;
}

/* A finer grid would not help with either of these, so the terms are not listed. */
static bool fails_beyond_terms(const Inquiry *q) {
    const Study *study = q->fit.study;
    const Block *unsettled = study->own.limit.unsettled;
    if (unsettled != NULL) {
        return !judge_without_number(
            study->j, UNSOUND, NULL,
            "no term can be measured: the results for %s come no closer to each other as %s is "
            "refined, so the solver does not converge on these grids",
            unsettled->exact->name, study->j->check->over->name);
    }
    const bool is_unexplained = !q->remainder.is_noise || q->accused.count > 0;
    return is_unexplained && has_lasting_error(study) && !is_too_noisy_to_name(q) &&
           !judge_without_number(
               study->j, UNSOUND, NULL,
               "the error does not tend to 0 as %s is refined, and no factor on a term explains "
               "that; look at the boundaries, the initial state, a time step that is not refined, "
               "or a term of the wrong form",
               study->j->check->over->name);
}

static bool begin(Judging *j, Study *study) {
    bool solved = true;
    for (size_t i = 0; i < j->run_count; i++) {
        solved = judged_snapshot(j, j->runs[i]) != NULL && solved;
    }
    const Refinement *sweep = solved ? refinements_of(j, judged_h) : NULL;
    if (sweep == NULL) {
        return false;
    }
    Error error;
    if (!study_begin(j, sweep, j->run_count, probed_run(j->check, j->runs[0]),
                     keys_of(j->check, NULL).fields, study, &error) ||
        !study_read_responses(study, &error)) {
        return judge_error(j, NULL, "%s", error.text);
    }
    require_like_runs(j);
    for (size_t i = 0; i < j->run_count * study->basis.field_count; i++) {
        const Run *run = j->runs[i % j->run_count];
        Component part;
        if (block_component(j, &j->arena, &study->basis.blocks[i / j->run_count], run, &MAIN_SOLVE,
                            &part, &error)) {
            extent_add_points(j, run, &part, part.on->count, view_keys(j->check, run).region.given);
        }
    }
    return true;
}

/* The verdict is that of the planned solves. Reruns only sharpen the numbers of a failure. */
static void judge(Judging *j) {
    Study study;
    if (!begin(j, &study)) {
        return;
    }
    const char *ignored = record_ignored_sources(&study);
    if (ignored != NULL) {
        judge_without_number(j, UNSOUND, NULL, "%s", ignored);
        return;
    }
    const Keys k = keys_of(j->check, study.sweep[study.grids - 1].run);
    const Inquiry first = first_inquiry(&study);
    Factors factors = factors_of(&first, k.tolerance.value, k.except);
    Inquiry full = first;
    if (factors.worst < TERM_RIGHT && !j->check->common.expect_failure.given) {
        full = full_inquiry(&study);
        full = full.answer == TERMS_PENDING ? first : full;
        const Factors sharper = factors_of(&full, k.tolerance.value, k.except);
        factors = sharper.worst < TERM_RIGHT ? sharper : factors;
    }
    if (factors.worst < TERM_RIGHT && !full.remainder.is_noise) {
        j->kept = j->result; /* any pointer will do, to tell `finish` */
    }
    if (factors.worst < TERM_RIGHT && full.answer == NO_TERM_NAMED && fails_beyond_terms(&full)) {
        return;
    }
    if (full.answer >= TERM_GUESSED && blames_a_term(&factors) &&
        (factors.worst == TERM_WRONG || has_lasting_error(&study))) {
        record_naming(&full);
    }
    factors_record(&factors);
    factors_show(&factors);
}

/* A wrong factor is wrong in every sweep. One that fits only some may stand for another term. */
static void finish(Judging *j) {
    cJSON *diagnosis = json_get(j->result, "diagnosis");
    if (j->kept != NULL && json_get(diagnosis, "term") != NULL &&
        json_flag(diagnosis, "confirmed")) {
        json_put_flag(diagnosis, "confirmed", false);
        json_printf(diagnosis, "text",
                    "%s It is only a guess, since no factor explains the error in some other runs.",
                    json_text(diagnosis, "text"));
    }
}

const CheckKind TERMS_CHECK = {
    .name = "terms",
    .summary = "The solver's factor on each term of the equations is 1.",
    .keys = KEYS,
    .compares_with_exact = true,
    .cause = WRONG_ORDER,
    .read = read,
    .resolve = spacing_resolve,
    .needs = add_needs,
    .claim = claim,
    .judge = judge,
    .finish = finish,
};
