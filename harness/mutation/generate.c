/* Mutants by rule. The rules look at tokens, not at types, so now and then one makes code that does
 * not compile. That mutant is "not built", and counts for nothing. */
#include "harness/code/tokens.h"
#include "harness/mutation/mutant.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char TYPES[] = "void char short int long float double signed unsigned bool size_t "
                            "const volatile static extern "
                            "register struct union enum typedef auto inline restrict";
static const char CONTROL[] =
    "return if else for while do switch case default break continue goto sizeof";

static const char OPERATOR[] = "an operator swapped";
static const char COMPARISON[] = "a comparison turned";

static const struct {
    const char *from;
    const char *to;
    const char *description;
} SWAPS[] = {{"+", "-", OPERATOR},    {"-", "+", OPERATOR},    {"*", "/", OPERATOR},
             {"/", "*", OPERATOR},    {"+=", "-=", OPERATOR},  {"-=", "+=", OPERATOR},
             {"*=", "/=", OPERATOR},  {"/=", "*=", OPERATOR},  {"&&", "||", OPERATOR},
             {"||", "&&", OPERATOR},  {"<", ">", COMPARISON},  {">", "<", COMPARISON},
             {"<=", ">", COMPARISON}, {">=", "<", COMPARISON}, {"==", "!=", COMPARISON},
             {"!=", "==", COMPARISON}};

static const char *const OPPOSITES[][2] = {{"min", "max"},        {"fmin", "fmax"},
                                           {"fminf", "fmaxf"},    {"MIN", "MAX"},
                                           {"smaller", "larger"}, {"minus", "plus"}};

typedef struct {
    const char *file;
    const char *content;
    Mutants *mutants;
    size_t body_depth; /* of braces, inside a function */
    size_t brackets;   /* open round ones */
} Generator;

static void plant(const Generator *g, const char *description, const char *start, size_t length,
                  const char *replacement) {
    mutants_add(g->mutants, NULL, description);
    mutants_add_edit(g->mutants, g->file, g->content, (size_t)(start - g->content), length,
                     replacement);
}

static bool ends_a_value(const Token *t) {
    return t->kind == TOKEN_NUMBER || t->kind == TOKEN_STRING || token_is(t, ") ] ++ --") ||
           (t->kind == TOKEN_WORD && !token_is(t, TYPES) && !token_is(t, CONTROL));
}

/* In `Type *name` the star leans to one side. In a product it does not. */
static bool is_pointer_star(const Token *t) {
    return token_is(t, "*") &&
           ((t->start[-1] == ' ') != (isspace((unsigned char)t->start[1]) != 0) ||
            token_is(t + 1, ") , const restrict"));
}

static void mutate_mark(const Generator *g, const Token *t) {
    const bool binary = ends_a_value(t - 1);
    for (size_t i = 0; binary && !is_pointer_star(t) && i < COUNT(SWAPS); i++) {
        if (token_is(t, SWAPS[i].from)) {
            plant(g, SWAPS[i].description, t->start, t->length, SWAPS[i].to);
        }
    }
    if (!binary && token_is(t, "- !")) {
        plant(g, "a sign dropped", t->start, 1, "");
    }
}

static void mutate_call(const Generator *g, const Token *t) {
    for (size_t i = 0; token_is(t + 1, "(") && i < 2 * COUNT(OPPOSITES); i++) {
        if (token_is(t, OPPOSITES[i / 2][i % 2])) {
            plant(g, "min for max", t->start, t->length, OPPOSITES[i / 2][1 - i % 2]);
        }
    }
}

static void mutate_number(const Generator *g, const Token *t) {
    char *end = NULL;
    const double value = strtod(t->start, &end);
    const size_t digits = (size_t)(end - t->start);
    const bool whole = strspn(t->start, "0123456789") == digits;
    const bool size_of_array = token_is(t - 1, "[") && token_is(t + 1, "]");
    if (value == 0.0 || size_of_array || (t->start[0] == '0' && t->start[1] != '.')) {
        return;
    }
    for (size_t i = whole ? 1 : 0; i < 2; i++) {
        const Numeral changed = numeral(value * (i == 0 ? 1.01 : 2.0), 15);
        AUTO_FREE char *literal = formatted(
            "%s%s", changed.text, whole || strpbrk(changed.text, ".e") != NULL ? "" : ".0");
        plant(g, i == 0 ? "a constant changed by 1%" : "a constant doubled", t->start, digits,
              literal);
    }
}

static bool starts_a_declaration(const Token *t) {
    return token_is(t, TYPES) ||
           (t->kind == TOKEN_WORD && !token_is(t, CONTROL) &&
            (t[1].kind == TOKEN_WORD || (token_is(t + 1, "*") && is_pointer_star(t + 1))));
}

static void mutate_index(const Generator *g, const Token *t) {
    const bool declared =
        t[-1].kind == TOKEN_WORD &&
        (token_is(t - 2, TYPES) || (t[-2].kind == TOKEN_WORD && !token_is(t - 2, CONTROL)) ||
         (token_is(t - 2, "* const") && starts_a_declaration(t - 3)));
    const Token *closing = matching_bracket(t);
    if (ends_a_value(t - 1) && !declared && closing > t + 1 && closing->kind != TOKEN_END) {
        plant(g, "an index off by one", closing->start, 1, " + 1]");
    }
}

/* An assignment or a call that stands alone. The `;` stays, so an `if` without braces keeps its
 * shape. */
static void mutate_statement(const Generator *g, const Token *t) {
    const bool at_start = g->brackets == 0 && token_is(t - 1, "; { } ) else");
    const bool plain =
        (t->kind == TOKEN_WORD && !token_is(t, CONTROL) && !starts_a_declaration(t)) ||
        (token_is(t, "* ++ --") && !token_is(t - 1, ")"));
    const bool follows_a_cast =
        token_is(t - 1, ")") && !token_is(matching_bracket(t - 1) - 1, "if for while");
    if (!at_start || !plain || follows_a_cast) {
        return;
    }
    const Token *end = t;
    for (long depth = 0; end->kind != TOKEN_END && (depth > 0 || !token_is(end, "; } ,")); end++) {
        depth += token_is(end, "( [ {") - token_is(end, ") ] }");
    }
    if (token_is(end, ";")) {
        plant(g, "a statement removed", t->start, (size_t)(end->start - t->start), "");
    }
}

void mutants_generate(const char *file, const char *content, Mutants *mutants) {
    AUTO_FREE Token *tokens = tokenise(content);
    Generator g = {file, content, mutants, 0, 0};
    for (const Token *t = tokens + TOKEN_MARGIN + 1; t->kind != TOKEN_END; t++) {
        const bool in_body = g.body_depth > 0;
        if (t->kind == TOKEN_NUMBER) {
            mutate_number(&g, t);
        } else if (t->kind == TOKEN_MARK && (in_body || !token_is(t, "* < >"))) {
            mutate_mark(&g, t);
        }
        if (in_body) {
            mutate_call(&g, t);
            mutate_statement(&g, t);
        }
        if (in_body && token_is(t, "[")) {
            mutate_index(&g, t);
        }
        g.body_depth = body_depth_after(t, g.body_depth);
        g.brackets += token_is(t, "(");
        g.brackets -= token_is(t, ")") && g.brackets > 0;
    }
}
