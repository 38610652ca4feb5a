/* What an XDMF file says beside its fields: Attributes on faces, edges or a whole grid, Sets, Maps
 * and Information. Only `compare` and `inspect` use them, unless one is the time. */
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include "harness/base/size_limits.h"
#include "harness/formats/numbers.h"
#include "harness/formats/stated_time.h"

#include <strings.h>

static void note_units(const Xdmf *x, const Element *element, const char *owner) {
    const char *units = xml_attribute(element, "Units", xml_attribute(element, "Unit", NULL));
    if (units != NULL) {
        data_file_set_units(x->file, owner, units);
    }
}

/* A number is compared as one, and may be the time. Other text must be the same. */
static void add_statement(const Xdmf *x, const char *owner, const char *name, const char *text) {
    double number = 0.0;
    if (strcasestr(name, "unit") != NULL) {
        data_file_add_text(x->file, owner, strncasecmp(name, "unit", 4) == 0 ? "units" : name,
                           text);
    } else if (numbers_in(text, (NumberType){REAL_NUMBER, 8}, 1, &number)) {
        data_file_add_attribute(x->file, owner, name, &number, 1);
    } else if (text[0] != '\0') {
        AUTO_FREE char *whole = formatted("%s%s%s", owner, owner[0] != '\0' ? "/" : "", name);
        data_file_add_text(x->file, whole, "settings", text);
    }
}

/* Of an item that is a function, the expression and the operands are kept. One that cannot be read
 * spoils only itself. */
bool items_hand_over(Xdmf *x, const Element *parent, const char *name) {
    AUTO(elements_free) Elements items = {0};
    bool good = xdmf_children(x, parent, "DataItem", &items) &&
                (x->depth < MAX_NESTING || xdmf_fail(x, parent, "its items nest too deep"));
    x->depth++;
    for (size_t i = 0; good && i < items.count; i++) {
        const Element *element = items.items[i];
        AUTO_FREE char *own = items.count > 1 ? formatted("%s/%zu", name, i + 1) : copy_of(name);
        AUTO(item_free) Item item = {0};
        if (!item_is_readable(element)) {
            add_statement(x, own, "Function", xml_attribute(element, "Function", ""));
            good = items_hand_over(x, element, own);
        } else if (item_read(x, element, &item)) {
            const ShapeText shape = shape_unless_list(item.extent.rank, item.extent.sizes);
            good =
                data_file_add_shaped(x->file, own, item.values, item.count, shape.text, x->error);
        } else {
            data_file_add_unread(x->file, own, x->error->text, NULL, 0);
        }
    }
    x->depth--;
    return good;
}

static bool add_notes_of_kind(Xdmf *x, const Element *element, const char *kind,
                              const char *owner) {
    AUTO(elements_free) Elements notes = {0};
    bool good = xdmf_children(x, element, kind, &notes) &&
                (x->depth < MAX_NESTING || xdmf_fail(x, element, "its elements nest too deep"));
    x->depth++;
    for (size_t i = 0; good && i < notes.count; i++) {
        good = note_hand_over(x, notes.items[i], owner);
    }
    x->depth--;
    return good;
}

bool notes_of(Xdmf *x, const Element *element, const char *owner) {
    note_units(x, element, owner);
    note_units(x, xml_child(element, "DataItem"), owner);
    return add_notes_of_kind(x, element, "Information", owner) &&
           add_notes_of_kind(x, element, "Set", owner) &&
           add_notes_of_kind(x, element, "Map", owner);
}

bool note_hand_over(Xdmf *x, const Element *note, const char *owner) {
    const char *own = xml_attribute(note, "Name", note->name);
    AUTO_FREE char *name = formatted("%s%s%s", owner, owner[0] != '\0' ? "/" : "", own);
    if (same_text(note->name, "Set") && !same_text(xml_attribute(note, "Ghost", "0"), "0")) {
        return xdmf_fail(x, note, "a Set of ghosts is not read");
    }
    if (same_text(note->name, "Information")) {
        AUTO_FREE char *text = xml_trimmed_text(note);
        add_statement(x, owner, own, xml_attribute(note, "Value", text));
        add_statement(x, name, "text", xml_attribute(note, "Value", NULL) != NULL ? text : "");
    }
    if (!x->file->wants_all && !x->file->wants_extras &&
        time_claim(x->file, name) == NOT_THE_TIME) {
        data_file_add_unread(x->file, name, "it belongs to no cell or node", "", 0);
        return true;
    }
    return items_hand_over(x, note, name) && notes_of(x, note, name) &&
           add_notes_of_kind(x, note, "Attribute", name);
}
