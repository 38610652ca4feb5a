#include "harness/code/blocks.h"

#include "harness/base/text.h"
#include "harness/code/tokens.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    const Token *brace;
    bool is_in_function; /* a function's body is not */
    bool is_switch;
    bool is_wanted;
    bool runs_elsewhere; /* in the compiler or on a device */
} OpenBlock;

/* The word before the round brackets that a brace follows, or else the token before the brace. */
static const Token *word_that_opens(const Token *brace) {
    if (!token_is(brace - 1, ")")) {
        return brace - 1;
    }
    const Token *bracket = matching_bracket(brace - 1);
    return bracket->kind != TOKEN_END ? bracket - 1 : bracket;
}

static bool function_runs_elsewhere(const Token *brace) {
    for (const Token *t = brace - 1; t->kind != TOKEN_END && !token_is(t, "; { }"); t--) {
        if (token_is(t, "constexpr consteval __device__ __global__")) {
            return true;
        }
    }
    return false;
}

/* `outer` is NULL outside any function. */
static OpenBlock open_block(const Token *brace, const OpenBlock *outer) {
    const Token *word = word_that_opens(brace);
    OpenBlock block = {.brace = brace,
                       .is_in_function = outer != NULL || token_is(word, "if"),
                       .is_switch = token_is(word, "switch"),
                       .runs_elsewhere =
                           outer != NULL ? outer->runs_elsewhere : function_runs_elsewhere(brace)};
    const bool is_function = outer == NULL && word->kind == TOKEN_WORD &&
                             !token_is(word, "switch for while __attribute__ alignas");
    block.is_wanted = !block.runs_elsewhere && (is_function || token_is(word, "if else"));
    return block;
}

/* A jump to a label passes the braces of the blocks around it, up to its switch or its function. */
static void note_label(const Token *t, OpenBlock *open, size_t depth) {
    const bool is_case = token_is(t, "case") || (token_is(t, "default") && token_is(t + 1, ":"));
    const bool is_label =
        t->kind == TOKEN_WORD && token_is(t + 1, ":") && token_is(t - 1, "; { } : ) else");
    for (size_t i = depth; (is_case || is_label) && i-- > 0;) {
        if (is_case ? open[i].is_switch : !open[i].is_in_function) {
            return;
        }
        open[i].is_wanted = false;
    }
}

/* Whether an #if that is open at `start` ends before `end`. The compiler may then be given the
 * block's statements without its brace. */
static bool leaves_its_condition(const char *start, const char *end) {
    size_t depth = 0;
    for (const char *at = start; (at = memchr(at, '#', (size_t)(end - at))) != NULL;) {
        at++;
        const char *word = at + strspn(at, " \t");
        if (starts_with(word, "if")) {
            depth++;
        } else if (depth == 0 && (starts_with(word, "el") || starts_with(word, "endif"))) {
            return true;
        } else if (starts_with(word, "endif")) {
            depth--;
        }
    }
    return depth > 0;
}

CodeBlocks find_code_blocks(const char *content) {
    AUTO_FREE Token *tokens = tokenise(content);
    AUTO_FREE OpenBlock *open = NULL;
    size_t depth = 0;
    CodeBlocks blocks = {0};
    for (const Token *t = tokens + TOKEN_MARGIN; t->kind != TOKEN_END; t++) {
        const size_t depth_after = body_depth_after(t, depth);
        if (depth_after > depth) {
            const OpenBlock block = open_block(t, depth > 0 ? &open[depth - 1] : NULL);
            *APPEND(open, depth) = block;
        } else if (depth_after < depth) {
            const OpenBlock *block = &open[--depth];
            const char *start = block->brace->start + 1;
            if (block->is_wanted && !leaves_its_condition(start, t->start)) {
                *APPEND(blocks.items, blocks.count) = (CodeBlock){
                    .start = (size_t)(start - content), .end = (size_t)(t->start - content)};
            }
        } else {
            note_label(t, open, depth);
        }
    }
    return blocks;
}

size_t block_around(const CodeBlocks *blocks, size_t start, size_t end) {
    size_t i = 0;
    while (i < blocks->count && !(blocks->items[i].start <= start && end <= blocks->items[i].end)) {
        i++;
    }
    return i;
}
