/* The words and the keys of a diagnosis that names terms. */
#include "harness/checks/terms/inquiry.h"

enum { MOST_LISTED = 4 };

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

Estimate implied_for_term(const Fit *fit, const Accusation *accused, size_t term) {
    Estimate implied = {0};
    for (size_t i = 0; i < accused->count; i++) {
        const double share = fit->study->suspects->items[accused->suspects[i]].shares[term];
        if (share != 0.0) {
            const Estimate own = estimate_of(fit, accused, accused->suspects[i]);
            implied.excess += share * own.excess;
            implied.noise += fabs(share) * own.noise;
            implied.uncertainty += fabs(share) * own.uncertainty;
            implied.lacks_digits |= own.lacks_digits;
        }
    }
    return implied;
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

static const char *equation_name(const Study *study, const Part *term) {
    return study->j->c->manufactured->sources.items[term->equation].name;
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
                                        [ALL_DERIVATIVES] = "every derivative by "};
    const bool has_likes = suspect->part->kind == LIKE_TERMS;
    const Part *part = has_likes ? largest_term_of(study, suspect) : suspect->part;
    if (!is_made_of_terms(part)) {
        return worded(study->j, "%s%s", NOUNS[part->kind], part->text);
    }
    return worded(study->j, "the term %s of %s%s", part->text, equation_name(study, part),
                  has_likes ? ", with those like it," : "");
}

/* Lists the terms that a suspect touches, but for one, which may be NULL. */
static void add_terms_of(Text *text, const Study *study, const Suspect *suspect,
                         const Part *except) {
    const Terms *terms = study->suspects->terms;
    size_t count = 0;
    for (size_t k = 0; k < terms->term_count; k++) {
        if (suspect->shares[k] != 0.0 && &terms->parts[k] != except && ++count <= MOST_LISTED) {
            text_printf(text, "%s%s of %s", count > 1 ? ", " : "", terms->parts[k].text,
                        equation_name(study, &terms->parts[k]));
        }
    }
    if (count > MOST_LISTED) {
        text_printf(text, " and %zu more term%s", count - MOST_LISTED, plural(count - MOST_LISTED));
    }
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
    } else if (has_likes || !is_made_of_terms(part)) {
        text_add(text, has_likes ? ", and the same holds for " : ", in ");
        add_terms_of(text, study, charge.suspect, part);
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

/* Whether two suspects touch just the same terms, as a conductivity and a Prandtl number do. */
static bool touch_same_terms(const Study *study, const Suspect *a, const Suspect *b) {
    bool same = !a->reshapes && !b->reshapes;
    for (size_t k = 0; k < study->suspects->terms->term_count; k++) {
        same = same && (a->shares[k] != 0.0) == (b->shares[k] != 0.0);
    }
    return same;
}

/* A rival with just the leader's terms is a possible cause of them. Any other is an alternative. */
static void add_rivals(Text *text, cJSON *diagnosis, const Inquiry *q, const Suspect *leader) {
    const Study *study = q->fit.study;
    AUTO(text_free) Text causes = {0};
    AUTO(text_free) Text others = {0};
    cJSON *list = json_put_array(diagnosis, "alternatives");
    for (const Accusation *rival = q->rivals.items + 1; rival < q->rivals.items + q->rivals.count;
         rival++) {
        const Charge charge = charge_of(q, rival, place_of_newcomer(q->rivals.items, rival));
        const Part *part = charge.suspect->part;
        const char *equation = equation_name(study, largest_term_of(study, charge.suspect));
        const bool is_cause = touch_same_terms(study, leader, charge.suspect);
        if (!is_cause || part->kind == NAMED_VALUE) {
            text_join(is_cause ? &causes : &others, ", or ",
                      worded(study->j, "%s %s %s times its value",
                             subject_of(study, charge.suspect), is_cause ? "at" : "is",
                             factor_words(study->j, charge)));
        }
        add_entry(list, equation,
                  part->kind == LIKE_TERMS ? largest_term_of(study, charge.suspect) : part, charge);
        if (!is_cause && rival->count == 1 && part->kind == ONE_TERM &&
            leader->part->kind == ONE_TERM) {
            json_printf(diagnosis, "term", "%s or %s", json_text(diagnosis, "term"), part->text);
        }
    }
    if (causes.length > 0) {
        text_printf(text, " The same would follow from %s.", causes.data);
    }
    if (others.length > 0) {
        text_printf(text, " These runs cannot tell whether instead %s.", others.data);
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

void record_naming(const Inquiry *q) {
    const Study *study = q->fit.study;
    cJSON *diagnosis = new_diagnosis(study->j, q->answer == TERM_CONFIRMED);
    if (diagnosis == NULL) {
        return;
    }
    const Accusation *accused = q->rivals.items;
    Charge leader = charge_of(q, accused, 0);
    for (size_t i = 1; i < accused->count; i++) {
        const Charge charge = charge_of(q, accused, i);
        leader = fabs(charge.factor - 1.0) > fabs(leader.factor - 1.0) ? charge : leader;
    }
    AUTO(text_free) Text text = {0};
    add_charge(&text, study, leader);
    for (size_t i = 0; i < accused->count; i++) {
        const Charge charge = charge_of(q, accused, i);
        if (charge.suspect != leader.suspect) {
            text_add(&text, "; and ");
            add_charge(&text, study, charge);
        }
    }
    text_printf(&text, ". %s", q->evidence);
    add_leader(diagnosis, q, leader);
    add_entries(json_put_array(diagnosis, "terms"), q, accused);
    add_rivals(&text, diagnosis, q, leader.suspect);
    if (study->j->label[0] != '\0') {
        text_printf(&text, " This was measured with %s.", study->j->label);
    }
    json_put_text(diagnosis, "text", text.data);
}

const char *record_ignored_sources(const Study *study) {
    const char *words = ignored_sources(study);
    cJSON *diagnosis = words != NULL ? new_diagnosis(study->j, true) : NULL;
    if (diagnosis != NULL) {
        json_printf(diagnosis, "text", "%s.", words);
    }
    const Statements sources = study->j->c->manufactured->sources;
    for (size_t e = sources.count; diagnosis != NULL && e-- > 0;) {
        if (!study->is_heard[e]) {
            json_put_text(diagnosis, "equation", sources.items[e].name);
        }
    }
    return words;
}
