/* The words and the keys of a diagnosis that names terms. */
#include "harness/checks/terms/charges.h"
#include "harness/checks/terms/responses.h"

static bool is_whole_side(const Study *study, const Part *part) {
    const Terms *terms = study->suspects->terms;
    size_t count = 0;
    for (size_t k = 0; k < terms->term_count; k++) {
        count += terms->parts[k].equation == part->equation;
    }
    return part->kind == SUM_OF_TERMS && part->count == count;
}

static void add_charge(Text *text, const Study *study, Charge charge) {
    const bool has_likes = charge.suspect->part->kind == LIKE_TERMS;
    const Part *part = has_likes ? largest_term_of(study, charge.suspect) : charge.suspect->part;
    const double near = fmax(charge.uncertainty, 0.005);
    if (is_made_of_terms(part)) {
        text_printf(text, "%s: the term %s", equation_name(study, part), part->text);
    } else {
        text_add(text, subject_of(study, charge.suspect));
    }
    text_printf(text, " is %s times what it should be", factor_words(study->j, charge));
    if (fabs(charge.factor) <= near || fabs(charge.factor + 1.0) <= near) {
        text_add(text,
                 fabs(charge.factor) <= near ? ", so it is missing" : ", so its sign is wrong");
    }
    if (is_whole_side(study, part)) {
        text_printf(text,
                    "; that is the whole left side, so the source may instead be %.4g times "
                    "what it should be",
                    1.0 / charge.factor);
    } else if (has_likes) {
        const size_t others = count_terms_of(study, charge.suspect) - 1;
        text_printf(text, ", as %s the %s %s", others == 1 ? "is" : "are",
                    others == 1 ? "other term" : worded(study->j, "%zu other terms", others),
                    charge.suspect->part->text);
    } else if (!is_made_of_terms(part)) {
        text_printf(text, ", in %s", terms_of_suspect(study, charge.suspect));
    }
}

static cJSON *add_entry(cJSON *list, const char *equation, const Part *part, Charge charge) {
    cJSON *entry = json_put_object(list, NULL);
    json_put_text(entry, "equation", equation);
    json_put_text(entry, "term", part->text);
    json_put_number(entry, "factor", charge.factor);
    json_put_number(entry, "uncertainty", charge.uncertainty);
    return entry;
}

/* A part that reshapes terms has no factor for them, so it is an entry itself. */
static void add_entries(cJSON *list, const Inquiry *q, const Accusation *accused) {
    const Study *study = q->fit.study;
    Accusation scaling = {0};
    for (size_t i = 0; i < accused->count; i++) {
        const Charge charge = charge_of(q, accused, i);
        if (charge.suspect->reshapes) {
            add_entry(list, equation_name(study, largest_term_of(study, charge.suspect)),
                      charge.suspect->part, charge);
        } else {
            scaling.suspects[scaling.count++] = accused->suspects[i];
        }
    }
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const Part *term = &study->suspects->terms->parts[k];
        if (implied_for_term(&q->fit, &scaling, k).excess != 0.0) {
            const Estimate implied = implied_for_term(&q->fit, accused, k);
            json_put_text(add_entry(list, equation_name(study, term), term,
                                    (Charge){NULL, 1.0 + implied.excess, implied.uncertainty}),
                          "id", term->id);
        }
    }
}

/* The place in `other` of the suspect that `accused` lacks. */
static size_t place_of_newcomer(const Accusation *accused, const Accusation *other) {
    for (size_t place = 0; place < other->count; place++) {
        if (!is_accused(accused, other->suspects[place])) {
            return place;
        }
    }
    return 0;
}

/* Whether two accusations give every term the same factor, and so only group the terms otherwise.
 */
static bool give_same_factors(const Inquiry *q, const Accusation *a, const Accusation *b) {
    const Suspects *suspects = q->fit.study->suspects;
    for (size_t i = 0; i < a->count; i++) {
        if (suspects->items[a->suspects[i]].reshapes || suspects->items[b->suspects[i]].reshapes) {
            return false;
        }
    }
    for (size_t k = 0; k < suspects->terms->term_count; k++) {
        const Estimate first = implied_for_term(&q->fit, a, k);
        const Estimate second = implied_for_term(&q->fit, b, k);
        const double allowed = a->count == 1 && (first.excess == 0.0) != (second.excess == 0.0)
                                   ? 0.0
                                   : first.uncertainty + second.uncertainty;
        if (fabs(first.excess - second.excess) > allowed) {
            return false;
        }
    }
    return true;
}

/* A rival that gives the terms the same factors is worth a word only if it is a constant, which may
 * be their cause. Any other rival is an alternative. */
static void add_rivals(Text *text, cJSON *diagnosis, const Inquiry *q) {
    const Study *study = q->fit.study;
    const Accusation *accused = q->rivals.items;
    AUTO(text_free) Text causes = {0};
    AUTO(text_free) Text others = {0};
    size_t other_count = 0;
    cJSON *list = json_put_array(diagnosis, "alternatives");
    for (const Accusation *rival = accused + 1; rival < accused + q->rivals.count; rival++) {
        const Charge charge = charge_of(q, rival, place_of_newcomer(accused, rival));
        const Part *part = charge.suspect->part;
        const Part *largest = largest_term_of(study, charge.suspect);
        const char *subject = subject_of(study, charge.suspect);
        const char *factor = factor_words(study->j, charge);
        const bool is_same = give_same_factors(q, accused, rival);
        if (is_same && part->kind != NAMED_VALUE) {
            continue;
        }
        add_entry(list, equation_name(study, largest), part->kind == LIKE_TERMS ? largest : part,
                  charge);
        if (accused->count > 1) {
            other_count += !is_same; /* its factor holds only with others for the rest of them */
        } else if (is_same) {
            text_join(&causes, ", or ",
                      worded(study->j, "%s at %s times its value", subject, factor));
        } else if (++other_count <= MOST_NAMED_IN_TEXT) {
            text_join(&others, ", or ",
                      worded(study->j, "%s is %s times its value", subject, factor));
        }
        if (accused->count == 1 && part->kind == ONE_TERM &&
            accused->suspects[0] < study->suspects->terms->term_count) {
            json_printf(diagnosis, "term", "%s or %s", json_text(diagnosis, "term"), part->text);
        }
    }
    if (causes.length > 0) {
        text_printf(text, " The same would follow from %s.", causes.data);
    }
    if (others.length > 0) {
        text_printf(text, " These runs cannot tell whether instead %s%s.", others.data,
                    other_count > MOST_NAMED_IN_TEXT ? ", among others" : "");
    } else if (other_count > 0) {
        text_add(text, " Another set of terms fits these runs as well.");
    }
}

/* The keys of the finding are those of the part that is furthest off, or of its largest term. */
static void add_leader(cJSON *diagnosis, const Inquiry *q, Charge charge) {
    const Study *study = q->fit.study;
    const Part *part = charge.suspect->part;
    const Part *largest = largest_term_of(study, charge.suspect);
    if (part->kind == NAMED_VALUE) {
        json_put_text(diagnosis, "constant", part->text);
    }
    if (!is_made_of_terms(part) && !charge.suspect->reshapes) {
        const size_t k = (size_t)(largest - study->suspects->terms->parts);
        const Estimate implied = implied_for_term(&q->fit, q->rivals.items, k);
        charge = (Charge){NULL, 1.0 + implied.excess, implied.uncertainty};
        part = largest;
    }
    json_put_text(diagnosis, "equation", equation_name(study, largest));
    json_put_text(diagnosis, "term", part->text);
    json_put_number(diagnosis, "factor", charge.factor);
    json_put_number(diagnosis, "uncertainty", charge.uncertainty);
}

/* In a check of several sweeps, the first name stays, unless it is a guess and this one is not. */
static cJSON *new_diagnosis(Judging *j, bool confirmed) {
    const cJSON *earlier = json_get(j->result, "diagnosis");
    if (earlier != NULL && (!confirmed || !cJSON_IsFalse(json_get(earlier, "confirmed")))) {
        return NULL;
    }
    cJSON *diagnosis = json_put_object(j->result, "diagnosis");
    json_put_text(diagnosis, "run", j->label);
    json_put_flag(diagnosis, "confirmed", confirmed);
    return diagnosis;
}

static void name_the_form(Text *text, cJSON *diagnosis, const Inquiry *q) {
    const Study *study = q->fit.study;
    const char *name = q->misshapen->part->text;
    text_printf(text,
                "%s has the wrong form. The error is that of another formula for it, in %s, and "
                "no constant factor on it fits.%s",
                name, terms_of_suspect(study, q->misshapen),
                q->answer == TERM_CONFIRMED ? "" : " This is a guess: no rerun confirmed it.");
    json_put_text(diagnosis, "equation",
                  equation_name(study, largest_term_of(study, q->misshapen)));
    json_put_text(diagnosis, "term", name);
    json_put_text(diagnosis, "constant", name);
}

static void name_the_factors(Text *text, cJSON *diagnosis, const Inquiry *q) {
    const Study *study = q->fit.study;
    const Accusation *accused = q->rivals.items;
    Charge leader = charge_of(q, accused, 0);
    for (size_t i = 1; i < accused->count; i++) {
        const Charge charge = charge_of(q, accused, i);
        leader = fabs(charge.factor - 1.0) > fabs(leader.factor - 1.0) ? charge : leader;
    }
    add_charge(text, study, leader);
    for (size_t i = 0; i < accused->count; i++) {
        const Charge charge = charge_of(q, accused, i);
        if (charge.suspect != leader.suspect) {
            text_add(text, "; and ");
            add_charge(text, study, charge);
        }
    }
    text_printf(text, ". %s", q->evidence);
    add_leader(diagnosis, q, leader);
    add_entries(json_put_array(diagnosis, "terms"), q, accused);
    add_rivals(text, diagnosis, q);
}

void record_naming(const Inquiry *q) {
    Judging *j = q->fit.study->j;
    cJSON *diagnosis = new_diagnosis(j, q->answer == TERM_CONFIRMED);
    if (diagnosis == NULL) {
        return;
    }
    AUTO(text_free) Text text = {0};
    if (q->misshapen != NULL) {
        name_the_form(&text, diagnosis, q);
    } else {
        name_the_factors(&text, diagnosis, q);
    }
    if (q->fit.study->second_in_words != NULL) {
        text_printf(
            &text,
            " The mistakes cancel in the case's own solution, and show in a second problem: %s.",
            q->fit.study->second_in_words);
    }
    if (j->label[0] != '\0') {
        text_printf(&text, " This was measured with %s.", j->label);
    }
    json_put_text(diagnosis, "text", text.data);
}

/* To ignore a source that is 0 does no harm, and so is the cause of no failure. */
const char *record_ignored_sources(const Study *study) {
    Judging *j = study->j;
    const Statements sources = j->c->manufactured->sources;
    AUTO(words_free) Words ignored = {0};
    for (size_t e = 0; e < sources.count; e++) {
        if (study->suspects->has_source[e] && ignores_source(study, e)) {
            words_add(&ignored, sources.items[e].name);
        }
    }
    if (ignored.count == 0) {
        return NULL;
    }
    const char *names = arena_keep(&j->arena, words_joined(&ignored, " and "));
    const char *which = ignored.count == sources.count
                            ? "its sources"
                            : worded(j, "the source%s of %s", plural(ignored.count), names);
    const char *words =
        worded(j,
               "the solver ignores %s: its result stays the same when machgate hands it others. "
               "Add them to the right sides, and take them from machgate anew in each run, not "
               "from a copy",
               which);
    cJSON *diagnosis = new_diagnosis(j, true);
    if (diagnosis != NULL) {
        json_printf(diagnosis, "text", "%s.", words);
        json_put_text(diagnosis, "equation", ignored.items[0]);
    }
    return words;
}
