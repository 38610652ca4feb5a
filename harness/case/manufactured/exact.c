/* The components of "exact", as the fields of the equations and as the initial state. */
#include "harness/case/manufactured/catalogued.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/expression/algebra.h"

const Stated *stated_named(Statements statements, const char *name) {
    for (size_t i = 0; i < statements.count; i++) {
        if (same_text(statements.items[i].name, name)) {
            return &statements.items[i];
        }
    }
    return NULL;
}

/* A component that has a key of its own is not taken from a list. */
static void add_list(Case *c, const cJSON *list) {
    Statements *exact = &c->manufactured->exact;
    const size_t count = json_count(list);
    size_t index = 0;
    JSON_EACH(item, list) {
        const char *name = count <= 3
                               ? arena_printf(&c->arena, "%s_%s", list->string, AXIS_NAMES[index])
                               : arena_printf(&c->arena, "%s_%zu", list->string, index);
        if (count <= 3 && same_text(list->string, "velocity")) {
            name = VELOCITY_NAMES[index];
        }
        if (case_get(c, "exact", name) == NULL && exact->count < MAX_EXPRESSIONS) {
            *APPEND(exact->items, exact->count) = (Stated){name, item};
        }
        index++;
    }
}

void exact_declare(Case *c) {
    c->manufactured = TAKE(&c->arena, Manufactured, 1);
    catalogued_expand(c);
    const cJSON *section = case_get(c, "exact", NULL);
    Statements *exact = &c->manufactured->exact;
    if (!cJSON_IsObject(section)) {
        return;
    }
    JSON_EACH(member, section) {
        if (cJSON_IsArray(member)) {
            add_list(c, member);
        } else {
            *APPEND(exact->items, exact->count) = (Stated){member->string, member};
        }
    }
    arena_keep(&c->arena, exact->items);
    for (size_t i = 0; c->equations != NULL && i < exact->count; i++) {
        scope_add_field(c->scope, exact->items[i].name);
    }
}

const Stated *exact_field(const Case *c, const char *name) {
    static const char *const LISTED[] = {"U_x", "U_y", "U_z"};
    const Stated *own = stated_named(c->manufactured->exact, name);
    const int axis = position_in(VELOCITY_NAMES, name);
    return own == NULL && axis >= 0 ? stated_named(c->manufactured->exact, LISTED[axis]) : own;
}

int velocity_axis(const Case *c, const Stated *field) {
    for (int axis = 0; axis < 3; axis++) {
        if (exact_field(c, VELOCITY_NAMES[axis]) == field) {
            return axis;
        }
    }
    return -1;
}

/* A velocity that is left out is 0, as in "initial". */
static const Expression *formula_of(void *c, Forest *forest, const Expression *node) {
    if (node->op != OP_UNKNOWN) {
        return node;
    }
    const Stated *field = exact_field(c, node->name);
    if (field == NULL && position_in(VELOCITY_NAMES, node->name) >= 0) {
        return expression_number(forest, 0.0);
    }
    return field != NULL ? field->tree : node;
}

const Expression *exact_put_in(Case *c, const Expression *tree) {
    return expression_rewrite(scope_forest(c->scope), tree, (Replacer){formula_of, c});
}
