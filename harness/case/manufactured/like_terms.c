/* Terms that one line of a solver is likely to compute, since most solvers have one routine for all
 * axes: 4/3*mu*diff(u, x) and 4/3*mu*diff(v, y), wherever they are used. */
#include "harness/case/manufactured/shared_parts.h"

#include "harness/base/hash.h"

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
        bool is_new = like > 1;
        for (size_t p = 0; is_new && p < parts->count; p++) {
            is_new = !has_these_terms(&parts->items[p], members, term_count);
        }
        if (is_new) {
            *APPEND(parts->items, parts->count) =
                (Part){.kind = LIKE_TERMS,
                       .text = uses[i].text,
                       .members = COPY_IN(arena, members, term_count)};
        }
    }
}
