#include "harness/comparing/fields.h"

FieldPair pair_field(Pair *pair, const char *name, const void *result, const void *reference) {
    return (FieldPair){.name = name,
                       .sides = {[RESULT] = result, [REFERENCE] = reference},
                       .tolerance = choice_tolerance(pair->choice, name)};
}

void align_lists(AlignedField *aligned, const double *result, const double *reference,
                 const double *measures, size_t count) {
    const Support list = {.kind = CLOUD, .count = count, .measure = measures};
    const Support *on = COPY_IN(&aligned->arena, &list, 1);
    for (size_t side = 0; side < SIDES; side++) {
        const Component part = {.on = on, .values = side == RESULT ? result : reference};
        aligned->sides[side] = field_of(COPY_IN(&aligned->arena, &part, 1));
    }
}

static void aligned_field_free(AlignedField *aligned) {
    arena_free(&aligned->arena);
    text_free(&aligned->words);
}

void compare_field(Pair *pair, const DomainKind *kind, const FieldPair *field) {
    AUTO(aligned_field_free) AlignedField aligned = {0};
    if (!kind->align(pair, field, &aligned)) {
        return;
    }
    const Field result = aligned.sides[RESULT];
    const Tolerance tolerance = aligned.holds_ids ? (Tolerance){0} : field->tolerance;
    Tally tally;
    if (kind->tally == NULL) {
        tally = tally_fields(result, aligned.sides[REFERENCE], tolerance);
    } else if (!kind->tally(pair, field, tolerance, &aligned, &tally)) {
        return;
    }
    const Match *match = &tally.match;
    const bool only_words = match->points == 0 && aligned.words.length > 0;
    Text *message = &aligned.words;
    if (!only_words) {
        const Component *part = &result.parts[match->worst.part];
        const double weight = 1.0 / (double)part->on->count;
        AUTO_FREE char *point = kind->place(pair, field, match->worst.index);
        AUTO_FREE char *place =
            result.count > 1 ? formatted("%s in the %s", part->name, point) : copy_of(point);
        AUTO_FREE char *worst = match_description(match, place, tolerance);
        text_join(message, "; ", "difference");
        text_printf(message, " l1 %s, l2 %s, linf %s; %s allowed at the worst point, %s",
                    numeral(tally_norm(&tally, NORM_L1, weight), 4).text,
                    numeral(tally_norm(&tally, NORM_L2, weight), 4).text,
                    numeral(tally_norm(&tally, NORM_LINF, weight), 4).text,
                    numeral(match->allowed, 4).text, worst);
    }
    if (aligned.holds_ids && !match->matches) {
        text_add(message, "; no tolerance applies to an id");
    }
    if (aligned.words_differ || !(only_words || match->matches)) {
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
