/* Lists of files: .pvd, by time, and .vtm, in blocks. */
#include "harness/base/sorting.h"
#include "harness/formats/mesh_series.h"
#include "harness/formats/vtk/document.h"

#include <stdlib.h>

/* A DataSet of a .pvd file. */
typedef struct {
    const Element *element;
    size_t order;
    double time;
} Entry;

/* Says which entries of one time are replaced by later ones. A run that was restarted lists a part
 * again, after going back in time or under the same name. Files that only follow each other are
 * pieces, so that none is passed over by mistake. */
static bool *find_replaced(const Entry *entries, size_t count) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(name_index_free) NameIndex last_visits = {0};
    AUTO(name_index_free) NameIndex last_places = {0};
    bool *replaced = NEW(bool, count);
    for (size_t i = count; i-- > 0;) {
        const Element *set = entries[i].element;
        /* No XML text has a form feed, so these keys are the same only if all their parts are. */
        const char *part =
            arena_printf(&arena, "%s\f%s\f%s", xml_attribute(set, "part", ""),
                         xml_attribute(set, "group", ""), xml_attribute(set, "name", ""));
        const char *file = arena_printf(&arena, "%s\f%s", part, xml_attribute(set, "file", ""));
        const size_t visit =
            entries[i].order - i; /* it rises when the list has been to another time */
        replaced[i] = name_index_add(&last_visits, part, visit) != visit ||
                      name_index_add(&last_places, file, i) != i;
    }
    return replaced;
}

static bool include(DataFile *file, const Element *set, Error *error) {
    const char *name = xml_attribute(set, "file", "");
    return name[0] != '\0' ? data_file_include(file, name, error)
                           : fail_at_line(error, file->path, set->line, "a DataSet names no file");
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
    return a->time != b->time ? ORDER_OF(a->time, b->time) : ORDER_OF(a->order, b->order);
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    const Collection *c = index;
    size_t first = 0;
    size_t end = c->count;
    if (c->times != NULL && !series_choose_time(file, c->times, c->count, &first, &end, error)) {
        return false;
    }
    AUTO_FREE bool *replaced = find_replaced(c->entries + first, end - first);
    bool good = true;
    for (size_t i = first; good && i < end; i++) {
        good = replaced[i - first] || include(file, c->entries[i].element, error);
    }
    return good;
}

bool read_collection(VtkFile *d) {
    const bool timed = xml_attribute(xml_child(d->set, "DataSet"), "timestep", "")[0] != '\0';
    AUTO_FREE Entry *entries = NULL;
    size_t count = 0;
    XML_EACH(set, d->set, "DataSet") {
        Entry *entry = APPEND(entries, count);
        *entry = (Entry){.element = set, .order = count - 1};
        if (timed != (xml_attribute(set, "timestep", "")[0] != '\0')) {
            return fail_at(d, set, "only some of its DataSet entries have a timestep");
        }
        if (timed && !attribute_numbers(d, set, "timestep", NULL, (NumberType){REAL_NUMBER, 8}, 1,
                                        &entry->time)) {
            return false;
        }
    }
    if (entries == NULL) {
        return fail_at(d, d->set, "it has no DataSet");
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
        (SeriesMemo){.index = c, .release = collection_release, .read_time = read_one_time},
        d->error);
}

bool read_block(VtkFile *d, const Element *block) {
    bool good = block == d->set || read_field_data(d, block);
    for (const Element *item = block->first; good && item != NULL; item = item->next) {
        if (same_text(item->name, "DataSet") && xml_attribute(item, "file", "")[0] != '\0') {
            good = include(d->file, item, d->error);
        } else if (position_in((const char *const[]){"Block", "Piece", "DataSet", NULL},
                               item->name) >= 0) {
            good = read_block(d, item);
        } else if (!same_text(item->name, "FieldData")) {
            good = fail_at(d, item, "%s is not read in a block", item->name);
        }
    }
    return good;
}
