#include "harness/expression/print.h"

#include "harness/base/size_limits.h"
#include "harness/expression/listing.h"

#include <math.h>
#include <string.h>

const char *const LANGUAGE_NAMES[] = {"c", "fortran", "python", "plain", NULL};

/* Python refuses 200 levels of brackets. A piece of a file that is longer gets a local. */
enum { MOST_LEVELS = 150, LONGEST_PIECE = 64 };

/* What may stand where without brackets. A sign counts as a sum, as it does in Fortran. */
typedef enum { SUM, PRODUCT, POWER, ATOM } Tightness;

/* A pattern for each language. In one, $0 is the first operand, ~0 is that at least as tight as a
 * product, @0 as a power, and %0 as an atom. #0 is whether it is true. */
typedef const char *const Patterns[4];
#define IN_ALL(pattern) pattern, pattern, pattern, pattern

/* Compilers warn of == on reals in Fortran. */
static const struct {
    Patterns patterns;
    Tightness tightness;
    bool is_truth;
} FORMS[] = {
    [OP_NEGATE] = {{IN_ALL("-~0")}, SUM},
    [OP_ADD] = {{IN_ALL("$0 + ~1")}, SUM},
    [OP_SUBTRACT] = {{IN_ALL("$0 - ~1")}, SUM},
    [OP_MULTIPLY] = {{IN_ALL("~0*@1")}, PRODUCT},
    [OP_DIVIDE] = {{IN_ALL("~0/@1")}, PRODUCT},
    [OP_POWER] = {{"pow($0, $1)", "%0**%1", "pow($0, $1)", "%0^%1"}, POWER},
    [OP_LESS] = {{IN_ALL("$0 < $1")}, .is_truth = true},
    [OP_AT_MOST] = {{IN_ALL("$0 <= $1")}, .is_truth = true},
    [OP_GREATER] = {{IN_ALL("$0 > $1")}, .is_truth = true},
    [OP_AT_LEAST] = {{IN_ALL("$0 >= $1")}, .is_truth = true},
    [OP_EQUAL] = {{"$0 == $1", "($0 >= $1 .and. $0 <= $1)", "$0 == $1", "$0 == $1"}, SUM, true},
    [OP_UNEQUAL] = {{"$0 != $1", "($0 < $1 .or. $0 > $1)", "$0 != $1", "$0 != $1"}, SUM, true},
    [OP_AND] = {{"(#0 && #1)", "(#0 .and. #1)", "(#0 and #1)", "(#0 && #1)"}, SUM, true},
    [OP_OR] = {{"(#0 || #1)", "(#0 .or. #1)", "(#0 or #1)", "(#0 || #1)"}, SUM, true},
    [OP_ATAN2] = {{IN_ALL("atan2($0, $1)")}, ATOM},
    [OP_MIN] = {{"fmin($0, $1)", "min($0, $1)", "min($0, $1)", "min($0, $1)"}, ATOM},
    [OP_MAX] = {{"fmax($0, $1)", "max($0, $1)", "max($0, $1)", "max($0, $1)"}, ATOM},
    [OP_CHOICE] = {{"(#0 ? $1 : $2)", "merge($1, $2, #0)", "($1 if #0 else $2)", "(#0 ? $1 : $2)"},
                   ATOM},
    [OP_DERIVATIVE] = {{IN_ALL("diff($0, $1)")}, ATOM},
    [OP_LAPLACIAN] = {{IN_ALL("laplacian($0)")}, ATOM}};

/* Where a language lacks a function or has it under another name. Fortran's floor gives an integer,
 * which may overflow. */
static const struct {
    const char *function;
    Patterns patterns;
} SPECIAL_CALLS[] = {
    {"abs", {"fabs($0)"}},
    {"sign",
     {"($0 > 0.0 ? 1.0 : $0 < 0.0 ? -1.0 : 0.0)",
      "merge(1d0, merge(-1d0, 0d0, $0 < 0d0), $0 > 0d0)", "(float($0 > 0.0) - float($0 < 0.0))"}},
    {"floor", {NULL, "(aint($0) - merge(1d0, 0d0, aint($0) > $0))", "(%0//1.0)"}},
    {"expm1", {NULL, "merge(2d0*exp(~0/2d0)*sinh(~0/2d0), exp($0) - 1d0, abs($0) < 1d0)"}},
    {"log1p", {NULL, "merge(2d0*atanh(~0/(2d0 + ~0)), log(1d0 + ~0), abs($0) < 0.5d0)"}}};

/* A comparison is an integer in C, and no number at all in Fortran. */
static Patterns TRUTH_AS_NUMBER = {"(#0 ? 1.0 : 0.0)", "merge(1d0, 0d0, #0)", "float(#0)", "(#0)"};
static Patterns NUMBER_AS_TRUTH = {"$0 != 0.0", "abs($0) > 0d0", "$0 != 0.0", "$0"};

typedef struct {
    const char *value;
    const char *truth; /* NULL unless it is a comparison or the like */
    Tightness tightness;
    size_t levels;
} Piece;

typedef struct {
    Language language;
    Words *assignments; /* NULL for one expression */
    Arena arena;
    size_t bytes;
} Printer;

static void add_filled(const Printer *p, const char *pattern, const Piece *operands, Text *text) {
    static const char MARKS[] = "$~@%#";
    for (const char *at = pattern; *at != '\0'; at++) {
        const char *mark = strchr(MARKS, *at);
        if (mark == NULL) {
            text_add_bytes(text, at, 1);
            continue;
        }
        const Piece *piece = &operands[*++at - '0'];
        if (*mark != '#') {
            text_printf(text, (ptrdiff_t)piece->tightness < mark - MARKS ? "(%s)" : "%s",
                        piece->value);
        } else if (piece->truth != NULL) {
            text_add(text, piece->truth);
        } else {
            add_filled(p, NUMBER_AS_TRUTH[p->language], piece, text);
        }
    }
}

static const char *filled(Printer *p, const char *pattern, const Piece *operands) {
    Text text = {0};
    add_filled(p, pattern, operands, &text);
    p->bytes += text.length;
    return arena_keep(&p->arena, text_take(&text));
}

/* Never an integer, so that no division is one of integers. */
static Piece number_piece(Printer *p, double number) {
    Numeral digits = exact_numeral(number);
    char *exponent = strchr(digits.text, 'e');
    const char *tail = exponent == NULL && strchr(digits.text, '.') == NULL ? ".0" : "";
    if (p->language == IN_FORTRAN && exponent != NULL) {
        *exponent = 'd';
    } else if (p->language == IN_FORTRAN || p->language == IN_PLAIN) {
        tail = p->language == IN_FORTRAN ? "d0" : "";
    }
    return (Piece){arena_printf(&p->arena, "%s%s", digits.text, tail), NULL,
                   signbit(number) ? SUM : ATOM};
}

static const char *call_pattern(Printer *p, const char *function) {
    for (size_t i = 0; i < COUNT(SPECIAL_CALLS); i++) {
        const char *pattern = SPECIAL_CALLS[i].patterns[p->language];
        if (pattern != NULL && same_text(SPECIAL_CALLS[i].function, function)) {
            return pattern;
        }
    }
    return arena_printf(&p->arena, "%s($0)", function);
}

static const char *operator_pattern(Printer *p, const Expression *e) {
    const Expression *b = e->operands[1];
    const bool whole = b != NULL && b->op == OP_NUMBER && b->number == floor(b->number);
    if (e->op == OP_POWER && p->language == IN_FORTRAN && whole && fabs(b->number) < 1e9) {
        /* Only an integer power may have a negative base. */
        return arena_printf(&p->arena, b->number < 0.0 ? "%%0**(%.0f)" : "%%0**%.0f", b->number);
    }
    if (e->op == OP_DIVIDE && p->language == IN_PYTHON && p->assignments != NULL && b != NULL &&
        (b->op != OP_NUMBER || b->number == 0.0)) {
        return "_over($0, $1)"; /* which does not raise; see module.c */
    }
    return FORMS[e->op].patterns[p->language];
}

static Piece piece_of(Printer *p, const Step *step, const Piece *pieces) {
    const Expression *e = step->node;
    if (e->operands[0] == NULL) {
        return e->op == OP_NUMBER ? number_piece(p, e->number) : (Piece){e->name, NULL, ATOM};
    }
    Piece operands[3] = {{""}, {""}, {""}};
    Piece piece = {.tightness = e->op == OP_CALL ? ATOM : FORMS[e->op].tightness};
    for (size_t i = 0; i < 3 && e->operands[i] != NULL; i++) {
        operands[i] = pieces[step->operands[i]];
        piece.levels = operands[i].levels >= piece.levels ? operands[i].levels + 1 : piece.levels;
    }
    if (p->language == IN_PLAIN && e->op == OP_MULTIPLY && e->operands[0] == e->operands[1] &&
        e->operands[0]->op == OP_UNKNOWN) { /* as its author wrote it */
        return (Piece){filled(p, "$0^2", operands), NULL, POWER, piece.levels};
    }
    piece.value =
        filled(p, e->op == OP_CALL ? call_pattern(p, e->function->name) : operator_pattern(p, e),
               operands);
    if (FORMS[e->op].is_truth) {
        piece.truth = piece.value;
        piece.value = filled(p, TRUTH_AS_NUMBER[p->language], &piece);
        piece.tightness = ATOM;
    }
    return piece;
}

void fortran_add_wrapped(Text *text, const char *code, size_t width) {
    while (strlen(code) > width) {
        size_t end = width;
        while (end > 1 && !(strchr(" (*/", code[end - 1]) != NULL && code[end] != '*')) {
            end--;
        }
        text_printf(text, "%.*s&\n      ", (int)end, code);
        code += end;
    }
    text_add(text, code);
}

bool expression_print(const Expression *tree, Language language, Text *text, Error *error) {
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    AUTO_FREE Piece *pieces = NEW(Piece, listing.count);
    Printer p = {language};
    bool fits = true;
    for (size_t s = 0; fits && s < listing.count; s++) {
        pieces[s] = piece_of(&p, &listing.steps[s], pieces);
        fits = pieces[s].levels <= MOST_LEVELS && strlen(pieces[s].value) <= MAX_PRINTED_BYTES &&
               p.bytes <= (size_t)MOST_LEVELS * MAX_PRINTED_BYTES;
    }
    if (fits && language == IN_FORTRAN) { /* short, to leave room for what is around it */
        fortran_add_wrapped(text, filled(&p, "%0", &pieces[listing.count - 1]), 64);
    } else if (fits) {
        text_add(text, filled(&p, "%0", &pieces[listing.count - 1]));
    }
    arena_free(&p.arena);
    return fits || fail(error, "as one expression it is over the limit of %d bytes or %d levels",
                        MAX_PRINTED_BYTES, MOST_LEVELS);
}

void expression_print_shared(const Expression *const *trees, size_t count, Language language,
                             Words *assignments, Words *results) {
    AUTO(listing_free) Listing listing = listing_of(trees, count);
    AUTO_FREE Piece *pieces = NEW(Piece, listing.count);
    AUTO_FREE size_t *users = NEW(size_t, listing.count);
    Printer p = {language, assignments};
    for (size_t s = 0; s < listing.count; s++) {
        for (size_t i = 0; i < 3 && listing.steps[s].node->operands[i] != NULL; i++) {
            users[listing.steps[s].operands[i]]++;
        }
    }
    for (size_t s = 0; s < listing.count; s++) {
        pieces[s] = piece_of(&p, &listing.steps[s], pieces);
        if (listing.steps[s].node->operands[0] != NULL &&
            (users[s] > 1 || strlen(pieces[s].value) > LONGEST_PIECE)) {
            const char *name = arena_printf(&p.arena, language == IN_FORTRAN ? "v(%zu)" : "v%zu",
                                            assignments->count + 1);
            words_adopt(assignments, formatted("%s = %s", name, pieces[s].value));
            pieces[s] = (Piece){name, NULL, ATOM};
        }
    }
    for (size_t i = 0; i < count; i++) {
        words_add(results, pieces[listing_step(&listing, trees[i])].value);
    }
    arena_free(&p.arena);
}
