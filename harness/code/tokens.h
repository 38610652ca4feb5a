/* The tokens of a C-like source, less its comments and preprocessor lines. */
#ifndef HARNESS_CODE_TOKENS_H
#define HARNESS_CODE_TOKENS_H

#include <stdbool.h>
#include <stddef.h>

typedef enum { TOKEN_END, TOKEN_WORD, TOKEN_NUMBER, TOKEN_STRING, TOKEN_MARK } TokenKind;

typedef struct {
    TokenKind kind;
    const char *start;
    size_t length;
} Token;

/* So that neighbours can be looked at, so many TOKEN_END come before the first token and after the
 * last. The caller frees the array. */
enum { TOKEN_MARGIN = 2 };
Token *tokenise(const char *content);

/* Whether it is this text, or one of several that are separated by spaces. */
bool token_is(const Token *token, const char *choices);

/* The bracket that matches a round or a square one, or a TOKEN_END if there is none. */
const Token *matching_bracket(const Token *bracket);

/* The depth of braces inside a function's body after a token, given that before it. */
size_t body_depth_after(const Token *token, size_t depth);

#endif
