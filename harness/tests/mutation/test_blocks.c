/* Which blocks may have a probe. */
#include "harness/code/blocks.h"
#include "harness/tests/support.h"

#include <stdlib.h>

/* The innermost block that is found around the word HERE, or "none". */
static char *block_around_here(const char *code) {
    const CodeBlocks blocks = find_code_blocks(code);
    const size_t here = (size_t)(strstr(code, "HERE") - code);
    const size_t place = block_around(&blocks, here, here + strlen("HERE"));
    char *text = place < blocks.count
                     ? formatted("%.*s", (int)(blocks.items[place].end - blocks.items[place].start),
                                 code + blocks.items[place].start)
                     : copy_of("none");
    free(blocks.items);
    return text;
}

Test(blocks, only_those_that_are_entered_at_their_brace_are_found) {
    static const char *const EXAMPLES[][2] = {
        {"f() {a; if (x) {HERE;} else {b;}}", "HERE;"},
        {"f() const {if (x) {a;} else {HERE;}}", "HERE;"},
        {"f() {for (;;) {HERE;}}", "for (;;) {HERE;}"},
        {"f() {p = (Point){HERE};}", "p = (Point){HERE};"},
        {"f() {if (HERE) {a;}}", "if (HERE) {a;}"},
        {"f() {switch (x) {case 1: HERE;}}", "switch (x) {case 1: HERE;}"},
        {"f() {if (y) {switch (x) {default: HERE;}}}", "switch (x) {default: HERE;}"},
        {"f() {switch (x) {if (y) {case 1: HERE;}}}", "switch (x) {if (y) {case 1: HERE;}}"},
        {"f() {if (0) {fail: HERE;}}", "if (0) {fail: HERE;}"},
        {"f() {if (y) {\n#if A\nHERE;\n#endif\n}}", "\n#if A\nHERE;\n#endif\n"},
        {"#if A\nf() {\n#else\ng() {\n#endif\nHERE;}", "none"},
        {"auto f() -> int {switch (x) {case 1: HERE;}}", "none"},
        {"auto f() -> int {CHOOSE(x) {case 1: HERE;}}", "none"},
        {"auto f() -> int {if (0) {fail: HERE;}}", "none"},
        {"constexpr int f() {if (x) {HERE;}}", "none"},
        {"Point p = (Point){HERE};", "none"},
        {"struct alignas(8) {int a = HERE;};", "none"},
        {"int a[] = {HERE};", "none"},
        {") {HERE}", "none"}};
    for (size_t i = 0; i < COUNT(EXAMPLES); i++) {
        AUTO_FREE char *found = block_around_here(EXAMPLES[i][0]);
        cr_expect_str_eq(found, EXAMPLES[i][1], "%s: %s", EXAMPLES[i][0], found);
    }
}
