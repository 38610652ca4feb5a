#include "reports/render/seal.h"

#include "harness/base/files.h"
#include "harness/base/hash.h"

/* A seal is MARK and then a hash. That is the hash of the whole file, with BLANK in its place. */
static const char MARK[] = "machgate-seal-1:";
static const char BLANK[] = "0000000000000000";
enum { DIGITS = sizeof BLANK - 1 };

/* The place after the last mark, since a title or a message may quote one. 0 if there is none. */
static size_t digits_at(const char *content) {
    size_t at = 0;
    for (const char *mark = strstr(content, MARK); mark != NULL; mark = strstr(mark + 1, MARK)) {
        at = (size_t)(mark - content) + strlen(MARK);
    }
    return at;
}

static char *filled_in(char *content) {
    const Hash hash = hash_text(content);
    memcpy(content + digits_at(content), hash.text, DIGITS);
    return content;
}

/* The comment goes before a closing tag at the very end, so that the file still ends as it did. */
char *sealed_markup(const char *content) {
    const char *tag = strrchr(content, '<');
    const bool closes = tag != NULL && tag[1] == '/' && same_text(strchr(tag, '>'), ">\n");
    const size_t before = closes ? (size_t)(tag - content) : strlen(content);
    Text text = {0};
    text_add_bytes(&text, content, before);
    text_printf(&text, "<!-- %s%s -->%s", MARK, BLANK, closes ? tag : "\n");
    return filled_in(text_take(&text));
}

/* Each key of a check has a line, and each of its measurements and figures. */
enum { LEVELS_WITH_LINES = 6 };

/* Results that were read from a file bring its seal, which is left out. */
char *sealed_json(const cJSON *object) {
    AUTO_JSON cJSON *view = cJSON_CreateObject();
    JSON_EACH(member, object) {
        if (!same_text(member->string, "seal")) {
            cJSON_AddItemReferenceToObject(view, member->string, member);
        }
    }
    json_printf(view, "seal", "%s%s", MARK, BLANK);
    return filled_in(json_dense_page(view, LEVELS_WITH_LINES));
}

bool is_sealed(const char *path) {
    AUTO(text_free) Text content = {0};
    Error ignored;
    const size_t at =
        read_file(path, (size_t)1 << 30, &content, &ignored) ? digits_at(content.data) : 0;
    if (at == 0 || at + DIGITS > content.length) {
        return false;
    }
    uint64_t bits = hash_more(HASH_START, content.data, at);
    bits = hash_more(bits, BLANK, DIGITS);
    bits = hash_more(bits, content.data + at + DIGITS, content.length - at - DIGITS);
    return memcmp(hash_of(bits).text, content.data + at, DIGITS) == 0;
}
