#include "harness/comparing/fields.h"

#include "harness/base/helpers.h"

FieldPair pair_field(Pair *pair, const char *name, const void *result, const void *reference) {
    return (FieldPair){.name = name,
                       .sides = {[RESULT] = result, [REFERENCE] = reference},
                       .tolerance = choice_tolerance(pair->choice, name)};
}

double *align_lists(AlignedField *aligned, const double *result, const double *reference,
                    size_t count) {
    double *measures = TAKE(&aligned->arena, double, count);
    for (size_t i = 0; i < count; i++) {
        measures[i] = 1.0 / (double)count;
    }
    const Support *on =
        support_measured(&aligned->arena, &(Support){.kind = CLOUD, .count = count}, measures);
    for (size_t side = 0; side < SIDES; side++) {
        const Component part = {.on = on, .values = side == RESULT ? result : reference};
        aligned->sides[side] = field_of(COPY_IN(&aligned->arena, &part, 1));
    }
    return measures;
}

static void aligned_field_free(AlignedField *aligned) {
    arena_free(&aligned->arena);
    text_free(&aligned->words);
}

typedef struct {
    AlignedField *field;
    Tolerance tolerance;
    Match match;
    Numeral norms[3]; /* l1, l2 and linf */
} Difference;

/* Item 0 is the match and item 1 the norms, so that two cores can share the work. A field's
 * components share one peak, so that one which is 0 by symmetry is not held to its own noise. */
static void measure_difference(void *context, size_t first, size_t end) {
    Difference *d = context;
    const Field *sides = d->field->sides;
    if (first == 0) {
        d->match = match_fields(sides[RESULT], sides[REFERENCE], d->tolerance);
    }
    if (end == 2) {
        const Field difference =
            field_difference(&d->field->arena, sides[RESULT], sides[REFERENCE]);
        for (Norm norm = NORM_L1; norm <= NORM_LINF; norm++) {
            d->norms[norm] = numeral(field_norm(difference, norm, NULL), 4);
        }
    }
}

void compare_field(Pair *pair, const DomainKind *kind, const FieldPair *field) {
    AUTO(aligned_field_free) AlignedField aligned = {0};
    if (!kind->align(pair, field, &aligned)) {
        return;
    }
    const Field result = aligned.sides[RESULT];
    Difference d = {.field = &aligned,
                    .tolerance = aligned.holds_ids ? (Tolerance){0} : field->tolerance};
    with_helpers(2, result.parts[0].on->count > CELLS_FOR_A_HELPER ? 1 : 2, measure_difference, &d);
    const bool only_words = d.match.points == 0 && aligned.words.length > 0;
    Text *message = &aligned.words;
    if (!only_words) {
        const Component *part = &result.parts[d.match.worst.part];
        AUTO_FREE char *point = kind->place(pair, field, d.match.worst.index);
        AUTO_FREE char *place =
            result.count > 1 ? formatted("%s in the %s", part->name, point) : copy_of(point);
        AUTO_FREE char *worst = match_description(&d.match, place, d.tolerance);
        text_join(message, "; ", "difference");
        text_printf(message, " l1 %s, l2 %s, linf %s; %s allowed at the worst point, %s",
                    d.norms[NORM_L1].text, d.norms[NORM_L2].text, d.norms[NORM_LINF].text,
                    numeral(d.match.allowed, 4).text, worst);
    }
    if (aligned.holds_ids && !d.match.matches) {
        text_add(message, "; no tolerance applies to an id");
    }
    if (aligned.words_differ || !(only_words || d.match.matches)) {
        pair_fail(pair, field->name, "%s%s", message->data,
                  field->advice != NULL ? field->advice : "");
    } else if (field->advice == NULL) {
        pair_add_check(pair, field->name, "passed", "%s", message->data);
    }
}

void warn_of_extra(Pair *pair, const char *noun, const char *name) {
    pair_warn(pair,
              "only the result has the %s \"%s\", so it is not compared; --ignore says that this "
              "is meant",
              noun, name);
}
