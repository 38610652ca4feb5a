#include "harness/case/scope.h"

#include "harness/base/memory.h"
#include "harness/base/size_limits.h"
#include "harness/case/expression.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const char *const RESERVED_NAMES[] = {"x", "y", "z", "t", "s", "rho", "pi", "case_dir", NULL};

typedef struct {
    const char *name;
    double value;
    bool is_text;
    const cJSON *definition; /* for a define */
    const Formula *formula;
} Symbol;

typedef enum { FRESH, COMPILING, READY, BROKEN } Stage;

struct Formula {
    Stage stage;
    double number; /* when there is no parser */
    muParserHandle_t parser;
    Expression expression;
    unsigned uses;
    Symbol **defines; /* to evaluate first, in this order */
    size_t define_count;
};

struct Scope {
    Document *document;
    Symbol **symbols;
    size_t symbol_count;
    Formula **formulas; /* by node number */
    Formula **defaults; /* of nodes that have no number */
    size_t default_count;
    size_t parser_count;
    Words compiling; /* the defines being compiled, outermost first */
};

static Symbol *add_symbol(Scope *scope, const char *name) {
    Symbol *symbol = *APPEND(scope->symbols, scope->symbol_count) = NEW(Symbol, 1);
    symbol->name = name;
    return symbol;
}

static Symbol *find_symbol(const Scope *scope, const char *name) {
    for (size_t i = 0; i < scope->symbol_count; i++) {
        if (same_text(scope->symbols[i]->name, name)) {
            return scope->symbols[i];
        }
    }
    return NULL;
}

Scope *scope_create(Document *document) {
    Scope *scope = NEW(Scope, 1);
    scope->document = document;
    scope->formulas = NEW(Formula *, document->origin_count + 1);
    for (size_t v = 0; v < VARIABLES; v++) {
        add_symbol(scope, RESERVED_NAMES[v]);
    }
    add_symbol(scope, "pi")->value = M_PI;
    return scope;
}

static void free_formulas(Formula **formulas, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (formulas[i] != NULL) {
            if (formulas[i]->parser != NULL) {
                mupRelease(formulas[i]->parser);
            }
            expression_free(&formulas[i]->expression);
            free(formulas[i]->defines);
            free(formulas[i]);
        }
    }
    free(formulas);
}

void scope_destroy(Scope *scope) {
    if (scope != NULL) {
        free_formulas(scope->formulas, scope->document->origin_count + 1);
        free_formulas(scope->defaults, scope->default_count);
        for (size_t i = 0; i < scope->symbol_count; i++) {
            free(scope->symbols[i]);
        }
        free(scope->symbols);
        words_free(&scope->compiling);
    }
    free(scope);
}

bool scope_has(const Scope *scope, const char *name) {
    return find_symbol(scope, name) != NULL;
}

double *scope_variable(Scope *scope, Variable variable) {
    return &scope->symbols[variable]->value;
}

static Symbol *declare(Scope *scope, const cJSON *node) {
    const char *name = node->string;
    const char *refusal = position_in(RESERVED_NAMES, name) >= 0
                              ? "is reserved; choose another name"
                          : is_function_name(name) ? "is a function; choose another name"
                          : !is_identifier(name)
                              ? "is not a name: use a letter and then up to 63 letters, digits or _"
                          : scope_has(scope, name) ? "is already a parameter or a define"
                                                   : NULL;
    if (refusal != NULL) {
        document_problem(scope->document, node, "\"%s\" %s", name, refusal);
        return NULL;
    }
    return add_symbol(scope, name);
}

double *scope_add_parameter(Scope *scope, const cJSON *node, bool is_text) {
    Symbol *symbol = declare(scope, node);
    if (symbol == NULL) {
        return NULL;
    }
    symbol->is_text = is_text;
    return &symbol->value;
}

static void need_define(Formula *formula, Symbol *define) {
    for (size_t i = 0; i < formula->define_count; i++) {
        if (formula->defines[i] == define) {
            return;
        }
    }
    *APPEND(formula->defines, formula->define_count) = define;
}

static void report_unknown(const Scope *scope, const cJSON *node, const char *name) {
    Words known = {0};
    for (size_t i = scope->symbol_count; i-- > 0;) {
        words_add(&known, scope->symbols[i]->name);
    }
    char *hint = suggestion(name, &known);
    document_problem(scope->document, node, "unknown name \"%s\"; %s", name, hint);
    free(hint);
    words_free(&known);
}

static bool link_define(Scope *scope, const cJSON *node, Formula *formula, Symbol *symbol) {
    if (words_have(&scope->compiling, symbol->name)) {
        char *chain = words_joined(&scope->compiling, " -> ");
        document_problem(scope->document, node, "the defines form a cycle: %s -> %s", chain,
                         symbol->name);
        free(chain);
        return false;
    }
    words_add(&scope->compiling, symbol->name);
    symbol->formula = scope_compile(scope, symbol->definition, ~0U);
    free(scope->compiling.items[--scope->compiling.count]);
    if (symbol->formula == NULL) {
        return false;
    }
    formula->uses |= symbol->formula->uses;
    for (size_t i = 0; i < symbol->formula->define_count; i++) {
        need_define(formula, symbol->formula->defines[i]);
    }
    need_define(formula, symbol);
    return true;
}

static bool link_name(Scope *scope, const cJSON *node, Formula *formula, const char *name) {
    Symbol *symbol = find_symbol(scope, name);
    if (symbol == NULL) {
        report_unknown(scope, node, name);
        return false;
    }
    if (symbol->is_text) {
        document_problem(
            scope->document, node,
            "the parameter \"%s\" is text, not a number; an expression belongs in \"define\"",
            name);
        return false;
    }
    const int variable = position_in(RESERVED_NAMES, name);
    formula->uses |= variable >= 0 && variable < VARIABLES ? 1U << variable : 0;
    mupDefineVar(formula->parser, name, &symbol->value);
    return symbol->definition == NULL || link_define(scope, node, formula, symbol);
}

static bool compile_text(Scope *scope, const cJSON *node, Formula *formula) {
    Expression *expression = &formula->expression;
    Error error;
    if (!expression_read(node->valuestring, expression, &error)) {
        document_problem(scope->document, node, "in \"%.60s\": %s", node->valuestring, error.text);
        return false;
    }
    if (++scope->parser_count > MAX_EXPRESSIONS) {
        document_problem(scope->document, node, "the case is over the limit of %d expressions",
                         MAX_EXPRESSIONS);
        return false;
    }
    formula->parser = mupCreate(muBASETYPE_FLOAT);
    define_functions(formula->parser);
    for (size_t i = 0; i < expression->constant_count; i++) {
        char name[32];
        snprintf(name, sizeof name, "_%zu", i);
        mupDefineVar(formula->parser, name, &expression->constants[i]);
    }
    for (size_t i = 0; i < expression->names.count; i++) {
        if (!link_name(scope, node, formula, expression->names.items[i])) {
            return false;
        }
    }
    mupSetExpr(formula->parser, expression->text.data);
    mupEval(formula->parser);
    if (mupError(formula->parser)) {
        /* muParser's positions are in the rewritten text, so they are left off. */
        const char *message = mupGetErrorMsg(formula->parser);
        const char *position = strstr(message, " at ");
        document_problem(scope->document, node, "in \"%.60s\": %.*s", node->valuestring,
                         position != NULL ? (int)(position - message) : 200, message);
        return false;
    }
    return true;
}

static bool compile(Scope *scope, const cJSON *node, Formula *formula) {
    if (cJSON_IsString(node)) {
        return compile_text(scope, node, formula);
    }
    formula->number = json_value(node);
    if (!isfinite(formula->number)) {
        document_problem(scope->document, node, "%s",
                         cJSON_IsNumber(node)
                             ? "the number is too large to hold; the largest is about 1.8e308"
                             : "expected a number, or an expression in a string");
    }
    return isfinite(formula->number);
}

const Formula *scope_compile(Scope *scope, const cJSON *node, unsigned allowed) {
    Formula **slot = node_number(node) > 0 ? &scope->formulas[node_number(node)]
                                           : APPEND(scope->defaults, scope->default_count);
    Formula *formula = *slot = *slot != NULL ? *slot : NEW(Formula, 1);
    if (formula->stage == FRESH) {
        formula->stage = COMPILING;
        formula->stage = compile(scope, node, formula) ? READY : BROKEN;
    }
    for (size_t v = 0; formula->stage == READY && v < VARIABLES; v++) {
        if ((formula->uses & ~allowed) >> v & 1U) {
            const bool no_such_axis = v <= VAR_Z && (allowed & USES_SPACE) != 0;
            document_problem(scope->document, node, "it depends on %s, %s", RESERVED_NAMES[v],
                             no_such_axis ? "and the case has no such axis"
                                          : "which has no value here");
            return NULL;
        }
    }
    return formula->stage == READY ? formula : NULL;
}

void scope_add_defines(Scope *scope, const cJSON *defines) {
    const size_t first = scope->symbol_count;
    JSON_EACH(node, defines) {
        Symbol *symbol = declare(scope, node);
        if (symbol != NULL) {
            symbol->definition = node;
        }
    }
    for (size_t i = first; i < scope->symbol_count; i++) {
        Formula unused = {0};
        link_define(scope, scope->symbols[i]->definition, &unused, scope->symbols[i]);
        free(unused.defines);
    }
}

unsigned formula_uses(const Formula *formula) {
    return formula->uses;
}

void formula_add_defines(const Formula *formula, Words *names) {
    for (size_t i = 0; i < formula->define_count; i++) {
        words_add_once(names, formula->defines[i]->name);
    }
}

static double own_value(const Formula *formula) {
    return formula->parser != NULL ? mupEval(formula->parser) : formula->number;
}

double formula_value(const Formula *formula) {
    for (size_t i = 0; i < formula->define_count; i++) {
        formula->defines[i]->value = own_value(formula->defines[i]->formula);
    }
    return own_value(formula);
}
