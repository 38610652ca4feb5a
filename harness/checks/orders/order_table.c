#include "harness/checks/orders/order_table.h"

#include "harness/checks/bounds.h"
#include "harness/judging/trace.h"
#include "harness/truth/against.h"

/* The table is made in a list of its own, where the limit on a check's figures cannot refuse it. */
static cJSON *add_beyond_limit(Judging *j, const char *subject, const char *const *columns) {
    cJSON *own = j->result;
    AUTO_JSON cJSON *scratch = j->result = cJSON_CreateObject();
    json_put_array(scratch, "figures");
    const cJSON *table = table_add(j, subject, columns);
    j->result = own;
    return json_put_copy(json_get(own, "figures"), NULL, table);
}

cJSON *order_table_add(Judging *j, const Sequence *sequence, const char *const *columns) {
    cJSON *table = j->c->draws > 0 ? table_add(j, sequence->subject, columns)
                                   : add_beyond_limit(j, sequence->subject, columns);
    if (table != NULL) {
        json_put_text(table, "sweep", j->label);
        json_put_text(table, "series", sequence->legend);
    }
    return table;
}

static bool agree_in(const Check *a, const Check *b, const Key *table) {
    const Key *keys[MAX_KEYS];
    for (size_t k = keys_flatten(table, keys); k-- > 0;) {
        if (!json_equal(json_get(a->node, keys[k]->name), json_get(b->node, keys[k]->name))) {
            return false;
        }
    }
    return true;
}

static bool is_same_word(Word a, Word b) {
    return a.given == b.given && (!a.given || same_text(a.text, b.text));
}

/* Whether another check measures the same error as the sequence does. */
static bool has_same_error(const Check *own, const Check *other, const Sequence *sequence) {
    return other->reference == own->reference && other->reference != NULL &&
           is_same_word(own->subject.field, other->subject.field) &&
           is_same_word(own->subject.quantity, other->subject.quantity) &&
           is_over_rows(own) == is_over_rows(other) &&
           same_text(list_word(other->norms, 0), sequence->legend) &&
           json_flag(other->node, "relative") == sequence->relative &&
           json_equal(own->common.at.node, other->common.at.node) &&
           agree_in(own, other, AGAINST_KEYS) && agree_in(own, other, VIEW_KEYS) &&
           agree_in(own, other, WINDOW_KEYS);
}

/* What is published for a run does not depend on whether its check is judged this time. */
static double published_for(const Check *check, const Run *run) {
    Check judged = *check;
    judged.skipped = false;
    return check_selects(&judged, run) ? bound_published_value(check, run) : NAN;
}

void order_table_add_published(Judging *j, cJSON *table, const Refinement *sweep, size_t count,
                               const Sequence *sequence) {
    AUTO(words_free) Words sources = {0};
    AUTO_JSON cJSON *column = cJSON_CreateArray();
    const Check *const end = j->c->checks + j->c->check_count;
    for (size_t i = 0; i < count; i++) {
        double value = NAN;
        for (const Check *other = j->c->checks; isnan(value) && other < end; other++) {
            if (other->published != NULL && has_same_error(j->check, other, sequence)) {
                value = published_for(other, sweep[i].run);
            }
            if (!isnan(value)) {
                words_add_once(&sources, other->name);
            }
        }
        json_put_number(column, NULL, value);
    }
    if (table != NULL && sources.count > 0) {
        json_put_copy(table, "published", column);
        json_put_words(table, "published_in", &sources);
    }
}
