/* Attributes, such as "u@units" and "@Re". Numbers are compared as any array is. Text that says
 * what the numbers mean must be the same, and other text, such as a date, may differ. */
#include "harness/comparing/fields.h"

#include <string.h>
#include <strings.h>

static bool gives_meaning(const char *name) {
    static const char *const MEANINGS[] = {"axis",
                                           "bounds",
                                           "calendar",
                                           "cell_methods",
                                           "coordinates",
                                           "dimensions",
                                           "positive",
                                           "standard_name",
                                           "formula_terms",
                                           "grid_mapping",
                                           "cell_measures",
                                           "settings",
                                           "component_names",
                                           NULL};
    const char *own = strrchr(name, '@') + 1;
    AUTO_FREE char *plain = formatted("%.*s", (int)strcspn(own, " "), own); /* with no " (2)" */
    return strcasestr(own, "unit") != NULL || position_in(MEANINGS, plain) >= 0;
}

/* --field and --ignore know an attribute by its own name, and by that of its field. The units of a
 * file's time count for every field. */
static bool is_chosen(Pair *pair, const char *name) {
    AUTO_FREE char *owner = formatted("%.*s", (int)(strrchr(name, '@') - name), name);
    if (choice_ignores(pair->choice, name) ||
        (owner[0] != '\0' && choice_ignores(pair->choice, owner))) {
        return false;
    }
    return choice_takes(pair->choice, name) ||
           (owner[0] != '\0' && choice_wants_extra(pair->choice, owner)) ||
           (gives_meaning(name) && words_have(&pair->sides[REFERENCE].file.time_axes, owner));
}

/* Most attributes only describe, but some change what the numbers mean if one side lacks them. */
static bool differs_from_default(const NamedArray *item) {
    static const char *const USUAL_CALENDARS[] = {"standard", "gregorian", "proleptic_gregorian",
                                                  NULL};
    return item->text != NULL &&
           ((ends_with(item->name, "@calendar") && position_in(USUAL_CALENDARS, item->text) < 0) ||
            (ends_with(item->name, "@positive") && strcasecmp(item->text, "up") != 0));
}

static void report_one_sided(Pair *pair, const NamedArray *item, const char *side) {
    AUTO_FREE char *message = formatted(
        "only the %s has the attribute %s, which is \"%.100s\"; --ignore says that this is meant",
        side, item->name, item->text);
    if (differs_from_default(item)) {
        pair_fail(pair, item->name, "%s", message);
    } else {
        pair_warn(pair, "%s", message);
    }
}

static void compare_text(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    if (result == NULL) {
        report_one_sided(pair, reference, "reference");
        return;
    }
    if (same_text(result->text, reference->text)) {
        return;
    }
    AUTO_FREE char *message =
        formatted("it differs: \"%.200s\" in the result, and \"%.200s\" in the reference",
                  result->text != NULL ? result->text : "(numbers)", reference->text);
    if (gives_meaning(reference->name)) {
        pair_fail(pair, reference->name, "%s", message);
    } else {
        pair_warn(pair, "the attribute %s is left out, but %s; --ignore says that this is meant",
                  reference->name, message);
    }
}

/* A file may have thousands of attributes, so those that match get no check of their own. */
static void compare_attribute(Pair *pair, const NamedArray *result, const NamedArray *reference) {
    if (reference->text != NULL) {
        compare_text(pair, result, reference);
        return;
    }
    const FieldPair field = pair_field(pair, reference->name, result, reference);
    if (result == NULL || !content_is_known(reference) ||
        !same_text(result->digest.text, reference->digest.text)) {
        compare_field(pair, &ARRAYS_KIND, &field);
    }
}

/* For an attribute that only the result has. */
static void report_extra(Pair *pair, const NamedArray *item) {
    if (item->text != NULL && is_chosen(pair, item->name)) {
        report_one_sided(pair, item, "result");
    } else if (item->array.notation.ids && is_chosen(pair, item->name)) {
        warn_of_extra(pair, "attribute", item->name);
    }
}

void compare_attributes(Pair *pair) {
    const Archive *result = &pair->sides[RESULT].file.attributes;
    const Archive *reference = &pair->sides[REFERENCE].file.attributes;
    size_t compared = 0;
    for (size_t n = 0; n < reference->count; n++) {
        const NamedArray *item = &reference->items[n];
        if (is_chosen(pair, item->name) && !is_compared_as_time(pair, REFERENCE, item->name)) {
            compare_attribute(pair, archive_find(result, item->name), item);
            compared++;
        }
    }
    for (size_t n = 0; n < result->count; n++) {
        const NamedArray *own = &result->items[n];
        const NamedArray *shared = archive_find_shared(reference, result, own);
        if (shared != NULL && is_chosen(pair, shared->name)) {
            compare_attribute(pair, own, shared);
        } else if (shared == NULL && archive_find(reference, own->name) == NULL) {
            report_extra(pair, own);
        }
    }
    if (compared > 0) {
        pair_remark(pair, "%zu attribute%s compared", compared, compared == 1 ? " is" : "s are");
    }
}
