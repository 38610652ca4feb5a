#include "harness/formats/xml.h"

#include "harness/base/size_limits.h"

#include <expat.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    XML_Parser parser;
    Xml *xml;
    const char *stop_at;
    Element *open;
    size_t depth;
    bool stopped;
} Parse;

static void on_start(void *context, const char *name, const char **attributes) {
    Parse *p = context;
    if (p->stopped) {
        return;
    }
    Element *element = NEW(Element, 1);
    *element = (Element){copy_of(name), XML_GetCurrentLineNumber(p->parser), .parent = p->open};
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
        p->xml->rest =
            (size_t)XML_GetCurrentByteIndex(p->parser) + (size_t)XML_GetCurrentByteCount(p->parser);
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
    const Parse *p = context;
    if (!p->stopped && p->open != NULL) {
        text_add_bytes(&p->open->text, text, (size_t)length);
    }
}

/* In blocks, because expat copies what it is given. */
bool xml_parse(const Text *bytes, const char *path, const char *stop_at, Xml *xml, Error *error) {
    enum { BLOCK = 1 << 20 };
    Parse p = {XML_ParserCreate(NULL), xml, stop_at};
    *xml = (Xml){0};
    XML_SetUserData(p.parser, &p);
    XML_SetElementHandler(p.parser, on_start, on_end);
    XML_SetCharacterDataHandler(p.parser, on_text);
    bool good = true;
    for (size_t at = 0; good && at <= bytes->length; at += BLOCK) {
        const size_t left = bytes->length - at;
        good = XML_Parse(p.parser, text_string(bytes) + at, (int)(left < BLOCK ? left : BLOCK),
                         left < BLOCK) == XML_STATUS_OK;
    }
    const enum XML_Error code = XML_GetErrorCode(p.parser);
    const size_t line = XML_GetCurrentLineNumber(p.parser);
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
