/* Lists of files: .pvd, by time, and .vtm, in blocks. */
#include "harness/base/sorting.h"
#include "harness/formats/mesh_series.h"
#include "harness/formats/vtk/document.h"

#include <stdlib.h>
#include <string.h>

/* A DataSet of a .pvd file. */
typedef struct {
    const Element *element;
    size_t order;
    size_t visit; /* greater if the list has been to another time since */
    double time;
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
    order = order != 0 ? order : ORDER_OF(a->visit, b->visit);
    return order != 0 ? order : by_attribute(a, b, "file");
}

static int by_order(const void *a, const void *b) {
    return ORDER_OF(((const Entry *)a)->order, ((const Entry *)b)->order);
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

typedef struct {
    Xml xml;
    Entry *entries; /* by their times, and then in their order */
    double *times;  /* of each of those, or NULL if they have none */
    size_t count;
} Collection;

static void collection_release(void *index) {
    Collection *c = index;
    xml_free(&c->xml);
    free(c->entries);
    free(c->times);
    free(c);
}

static int by_time(const void *first, const void *second) {
    const Entry *a = first;
    const Entry *b = second;
    return a->time != b->time ? ORDER_OF(a->time, b->time) : by_order(a, b);
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    const Collection *c = index;
    size_t first = 0;
    size_t end = c->count;
    if (c->times != NULL && !series_choose_time(file, c->times, c->count, &first, &end, error)) {
        return false;
    }
    const size_t count = end - first;
    AUTO_FREE Entry *entries = duplicate(c->entries + first, count, sizeof *entries);
    for (size_t i = 0; i < count; i++) {
        entries[i].visit = entries[i].order - i;
    }
    mark_replaced(entries, count);
    bool good = true;
    for (size_t i = 0; good && i < count; i++) {
        good = entries[i].replaced || include(&(VtkFile){.file = file}, entries[i].element, error);
    }
    return good;
}

bool read_collection(VtkFile *d, Error *error) {
    const bool timed = xml_attribute(xml_child(d->set, "DataSet"), "timestep", "")[0] != '\0';
    AUTO_FREE Entry *entries = NULL;
    size_t count = 0;
    XML_EACH(set, d->set, "DataSet") {
        Entry *entry = APPEND(entries, count);
        *entry = (Entry){.element = set, .order = count - 1};
        if (timed != (xml_attribute(set, "timestep", "")[0] != '\0')) {
            return fail_at(d, set, error, "only some of its DataSet entries have a timestep");
        }
        if (timed && !attribute_numbers(d, set, "timestep", NULL, (NumberType){REAL_NUMBER, 8}, 1,
                                        &entry->time, error)) {
            return false;
        }
    }
    if (entries == NULL) {
        return fail_at(d, d->set, error, "it has no DataSet");
    }
    qsort(entries, count, sizeof *entries, by_time);
    Collection *c = NEW(Collection, 1);
    *c = (Collection){d->xml, entries, timed ? NEW(double, count) : NULL, count};
    for (size_t i = 0; timed && i < count; i++) {
        c->times[i] = entries[i].time;
    }
    entries = NULL;
    d->xml = (Xml){0};
    return series_read(
        d->file,
        (SeriesMemo){.index = c, .release = collection_release, .read_time = read_one_time}, error);
}

static bool read_block(VtkFile *d, const Element *block, Error *error) {
    bool good = block == d->set || read_field_data(d, block, error);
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
