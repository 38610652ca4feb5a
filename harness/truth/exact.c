/* "against": "exact". The case's section of that name, component by component. */
#include "harness/data/mesh/mesh.h"
#include "harness/expression/algebra.h"
#include "harness/truth/reference.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    List *members; /* each is one formula, or a list of them for a field's components */
    size_t count;
    const Expression *zero;
} Exact;

static List member_named(const Exact *exact, const char *name) {
    for (size_t i = 0; i < exact->count; i++) {
        if (same_text(exact->members[i].node->string, name)) {
            return exact->members[i];
        }
    }
    return (List){0};
}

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
static ListItem formula_of(const Exact *exact, const char *part) {
    const List own = member_named(exact, part);
    if (own.count > 0 && !cJSON_IsArray(own.node)) {
        return own.items[0];
    }
    const char *mark = strrchr(part, '_');
    AUTO_FREE char *field =
        mark != NULL ? formatted("%.*s", (int)(mark - part), part) : copy_of("velocity");
    const List list = member_named(exact, field);
    const int index = component_index(part);
    return cJSON_IsArray(list.node) && index >= 0 && (size_t)index < list.count ? list.items[index]
                                                                                : (ListItem){0};
}

static void require_formulas(Case *c, const Exact *exact, Word field) {
    AUTO_FREE char *along_x = formatted("%s_x", field.text);
    AUTO_FREE char *first = formatted("%s_0", field.text);
    const bool has_components =
        formula_of(exact, along_x).node != NULL || formula_of(exact, first).node != NULL;
    if (c->own_names.any_field && has_components) {
        return; /* only the result can tell how many components its own field has */
    }
    const char *const *parts = vector_parts(field.text);
    for (size_t a = 0; a < (parts != NULL && c->dimensions > 0 ? c->dimensions : 1); a++) {
        const char *part = parts != NULL ? parts[a] : field.text;
        if (field.given && formula_of(exact, part).node == NULL) {
            case_problem(c, field.node,
                         "\"exact\" has no \"%s\" to compare with; add it, or give \"against\"",
                         part);
        }
    }
}

static void read(Check *check) {
    Case *c = check->c;
    const cJSON *section = case_get(c, "exact", NULL);
    Exact *exact = check->reference_data = TAKE(&c->arena, Exact, 1);
    exact->members = TAKE(&c->arena, List, json_count(section));
    exact->zero = expression_number(scope_forest(c->scope), 0.0);
    JSON_EACH(member, section) {
        exact->members[exact->count++] = list_compile(&c->arena, c->scope, member, ~0U);
    }
    require_formulas(c, exact, check->subject.field);
}

static bool is_zero(ListItem formula) {
    return formula.tree == NULL || is_number(formula.tree, 0.0);
}

/* A solver cannot pass by leaving out a component, unless that is 0. A tensor has up to nine. */
static bool fits(Judging *j, const Run *run, Field result) {
    const Exact *exact = j->check->reference_data;
    const char *field = j->check->subject.field.text;
    const List list = member_named(exact, field);
    for (size_t k = result.count; k < list.count; k++) {
        if (!is_zero(list.items[k])) {
            return judge_error(j, run, "%s has %zu components in the result, and %zu in \"exact\"",
                               field, result.count, list.count);
        }
    }
    const char *const *names = vector_parts(field);
    for (size_t k = result.count; k < 9; k++) {
        const char *const spellings[] = {k < 3 ? worded(j, "%s_%s", field, AXIS_NAMES[k]) : "",
                                         k < 3 && names != NULL ? names[k] : "",
                                         worded(j, "%s_%zu", field, k)};
        for (size_t i = 0; i < COUNT(spellings); i++) {
            const List own = member_named(exact, spellings[i]);
            if (own.count > 0 && (cJSON_IsArray(own.node) || !is_zero(own.items[0]))) {
                return judge_error(j, run, "\"exact\" has %s, and the result does not",
                                   spellings[i]);
            }
        }
    }
    return true;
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
    const Exact *exact = j->check->reference_data;
    const ListItem formula = formula_of(exact, part->name);
    if (formula.tree == NULL && !is_along_idle_axis(part)) {
        return judge_error(j, run, "the result has %s, and \"exact\" does not", part->name);
    }
    const Expression *tree = formula.tree != NULL ? formula.tree : exact->zero;
    return sample_expression(j, run, (Written){.node = formula.node, .tree = tree}, function);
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
