#include "harness/formats/xml.h"

#include "harness/base/size_limits.h"

#include <expat.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Expat 2.9 has these, and deprecates the older names. */
#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 9
#define XML_GetCurrentLineNumber64 XML_GetCurrentLineNumber
#define XML_GetCurrentByteIndex64 XML_GetCurrentByteIndex
#define XML_GetCurrentByteCount64 XML_GetCurrentByteCount
#endif

typedef struct {
    XML_Parser parser;
    Xml *xml;
    const char *stop_at;
    Element *open;
    size_t depth;
    bool stopped;
    size_t text_bytes; /* that expat has passed on */
    size_t bypassed;   /* bytes that expat has not seen */
    size_t bypassed_lines;
} Parse;

static void on_start(void *context, const char *name, const char **attributes) {
    Parse *p = context;
    if (p->stopped) {
        return;
    }
    Element *element = NEW(Element, 1);
    *element = (Element){copy_of(name), XML_GetCurrentLineNumber64(p->parser) + p->bypassed_lines,
                         .parent = p->open};
    words_add_all(&element->attributes, attributes);
    if (p->open == NULL) {
        p->xml->root = element;
    } else if (p->open->last == NULL) {
        p->open->first = p->open->last = element;
    } else {
        p->open->last = p->open->last->next = element;
    }
    p->open = element;
    if (same_text(name, p->stop_at)) {
        p->xml->rest = (size_t)XML_GetCurrentByteIndex64(p->parser) +
                       (size_t)XML_GetCurrentByteCount64(p->parser) + p->bypassed;
    }
    p->stopped = ++p->depth > MAX_NESTING || p->xml->rest > 0;
    if (p->stopped) {
        XML_StopParser(p->parser, XML_FALSE);
    }
}

static void on_end(void *context, const char *name) {
    Parse *p = context;
    (void)name;
    if (!p->stopped) {
        p->open = p->open->parent;
        p->depth--;
    }
}

static void on_text(void *context, const char *text, int length) {
    Parse *p = context;
    p->text_bytes += (size_t)length;
    if (!p->stopped && p->open != NULL) {
        text_add_bytes(&p->open->text, text, (size_t)length);
    }
}

enum { BLOCK = 1 << 14, LARGEST_BLOCK = 1 << 24 };

/* Of numbers and base64. They mean the same to XML as they do to us. */
static const char PLAIN[] =
    "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/=-. \t\n";

static bool ends_in_block(const Element *open, const char *block) {
    return open != NULL && open->text.length >= BLOCK &&
           memcmp(open->text.data + open->text.length - BLOCK, block, BLOCK) == 0;
}

/* Nearly all of a large file is numbers. Once expat has passed on a whole block of them as text,
 * those that follow are text too, and go straight to the element. */
static bool feed(Parse *p, const char *at, const char *end) {
    for (size_t size = BLOCK; (size_t)(end - at) >= size;) {
        const int64_t parsed = XML_GetCurrentByteIndex64(p->parser);
        const size_t before = p->text_bytes;
        if (XML_Parse(p->parser, at, (int)size, false) != XML_STATUS_OK) {
            return false;
        }
        const bool in_text =
            size == BLOCK && p->text_bytes == before + BLOCK && ends_in_block(p->open, at);
        const size_t plain = in_text ? strspn(at, PLAIN) : 0;
        if (plain > size) {
            text_add_bytes(&p->open->text, at + size, plain - size);
            p->bypassed += plain - size;
            p->bypassed_lines += line_number(at + size, at + plain) - 1;
        }
        at += plain > size ? plain : size;
        /* expat starts a long comment or tag anew with each block. */
        const bool stuck = XML_GetCurrentByteIndex64(p->parser) == parsed;
        size = !stuck ? BLOCK : size < LARGEST_BLOCK ? 2 * size : size;
    }
    return XML_Parse(p->parser, at, (int)(end - at), true) == XML_STATUS_OK;
}

bool xml_parse(const Text *bytes, const char *path, const char *stop_at, Xml *xml, Error *error) {
    Parse p = {XML_ParserCreate(NULL), xml, stop_at};
    *xml = (Xml){0};
    XML_SetUserData(p.parser, &p);
    XML_SetElementHandler(p.parser, on_start, on_end);
    XML_SetCharacterDataHandler(p.parser, on_text);
    const bool good = feed(&p, text_string(bytes), text_string(bytes) + bytes->length);
    const enum XML_Error code = XML_GetErrorCode(p.parser);
    const size_t line = XML_GetCurrentLineNumber64(p.parser) + p.bypassed_lines;
    XML_ParserFree(p.parser);
    if (p.depth > MAX_NESTING) {
        return fail(error, "%s:%zu: its elements nest over %d deep", path, line, MAX_NESTING);
    }
    if (code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN) {
        return fail(error, "%s:%zu: it is cut short%s%s", path, line,
                    p.open != NULL ? ", inside " : "", p.open != NULL ? p.open->name : "");
    }
    return good || p.stopped ||
           fail(error, "%s:%zu: this is not well-formed XML: %s", path, line,
                XML_ErrorString(code));
}

static void free_elements(Element *element) {
    while (element != NULL) {
        Element *next = element->next;
        free_elements(element->first);
        free(element->name);
        words_free(&element->attributes);
        text_free(&element->text);
        free(element);
        element = next;
    }
}

void xml_free(Xml *xml) {
    free_elements(xml->root);
    xml->root = NULL;
}

/* Past a byte-order mark, and any declaration, comment or document type. */
bool xml_starts_with(const Text *bytes, const char *root) {
    const char *at = text_string(bytes);
    at += starts_with(at, "\xEF\xBB\xBF") ? 3 : 0;
    at += strspn(at, " \t\r\n");
    while (at != NULL && (starts_with(at, "<?") || starts_with(at, "<!"))) {
        at = starts_with(at, "<!--") ? strstr(at, "-->") : at + 1;
        at = at != NULL ? strchr(at, '<') : NULL;
    }
    return at != NULL && at[0] == '<' && starts_with(at + 1, root) &&
           strchr(" \t\r\n>", at[1 + strlen(root)]) != NULL;
}

char *xml_trimmed_text(const Element *element) {
    static const char SPACES[] = " \t\r\n";
    const char *text = text_string(&element->text);
    text += strspn(text, SPACES);
    size_t length = strlen(text);
    while (length > 0 && strchr(SPACES, text[length - 1]) != NULL) {
        length--;
    }
    return formatted("%.*s", (int)length, text);
}

const char *xml_attribute(const Element *element, const char *name, const char *fallback) {
    for (size_t i = 0; element != NULL && i + 1 < element->attributes.count; i += 2) {
        if (same_text(element->attributes.items[i], name)) {
            return element->attributes.items[i + 1];
        }
    }
    return fallback;
}

static const Element *first_named(const Element *element, const char *name) {
    while (element != NULL && !same_text(element->name, name)) {
        element = element->next;
    }
    return element;
}

const Element *xml_child(const Element *element, const char *name) {
    return element != NULL ? first_named(element->first, name) : NULL;
}

const Element *xml_sibling(const Element *element, const char *name) {
    return element != NULL ? first_named(element->next, name) : NULL;
}
