#include "harness/drivers/transform/named_trees.h"

#include "harness/expression/algebra.h"
#include "harness/known/known.h"

#include <math.h>

void named_trees_free(NamedTrees *trees) {
    forest_free(&trees->forest);
    arena_free(&trees->arena);
}

typedef struct {
    NamedTrees *trees;
    const cJSON *set; /* the named set that the text is from, or NULL */
} Finder;

/* A define that is the whole formula of a field stands for that field. */
static const Stated *field_called(const Case *c, const char *name) {
    const Statements exact = c->manufactured->exact;
    const Stated *field = exact_field(c, name);
    const Expression *tree = scope_tree(c->scope, name);
    const bool is_formula = json_get(c->defines, name) != NULL && tree != NULL && tree->uses != 0;
    for (size_t i = 0; field == NULL && is_formula && i < exact.count; i++) {
        field = exact.items[i].tree == tree ? &exact.items[i] : NULL;
    }
    return field;
}

static const Expression *find_name(void *context, const char *name, Error *error) {
    const Finder *finder = context;
    NamedTrees *trees = finder->trees;
    const Case *c = trees->run->c;
    const cJSON *of_set = json_get(json_get(finder->set, "define"), name);
    const cJSON *fallback = json_get(json_get(finder->set, "constants"), name);
    const Stated *field = field_called(c, name);
    if (of_set != NULL) {
        return expression_parse(&trees->forest, json_string(of_set), (Names){find_name, context},
                                error);
    }
    if (field == NULL && !scope_has(c->scope, name) && cJSON_IsNumber(fallback)) {
        return expression_number(&trees->forest, json_value(fallback));
    }
    const Expression *own = json_get(c->defines, name) == NULL ? scope_tree(c->scope, name) : NULL;
    if (own != NULL && !own->has_unknown) {
        return expression_rewrite(&trees->forest, own, (Replacer){0});
    }
    const char *kept = arena_printf(&trees->arena, "%s", field != NULL ? field->name : name);
    return forest_add(&trees->forest, (Expression){OP_UNKNOWN, .slot = VAR_FIELD, .name = kept});
}

const Expression *named_tree(NamedTrees *trees, const cJSON *node, Error *error) {
    Finder finder = {trees};
    return cJSON_IsString(node) ? expression_parse(&trees->forest, json_string(node),
                                                   (Names){find_name, &finder}, error)
                                : expression_number(&trees->forest, json_value(node));
}

const Expression *named_equation(NamedTrees *trees, const Stated *equation, Error *error) {
    const char *name = trees->run->c->manufactured->set;
    if (name == NULL) {
        return named_tree(trees, equation->node, error);
    }
    AUTO_JSON cJSON *set = equation_set(name, error);
    Finder finder = {trees, set};
    return expression_parse(&trees->forest, json_text(json_get(set, "equations"), equation->name),
                            (Names){find_name, &finder}, error);
}

const cJSON *define_of_leaf(const Case *c, const Expression *leaf) {
    return leaf->op == OP_UNKNOWN && exact_field(c, leaf->name) == NULL
               ? json_get(c->defines, leaf->name)
               : NULL;
}

static const Expression *put_in_define(void *run, Forest *forest, const Expression *node) {
    const cJSON *define = define_of_leaf(((const Run *)run)->c, node);
    return define != NULL ? expression_number(forest, run_value(run, define)) : node;
}

double named_value(NamedTrees *trees, const Expression *tree) {
    Run run = *trees->run;
    tree = expression_rewrite(&trees->forest, tree, (Replacer){put_in_define, &run});
    return tree_value(run.bindings, tree);
}
