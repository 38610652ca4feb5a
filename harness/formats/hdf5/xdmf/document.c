/* The elements of an XDMF document, as they are once it includes and refers to its own parts. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include "harness/base/size_limits.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <strings.h>

static const char SPACES[] = " \t\r\n";

bool same_word(const char *a, const char *b) {
    return a != NULL && b != NULL && strcasecmp(a, b) == 0;
}

const char *xdmf_type(const Element *element, const char *name, const char *fallback) {
    return xml_attribute(element, name, xml_attribute(element, "Type", fallback));
}

bool xdmf_extent(const Xdmf *x, const Element *element, const char *name, Extent *extent) {
    const char *text = xml_attribute(element, name, "");
    *extent = (Extent){0};
    for (const char *at = text + strspn(text, SPACES); *at != '\0'; at += strspn(at, SPACES)) {
        char *end = NULL;
        errno = 0;
        const size_t size = strtoul(at, &end, 10);
        if (!isdigit((unsigned char)*at) || errno != 0 || extent->rank == MAX_RANK) {
            return xdmf_fail(x, element, "%s must be a few whole numbers, not \"%s\"", name, text);
        }
        extent->sizes[extent->rank++] = size;
        at = end;
    }
    return true;
}

bool xdmf_size(const Xdmf *x, const Element *element, const char *name, size_t *size) {
    Extent extent;
    if (!xdmf_extent(x, element, name, &extent)) {
        return false;
    }
    *size = extent.rank == 1 ? extent.sizes[0] : *size;
    return extent.rank <= 1 || xdmf_fail(x, element, "%s must be one number", name);
}

void elements_free(Elements *elements) {
    free(elements->items);
    *elements = (Elements){0};
}

static bool is_include(const Element *element) {
    return same_text(element->name, "include") || ends_with(element->name, ":include");
}

/* Of several that a path selects, XDMF takes the first. */
static bool add_followed(const Xdmf *x, const Element *element, Elements *children) {
    for (size_t hops = 0; xml_attribute(element, "Reference", NULL) != NULL; hops++) {
        const char *reference = xml_attribute(element, "Reference", "");
        AUTO_FREE char *path =
            same_word(reference, "XML") ? xml_trimmed_text(element) : copy_of(reference);
        Elements found = {0};
        if (hops == MAX_NESTING) {
            return xdmf_fail(x, element, "its references go in a circle");
        }
        if (!xdmf_select(x, element, path, &found)) {
            return false;
        }
        if (!same_text(found.items[0]->name, element->name)) {
            return xdmf_fail(x, element, "this %s refers to a %s", element->name,
                             found.items[0]->name);
        }
        element = found.items[0];
    }
    *APPEND(children->items, children->count) = element;
    /* Its text may be gone through each time that it is reached. */
    return data_file_reserve(x->file, 64 + element->text.length, 1, x->error);
}

static bool add_included(const Xdmf *x, const Element *include, const char *name,
                         Elements *children) {
    Elements found = {0};
    const char *other = xml_attribute(include, "href", "");
    if (other[0] != '\0') {
        return xdmf_fail(x, include, "it includes %s, and only parts of itself may be included",
                         other);
    }
    bool good = xdmf_select(x, include, xml_attribute(include, "xpointer", ""), &found) &&
                data_file_reserve(x->file, found.count, 8, x->error);
    for (size_t i = 0; good && i < found.count; i++) {
        const Element *element = found.items[i];
        good = (!is_include(element) || xdmf_fail(x, include, "it includes an include")) &&
               (!same_text(element->name, name) || add_followed(x, element, children));
    }
    return good;
}

bool xdmf_children(const Xdmf *x, const Element *parent, const char *name, Elements *children) {
    bool good = true;
    for (const Element *child = parent->first; good && child != NULL; child = child->next) {
        good = data_file_reserve(x->file, 1, 8, x->error);
        if (good && is_include(child)) {
            good = add_included(x, child, name, children);
        } else if (good && same_text(child->name, name)) {
            good = add_followed(x, child, children);
        }
    }
    return good;
}

bool xdmf_child(const Xdmf *x, const Element *parent, const char *name, const Element **child) {
    AUTO(elements_free) Elements children = {0};
    const bool good = xdmf_children(x, parent, name, &children);
    *child = children.count > 0 ? children.items[0] : NULL;
    return good && (children.count <= 1 || xdmf_fail(x, parent, "this %s has %zu of %s, not one",
                                                     parent->name, children.count, name));
}
