#include "harness/code/tokens.h"

#include "harness/base/text.h"

#include <ctype.h>
#include <string.h>

bool token_is(const Token *token, const char *choices) {
    for (const char *word = choices; *word != '\0'; word += *word == ' ') {
        const size_t length = strcspn(word, " ");
        if (length == token->length && strncmp(word, token->start, length) == 0) {
            return true;
        }
        word += length;
    }
    return false;
}

static const char *past_block_comment(const char *at) {
    const char *end = strstr(at + 2, "*/");
    return end != NULL ? end + 2 : at + strlen(at);
}

/* A backslash continues the line, and so does a block comment that starts in a directive. */
static const char *past_line(const char *at, bool directive) {
    while (*at != '\0' && *at != '\n') {
        if (directive && starts_with(at, "/*")) {
            at = past_block_comment(at);
        } else if (starts_with(at, "\\\r\n")) {
            at += 3;
        } else {
            at += at[0] == '\\' && at[1] != '\0' ? 2 : 1;
        }
    }
    return at;
}

static const char *past_string(const char *at) {
    const char quote = *at++;
    while (*at != '\0' && *at != quote && *at != '\n') {
        at += at[0] == '\\' && at[1] != '\0' ? 2 : 1;
    }
    return at + (*at == quote);
}

static bool in_word(char c) {
    return isalnum((unsigned char)c) || c == '_' || (unsigned char)c > 127;
}

static Token read_token(const char *at) {
    const char *end = at + 1;
    if (*at == '"' || *at == '\'') {
        return (Token){TOKEN_STRING, at, (size_t)(past_string(at) - at)};
    }
    if (isdigit((unsigned char)at[at[0] == '.'])) {
        while (in_word(*end) || *end == '.' ||
               ((*end == '+' || *end == '-') && strchr("eEpP", end[-1]) != NULL)) {
            end++;
        }
        return (Token){TOKEN_NUMBER, at, (size_t)(end - at)};
    }
    if (in_word(*at)) {
        while (in_word(*end)) {
            end++;
        }
        return (Token){TOKEN_WORD, at, (size_t)(end - at)};
    }
    const Token pair = {TOKEN_MARK, at, 2};
    return token_is(&pair, "-> ++ -- << >> <= >= == != && || += -= *= /= %= &= |= ^= ::")
               ? pair
               : (Token){TOKEN_MARK, at, 1};
}

Token *tokenise(const char *content) {
    Token *tokens = NULL;
    size_t count = 0;
    for (size_t i = 0; i < TOKEN_MARGIN; i++) {
        *APPEND(tokens, count) = (Token){TOKEN_END, content, 0};
    }
    const char *at = content;
    while (*(at += strspn(at, " \t\r\n\f")) != '\0') {
        if (starts_with(at, "/*")) {
            at = past_block_comment(at);
        } else if (starts_with(at, "//") || *at == '#') {
            at = past_line(at, *at == '#');
        } else {
            const Token token = *APPEND(tokens, count) = read_token(at);
            at += token.length;
        }
    }
    for (size_t i = 0; i < TOKEN_MARGIN; i++) {
        *APPEND(tokens, count) = (Token){TOKEN_END, at, 0};
    }
    return tokens;
}

const Token *matching_bracket(const Token *bracket) {
    const char *pair = token_is(bracket, "( )") ? "( )" : "[ ]";
    const ptrdiff_t step = token_is(bracket, "( [") ? 1 : -1;
    const Token *t = bracket + step;
    for (size_t depth = 1; t->kind != TOKEN_END; t += step) {
        if (token_is(t, pair) && *t->start == *bracket->start) {
            depth++;
        } else if (token_is(t, pair) && --depth == 0) {
            break;
        }
    }
    return t;
}

size_t body_depth_after(const Token *token, size_t depth) {
    if (token_is(token, "{")) {
        return depth + (depth > 0 || token_is(token - 1, ") const noexcept override"));
    }
    return depth - (depth > 0 && token_is(token, "}"));
}
