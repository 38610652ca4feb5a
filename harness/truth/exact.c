#include "harness/truth/exact.h"

#include "harness/case/fields.h"
#include "harness/data/mesh/mesh.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The list in "exact" that may hold a component, and its place there: U for U_x or U_0. */
static const cJSON *exact_list(const Case *c, const char *part, int *index) {
    const char *mark = strrchr(part, '_');
    *index = position_in(VELOCITY_NAMES, part);
    if (*index >= 0 || mark == NULL) {
        return *index >= 0 ? case_get(c, "exact", "velocity") : NULL;
    }
    AUTO_FREE char *field = formatted("%.*s", (int)(mark - part), part);
    const size_t digits = strspn(mark + 1, "0123456789");
    *index = digits > 0 && digits < 5 && mark[1 + digits] == '\0'
                 ? (int)strtol(mark + 1, NULL, 10)
                 : position_in(AXIS_NAMES, mark + 1);
    return *index >= 0 ? case_get(c, "exact", field) : NULL;
}

const cJSON *exact_of(const Case *c, const char *part) {
    const cJSON *own = case_get(c, "exact", part);
    int index = 0;
    const cJSON *list = exact_list(c, part, &index);
    if (own != NULL && !cJSON_IsArray(own)) {
        return own;
    }
    return cJSON_IsArray(list) ? cJSON_GetArrayItem(list, index) : NULL;
}

/* A result's own fields have components that only it can tell. */
void exact_require(Case *c, Word field) {
    const char *const *parts = vector_parts(field.text);
    AUTO_FREE char *along_x = formatted("%s_x", field.text);
    AUTO_FREE char *first = formatted("%s_0", field.text);
    const bool open = c->own_names.any_field;
    if (open ? exact_of(c, along_x) != NULL || exact_of(c, first) != NULL
             : named_field(field.text) == NULL) {
        return;
    }
    for (size_t a = 0; a < (parts != NULL && c->dimensions > 0 ? c->dimensions : 1); a++) {
        const char *part = parts != NULL ? parts[a] : field.text;
        if (field.given && exact_of(c, part) == NULL) {
            case_problem(c, field.node,
                         "\"exact\" has no \"%s\" to compare with; add it, or give \"against\"",
                         part);
        }
    }
}

/* A result may have a component along an axis that counts for nothing, where it should be 0. */
bool exact_vanishes(const Case *c, const Component *part) {
    int axis = 0;
    exact_list(c, part->name, &axis);
    const Support *on = part->on;
    const unsigned idle = on->mesh != NULL ? on->mesh->idle : ~0U << on->dimensions;
    return c->own_names.any_field && part->field != NULL && axis >= 0 && axis < 3 &&
           idle >> axis & 1U && !isdigit((unsigned char)part->name[strlen(part->name) - 1]);
}

static bool is_zero(const cJSON *formula) {
    return formula == NULL || json_value(formula) == 0.0 || same_text(json_string(formula), "0");
}

bool exact_is_covered(const Case *c, const char *field, Field result, Error *error) {
    const cJSON *list = case_get(c, "exact", field);
    size_t index = 0;
    JSON_EACH(item, list) {
        if (index++ >= result.count && !is_zero(item)) {
            return fail(error, "%s has %zu components in the result, and %zu in \"exact\"", field,
                        result.count, json_count(list));
        }
    }
    const char *const *names = vector_parts(field);
    for (size_t k = result.count; c->own_names.any_field && k < 9; k++) {
        AUTO_FREE char *along = formatted("%s_%s", field, AXIS_NAMES[k % 3]);
        AUTO_FREE char *numbered = formatted("%s_%zu", field, k);
        const char *const parts[] = {k < 3 ? along : "", k < 3 && names != NULL ? names[k] : "",
                                     numbered};
        for (size_t i = 0; i < COUNT(parts); i++) {
            if (!is_zero(case_get(c, "exact", parts[i]))) {
                return fail(error, "\"exact\" has %s, and the result does not", parts[i]);
            }
        }
    }
    return true;
}
