/* The tokens of a C-like source, less its comments and preprocessor lines. */
#ifndef HARNESS_COVERAGE_TOKENS_H
#define HARNESS_COVERAGE_TOKENS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { TOKEN_END, TOKEN_WORD, TOKEN_NUMBER, TOKEN_STRING, TOKEN_MARK } TokenKind;

typedef struct {
    TokenKind kind;
    const char *start;
    size_t length;
} Token;

/* Two TOKEN_END come before the first, and two after the last, so that neighbours can be looked at.
 * `count` includes them. The caller frees the array. */
Token *tokenise(const char *content, size_t *count);

bool token_is(const Token *token, const char *text);

/* `choices` are separated by spaces. */
bool token_among(const Token *token, const char *choices);

/* The depth of braces inside a function's body after a token, given that before it. */
size_t body_depth_after(const Token *token, size_t depth);

#endif
