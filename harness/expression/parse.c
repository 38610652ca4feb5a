/* Recursive descent. Nothing is regrouped, so an expression rounds as it is written. Each function
 * returns NULL once there is an error. */
#include "harness/expression/algebra.h"

#include "harness/base/size_limits.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char NAME_LETTERS[] =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";

bool is_identifier(const char *word) {
    return isalpha((unsigned char)word[0]) && word[strspn(word, NAME_LETTERS)] == '\0' &&
           strlen(word) <= 64;
}

/* From the loosest to the tightest. A longer symbol comes before its own start. */
typedef enum { DISJUNCTION, CONJUNCTION, COMPARISON, SUM, PRODUCT, SIGNED } Precedence;

static const struct Infix {
    const char *symbol;
    Operator op;
    Precedence precedence;
} INFIXES[] = {
    {"||", OP_OR, DISJUNCTION},      {"&&", OP_AND, CONJUNCTION},   {"<=", OP_AT_MOST, COMPARISON},
    {">=", OP_AT_LEAST, COMPARISON}, {"==", OP_EQUAL, COMPARISON},  {"!=", OP_UNEQUAL, COMPARISON},
    {"<", OP_LESS, COMPARISON},      {">", OP_GREATER, COMPARISON}, {"+", OP_ADD, SUM},
    {"-", OP_SUBTRACT, SUM},         {"*", OP_MULTIPLY, PRODUCT},   {"/", OP_DIVIDE, PRODUCT}};

typedef struct {
    Forest *forest;
    Names names;
    const char *at;
    size_t depth;
    size_t words; /* numbers, names and operators so far */
    Error *error;
} Parser;

#define refuse(parser, ...) (describe((parser)->error, __VA_ARGS__), NULL)

static const char *next(Parser *p) {
    return p->at += strspn(p->at, " \t\r\n");
}

static bool take(Parser *p, const char *symbol) {
    const bool there = starts_with(next(p), symbol) && !starts_with(p->at, "**");
    p->at += there ? strlen(symbol) : 0;
    return there;
}

static const Expression *join(Parser *p, Operator op, const Expression *a, const Expression *b) {
    p->words++;
    return b != NULL ? forest_add(p->forest, (Expression){op, .operands = {a, b}}) : NULL;
}

/* Explains what stands next, where `wanted` should. */
static const Expression *refuse_next(Parser *p, const char *wanted) {
    const char *at = next(p);
    if (starts_with(at, "**")) {
        return refuse(p, "** is not an operator; write a power with ^, as in x^2");
    }
    if (at[0] == '=' && at[1] != '=') {
        return refuse(p, "= would assign; give only the value, or compare with ==");
    }
    if (isalnum((unsigned char)*at) || (*at != '\0' && strchr("_.(", *at) != NULL)) {
        return refuse(p, "an operator is missing before \"%.20s\"; write a product with *", at);
    }
    if (*at == ',') {
        return refuse(p, "a comma only separates a function's arguments; write decimals with a "
                         "point, as in 1.5");
    }
    if (strchr("+-*/^)<>?:=", *at) == NULL && !take(p, "&&") && !take(p, "||") && !take(p, "!=")) {
        return refuse(
            p, "\"%.*s\" has no meaning here; the operators are + - * / ^ < <= > >= == != && || ?:",
            (int)utf8_length(at, strlen(at)), at);
    }
    if (*at == '\0') {
        return p->depth > 0 ? refuse(p, "a ) is missing")
                            : refuse(p, "the expression ends where %s should be", wanted);
    }
    return *at == ')' && p->depth == 0 ? refuse(p, "a ) has no ( before it")
                                       : refuse(p, "expected %s before \"%.20s\"", wanted, at);
}

static const Expression *parse_choice(Parser *p);

static const Expression *parse_number(Parser *p) {
    char *end = NULL;
    const double value = strtod(p->at, &end);
    const size_t length = (size_t)(end - p->at);
    if (length == 0 || strspn(p->at, "0123456789.eE+-") < length || !isfinite(value)) {
        return refuse(p, "%.*s is not a finite decimal number", length > 0 ? (int)length : 1,
                      p->at);
    }
    p->at = end;
    return expression_number(p->forest, value);
}

/* After a function's first argument. */
static const Expression *parse_call(Parser *p, const MathFunction *function,
                                    const Expression *value) {
    size_t count = 1;
    for (; value != NULL && take(p, ","); count++) {
        value = join(p, function->op, value, parse_choice(p));
    }
    if (value == NULL || *next(p) != ')' || function->op == OP_MIN || function->op == OP_MAX) {
        return value;
    }
    if (count != (function->op == OP_CALL ? 1 : 2)) {
        return refuse(p, "%s takes %s, and has %zu", function->name,
                      function->op == OP_CALL ? "one argument" : "two arguments", count);
    }
    const Expression call = {OP_CALL, .function = function, .operands = {value}};
    return function->op == OP_CALL ? forest_add(p->forest, call) : value;
}

/* These are functions only before a bracket, so a case may use the names for its own values. */
static const char *const OPERATORS[] = {"diff", "laplacian", "div", NULL};

static const Expression *along_axis(Parser *p, const Expression *f, size_t axis) {
    const Expression *variable =
        p->names.find(p->names.context, (const char *const[]){"x", "y", "z"}[axis], p->error);
    return variable != NULL && f != NULL ? expression_derivative(p->forest, f, variable) : NULL;
}

static const Expression *parse_diff(Parser *p, const Expression *f) {
    if (*next(p) != ',') {
        return refuse(p, "diff needs what to differentiate by, as in diff(f, x)");
    }
    while (f != NULL && take(p, ",")) {
        const char *start = next(p);
        const Expression *by = parse_choice(p);
        if (by != NULL && by->op != OP_VARIABLE) {
            return refuse(p,
                          "cannot differentiate by %.*s; give x, y, z, t or a parameter, once for "
                          "each order, as in diff(f, x, x)",
                          (int)(p->at - start), start);
        }
        f = by != NULL ? expression_derivative(p->forest, f, by) : NULL;
    }
    return f;
}

static const Expression *parse_div(Parser *p, const Expression *first) {
    const Expression *sum = along_axis(p, first, 0);
    for (size_t axis = 1; sum != NULL && take(p, ","); axis++) {
        if (axis == 3) {
            return refuse(p, "div takes at most three components, along x, y and z");
        }
        const Expression *term = along_axis(p, parse_choice(p), axis);
        sum = term != NULL ? expression_of(p->forest, OP_ADD, sum, term) : NULL;
    }
    return sum;
}

static const Expression *laplacian_of(Parser *p, const Expression *f) {
    const Expression *sum = expression_number(p->forest, 0.0);
    if (*next(p) == ',') {
        return refuse(p, "laplacian takes one argument");
    }
    for (size_t axis = 0; sum != NULL && axis < 3; axis++) {
        const Expression *term = along_axis(p, along_axis(p, f, axis), axis);
        sum = term != NULL ? expression_of(p->forest, OP_ADD, sum, term) : NULL;
    }
    return sum != NULL ? expression_of(p->forest, OP_LAPLACIAN, f, sum) : NULL;
}

/* After a (, which follows the name of a function or an operator, or with NULL only groups. */
static const Expression *parse_brackets(Parser *p, const char *name) {
    if (++p->depth > MAX_NESTING) {
        return refuse(p, "brackets are nested over the limit of %d levels", MAX_NESTING);
    }
    const MathFunction *function = name != NULL ? math_function(name) : NULL;
    const bool differentiates = name != NULL && function == NULL;
    const Expression *value = parse_choice(p);
    if (function != NULL) {
        value = parse_call(p, function, value);
    } else if (value != NULL && same_text(name, "diff")) {
        value = parse_diff(p, value);
    } else if (value != NULL && differentiates) {
        value = same_text(name, "div") ? parse_div(p, value) : laplacian_of(p, value);
    }
    if (value == NULL || !take(p, ")")) {
        return value != NULL ? refuse_next(p, "a )") : NULL;
    }
    p->depth--;
    return differentiates && p->forest->overgrown
               ? refuse(p, "its derivatives are over the limit of %d operations", MAX_OPERATIONS)
               : value;
}

static const Expression *parse_name(Parser *p, const char *name) {
    const MathFunction *function = math_function(name);
    if (!take(p, "(")) {
        return function == NULL
                   ? p->names.find(p->names.context, name, p->error)
                   : refuse(p, "%s needs its argument in brackets, as in %s(x)", name, name);
    }
    if (function != NULL || position_in(OPERATORS, name) >= 0) {
        p->words += function != NULL;
        return parse_brackets(p, name);
    }
    AUTO(words_free) Words known = {0};
    for (function = MATH_FUNCTIONS; function->name != NULL; function++) {
        words_add(&known, function->name);
    }
    words_add_all(&known, OPERATORS);
    AUTO_FREE char *hint = suggestion(name, &known);
    return refuse(p, "unknown function \"%s\"; %s", name, hint);
}

static const Expression *parse_value(Parser *p) {
    const unsigned char c = (unsigned char)*next(p);
    if (take(p, "(")) {
        return parse_brackets(p, NULL);
    }
    p->words++;
    if (isdigit(c) || c == '.') {
        return parse_number(p);
    }
    if (!isalpha(c) && c != '_') {
        return refuse_next(p, "a value");
    }
    AUTO_FREE char *name = formatted("%.*s", (int)strspn(p->at, NAME_LETTERS), p->at);
    p->at += strlen(name);
    return parse_name(p, name);
}

static const Expression *parse_signed(Parser *p);

/* The square of a lone name or number is a product, and any other is pow's. They can differ in the
 * last bit, and stored goldens may be held to that. */
static const Expression *parse_power(Parser *p) {
    const size_t start = p->words;
    const Expression *base = parse_value(p);
    if (base == NULL || !take(p, "^")) {
        return base;
    }
    const bool numeric = isdigit((unsigned char)*next(p)) || *p->at == '.';
    const Expression *exponent = parse_signed(p);
    const bool square =
        exponent != NULL && numeric && p->words == start + 2 && exponent->number == 2.0;
    return square ? join(p, OP_MULTIPLY, base, base) : join(p, OP_POWER, base, exponent);
}

/* A sign binds less tightly than a power, so −2^2 is −4. */
static const Expression *parse_signed(Parser *p) {
    const bool negative = take(p, "-");
    p->words += negative || take(p, "+");
    const Expression *value = parse_power(p);
    return negative && value != NULL
               ? forest_add(p->forest, (Expression){OP_NEGATE, .operands = {value}})
               : value;
}

static const struct Infix *take_infix(Parser *p, Precedence precedence) {
    for (const struct Infix *infix = INFIXES; infix < INFIXES + COUNT(INFIXES); infix++) {
        if (infix->precedence == precedence && take(p, infix->symbol)) {
            return infix;
        }
    }
    return NULL;
}

static const Expression *parse_infixes(Parser *p, Precedence precedence) {
    if (precedence == SIGNED) {
        return parse_signed(p);
    }
    const Expression *left = parse_infixes(p, (Precedence)(precedence + 1));
    bool ordered = false;
    for (const struct Infix *infix; left != NULL && (infix = take_infix(p, precedence)) != NULL;) {
        const bool orders = strchr("<>", infix->symbol[0]) != NULL;
        if (ordered && orders) {
            return refuse(p, "comparisons do not chain; write a < x && x < b");
        }
        ordered = orders;
        left = join(p, infix->op, left, parse_infixes(p, (Precedence)(precedence + 1)));
    }
    return left;
}

static const Expression *parse_choice(Parser *p) {
    const Expression *condition = parse_infixes(p, DISJUNCTION);
    if (condition == NULL || !take(p, "?")) {
        return condition;
    }
    const Expression *then = parse_choice(p);
    if (then == NULL || !take(p, ":")) {
        return then != NULL ? refuse_next(p, "the : of a ?") : NULL;
    }
    const Expression choice = {OP_CHOICE, .operands = {condition, then, parse_choice(p)}};
    return choice.operands[2] != NULL ? forest_add(p->forest, choice) : NULL;
}

const Expression *expression_parse(Forest *forest, const char *source, Names names, Error *error) {
    Parser p = {forest, names, source, .error = error};
    if (strlen(source) > MAX_EXPRESSION_BYTES) {
        return refuse(&p, "the expression is over the limit of %d bytes; split it with \"define\"",
                      MAX_EXPRESSION_BYTES);
    }
    const Expression *expression = parse_choice(&p);
    return expression == NULL || *next(&p) == '\0' ? expression : refuse_next(&p, "an operator");
}
