/* An XML document as a tree, by expat. Nothing outside the document is fetched. */
#ifndef HARNESS_FORMATS_XML_H
#define HARNESS_FORMATS_XML_H

#include "harness/base/words.h"

typedef struct Element {
    char *name;
    size_t line;
    Words attributes; /* a name, its value, and so on */
    Text text;        /* its own, without that of its children */
    struct Element *parent;
    struct Element *first;
    struct Element *last;
    struct Element *next;
} Element;

typedef struct {
    Element *root;
    size_t rest; /* the offset just past the start tag at which it stopped, or 0 */
} Xml;

/* With `stop_at`, the first element of that name is the last that is read. Free it either way. */
bool xml_parse(const Text *bytes, const char *path, const char *stop_at, Xml *xml, Error *error);
void xml_free(Xml *xml);

/* Whether the first element of what may be XML has this name. */
bool xml_starts_with(const Text *bytes, const char *root);

char *xml_trimmed_text(const Element *element); /* the caller frees it */

/* These accept a NULL element. */
const char *xml_attribute(const Element *element, const char *name, const char *fallback);
const Element *xml_child(const Element *element, const char *name);
const Element *xml_sibling(const Element *element, const char *name); /* the next of that name */

#define XML_EACH(child, parent, name)                                                              \
    for (const Element *(child) = xml_child((parent), (name)); (child) != NULL;                    \
         (child) = xml_sibling((child), (name)))

#endif
