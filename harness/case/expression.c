#include "harness/case/expression.h"

#include "harness/base/memory.h"
#include "harness/base/size_limits.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char NAME_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

/* These three pass NaN on, so that it cannot vanish from a reference. */
static double sign_of(double x) {
    return x > 0.0 ? 1.0 : x < 0.0 ? -1.0 : x;
}

static double least_of(const double *values, int count) {
    double least = values[0];
    for (int i = 1; i < count; i++) {
        least = values[i] < least || isnan(values[i]) ? values[i] : least;
    }
    return least;
}

static double greatest_of(const double *values, int count) {
    double greatest = values[0];
    for (int i = 1; i < count; i++) {
        greatest = values[i] > greatest || isnan(values[i]) ? values[i] : greatest;
    }
    return greatest;
}

static const struct {
    const char *name;
    double (*of_one)(double);
} FUNCTIONS[] = {{"sin", sin},     {"cos", cos},    {"tan", tan},     {"asin", asin},
                 {"acos", acos},   {"atan", atan},  {"sinh", sinh},   {"cosh", cosh},
                 {"tanh", tanh},   {"exp", exp},    {"expm1", expm1}, {"log", log},
                 {"log1p", log1p}, {"sqrt", sqrt},  {"abs", fabs},    {"sign", sign_of},
                 {"floor", floor}, {"atan2", NULL}, {"min", NULL},    {"max", NULL}};

void define_functions(muParserHandle_t parser) {
    mupClearFun(parser);
    mupClearConst(parser);
    for (size_t i = 0; FUNCTIONS[i].of_one != NULL; i++) {
        mupDefineFun1(parser, FUNCTIONS[i].name, FUNCTIONS[i].of_one, 0);
    }
    mupDefineFun2(parser, "atan2", atan2, 0);
    mupDefineMultFun(parser, "min", least_of, 0);
    mupDefineMultFun(parser, "max", greatest_of, 0);
}

bool is_function_name(const char *word) {
    for (size_t i = 0; i < COUNT(FUNCTIONS); i++) {
        if (same_text(FUNCTIONS[i].name, word)) {
            return true;
        }
    }
    return false;
}

void add_function_names(Words *names) {
    for (size_t i = 0; i < COUNT(FUNCTIONS); i++) {
        words_add(names, FUNCTIONS[i].name);
    }
}

typedef struct {
    bool call;     /* these brackets hold a function's arguments */
    bool compared; /* a comparison is open at this depth */
} Bracket;

typedef struct {
    Expression *expression;
    const char *at;
    Bracket brackets[MAX_NESTING + 1];
    size_t depth;
    bool after_value;
    bool after_function;
} Lexer;

static bool read_constant(Lexer *lexer, Error *error) {
    Expression *e = lexer->expression;
    char *end = NULL;
    const double value = strtod(lexer->at, &end);
    const size_t length = (size_t)(end - lexer->at);
    if (length == 0 || strspn(lexer->at, "0123456789.eE+-") < length || !isfinite(value)) {
        return fail(error, "%.*s is not a finite decimal number", length > 0 ? (int)length : 1,
                    lexer->at);
    }
    /* A square stays a constant, which muParser turns into a product. */
    if (value == 2.0 && ends_with(text_string(&e->text), "^")) {
        text_add(&e->text, "2");
    } else {
        text_printf(&e->text, "_%zu", e->constant_count);
        *APPEND(e->constants, e->constant_count) = value;
    }
    lexer->at = end;
    lexer->after_value = true;
    return true;
}

static bool read_name(Lexer *lexer, Error *error) {
    const size_t length = strspn(lexer->at, NAME_LETTERS);
    char *name = formatted("%.*s", (int)length, lexer->at);
    lexer->at += length;
    const bool called = lexer->at[strspn(lexer->at, " \t\r\n")] == '(';
    bool good = true;
    if (called && !is_function_name(name)) {
        Words functions = {0};
        add_function_names(&functions);
        char *hint = suggestion(name, &functions);
        good = fail(error, "unknown function \"%s\"; %s", name, hint);
        free(hint);
        words_free(&functions);
    } else if (!called && is_function_name(name)) {
        good = fail(error, "%s needs its argument in brackets, as in %s(x)", name, name);
    } else if (!called) {
        words_add_once(&lexer->expression->names, name);
    }
    text_add(&lexer->expression->text, name);
    lexer->after_function = called;
    lexer->after_value = !called;
    free(name);
    return good;
}

static bool check_operator(Lexer *lexer, size_t length, Error *error) {
    Bracket *inner = &lexer->brackets[lexer->depth];
    const char c = lexer->at[0];
    if (starts_with(lexer->at, "**")) {
        return fail(error, "** is not an operator; write a power with ^, as in x^2");
    }
    if (c == '=' && length == 1) {
        return fail(error, "= would assign; give only the value, or compare with ==");
    }
    if (c == ',' && !inner->call) {
        return fail(error, "a comma only separates a function's arguments; write decimals with a "
                           "point, as in 1.5");
    }
    if (length == 1 && strchr("+-*/^()<>?:,", c) == NULL) {
        return fail(
            error,
            "\"%.*s\" has no meaning here; the operators are + - * / ^ < <= > >= == != && || ?:",
            (int)utf8_length(lexer->at, strlen(lexer->at)), lexer->at);
    }
    if ((c == '<' || c == '>') && inner->compared) {
        return fail(error, "comparisons do not chain; write a < x && x < b");
    }
    if ((c == '(' && lexer->depth == MAX_NESTING) || (c == ')' && lexer->depth == 0)) {
        return c == ')'
                   ? fail(error, "a ) has no ( before it")
                   : fail(error, "brackets are nested over the limit of %d levels", MAX_NESTING);
    }
    inner->compared = c == '<' || c == '>' || (inner->compared && strchr("&|?:,=!", c) == NULL);
    return true;
}

static bool read_operator(Lexer *lexer, Error *error) {
    const char *c = lexer->at;
    const bool doubled = (c[1] == '=' && strchr("<>=!", c[0]) != NULL) ||
                         (c[1] == c[0] && strchr("&|", c[0]) != NULL);
    const size_t length = doubled ? 2 : 1;
    if (!check_operator(lexer, length, error)) {
        return false;
    }
    if (*c == '(') {
        lexer->brackets[++lexer->depth] = (Bracket){.call = lexer->after_function};
    }
    lexer->depth -= *c == ')';
    text_add_bytes(&lexer->expression->text, c, length);
    lexer->after_value = *c == ')';
    lexer->after_function = false;
    lexer->at += length;
    return true;
}

bool expression_read(const char *source, Expression *expression, Error *error) {
    *expression = (Expression){0};
    if (strlen(source) > MAX_EXPRESSION_BYTES) {
        return fail(error, "the expression is over the limit of %d bytes; split it with \"define\"",
                    MAX_EXPRESSION_BYTES);
    }
    Lexer lexer = {.expression = expression, .at = source};
    bool good = true;
    while (good && *(lexer.at += strspn(lexer.at, " \t\r\n")) != '\0') {
        const unsigned char c = (unsigned char)*lexer.at;
        const bool numeric = isdigit(c) || c == '.';
        const bool named = isalpha(c) || c == '_';
        if (lexer.after_value && (numeric || named || c == '(')) {
            return fail(error, "an operator is missing before \"%.20s\"; write a product with *",
                        lexer.at);
        }
        good = (numeric ? read_constant : named ? read_name : read_operator)(&lexer, error);
    }
    if (good && (lexer.depth > 0 || !lexer.after_value)) {
        return fail(error, "%s",
                    lexer.depth > 0 ? "a ) is missing"
                                    : "the expression ends where a value should be");
    }
    return good;
}

void expression_free(Expression *expression) {
    text_free(&expression->text);
    words_free(&expression->names);
    free(expression->constants);
}
