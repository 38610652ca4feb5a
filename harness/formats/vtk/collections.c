/* Lists of files: .pvd, by time, and .vtm, in blocks. */
#include "harness/formats/mesh_series.h"
#include "harness/formats/timeline.h"
#include "harness/formats/vtk/document.h"

#include <stdlib.h>

/* A .pvd file. */
typedef struct {
    Xml xml;
    const Element **entries; /* its DataSet elements */
    bool timed;              /* else all are read together */
    Timeline timeline;
} Collection;

/* Says which entries of one time are replaced by later ones. A run that was restarted lists a part
 * again, after going back in time or under the same name. Files that only follow each other are
 * pieces, so that none is passed over by mistake. */
static bool *find_replaced(const Collection *c, const Timeline *chosen) {
    AUTO(arena_free) Arena arena = {0};
    AUTO(name_index_free) NameIndex last_visits = {0};
    AUTO(name_index_free) NameIndex last_places = {0};
    bool *replaced = NEW(bool, chosen->count);
    for (size_t i = chosen->count; i-- > 0;) {
        const Element *set = c->entries[chosen->steps[i]];
        /* No XML text has a form feed, so these keys are the same only if all their parts are. */
        const char *part =
            arena_printf(&arena, "%s\f%s\f%s", xml_attribute(set, "part", ""),
                         xml_attribute(set, "group", ""), xml_attribute(set, "name", ""));
        const char *file = arena_printf(&arena, "%s\f%s", part, xml_attribute(set, "file", ""));
        /* This rises when the list has been to another time. */
        const size_t visit = chosen->steps[i] - i;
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

static void collection_release(void *index) {
    Collection *c = index;
    xml_free(&c->xml);
    free((void *)c->entries);
    timeline_free(&c->timeline);
    free(c);
}

static bool read_one_time(void *index, DataFile *file, Error *error) {
    const Collection *c = index;
    Timeline chosen = c->timeline;
    if (c->timed && !timeline_choose(&c->timeline, file, &chosen, error)) {
        return false;
    }
    AUTO_FREE bool *replaced = find_replaced(c, &chosen);
    bool good = true;
    for (size_t i = 0; good && i < chosen.count; i++) {
        good = replaced[i] || include(file, c->entries[chosen.steps[i]], error);
    }
    return good;
}

bool read_collection(VtkFile *d) {
    const bool timed = xml_attribute(xml_child(d->set, "DataSet"), "timestep", "")[0] != '\0';
    AUTO_FREE double *times = NULL;
    size_t count = 0;
    XML_EACH(set, d->set, "DataSet") {
        double *time = APPEND(times, count);
        if (timed != (xml_attribute(set, "timestep", "")[0] != '\0')) {
            return fail_at(d, set, "only some of its DataSet entries have a timestep");
        }
        if (timed &&
            !attribute_numbers(d, set, "timestep", NULL, (NumberType){REAL_NUMBER, 8}, 1, time)) {
            return false;
        }
    }
    if (count == 0) {
        return fail_at(d, d->set, "it has no DataSet");
    }
    Collection *c = NEW(Collection, 1);
    *c = (Collection){d->xml, NEW(const Element *, count), timed, timeline_of(times, count)};
    const Element **entry = c->entries;
    XML_EACH(set, d->set, "DataSet") {
        *entry++ = set;
    }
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
