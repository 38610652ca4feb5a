#include "harness/formats/json_numbers.h"

#include "harness/base/encoding.h"
#include "harness/base/files.h"
#include "harness/base/size_limits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In place, as a list with nothing in it, which is as short as any of them and is no number. */
static void blank_non_numbers(char *text) {
    static const char *const WORDS[] = {"NaN", "-Infinity", "Infinity"};
    bool quoted = false;
    for (char *at = text; *at != '\0'; at++) {
        quoted = quoted != (*at == '"');
        at += quoted && at[0] == '\\' && at[1] != '\0';
        for (size_t i = 0; !quoted && i < COUNT(WORDS); i++) {
            if (*at == WORDS[i][0] && starts_with(at, WORDS[i])) {
                memset(at, ' ', strlen(WORDS[i]));
                at[0] = '[';
                at[1] = ']';
            }
        }
    }
}

cJSON *json_parse_foreign(Text *text, const char *path, Error *error) {
    if (!decode_text(text, path, error)) {
        return NULL;
    }
    blank_non_numbers(text->data);
    const char *end = text->data;
    cJSON *root = cJSON_ParseWithOpts(text->data, &end, true);
    if (root == NULL) {
        describe_at_line(
            error, path, line_number(text->data, end), "this is not JSON, or it is cut short%s",
            strlen(text->data) < text->length ? "; it has zero bytes, so save it as UTF-8" : "");
    }
    return root;
}

cJSON *json_read_foreign(const char *path, Error *error) {
    AUTO(text_free) Text text = {0};
    return read_file(path, MAX_DATA_BYTES, &text, error) ? json_parse_foreign(&text, path, error)
                                                         : NULL;
}

static char *unescaped(const char *token, size_t length) {
    Text key = {0};
    for (size_t i = 0; i < length; i++) {
        const bool escape = token[i] == '~' && i + 1 < length && strchr("01", token[i + 1]) != NULL;
        i += escape;
        text_add_bytes(&key, escape ? &"~/"[token[i] - '0'] : &token[i], 1);
    }
    return text_take(&key);
}

/* Of equal keys, the last, as most readers take. */
static const cJSON *child_called(const cJSON *node, const char *key, size_t *matches) {
    const bool index =
        cJSON_IsArray(node) && key[0] != '\0' && key[strspn(key, "0123456789")] == '\0';
    const size_t wanted = index ? strtoul(key, NULL, 10) : 0;
    const cJSON *found = NULL;
    size_t at = 0;
    JSON_EACH(child, node) {
        if ((index && at++ == wanted) || same_text(child->string, key)) {
            found = child;
            ++*matches;
        }
    }
    return found;
}

static bool refuse_step(const cJSON *node, const char *key, Error *error) {
    if (cJSON_IsArray(node)) {
        return fail(error, "there is no \"%s\" in a list of %zu", key, json_count(node));
    }
    AUTO(text_free) Text keys = {0};
    JSON_EACH(child, node) {
        text_join(&keys, ", ", child->string);
    }
    return fail(error, "there is no \"%s\" there; it has %.1000s", key,
                keys.length > 0 ? keys.data : "no keys");
}

/* In a row of a history, a repeated key would hide a value, and in a list it would hide rows. */
typedef enum { ONE_NUMBER, ONE_ROW, ALL_ROWS } Wanted;

static bool follow_pointer(const cJSON *node, const char *pointer, Wanted wanted, double **values,
                           size_t *count, Error *error) {
    const bool star = starts_with(pointer, "/*/") || same_text(pointer, "/*");
    if (wanted == ALL_ROWS && cJSON_IsArray(node) && (star || pointer[0] == '\0')) {
        size_t row = 1;
        JSON_EACH(item, node) {
            if (!follow_pointer(item, pointer + (star ? 2 : 0), ONE_ROW, values, count, error)) {
                return fail(error, "in row %zu, %s", row, error->text);
            }
            row++;
        }
        return true;
    }
    if (pointer[0] == '\0') {
        *APPEND(*values, *count) = json_value(node);
        return (isfinite(json_value(node)) && wanted != ALL_ROWS) ||
               fail(error, "what is there is no %s", wanted == ALL_ROWS ? "list" : "finite number");
    }
    const size_t length = strcspn(pointer + 1, "/");
    AUTO_FREE char *key = unescaped(pointer + 1, length);
    size_t matches = 0;
    const cJSON *child = child_called(node, key, &matches);
    if (matches > 1 && wanted != ONE_NUMBER) {
        return fail(error, "the key \"%s\" is there %zu times, and only one could be read", key,
                    matches);
    }
    return child != NULL ? follow_pointer(child, pointer + 1 + length, wanted, values, count, error)
                         : refuse_step(node, key, error);
}

bool json_numbers(const cJSON *root, const char *pointer, bool several, double **values,
                  size_t *count, Error *error) {
    return follow_pointer(root, pointer, several ? ALL_ROWS : ONE_NUMBER, values, count, error);
}
