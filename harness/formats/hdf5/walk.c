/* The names in an HDF5 file. A group with two names is listed under both, unless it is in itself.
 */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/size_limits.h"

enum { MOST_LINKS = 4 * MAX_COLUMNS };

typedef struct {
    const char *path;
    Arena *arena;
    Entries *entries;
    const char *put_off; /* a name that is not visited yet */
    bool met_it;
    size_t not_again; /* so many of the first entries are not listed under further names */
    Identity above[MAX_NESTING];
    size_t depth;
    size_t links;
    size_t datasets;
} Descent;

#if H5_VERSION_GE(1, 12, 0)
#define ITERATE Literate2
typedef H5L_info2_t LinkInfo;
#else
#define ITERATE Literate
typedef H5L_info_t LinkInfo;
#endif

static herr_t note_name(hid_t group, const char *name, const LinkInfo *info, void *list) {
    Words *names = list;
    (void)group, (void)info;
    words_add(names, name);
    return names->count > MOST_LINKS;
}

static bool visit_group(Descent *d, hid_t group, const char *prefix, Error *error);

static bool visit(Descent *d, hid_t group, const char *link, const char *name, Error *error) {
    if (same_text(name, d->put_off)) {
        d->met_it = true;
        return true;
    }
    AUTO_FREE char *place = formatted("%s: %s", d->path, name);
    Error why;
    HANDLE object = hdf5_open_object(group, link, place, &why);
    Entry entry = {object < 0 ? DEAD_END : DATASET};
    if (object >= 0 && !hdf5_identify(object, &entry.identity)) {
        return hdf5_fail(place, "it is damaged", error);
    }
    for (size_t i = 0; object >= 0 && i < d->not_again; i++) {
        if (memcmp(&d->entries->items[i].identity, &entry.identity, sizeof entry.identity) == 0) {
            return true;
        }
    }
    for (size_t i = 0; object >= 0 && i < d->depth; i++) {
        if (memcmp(&d->above[i], &entry.identity, sizeof entry.identity) == 0) {
            entry.kind = CIRCLE;
        }
    }
    if (entry.kind == DATASET && h5.Iget_type(object) != H5I_DATASET) {
        AUTO_FREE char *prefix = formatted("%s/", name);
        return h5.Iget_type(object) != H5I_GROUP || visit_group(d, object, prefix, error);
    }
    entry.name = arena_printf(d->arena, "%s", name);
    entry.problem = object < 0 ? arena_printf(d->arena, "%s", why.text) : NULL;
    *APPEND(d->entries->items, d->entries->count) = entry;
    return ++d->datasets <= MAX_COLUMNS ||
           fail(error, "%s: it has over %d datasets", d->path, MAX_COLUMNS);
}

static bool visit_group(Descent *d, hid_t group, const char *prefix, Error *error) {
    AUTO(words_free) Words links = {0};
    if (d->depth == MAX_NESTING) {
        return fail(error, "%s: its groups nest over %d deep", d->path, MAX_NESTING);
    }
    if (!hdf5_identify(group, &d->above[d->depth]) ||
        h5.ITERATE(group, H5_INDEX_NAME, H5_ITER_NATIVE, NULL, note_name, &links) < 0) {
        AUTO_FREE char *what = formatted("the group /%s cannot be listed", prefix);
        return hdf5_fail(d->path, what, error);
    }
    *APPEND(d->entries->items, d->entries->count) = (Entry){
        .kind = GROUP,
        .name = arena_printf(d->arena, "%.*s", (int)strlen(prefix) - (prefix[0] != '\0'), prefix),
        .identity = d->above[d->depth]};
    words_sort(&links);
    d->links += links.count;
    d->depth++;
    bool good =
        d->links <= MOST_LINKS || fail(error, "%s: it has over %d links", d->path, MOST_LINKS);
    for (size_t i = 0; good && i < links.count; i++) {
        AUTO_FREE char *name = formatted("%s%s", prefix, links.items[i]);
        good = (i == 0 || !same_text(links.items[i], links.items[i - 1]) ||
                fail(error, "%s: it has two objects named %s", d->path, name)) &&
               visit(d, group, links.items[i], name, error);
    }
    d->depth--;
    return good;
}

bool hdf5_walk(DataFile *file, hid_t root, const char *links, Entries *entries, Error *error) {
    Descent d = {.path = file->path, .arena = &file->arena, .entries = entries, .put_off = links};
    *entries = (Entries){0};
    bool good = visit_group(&d, root, "", error);
    if (good && d.met_it) {
        d.put_off = NULL;
        d.not_again = entries->count;
        good = visit(&d, root, links, links, error);
    }
    arena_keep(&file->arena, entries->items);
    return good;
}

#endif
