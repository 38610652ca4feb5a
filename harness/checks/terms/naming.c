/* The words and the keys of a diagnosis that names terms. */
#include "harness/checks/terms/inquiry.h"
#include "harness/checks/terms/responses.h"

/* The text names so many terms or alternatives at most. The keys have them all. */
enum { MOST_LISTED = 2 };

/* One accused part, as a factor. */
typedef struct {
    const Suspect *suspect;
    double factor;
    double uncertainty;
} Charge;

static Charge charge_of(const Inquiry *q, const Accusation *accused, size_t place) {
    const size_t k = accused->suspects[place];
    const Suspect *suspect = &q->fit.study->suspects->items[k];
    const Estimate estimate = estimate_of(&q->fit, accused, k);
    const double factor = factor_for(suspect, estimate.excess);
    /* What no suspect explains could as well lie along this one. */
    const double unexplained =
        q->remainder.is_noise ? 0.0 : q->remainder.share * fabs(estimate.excess);
    const double slope = suspect->power == 1.0 ? 1.0 : pow(factor, 1.0 - suspect->power);
    return (Charge){suspect, factor, slope * (estimate.uncertainty + unexplained)};
}

/* "1.010 ± 0.001". The uncertainty is rounded up to one digit, and is no finer than a hundredth or
 * so of the excess, which is all that a reader needs. */
static const char *factor_words(Judging *j, Charge charge) {
    const double least = fmax(charge.uncertainty, 0.01 * fabs(charge.factor - 1.0));
    const int decimals = (int)fmin(12.0, fmax(0.0, -floor(log10(least))));
    const double unit = pow(10.0, -decimals);
    return worded(j, "%.*f ± %.*f", decimals, round(charge.factor / unit) * unit + 0.0, decimals,
                  fmax(1.0, ceil(charge.uncertainty / unit)) * unit);
}

static bool is_whole_side(const Study *study, const Part *part) {
    const Terms *terms = study->suspects->terms;
    size_t count = 0;
    for (size_t k = 0; k < terms->term_count; k++) {
        count += terms->parts[k].equation == part->equation;
    }
    return part->kind == SUM_OF_TERMS && part->count == count;
}

/* The term of a part that adds most to the sources. Of those that add about as much, the first. */
static const Part *largest_term_of(const Study *study, const Suspect *suspect) {
    const Suspect *all = study->suspects->items;
    size_t largest = 0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        const double size = fabs(suspect->shares[k]) * all[k].size;
        largest = size > 3.0 * fabs(suspect->shares[largest]) * all[largest].size ? k : largest;
    }
    return all[largest].part;
}

/* "the term a*T of T", "mu" or "every derivative by x". */
static const char *subject_of(const Study *study, const Suspect *suspect) {
    static const char *const NOUNS[] = {[NAMED_VALUE] = "",
                                        [INNER_SUMMAND] = "the summand ",
                                        [EXPONENT] = "",
                                        [ALL_DERIVATIVES] = "every derivative by "};
    const bool has_likes = suspect->part->kind == LIKE_TERMS;
    const Part *part = has_likes ? largest_term_of(study, suspect) : suspect->part;
    if (!is_made_of_terms(part)) {
        return worded(study->j, "%s%s", NOUNS[part->kind], part->text);
    }
    const char *term =
        worded(study->j, "the term %s of %s", part->text, equation_name(study, part));
    return has_likes ? worded(study->j, "%s, with the others %s,", term, suspect->part->text)
                     : term;
}

static size_t count_terms_of(const Study *study, const Suspect *suspect) {
    size_t count = 0;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        count += suspect->shares[k] != 0.0;
    }
    return count;
}

/* The terms that a suspect touches: "a*T of T and b*T of T", or "18 terms". */
static const char *terms_of_suspect(const Study *study, const Suspect *suspect) {
    const Terms *terms = study->suspects->terms;
    if (count_terms_of(study, suspect) > MOST_LISTED) {
        return worded(study->j, "%zu terms", count_terms_of(study, suspect));
    }
    AUTO(text_free) Text list = {0};
    for (const Part *term = terms->parts; term < terms->parts + terms->term_count; term++) {
        if (suspect->shares[term - terms->parts] != 0.0) {
            text_join(&list, " and ",
                      worded(study->j, "%s of %s", term->text, equation_name(study, term)));
        }
    }
    return worded(study->j, "%s", text_string(&list));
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
        } else if (++other_count <= MOST_LISTED) {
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
                    other_count > MOST_LISTED ? ", among others" : "");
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
