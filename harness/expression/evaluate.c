/* Each step of a tree's listing works on a tile of points, and only along the axes on which it
 * depends. So on a lattice, sin(x) is worked out once for each x. */
#include "harness/base/parallel.h"
#include "harness/expression/listing.h"

#include <math.h>
#include <string.h>

/* In a tile, and in all of its steps together. Both keep the work in the cache. */
enum { MOST_POINTS = 2048, MOST_VALUES = 1 << 15 };

/* A tree that has more nodes than this when it is written out is too large to walk by recursion. */
enum { MOST_VISITS = 1000 };

#define AT_EACH_POINT(op, formula)                                                                 \
    case op:                                                                                       \
        for (size_t i = 0; i < count; i++) {                                                       \
            out[i] = (formula);                                                                    \
        }                                                                                          \
        break

VECTOR_LOOP void apply(const Expression *e, const double *values, const double *const *operands,
                       size_t count, double *restrict out) {
    const double *a = operands[0];
    const double *b = operands[1];
    const double *c = operands[2];
    switch (e->op) {
        AT_EACH_POINT(OP_NUMBER, e->number);
        AT_EACH_POINT(OP_VARIABLE, values[e->slot]);
        AT_EACH_POINT(OP_CALL, e->function->of_one(a[i]));
        AT_EACH_POINT(OP_NEGATE, -a[i]);
        AT_EACH_POINT(OP_ADD, a[i] + b[i]);
        AT_EACH_POINT(OP_SUBTRACT, a[i] - b[i]);
        AT_EACH_POINT(OP_MULTIPLY, a[i] * b[i]);
        AT_EACH_POINT(OP_DIVIDE, a[i] / b[i]);
        AT_EACH_POINT(OP_POWER, pow(a[i], b[i]));
        AT_EACH_POINT(OP_LESS, a[i] < b[i]);
        AT_EACH_POINT(OP_AT_MOST, a[i] <= b[i]);
        AT_EACH_POINT(OP_GREATER, a[i] > b[i]);
        AT_EACH_POINT(OP_AT_LEAST, a[i] >= b[i]);
        AT_EACH_POINT(OP_EQUAL, a[i] == b[i]);
        AT_EACH_POINT(OP_UNEQUAL, a[i] != b[i]);
        AT_EACH_POINT(OP_AND, a[i] != 0.0 && b[i] != 0.0);
        AT_EACH_POINT(OP_OR, a[i] != 0.0 || b[i] != 0.0);
        AT_EACH_POINT(OP_ATAN2, atan2(a[i], b[i]));
        AT_EACH_POINT(OP_MIN, b[i] < a[i] || isnan(b[i]) ? b[i] : a[i]);
        AT_EACH_POINT(OP_MAX, b[i] > a[i] || isnan(b[i]) ? b[i] : a[i]);
        AT_EACH_POINT(OP_CHOICE, a[i] != 0.0 ? b[i] : c[i]);
        AT_EACH_POINT(OP_UNKNOWN, NAN);
        AT_EACH_POINT(OP_DERIVATIVE, NAN);
        AT_EACH_POINT(OP_LAPLACIAN, b[i]);
    }
}

/* The values of one step. */
typedef struct {
    unsigned axes; /* a bit for each along which they vary */
    bool needed;
    size_t source; /* the step that has them: itself, or the branch that a constant chose */
    double constant;
    double *values;
} Block;

typedef struct {
    Listing listing;
    Block *blocks;
    const double *values;
    const double *const *arrays;
    bool on_lattice; /* each array lies along its own axis, and else all lie along the first */
    size_t first[3]; /* of the tile */
    size_t shape[3];
    double *spare[3];
} Program;

static size_t points_along(const size_t *shape, unsigned axes) {
    return (axes & 1U ? shape[0] : 1) * (axes & 2U ? shape[1] : 1) * (axes & 4U ? shape[2] : 1);
}

static const Block *operand_of(const Program *p, const Step *step, size_t i) {
    return &p->blocks[p->blocks[step->operands[i]].source];
}

static void work_out_constants(const Program *p) {
    unsigned varying = 0;
    for (size_t slot = 0; p->arrays != NULL && slot < (p->on_lattice ? 3 : ARRAY_SLOTS); slot++) {
        varying |= p->arrays[slot] != NULL ? 1U << slot : 0;
    }
    for (size_t s = 0; s < p->listing.count; s++) {
        const Step *step = &p->listing.steps[s];
        Block *block = &p->blocks[s];
        *block = (Block){.source = s, .values = &block->constant};
        const double *operands[3] = {block->values, block->values, block->values};
        if (step->node->operands[0] == NULL && (step->node->uses & varying) != 0) {
            block->axes = p->on_lattice ? step->node->uses : 1U;
        }
        for (size_t i = 0; i < 3 && step->node->operands[i] != NULL; i++) {
            block->axes |= operand_of(p, step, i)->axes;
            operands[i] = operand_of(p, step, i)->values;
        }
        if (step->node->op == OP_CHOICE && operand_of(p, step, 0)->axes == 0) {
            block->source = operand_of(p, step, *operands[0] != 0.0 ? 1 : 2)->source;
        } else if (block->axes == 0) {
            apply(step->node, p->values, operands, 1, block->values);
        }
    }
}

static Block *result_of(const Program *p) {
    return &p->blocks[p->blocks[p->listing.count - 1].source];
}

/* Counts the steps that vary and are needed, by their axes. */
static void mark_needed(const Program *p, size_t *counts) {
    result_of(p)->needed = true;
    for (size_t s = p->listing.count; s-- > 0;) {
        const Step *step = &p->listing.steps[s];
        Block *block = &p->blocks[s];
        block->needed = block->needed && block->axes != 0;
        counts[block->axes] += block->needed;
        for (size_t i = 0; block->needed && i < 3 && step->node->operands[i] != NULL; i++) {
            p->blocks[operand_of(p, step, i)->source].needed = true;
        }
    }
}

/* Halves the tile until it is small enough, and gives its steps their memory, which is returned. */
static double *make_room(Program *p, size_t *tile) {
    size_t counts[8] = {0};
    mark_needed(p, counts);
    size_t total;
    for (;;) {
        const size_t points = points_along(tile, 7U);
        total = COUNT(p->spare) * points;
        for (unsigned axes = 1; axes < COUNT(counts); axes++) {
            total += counts[axes] * points_along(tile, axes);
        }
        if (points <= 1 || (points <= MOST_POINTS && total <= MOST_VALUES)) {
            break;
        }
        const size_t longer = tile[2] >= tile[1] ? 2 : 1;
        const size_t longest = tile[longer] > 1 && 2 * tile[longer] >= tile[0] ? longer : 0;
        tile[longest] -= tile[longest] / 2;
    }
    double *room = resize(NULL, total, sizeof *room);
    double *next = room;
    for (size_t i = 0; i < COUNT(p->spare); i++, next += points_along(tile, 7U)) {
        p->spare[i] = next;
    }
    for (size_t s = 0; s < p->listing.count; s++) {
        if (p->blocks[s].needed) {
            p->blocks[s].values = next;
            next += points_along(tile, p->blocks[s].axes);
        }
    }
    return room;
}

/* Repeats a block to fill a tile of this shape, whose rows and planes are `pitch` apart. */
VECTOR_LOOP void spread(const Block *block, const size_t *shape, const size_t *pitch,
                        double *restrict out) {
    const size_t row = block->axes & 2U ? points_along(shape, block->axes & 1U) : 0;
    const size_t plane = block->axes & 4U ? points_along(shape, block->axes & 3U) : 0;
    for (size_t k = 0; k < shape[2]; k++) {
        for (size_t j = 0; j < shape[1]; j++) {
            const double *from = block->values + j * row + k * plane;
            double *to = out + j * pitch[0] + k * pitch[1];
            for (size_t i = 0; i < shape[0]; i++) {
                to[i] = block->axes & 1U ? from[i] : from[0];
            }
        }
    }
}

static void run_step(const Program *p, const Step *step, const Block *block) {
    const size_t count = points_along(p->shape, block->axes);
    if (step->node->operands[0] == NULL) {
        const size_t first = p->first[p->on_lattice ? step->node->slot : 0];
        memcpy(block->values, p->arrays[step->node->slot] + first, count * sizeof(double));
        return;
    }
    const double *operands[3] = {p->spare[0], p->spare[1], p->spare[2]};
    for (size_t i = 0; i < 3 && step->node->operands[i] != NULL; i++) {
        const Block *operand = operand_of(p, step, i);
        if (operand->axes == block->axes) {
            operands[i] = operand->values;
        } else if (operand->axes == 0) {
            spread(operand, (const size_t[]){count, 1, 1}, (const size_t[]){0, 0}, p->spare[i]);
        } else {
            const size_t shape[] = {points_along(p->shape, block->axes & 1U),
                                    points_along(p->shape, block->axes & 2U),
                                    points_along(p->shape, block->axes & 4U)};
            spread(operand, shape, (const size_t[]){shape[0], shape[0] * shape[1]}, p->spare[i]);
        }
    }
    apply(step->node, p->values, operands, count, block->values);
}

static void run_program(Program *p, const Expression *expression, const size_t *shape,
                        double *results) {
    AUTO(listing_free) Listing listing = listing_of(&expression, 1);
    AUTO_FREE Block *blocks = resize(NULL, listing.count, sizeof *blocks);
    p->listing = listing;
    p->blocks = blocks;
    work_out_constants(p);
    size_t tile[] = {shape[0], shape[1], shape[2]};
    AUTO_FREE double *room = make_room(p, tile);
    const size_t pitch[] = {shape[0], shape[0] * shape[1]};
    size_t *at = p->first;
    for (at[2] = 0; at[2] < shape[2]; at[2] += tile[2]) {
        for (at[1] = 0; at[1] < shape[1]; at[1] += tile[1]) {
            for (at[0] = 0; at[0] < shape[0]; at[0] += tile[0]) {
                for (size_t a = 0; a < 3; a++) {
                    p->shape[a] = at[a] + tile[a] < shape[a] ? tile[a] : shape[a] - at[a];
                }
                for (size_t s = 0; s < listing.count; s++) {
                    if (blocks[s].needed) {
                        run_step(p, &listing.steps[s], &blocks[s]);
                    }
                }
                spread(result_of(p), p->shape, pitch,
                       results + at[0] + at[1] * pitch[0] + at[2] * pitch[1]);
            }
        }
    }
}

void expression_evaluate(const Expression *expression, const double *values,
                         const double *const *arrays, size_t count, double *results) {
    run_program(&(Program){.values = values, .arrays = arrays}, expression,
                (const size_t[]){count, 1, 1}, results);
}

void expression_on_lattice(const Expression *expression, const double *values,
                           const double *const *axes, const size_t *shape, double *results) {
    run_program(&(Program){.values = values, .arrays = axes, .on_lattice = true}, expression, shape,
                results);
}

/* Evaluates by recursion, which needs no listing. It visits a shared node each time that it is
 * used, so it gives up when `visits_left` comes to 0. */
static double walk(const Expression *e, const double *values, size_t *visits_left) {
    if (e->op == OP_NUMBER || e->op == OP_VARIABLE) {
        return e->op == OP_NUMBER ? e->number : values[e->slot];
    }
    double operands[4] = {0.0}; /* the last is for the result */
    for (size_t i = 0; i < 3 && e->operands[i] != NULL && *visits_left > 0; i++) {
        --*visits_left;
        operands[i] = walk(e->operands[i], values, visits_left);
    }
    apply(e, values, (const double *const[]){operands, operands + 1, operands + 2}, 1,
          operands + 3);
    return operands[3];
}

double expression_value(const Expression *expression, const double *values) {
    size_t visits_left = MOST_VISITS;
    double value = walk(expression, values, &visits_left);
    if (visits_left == 0) {
        expression_evaluate(expression, values, NULL, 1, &value);
    }
    return value;
}
