/* "against": "exact". The case's section of that name, component by component. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/data/mesh/mesh.h"
#include "harness/expression/algebra.h"
#include "harness/known/known.h"
#include "harness/truth/known/forcing.h"
#include "harness/truth/reference.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The place of a component in its field, such as 1 for v, U_y or U_1. It is -1 for a scalar. */
static int component_index(const char *part) {
    const char *mark = strrchr(part, '_');
    if (mark == NULL) {
        return position_in(VELOCITY_NAMES, part);
    }
    const size_t digits = strspn(mark + 1, "0123456789");
    return digits > 0 && digits < 5 && mark[1 + digits] == '\0' ? (int)strtol(mark + 1, NULL, 10)
                                                                : position_in(AXIS_NAMES, mark + 1);
}

/* A component's formula is under its own name, or in the list of its field. It may have none. */
static const cJSON *formula_of(const Case *c, const char *part) {
    const cJSON *own = case_get(c, "exact", part);
    if (own != NULL && !cJSON_IsArray(own)) {
        return own;
    }
    const char *mark = strrchr(part, '_');
    AUTO_FREE char *field =
        mark != NULL ? formatted("%.*s", (int)(mark - part), part) : copy_of("velocity");
    const cJSON *list = case_get(c, "exact", field);
    return cJSON_IsArray(list) ? cJSON_GetArrayItem(list, component_index(part)) : NULL;
}

static void read(Check *check) {
    Case *c = check->c;
    const Word field = check->subject.field;
    if (cJSON_IsString(case_get(c, "exact", NULL))) {
        return; /* it names no closed form, which has been reported */
    }
    AUTO_FREE char *along_x = formatted("%s_x", field.text);
    AUTO_FREE char *first = formatted("%s_0", field.text);
    const bool has_components = formula_of(c, along_x) != NULL || formula_of(c, first) != NULL;
    if (c->own_names.any_field && has_components) {
        return; /* only the result can tell how many components its own field has */
    }
    const char *const *parts = vector_parts(field.text);
    for (size_t a = 0; a < (parts != NULL && c->dimensions > 0 ? c->dimensions : 1); a++) {
        const char *part = parts != NULL ? parts[a] : field.text;
        if (field.given && formula_of(c, part) == NULL) {
            case_problem(c, field.node,
                         "\"exact\" has no \"%s\" to compare with; add it, or give \"against\"",
                         part);
        }
    }
}

static bool is_zero(const Case *c, const cJSON *formula) {
    return !cJSON_IsArray(formula) && is_number(scope_compile(c->scope, formula, ~0U), 0.0);
}

/* A solver cannot pass by leaving out a component, unless that is 0. A tensor has up to nine. */
static bool has_every_component(Judging *j, const Run *run, Field result) {
    const char *field = j->check->subject.field.text;
    const cJSON *list = case_get(j->c, "exact", field);
    for (size_t k = result.count; k < json_count(list); k++) {
        if (!is_zero(j->c, cJSON_GetArrayItem(list, (int)k))) {
            return judge_error(j, run, "%s has %zu components in the result, and %zu in \"exact\"",
                               field, result.count, json_count(list));
        }
    }
    const char *const *names = vector_parts(field);
    for (size_t k = result.count; k < 9; k++) {
        const char *const spellings[] = {k < 3 ? worded(j, "%s_%s", field, AXIS_NAMES[k]) : "",
                                         k < 3 && names != NULL ? names[k] : "",
                                         worded(j, "%s_%zu", field, k)};
        for (size_t i = 0; i < COUNT(spellings); i++) {
            const cJSON *own = case_get(j->c, "exact", spellings[i]);
            if (own != NULL && !is_zero(j->c, own)) {
                return judge_error(j, run, "\"exact\" has %s, and the result does not",
                                   spellings[i]);
            }
        }
    }
    return true;
}

/* The sources of "equations" are made for the solution. Those of "sources" are not, if it is an
 * entry of the catalogue. */
static bool fits(Judging *j, const Run *run, Field result) {
    const Known *entry = j->c->manufactured->entry;
    return has_every_component(j, run, result) &&
           (entry == NULL || j->c->sources == NULL ||
            require_no_sources(j, run, entry->name, result.parts[0].on));
}

/* A vector may have a component along an axis that its mesh does not span. It should be 0. */
static bool is_along_idle_axis(const Component *part) {
    const int axis = component_index(part->name);
    const Support *on = part->on;
    const unsigned idle = on->mesh != NULL ? on->mesh->idle : ~0U << on->dimensions;
    return part->field != NULL && axis >= 0 && axis < 3 && idle >> axis & 1U &&
           !isdigit((unsigned char)part->name[strlen(part->name) - 1]);
}

static bool sample(Judging *j, const Run *run, const Component *part, Function *function) {
    const cJSON *formula = formula_of(j->c, part->name);
    if (formula == NULL && !is_along_idle_axis(part)) {
        return judge_error(j, run, "the result has %s, and \"exact\" does not", part->name);
    }
    const cJSON zero = {.type = cJSON_Number};
    return sample_expression(j, run, formula != NULL ? formula : &zero, function);
}

const Reference EXACT_REFERENCE = {
    .name = "exact solution",
    .word = "exact",
    .sample = sample,
    .read = read,
    .fits = fits,
    .solves_sources = true,
    .gauss_points = 4,
};
