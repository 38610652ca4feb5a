/* The blocks of C or C++ that a program can enter only at their opening brace. If a statement put
 * there never runs, then nothing in the block does. */
#ifndef HARNESS_CODE_BLOCKS_H
#define HARNESS_CODE_BLOCKS_H

#include <stddef.h>

typedef struct {
    size_t start; /* the offset just after the opening brace */
    size_t end;   /* that of the closing brace */
} CodeBlock;

typedef struct {
    CodeBlock *items; /* each comes before those that hold it; the caller frees them */
    size_t count;
} CodeBlocks;

/* Finds the bodies of functions, and of `if` and `else`. A block is left out when in doubt. The
 * bodies of loops always are, since OpenMP allows no statement between the loops that it joins. */
CodeBlocks find_code_blocks(const char *content);

/* The place of the innermost block that holds the bytes from `start` up to `end`, or the count of
 * blocks if none does. */
size_t block_around(const CodeBlocks *blocks, size_t start, size_t end);

#endif
