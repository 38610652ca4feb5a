/* What a case holds beside its fields: the settings of boundary conditions, and files such as those
 * of uniform/ and lagrangian/. Only `compare` and `inspect` use them. */
#include "harness/base/size_limits.h"
#include "harness/formats/openfoam/stream.h"
#include "harness/formats/statements.h"

void dictionary_finish(DataFile *file, Dictionary *dictionary) {
    if (dictionary->lines.count > 0) {
        words_sort(&dictionary->lines);
        AUTO_FREE char *text = words_joined(&dictionary->lines, "; ");
        data_file_add_text(file, dictionary->name, "settings", text);
    }
    words_free(&dictionary->lines);
}

/* What an entry holds. Its layout has its brackets, and a dot for each item, as in ((...)(...)). */
typedef struct {
    Numbers numbers;
    Text words;
    Text layout;
} EntryContent;

static void content_free(EntryContent *content) {
    numbers_free(&content->numbers);
    text_free(&content->words);
    text_free(&content->layout);
}

/* The numbers in each item of a list with a tag such as List<vector>. */
static size_t width_of(FoamToken tag) {
    for (size_t t = 0; t < FOAM_TYPES; t++) {
        if (foam_is(tag, FOAM_VALUES[t].list)) {
            return FOAM_VALUES[t].components;
        }
    }
    return 1;
}

/* It has the layout that it would have if it were written out with no tag. */
static bool take_typed_list(FoamStream *s, FoamToken tag, EntryContent *content) {
    const size_t before = content->numbers.count;
    if (!foam_typed_list(s, tag, &content->numbers)) {
        return false;
    }
    const size_t count = content->numbers.count - before;
    const size_t width = width_of(tag);
    text_add(&content->layout, "(");
    for (size_t i = 0; i < count; i++) {
        text_add(&content->layout, width > 1 && i % width == 0 ? "(." : ".");
        text_add(&content->layout, width > 1 && (i + 1) % width == 0 ? ")" : "");
    }
    text_add(&content->layout, count > 0 ? ")" : ""); /* or else its items are still to be read */
    return true;
}

/* A word before the first bracket, such as "uniform", is no item. */
static void sort_tokens(FoamStream *s, const char *end, EntryContent *content) {
    for (FoamToken token = foam_next(s); token.length > 0 && token.text < end;
         token = foam_next(s)) {
        double value;
        if (foam_is_number(token, &value)) {
            *numbers_extend(&content->numbers, 1) = value;
            text_add(&content->layout, ".");
        } else if (is_one_of(token.text[0], "()[]")) {
            text_add_bytes(&content->layout, token.text, 1);
        } else if (!is_one_of(token.text[0], "{};") && !take_typed_list(s, token, content)) {
            text_add(&content->words, " ");
            text_add_printable(&content->words, token.text, token.length);
            text_add(&content->layout, content->layout.length > 0 ? "." : "");
        }
    }
}

/* Empty for a plain list, which may be written in several ways. A long layout is cut short, and is
 * told from others by its digest. */
static ShapeText shape_of(const EntryContent *content) {
    enum { LONGEST_SHOWN = 60 };
    const char *layout = text_string(&content->layout);
    const char *items = layout + is_one_of(layout[0], "([");
    const char *rest = items + strspn(items, ".");
    ShapeText shape = {""};
    if (rest[is_one_of(rest[0], ")]")] != '\0') {
        const bool is_long = content->layout.length > LONGEST_SHOWN;
        snprintf(shape.text, sizeof shape.text, "%.*s%s%s", LONGEST_SHOWN, layout,
                 is_long ? " and more, with the digest " : "",
                 is_long ? hash_text(layout).text : "");
    }
    return shape;
}

static bool keep_tokens(FoamStream s, const char *end, Dictionary *in, const char *key) {
    AUTO_FREE char *name = formatted("%s/%s", in->name, key);
    AUTO(content_free) EntryContent content = {0};
    sort_tokens(&s, end, &content);
    const Numbers *numbers = &content.numbers;
    const ShapeText shape = shape_of(&content);
    if (content.words.length > 0) {
        words_adopt(&in->lines, formatted("%s%s%s", key, content.words.data,
                                          numbers->count == 0 ? shape.text : ""));
    }
    return numbers->count == 0 ||
           data_file_add_shaped(s.file, name, numbers->values, numbers->count, shape.text, s.error);
}

bool foam_keep_entry(FoamStream *s, Dictionary *in, const char *key) {
    const FoamStream start = *s;
    if (in->take != NULL && in->take(s, key, in->context)) {
        return true;
    }
    *s = start;
    if (s->file->wants_all && foam_is(foam_peek(s), "{")) {
        AUTO_FREE char *name = formatted("%s/%s", in->name, key);
        return foam_keep_dictionary(s, &(Dictionary){.name = name, .depth = in->depth + 1});
    }
    return foam_skip_entry(s) && (!s->file->wants_all || keep_tokens(start, s->at, in, key));
}

void foam_keep_directive(FoamStream *s, Dictionary *in, FoamToken directive) {
    if (directive.text[0] == '#') { /* it has no semicolon */
        const char *end = memchr(s->at, '\n', (size_t)(s->end - s->at));
        s->at = end != NULL ? end : s->end;
    }
    if (s->file->wants_all) {
        words_adopt(&in->lines, formatted("%.*s", (int)(s->at - directive.text), directive.text));
    }
}

static bool keep_entries(FoamStream *s, Dictionary *in, const char *closing) {
    for (FoamToken next = foam_peek(s); !foam_is(next, closing); next = foam_peek(s)) {
        if (next.length == 0 || strchr("()[]{}", next.text[0]) != NULL) {
            return foam_unexpected(s, next, "a keyword");
        }
        if (foam_take(s, ";")) {
            continue;
        }
        if (foam_is_macro(next)) {
            foam_keep_directive(s, in, foam_next(s));
            continue;
        }
        AUTO_FREE char *key = foam_keyword(s);
        if (!foam_keep_entry(s, in, key)) {
            return false;
        }
    }
    foam_next(s);
    return true;
}

static void keep_bytes(const FoamStream *s, const char *name, const char *end) {
    data_file_add_unread(s->file, name, "it is not in a form that is read as numbers", s->at,
                         (size_t)(end - s->at));
}

/* One whose brackets pair up, but whose entries cannot be told apart, is kept by its bytes. */
bool foam_keep_dictionary(FoamStream *s, Dictionary *dictionary) {
    const FoamStream start = *s;
    const bool good =
        dictionary->depth < MAX_NESTING && foam_take(s, "{") && keep_entries(s, dictionary, "}");
    dictionary_finish(s->file, dictionary);
    if (good) {
        return true;
    }
    *s = start;
    if (!foam_skip_entry(s)) {
        return false;
    }
    keep_bytes(&start, dictionary->name, s->at);
    return true;
}

/* A class such as vectorField or labelField is one list with no keyword. */
static bool keep_list(FoamStream *s, const char *name) {
    const char *class_end = memmem(s->class_name.text, s->class_name.length, "Field", 5);
    const int length = class_end != NULL ? (int)(class_end - s->class_name.text) : 0;
    AUTO_FREE char *tag = formatted("List<%.*s>", length, s->class_name.text);
    const FoamToken type = {tag, strlen(tag)};
    AUTO(content_free) EntryContent content = {0};
    if (!take_typed_list(s, type, &content) && s->binary) {
        return false;
    }
    sort_tokens(s, s->end, &content);
    const Numbers *values = &content.numbers;
    const size_t width = width_of(type);
    const ShapeText shape = width > 1
                                ? shape_text(2, (const size_t[]){values->count / width, width})
                                : shape_of(&content);
    return content.words.length == 0 && !s->unclosed &&
           data_file_add_shaped(s->file, name, values->values, values->count, shape.text, s->error);
}

bool foam_keep_file(FoamStream *s, const char *name) {
    const FoamStream start = *s;
    if (!foam_is(foam_peek(s), "FoamFile") || !foam_header(s)) {
        keep_bytes(&start, name, start.end);
        return data_file_reserve(s->file, 1, sizeof(NamedArray), s->error);
    }
    const FoamStream body = *s;
    const char first = foam_peek(s).text[0];
    Dictionary whole = {.name = name};
    const bool is_list = first == '(' || (first >= '0' && first <= '9');
    const bool good = is_list ? keep_list(s, name) : keep_entries(s, &whole, "");
    dictionary_finish(s->file, &whole);
    if (!good) {
        keep_bytes(&body, name, body.end);
    }
    return data_file_reserve(s->file, 1, sizeof(NamedArray), s->error);
}
