/* Lists of files: .pvd, by time, and .vtm, in blocks. */
#include "harness/formats/vtk/document.h"

#include <stdlib.h>
#include <string.h>

/* A DataSet at the time that is read. */
typedef struct {
    const Element *element;
    size_t order;
    size_t visit; /* greater if the list has been to another time since */
    bool replaced;
} Entry;

static int by_attribute(const Entry *a, const Entry *b, const char *name) {
    return strcmp(xml_attribute(a->element, name, ""), xml_attribute(b->element, name, ""));
}

static int by_part(const Entry *a, const Entry *b) {
    static const char *const NAMES[] = {"part", "group", "name"};
    int order = 0;
    for (size_t i = 0; order == 0 && i < COUNT(NAMES); i++) {
        order = by_attribute(a, b, NAMES[i]);
    }
    return order;
}

static int by_part_and_visit(const void *first, const void *second) {
    const Entry *a = first;
    const Entry *b = second;
    int order = by_part(a, b);
    order = order != 0 ? order : (a->visit > b->visit) - (a->visit < b->visit);
    return order != 0 ? order : by_attribute(a, b, "file");
}

static int by_order(const void *a, const void *b) {
    return (((const Entry *)a)->order > ((const Entry *)b)->order) -
           (((const Entry *)a)->order < ((const Entry *)b)->order);
}

/* A run that was restarted lists a part again, after going back in time or under the same name.
 * Files that only follow each other are pieces, so that none is passed over by mistake. */
static void mark_replaced(Entry *entries, size_t count) {
    qsort(entries, count, sizeof *entries, by_part_and_visit);
    for (size_t i = count, last = count - 1; i-- > 1;) {
        Entry *entry = &entries[i - 1];
        if (by_part(entry, &entries[last]) != 0) {
            last = i - 1;
        } else {
            entry->replaced =
                entry->visit < entries[last].visit || by_attribute(entry, &entries[i], "file") == 0;
        }
    }
    qsort(entries, count, sizeof *entries, by_order);
}

static bool include(const VtkFile *d, const Element *set, Error *error) {
    const char *name = xml_attribute(set, "file", "");
    return name[0] != '\0' ? data_file_include(d->file, name, error)
                           : fail_at(d, set, error, "a DataSet names no file");
}

bool read_collection(VtkFile *d, Error *error) {
    const bool timed = xml_attribute(xml_child(d->set, "DataSet"), "timestep", "")[0] != '\0';
    AUTO_FREE double *times = NULL;
    size_t count = 0;
    size_t chosen = 0;
    XML_EACH(set, d->set, "DataSet") {
        double *time = APPEND(times, count);
        if (timed != (xml_attribute(set, "timestep", "")[0] != '\0')) {
            return fail_at(d, set, error, "only some of its DataSet entries have a timestep");
        }
        if (timed && !attribute_numbers(d, set, "timestep", NULL, (NumberType){REAL_NUMBER, 8}, 1,
                                        time, error)) {
            return false;
        }
    }
    if (count == 0) {
        return fail_at(d, d->set, error, "it has no DataSet");
    }
    if (timed && !data_file_choose_time(d->file, times, count, &chosen, error)) {
        return false;
    }
    AUTO_FREE Entry *entries = NEW(Entry, count);
    size_t found = 0;
    const Element *set = xml_child(d->set, "DataSet");
    for (size_t i = 0; i < count; i++, set = xml_sibling(set, "DataSet")) {
        if (times[i] == times[chosen]) {
            entries[found] = (Entry){set, i, i - found};
            found++;
        }
    }
    mark_replaced(entries, found);
    bool good = true;
    for (size_t i = 0; good && i < found; i++) {
        good = entries[i].replaced || include(d, entries[i].element, error);
    }
    return good;
}

static bool read_block(const VtkFile *d, const Element *block, Error *error) {
    bool good = true;
    for (const Element *item = block->first; good && item != NULL; item = item->next) {
        if (same_text(item->name, "DataSet") && xml_attribute(item, "file", "")[0] != '\0') {
            good = include(d, item, error);
        } else if (position_in((const char *const[]){"Block", "Piece", "DataSet", NULL},
                               item->name) >= 0) {
            good = read_block(d, item, error);
        } else if (!same_text(item->name, "FieldData")) {
            good = fail_at(d, item, error, "%s is not read in a block", item->name);
        }
    }
    return good;
}

bool read_blocks(VtkFile *d, Error *error) {
    return read_block(d, d->set, error);
}
