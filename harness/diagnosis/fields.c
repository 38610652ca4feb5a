#include "harness/diagnosis/fields.h"

#include "harness/case/manufactured/manufactured.h"
#include "harness/truth/reference.h"

/* Orders that are this close count as equally low, and the size of the error decides. */
static const double AS_LOW = 0.3;

/* A field whose slow error is under this fraction of another's may have only round-off. */
static const double TRACE = 0.01;

/* A field that is no part of the state leads only if its order is lower by this much more. */
static const double HANDICAP = 0.5;

bool is_of_the_state(const ErrorStudy *s) {
    const bool is_pressure = same_text(s->field, "p") || has_free_constant(s->field);
    return !is_pressure || exact_field(s->j->c, "rho") != NULL ||
           exact_field(s->j->c, "density") != NULL;
}

double relative_slow_error(const ErrorStudy *s, const Errors *errors) {
    return errors->size > 0.0 ? slow_size(s, errors->order, errors->error) / errors->size : 0.0;
}

static bool is_too_slow(const ErrorStudy *s) {
    return s->main.order < s->least_order && s->main.error > ROUND_OFF * s->main.size;
}

static bool has_the_keys_of(const cJSON *check, const cJSON *other) {
    static const char *const MAY_DIFFER[] = {"field", "up_to_constant", "name", "description",
                                             NULL};
    JSON_EACH(key, other) {
        if (position_in(MAY_DIFFER, key->string) < 0 &&
            !cJSON_Compare(key, json_get(check, key->string), true)) {
            return false;
        }
    }
    return true;
}

static bool is_alike(const Check *check, const Check *other) {
    return other->subject.field.given && !other->skipped && other->left_out == NULL &&
           has_the_keys_of(check->node, other->node) && has_the_keys_of(other->node, check->node);
}

static double ranked_order(const ErrorStudy *s) {
    return fmax(0.0, s->main.order) + (is_of_the_state(s) ? 0.0 : HANDICAP);
}

/* Of the fields with about the lowest order, that with the largest error. NULL if there is none. */
static const ErrorStudy *clearest_of(const ErrorStudy *studies, size_t count) {
    double largest = 0.0;
    for (const ErrorStudy *s = studies; s < studies + count; s++) {
        largest = fmax(largest, relative_slow_error(s, &s->main));
    }
    double lowest = INFINITY;
    for (const ErrorStudy *s = studies; s < studies + count; s++) {
        if (relative_slow_error(s, &s->main) >= TRACE * largest) {
            lowest = fmin(lowest, ranked_order(s));
        }
    }
    const ErrorStudy *clearest = NULL;
    double most = -1.0;
    for (const ErrorStudy *s = studies; s < studies + count; s++) {
        const double size = is_of_the_state(s) ? relative_slow_error(s, &s->main) : 0.0;
        if (ranked_order(s) <= lowest + AS_LOW && size > most) {
            clearest = s;
            most = size;
        }
    }
    return clearest;
}

bool another_field_leads(const ErrorStudy *s, const Refinement *sweep) {
    const Case *c = s->j->c;
    if (s->coarse == NULL || view_keys(s->j->check, NULL).cut.given) {
        return false; /* a study is of the whole field, so it cannot tell which cut fails */
    }
    ErrorStudy *failing = TAKE(&s->j->arena, ErrorStudy, c->check_count);
    size_t count = 0;
    for (const Check *check = c->checks; check < c->checks + c->check_count; check++) {
        if (is_alike(s->j->check, check)) {
            ErrorStudy *each = &failing[count];
            *each = (ErrorStudy){.j = s->j,
                                 .field = check->subject.field.text,
                                 .up_to_constant = view_keys(check, s->fine).up_to_constant.value,
                                 .least_order = s->least_order,
                                 .due_order = s->due_order};
            count += study_sweep(each, sweep) && is_too_slow(each);
        }
    }
    const ErrorStudy *clearest = clearest_of(failing, count);
    return clearest != NULL && !same_text(clearest->field, s->field);
}

void add_other_fields(ErrorStudy *s) {
    const Statements exact = s->j->c->manufactured->exact;
    ErrorStudy *others = TAKE(&s->j->arena, ErrorStudy, exact.count);
    size_t count = 0;
    for (size_t i = 0; s->j->check->reference->solves_sources && i < exact.count; i++) {
        ErrorStudy *other = &others[count];
        *other = *s;
        other->field = exact.items[i].name;
        other->up_to_constant = !is_of_the_state(other);
        count += !same_text(other->field, s->field) &&
                 errors_of(other, &MAIN_SOLVE, &other->main) && is_too_slow(other);
    }
    s->others = others;
    s->other_count = count;
}
