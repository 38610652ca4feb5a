/* A problem that is made from another has much the same error of the scheme, or a multiple of it.
 * That cancels in the difference of the two, while the terms that they make different remain. For
 * example, half the density leaves the inviscid errors of a gas as they are, and doubles what the
 * viscosity does. So it is the difference that is extrapolated and fitted. */
#include "harness/checks/terms/study.h"

#include <string.h>

/* One block of a study. */
typedef struct {
    const Study *study;
    size_t block;
} BlockOf;

static BlockOf same_block_in(const Study *study, const Block *block) {
    const Block *other = study->basis.blocks;
    while (other->time_index != block->time_index ||
           !same_text(other->exact->name, block->exact->name)) {
        other++;
    }
    return (BlockOf){study, (size_t)(other - study->basis.blocks)};
}

static double error_at(BlockOf b, size_t grid, size_t moment) {
    return b.study->own.errors[grid].moments[b.block * b.study->basis.per_block + moment];
}

static double response_at(BlockOf b, size_t term, size_t moment) {
    const double *moments = b.study->responses[term].moments;
    return moments != NULL ? moments[b.block * b.study->basis.per_block + moment] : 0.0;
}

/* The multiple of the parent's error that is most like the child's. It comes from the changes
 * between the grids, in which a wrong term has almost no part. */
static double multiple_of_parent(BlockOf child, BlockOf parent) {
    double along = 0.0;
    double squares = 0.0;
    for (size_t i = 1; i < child.study->grids; i++) {
        for (size_t m = 0; m < child.study->basis.per_block; m++) {
            const double change = error_at(parent, i, m) - error_at(parent, i - 1, m);
            along += change * (error_at(child, i, m) - error_at(child, i - 1, m));
            squares += change * change;
        }
    }
    return squares > 0.0 ? along / squares : 0.0;
}

/* A copy of `count` values, with room for `added` more in front. */
static double *with_room(Arena *arena, const double *values, size_t count, size_t added) {
    double *all = TAKE(arena, double, added + count);
    memcpy(all + added, values, count * sizeof *values);
    return all;
}

static void add_errors(Study *study, const Study *before, const Study *both, const Study *parent,
                       const double *multiples) {
    Arena *arena = &study->j->arena;
    const size_t added = both->basis.second_blocks;
    const size_t length = study->basis.per_block;
    study->own.errors = TAKE(arena, ErrorMoments, study->grids);
    for (size_t i = 0; i < study->grids; i++) {
        const ErrorMoments *old = &before->own.errors[i];
        ErrorMoments *errors = &study->own.errors[i];
        errors->moments = with_room(arena, old->moments, before->basis.count, added * length);
        errors->rounding = with_room(arena, old->rounding, before->basis.block_count, added);
        for (size_t b = 0; b < added; b++) {
            const BlockOf from = same_block_in(parent, &both->basis.blocks[b]);
            errors->rounding[b] = hypot(both->own.errors[i].rounding[b],
                                        multiples[b] * parent->own.errors[i].rounding[from.block]);
            for (size_t m = 0; m < length; m++) {
                errors->moments[b * length + m] =
                    error_at((BlockOf){both, b}, i, m) - multiples[b] * error_at(from, i, m);
            }
        }
    }
}

static Response pooled_response(const Study *before, const Study *both, const Study *parent,
                                const double *multiples, size_t term) {
    Arena *arena = &before->j->arena;
    const Response *old = &before->responses[term];
    const size_t length = before->basis.per_block;
    const size_t added = both->basis.second_blocks * length;
    double *net = with_room(arena, old->moments, before->basis.count, added);
    double *gross = with_room(arena, gross_response(old), before->basis.count, added);
    for (size_t b = 0; b < both->basis.second_blocks; b++) {
        const BlockOf from = same_block_in(parent, &both->basis.blocks[b]);
        for (size_t m = 0; m < length; m++) {
            const double own = response_at((BlockOf){both, b}, term, m);
            const double taken = multiples[b] * response_at(from, term, m);
            net[b * length + m] = own - taken;
            gross[b * length + m] = hypot(own, taken);
        }
    }
    return (Response){.moments = net, .gross = gross, .is_known = true};
}

Study study_pooled(const Study *pooled, const Study *both, const Study *parent) {
    Arena *arena = &pooled->j->arena;
    const size_t added = both->basis.second_blocks;
    Study study = *pooled;
    Basis *basis = &study.basis;
    basis->block_count += added;
    basis->count = basis->block_count * basis->per_block;
    basis->blocks = TAKE(arena, Block, basis->block_count);
    memcpy(basis->blocks, both->basis.blocks, added * sizeof(Block));
    memcpy(basis->blocks + added, pooled->basis.blocks, pooled->basis.block_count * sizeof(Block));
    AUTO_FREE double *multiples = NEW(double, added);
    for (size_t b = 0; b < added; b++) {
        multiples[b] =
            multiple_of_parent((BlockOf){both, b}, same_block_in(parent, &basis->blocks[b]));
    }
    add_errors(&study, pooled, both, parent, multiples);
    study.own.limit = limit_of(arena, basis, study.sweep, study.own.errors, study.grids);
    study.suspects = both->suspects;
    study.responses = TAKE(arena, Response, study.suspects->terms->count);
    for (size_t k = 0; k < study.suspects->terms->term_count; k++) {
        if (pooled->responses[k].moments != NULL) {
            study.responses[k] = pooled_response(pooled, both, parent, multiples, k);
        }
    }
    return study;
}
