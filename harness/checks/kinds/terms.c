#include "harness/checks/orders/spacing.h"
#include "harness/checks/terms/responses.h"
#include "harness/checks/terms/separating.h"
#include "harness/judging/extent.h"

#include <stdlib.h>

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
    const size_t first = first_of_sweep(over, run->index);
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
        needs_add_all(needs, suspects_of(run)->solves, suspects_of(run)->term_solves);
    }
}

static const char *claim(Judging *j) {
    const Keys k = keys_of(j->check, NULL);
    const Terms *terms = terms_of(j->c);
    AUTO(text_free) Text left_out = {0};
    for (size_t i = 0; i < terms->term_count; i++) {
        const Part *term = &terms->parts[i];
        if (is_left_out(k.except, term)) {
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

static void record_extents(const Study *study) {
    Judging *j = study->j;
    for (size_t f = 0; f < study->basis.field_count; f++) {
        for (size_t i = 0; i < j->run_count; i++) {
            const Run *run = j->runs[i];
            Component part;
            if (block_component(j, &j->arena, &study->basis.blocks[f], run, &MAIN_SOLVE, &part,
                                IGNORED_ERROR)) {
                extent_add_points(j, run, &part, part.on->count,
                                  view_keys(j->check, run).region.given);
            }
        }
    }
}

/* False if an error was recorded. The solve for a term that is left out may fail. */
static bool begin(Judging *j, Study *study) {
    bool solved = true;
    for (size_t i = 0; i < j->run_count; i++) {
        solved = judged_snapshot(j, j->runs[i]) != NULL && solved;
    }
    const Refinement *sweep = solved ? refinements_of(j, judged_h) : NULL;
    if (sweep == NULL) {
        return false;
    }
    const Keys keys = keys_of(j->check, NULL);
    Error error;
    if (!study_begin(j, sweep, j->run_count, probed_run(j->check, j->runs[0]), keys.fields, study,
                     &error)) {
        return judge_error(j, NULL, "%s", error.text);
    }
    read_responses_of_terms(study);
    const Terms *terms = study->suspects->terms;
    for (size_t k = 0; k < terms->term_count; k++) {
        const char *failure = study->responses[study->suspects->items[k].twin].failure;
        if (failure != NULL && !is_left_out(keys.except, &terms->parts[k])) {
            return judge_error(j, NULL, "%s", failure);
        }
    }
    return true;
}

/* What the check's sweeps have shown so far, for `finish`. */
typedef struct {
    bool has_unexplained_error;
    Words together;              /* the terms that others could stand in for */
    const char *second_problems; /* in words, or NULL */
} Shown;

static Shown *shown_so_far(Judging *j) {
    if (j->kept == NULL) {
        j->kept = NEW(Shown, 1);
    }
    return j->kept;
}

static void note_terms_together(const Factors *factors) {
    const Study *study = factors->inquiry->fit.study;
    const Terms *terms = study->suspects->terms;
    Shown *shown = shown_so_far(study->j);
    for (size_t k = 0; k < terms->term_count; k++) {
        if (is_right_only_together(factors, k)) {
            const Part *term = &terms->parts[k];
            words_add_once(&shown->together,
                           worded(study->j, "%s in %s", term->text, equation_name(study, term)));
        }
    }
    if (factors->second_problems != NULL) {
        shown->second_problems = factors->second_problems;
    }
}

/* Looks for the cause of a failure through extra solves. They sharpen the factors too, but never
 * turn the failure into a pass. */
static void judge_failure(Study *study, const Inquiry *first, Factors factors, List except) {
    Judging *j = study->j;
    Inquiry full = *first;
    if (!j->check->common.expect_failure.given && gather_responses(study)) {
        full = full_inquiry(study);
        full = full.answer == TERMS_PENDING ? *first : full;
        const Factors sharper = factors_of(&full, factors.tolerance, except);
        factors = sharper.worst < TERM_RIGHT ? sharper : factors;
    }
    shown_so_far(j)->has_unexplained_error |= !full.remainder.is_noise;
    if (full.answer == NO_TERM_NAMED && record_unexplained_error(first, &full)) {
        return;
    }
    if (full.answer >= TERM_GUESSED && blames_a_term(&factors) &&
        (factors.worst == TERM_WRONG || has_lasting_error(study))) {
        record_naming(&full);
    }
    bound_terms_of_failure(&factors);
    factors_record(&factors);
    factors_show(&factors);
}

static void judge(Judging *j) {
    Study study;
    if (!begin(j, &study)) {
        return;
    }
    require_like_runs(j);
    record_extents(&study);
    const char *ignored = record_ignored_sources(&study);
    if (ignored != NULL) {
        judge_without_number(j, UNSOUND, NULL, "%s", ignored);
        return;
    }
    const Keys k = keys_of(j->check, study.sweep[study.grids - 1].run);
    const Inquiry first = first_inquiry(&study);
    Factors factors = factors_of(&first, k.tolerance.value, k.except);
    Study *both = factors.worst == TERM_RIGHT ? tell_terms_apart(&factors, k.except, NULL) : NULL;
    if (both != NULL) {
        const Inquiry of_both = first_inquiry(both);
        judge_failure(both, &of_both, factors_of(&of_both, k.tolerance.value, k.except), k.except);
    } else if (factors.worst < TERM_RIGHT) {
        judge_failure(&study, &first, factors, k.except);
    } else if (factors.worst > TERM_RIGHT) {
        judge_error(j, NULL,
                    "no term is left to measure, since each is left out or is 0 in these runs");
    } else {
        note_terms_together(&factors);
        factors_record(&factors);
        factors_show(&factors);
    }
}

static void add_further_needs(Judging *j, ExtraSolves *needed) {
    Study study;
    if (begin(j, &study)) {
        const Keys k = keys_of(j->check, study.sweep[study.grids - 1].run);
        const Inquiry first = first_inquiry(&study);
        Factors factors = factors_of(&first, k.tolerance.value, k.except);
        if (factors.worst == TERM_RIGHT) {
            tell_terms_apart(&factors, k.except, needed);
        }
    }
}

static void qualify_claim(Judging *j, const Shown *shown) {
    const size_t most_listed = 4;
    AUTO_FREE char *joined = words_joined(&shown->together, "; ");
    AUTO(text_free) Text claim = {0};
    text_printf(&claim, "%s These terms are measured together with others that look like them: %s.",
                json_text(j->result, "claim"),
                shown->together.count > most_listed
                    ? worded(j, "%zu in all, as the table shows", shown->together.count)
                    : joined);
    if (shown->second_problems != NULL) {
        text_printf(&claim, " They were told apart by also solving %s.", shown->second_problems);
    }
    json_put_text(j->result, "claim", claim.data);
}

static void finish(Judging *j) {
    Shown *shown = shown_so_far(j);
    if (shown->together.count > 0) {
        qualify_claim(j, shown);
    }
    /* A wrong factor is wrong in every sweep. One that fits only some may stand for another term.
     */
    cJSON *diagnosis = json_get(j->result, "diagnosis");
    if (shown->has_unexplained_error && json_get(diagnosis, "term") != NULL &&
        json_flag(diagnosis, "confirmed")) {
        json_put_flag(diagnosis, "confirmed", false);
        json_printf(diagnosis, "text",
                    "%s It is only a guess, since no factor explains the error in some other runs.",
                    json_text(diagnosis, "text"));
    }
    words_free(&shown->together);
    free(shown);
}

const CheckKind TERMS_CHECK = {
    .name = "terms",
    .summary = "The solver's factor on each term of the equations is 1.",
    .keys = KEYS,
    .compares_with_exact = true,
    .explains_itself = true,
    .cause = WRONG_ORDER,
    .read = read,
    .resolve = spacing_resolve,
    .needs = add_needs,
    .further_needs = add_further_needs,
    .claim = claim,
    .judge = judge,
    .finish = finish,
};
