/* Terms that one line of a solver is likely to compute, since most solvers have one routine for all
 * axes: 4/3*mu*diff(u, x) and 4/3*mu*diff(v, y), wherever they are used. */
#include "harness/case/manufactured/shared_parts.h"

#include "harness/base/hash.h"
#include "harness/expression/listing.h"

#include <string.h>

/* Of a word such as x, u, ky, momentum_x or tau_xy, with the axes in another order. The letters of
 * the axes are added up, since tau_yx is tau_xy. */
static uint64_t word_digest(const char *word, const char *order) {
    static const char AXES[] = "xyz";
    static const char VELOCITIES[] = "uvw";
    size_t stem = strlen(word);
    uint64_t axes = 0;
    if (stem == 1 && is_one_of(word[0], VELOCITIES)) {
        return hash_more(HASH_START + 1, &order[strchr(VELOCITIES, word[0]) - VELOCITIES], 1);
    }
    for (; stem > 0 && is_one_of(word[stem - 1], AXES); stem--) {
        axes += hash_more(HASH_START, &order[strchr(AXES, word[stem - 1]) - AXES], 1);
    }
    return hash_more(HASH_START + axes, word, stem);
}

/* The same for texts that differ only in the names of the axes and in the order of their words. */
static uint64_t text_digest(const char *text) {
    static const char *const ORDERS[] = {"xyz", "xzy", "yxz", "yzx", "zxy", "zyx"};
    AUTO(words_free) Words words = words_between(text, " ()+-*/^,");
    uint64_t least = UINT64_MAX;
    for (size_t i = 0; i < COUNT(ORDERS); i++) {
        uint64_t sum = 0;
        for (size_t w = 0; w < words.count; w++) {
            const uint64_t digest = word_digest(words.items[w], ORDERS[i]);
            sum += digest * (digest >> 32U); /* so that words cannot trade their axes */
        }
        least = sum < least ? sum : least;
    }
    return least;
}

static bool has_these_terms(const Part *part, const bool *members, size_t term_count) {
    bool same = part->kind == SUM_OF_TERMS || part->kind == LIKE_TERMS;
    for (size_t k = 0; same && k < term_count; k++) {
        same = has_term(part, k) == members[k];
    }
    return same;
}

static void add_if_new(Arena *arena, const char *likeness, const bool *members, size_t term_count,
                       Parts *parts) {
    for (size_t p = 0; p < parts->count; p++) {
        if (has_these_terms(&parts->items[p], members, term_count)) {
            return;
        }
    }
    *APPEND(parts->items, parts->count) = (Part){
        .kind = LIKE_TERMS, .text = likeness, .members = COPY_IN(arena, members, term_count)};
}

void add_like_terms(Arena *arena, const Use *uses, size_t use_count, size_t term_count,
                    Parts *parts) {
    AUTO_FREE uint64_t *digests = NEW(uint64_t, use_count);
    for (size_t i = 0; i < use_count; i++) {
        digests[i] = text_digest(uses[i].text);
    }
    for (size_t i = 0; i < use_count; i++) {
        AUTO_FREE bool *members = NEW(bool, term_count);
        size_t like = 0;
        for (size_t other = 0; other < use_count; other++) {
            if (digests[other] == digests[i]) {
                like += !members[uses[other].first];
                memset(members + uses[other].first, true, uses[other].count);
            }
        }
        if (like > 1) {
            add_if_new(arena, "like it", members, term_count, parts);
        }
    }
}

/* Each member has a bit for each axis. */
typedef struct {
    unsigned outer; /* of the derivatives that stand in no other */
    unsigned inner; /* of those inside them */
} DerivativeAxes;

static DerivativeAxes derivative_axes(const WrittenEquations *w, const Part *term) {
    const Expression *tree = written_meaning(w, term->node, NULL, 0);
    AUTO(listing_free) Listing listing = listing_of(&tree, 1);
    AUTO_FREE DerivativeAxes *axes = NEW(DerivativeAxes, listing.count);
    for (size_t s = 0; s < listing.count; s++) {
        const Expression *e = listing.steps[s].node;
        for (size_t i = 0; i < 3 && e->operands[i] != NULL; i++) {
            axes[s].outer |= axes[listing.steps[s].operands[i]].outer;
            axes[s].inner |= axes[listing.steps[s].operands[i]].inner;
        }
        const Expression *variable = e->op == OP_DERIVATIVE ? e->operands[1] : NULL;
        if (variable != NULL && variable->slot < VAR_T) {
            axes[s].inner |= axes[s].outer;
            axes[s].outer = 1U << variable->slot;
        }
    }
    return axes[listing.count - 1];
}

/* A term is a member if it has a bit of both `wanted.outer` and `wanted.inner`. If the second is 0,
 * it must have no inner derivative. */
static void add_with_axes(Arena *arena, const DerivativeAxes *axes, size_t term_count,
                          DerivativeAxes wanted, const char *likeness, Parts *parts) {
    AUTO_FREE bool *members = NEW(bool, term_count);
    size_t count = 0;
    for (size_t k = 0; k < term_count; k++) {
        const bool has_inner =
            wanted.inner == 0 ? axes[k].inner == 0 : (axes[k].inner & wanted.inner) != 0;
        members[k] = (axes[k].outer & wanted.outer) != 0 && has_inner;
        count += members[k];
    }
    if (count > 1) {
        add_if_new(arena, likeness, members, term_count, parts);
    }
}

void add_terms_by_derivatives(const WrittenEquations *w, Parts terms, Parts *parts) {
    Arena *arena = &w->c->arena;
    AUTO_FREE DerivativeAxes *axes = NEW(DerivativeAxes, terms.count);
    AUTO_FREE bool *is_mixed = NEW(bool, terms.count);
    size_t mixed = 0;
    for (size_t k = 0; k < terms.count; k++) {
        axes[k] = derivative_axes(w, &terms.items[k]);
        is_mixed[k] = (axes[k].inner & ~axes[k].outer) != 0;
        mixed += is_mixed[k];
    }
    for (size_t a = 0; a < 3; a++) {
        const char *outer = AXIS_NAMES[a];
        add_with_axes(arena, axes, terms.count, (DerivativeAxes){1U << a, 0},
                      arena_printf(arena, "with a single derivative by %s", outer), parts);
        add_with_axes(arena, axes, terms.count, (DerivativeAxes){1U << a, USES_SPACE},
                      arena_printf(arena, "with a derivative inside one by %s", outer), parts);
        for (size_t b = 0; b < 3; b++) {
            add_with_axes(arena, axes, terms.count, (DerivativeAxes){1U << a, 1U << b},
                          arena_printf(arena, "with a derivative by %s inside one by %s",
                                       AXIS_NAMES[b], outer),
                          parts);
        }
    }
    if (mixed > 1) {
        add_if_new(arena, "with a mixed derivative", is_mixed, terms.count, parts);
    }
}
