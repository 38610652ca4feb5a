#include "harness/case/scope.h"

#include "harness/base/size_limits.h"
#include "harness/expression/algebra.h"

#include <math.h>
#include <stdlib.h>

const char *const RESERVED_NAMES[] = {"x", "y", "z", "t", "s", "rho", "pi", "case_dir", NULL};

typedef struct {
    const char *name;
    const Expression *tree;  /* NULL for a define, and for a parameter that is text */
    const cJSON *definition; /* for a define */
} Symbol;

typedef struct {
    const Expression *tree;  /* NULL if it is broken */
    bool defines[MAX_NAMES]; /* those that its own text names */
} Formula;

typedef struct {
    const cJSON *copy;
    const cJSON *original;
} Copy;

struct Scope {
    Document *document;
    Forest forest;
    Arena arena;
    Symbol *symbols;
    size_t symbol_count;
    size_t first_define;
    Formula **formulas; /* in the order of the document's origins */
    size_t formula_count;
    Words compiling; /* the defines being compiled, outermost first */
    Words fields;
    const cJSON *equation; /* the one being compiled */
    Copy *copies;
    size_t copy_count;
};

static const Expression *named_leaf(Scope *scope, const char *name, size_t slot) {
    const Operator op = slot == VAR_RHO ? OP_UNKNOWN : OP_VARIABLE;
    return forest_add(&scope->forest, (Expression){op, .slot = slot, .name = name});
}

static const Symbol *find_symbol(const Scope *scope, const char *name) {
    for (size_t i = 0; i < scope->symbol_count; i++) {
        if (same_text(scope->symbols[i].name, name)) {
            return &scope->symbols[i];
        }
    }
    return NULL;
}

void scope_note_new_origins(Scope *scope) {
    scope->formulas = TAKE(&scope->arena, Formula *, scope->document->origin_count);
}

Scope *scope_create(Document *document) {
    Scope *scope = NEW(Scope, 1);
    scope->document = document;
    scope_note_new_origins(scope);
    for (size_t v = 0; v < VARIABLES; v++) {
        *APPEND(scope->symbols, scope->symbol_count) =
            (Symbol){RESERVED_NAMES[v], named_leaf(scope, RESERVED_NAMES[v], v)};
    }
    *APPEND(scope->symbols, scope->symbol_count) =
        (Symbol){"pi", expression_number(&scope->forest, M_PI)};
    return scope;
}

void scope_destroy(Scope *scope) {
    if (scope != NULL) {
        forest_free(&scope->forest);
        arena_free(&scope->arena);
        free(scope->symbols);
        words_free(&scope->compiling);
        words_free(&scope->fields);
        free(scope->copies);
    }
    free(scope);
}

Forest *scope_forest(Scope *scope) {
    return &scope->forest;
}

bool scope_has(const Scope *scope, const char *name) {
    return find_symbol(scope, name) != NULL;
}

static const char *refusal_of(const Scope *scope, const char *name) {
    if (position_in(RESERVED_NAMES, name) >= 0) {
        return "is reserved; choose another name";
    }
    if (math_function(name) != NULL) {
        return "is a function; choose another name";
    }
    if (!is_identifier(name)) {
        return "is not a name: use a letter and then up to 63 letters, digits or _";
    }
    return scope_has(scope, name) ? "is already a parameter or a define" : NULL;
}

static void declare(Scope *scope, const cJSON *node, Symbol symbol) {
    const char *refusal = refusal_of(scope, symbol.name);
    if (refusal != NULL) {
        document_problem(scope->document, node, "\"%s\" %s", symbol.name, refusal);
    } else {
        *APPEND(scope->symbols, scope->symbol_count) = symbol;
    }
}

void scope_add_parameter(Scope *scope, const cJSON *node, size_t slot, bool is_text) {
    declare(scope, node,
            (Symbol){node->string, is_text ? NULL : named_leaf(scope, node->string, slot)});
}

void scope_add_field(Scope *scope, const char *name) {
    if (position_in(RESERVED_NAMES, name) < 0) {
        words_add(&scope->fields, name);
    }
}

void scope_add_copy(Scope *scope, const cJSON *copy, const cJSON *original) {
    *APPEND(scope->copies, scope->copy_count) = (Copy){copy, original};
}

static const cJSON *original_of(const Scope *scope, const cJSON *node) {
    for (size_t i = 0; i < scope->copy_count; i++) {
        node = scope->copies[i].copy == node ? scope->copies[i].original : node;
    }
    return node;
}

static Formula **formula_of(const Scope *scope, const cJSON *node) {
    node = original_of(scope, node);
    const Origin *origin = cJSON_IsString(node) ? document_origin(scope->document, node) : NULL;
    return origin != NULL ? &scope->formulas[origin - scope->document->origins] : NULL;
}

/* An expression while it is being parsed. */
typedef struct {
    Scope *scope;
    const cJSON *node;
    Formula *formula;
    bool name_refused; /* and reported */
} Linker;

static const Expression *link_define(const Linker *l, const Symbol *symbol) {
    Scope *scope = l->scope;
    if (words_have(&scope->compiling, symbol->name)) {
        const char *chain = arena_keep(&scope->arena, words_joined(&scope->compiling, " -> "));
        document_problem(scope->document, l->node, "the defines form a cycle: %s -> %s", chain,
                         symbol->name);
        return NULL;
    }
    words_add(&scope->compiling, symbol->name);
    const Expression *tree = scope_compile(scope, symbol->definition, ~0U);
    free(scope->compiling.items[--scope->compiling.count]);
    l->formula->defines[symbol - &scope->symbols[scope->first_define]] = true;
    return tree;
}

static const Expression *link_name(void *context, const char *name, Error *error) {
    Linker *l = context;
    Scope *scope = l->scope;
    const Symbol *symbol = find_symbol(scope, name);
    const Expression *tree = symbol != NULL ? symbol->tree : NULL;
    (void)error;
    if ((symbol == NULL || l->node == scope->equation) && words_have(&scope->fields, name)) {
        const char *kept = arena_printf(&scope->arena, "%s", name);
        return forest_add(&scope->forest,
                          (Expression){OP_UNKNOWN, .slot = VAR_FIELD, .name = kept});
    }
    if (symbol == NULL) {
        AUTO(words_free) Words known = {0};
        words_extend(&known, &scope->fields);
        for (size_t i = scope->symbol_count; i-- > 0;) {
            words_add(&known, scope->symbols[i].name);
        }
        report_choice(scope->document, l->node, "name", name, &known);
    } else if (symbol->definition != NULL) {
        tree = link_define(l, symbol);
    } else if (tree == NULL) {
        document_problem(
            scope->document, l->node,
            "the parameter \"%s\" is text, not a number; an expression belongs in \"define\"",
            name);
    }
    l->name_refused = tree == NULL;
    return tree;
}

static void compile_text(Scope *scope, const cJSON *node, Formula *formula) {
    if (++scope->formula_count > MAX_EXPRESSIONS) {
        document_problem(scope->document, node, "the case is over the limit of %d expressions",
                         MAX_EXPRESSIONS);
        return;
    }
    Linker linker = {scope, node, formula};
    Error error;
    formula->tree =
        expression_parse(&scope->forest, node->valuestring, (Names){link_name, &linker}, &error);
    if (formula->tree == NULL && !linker.name_refused) {
        document_problem(scope->document, node, "in \"%.60s\": %s", node->valuestring, error.text);
    }
}

const Expression *scope_compile(Scope *scope, const cJSON *node, unsigned allowed) {
    node = original_of(scope, node);
    Formula **formula = formula_of(scope, node);
    if (formula == NULL && isfinite(json_value(node))) {
        return expression_number(&scope->forest, json_value(node));
    }
    if (formula == NULL) {
        document_problem(scope->document, node, "%s",
                         cJSON_IsNumber(node)
                             ? "the number is too large to hold; the largest is about 1.8e308"
                             : "expected a number, or an expression in a string");
        return NULL;
    }
    if (*formula == NULL) {
        compile_text(scope, node, *formula = TAKE(&scope->arena, Formula, 1));
    }
    const Expression *tree = (*formula)->tree;
    for (size_t v = 0; tree != NULL && v < VARIABLES; v++) {
        if ((tree->uses & ~allowed) >> v & 1U) {
            const bool no_such_axis = v <= VAR_Z && (allowed & USES_SPACE) != 0;
            document_problem(scope->document, node, "it depends on %s, %s", RESERVED_NAMES[v],
                             no_such_axis ? "and the case has no such axis"
                                          : "which has no value here");
            return NULL;
        }
    }
    if (tree != NULL && tree->uses & ~allowed & USES_FIELD) {
        document_problem(scope->document, node,
                         "it depends on a field of \"exact\", which only \"equations\" may do; "
                         "give the formula a name in \"define\", and use that");
        return NULL;
    }
    return tree;
}

const Expression *scope_compile_equation(Scope *scope, const cJSON *node, unsigned allowed) {
    scope->equation = node;
    return scope_compile(scope, node, allowed);
}

const Expression *scope_tree(Scope *scope, const char *name) {
    const Symbol *symbol = find_symbol(scope, name);
    if (symbol != NULL && symbol->definition != NULL) {
        return scope_compile(scope, symbol->definition, ~0U);
    }
    return symbol != NULL ? symbol->tree : NULL;
}

void scope_add_defines(Scope *scope, const cJSON *defines) {
    scope->first_define = scope->symbol_count;
    JSON_EACH(node, defines) {
        declare(scope, node, (Symbol){node->string, NULL, node});
    }
    for (size_t i = scope->first_define; i < scope->symbol_count; i++) {
        link_define(&(Linker){scope, scope->symbols[i].definition, &(Formula){0}},
                    &scope->symbols[i]);
    }
}

void scope_list_defines(const Scope *scope, const cJSON *node, Words *names) {
    Formula *const *formula = formula_of(scope, node);
    for (size_t i = scope->first_define;
         formula != NULL && *formula != NULL && i < scope->symbol_count; i++) {
        const Symbol *define = &scope->symbols[i];
        if ((*formula)->defines[i - scope->first_define] && !words_have(names, define->name)) {
            words_add(names, define->name);
            scope_list_defines(scope, define->definition, names);
        }
    }
}

double tree_value(Bindings bindings, const Expression *tree) {
    if (bindings.values == NULL || tree == NULL || tree->uses != 0) {
        return NAN;
    }
    return tree->op == OP_NUMBER ? tree->number : expression_value(tree, bindings.values);
}

double bindings_value(Bindings bindings, const cJSON *node) {
    return cJSON_IsString(node) ? tree_value(bindings, scope_compile(bindings.scope, node, ~0U))
                                : json_value(node);
}
