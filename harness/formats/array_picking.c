#include "harness/formats/array_picking.h"

#include "harness/formats/stated_time.h"

#include <math.h>
#include <stdlib.h>

/* An array's descriptions are the arrays that give its x, y and z, and its cells' measures. */
enum { DESCRIPTIONS = 4 };

static const char **description_of(NamedArray *item, size_t which) {
    return which < 3 ? &item->placed_by[which] : &item->measure;
}

/* The array that the case takes for x, y, z or volume, or NULL. */
static const NamedArray *description_in_case(const Gathering *g, const Archive *archive,
                                             size_t which) {
    const char *name = position_name(g, which < 3 ? AXIS_NAMES[which] : "volume");
    const NamedArray *item = name != NULL ? archive_find(archive, name + (name[0] == '/')) : NULL;
    return item != NULL && item->problem == NULL ? item : NULL;
}

/* The index that has this name, or else the rank. */
static size_t index_named(const NamedArray *item, const char *dimension) {
    size_t index = 0;
    while (index < item->array.rank && !same_text(item->dimensions[index], dimension)) {
        index++;
    }
    return index;
}

/* Whether all the dimensions of a position are among the item's. One number counts only if the case
 * has picked it. */
static bool runs_along(const NamedArray *given, const NamedArray *item) {
    bool fits = given->array.rank > 0 || ends_with(given->name, "]");
    for (size_t i = 0; fits && i < given->array.rank; i++) {
        fits = index_named(item, given->dimensions[i]) < item->array.rank;
    }
    return fits;
}

/* Volumes may lack only the index that counts components. A total at each time is no weight. */
static bool has_each_point(const NamedArray *given, const NamedArray *item) {
    const size_t rank = given->array.rank;
    return rank == item->array.rank || (rank > 1 && rank + 1 == item->array.rank);
}

/* Once an array is cut, its shape no longer shows which of the case's positions are its own. So
 * those are noted first. */
static void note_descriptions(const Gathering *g, Archive *archive, NamedArray *item) {
    for (size_t which = 0; which < DESCRIPTIONS; which++) {
        const NamedArray *given = description_in_case(g, archive, which);
        if (given == NULL || given == item || !runs_along(given, item)) {
            continue;
        }
        if (which < 3 && same_text(given->along[0], given->name)) {
            archive->items[given - archive->items].axis = "xyz"[which];
        } else if (which < 3 || has_each_point(given, item)) {
            *description_of(item, which) = given->name;
        }
    }
}

/* Counts from 0, and from the end if it is negative, as in Python. */
static bool find_place(const DataFile *file, const NamedArray *item, size_t index, double wanted,
                       size_t *place, Error *error) {
    const Array *array = &item->array;
    const double length = (double)array->shape[index];
    if (!(wanted >= -length && wanted < length)) {
        const char *dimension = item->dimensions[index];
        return fail(error, "%s: %s has the shape %s, and so no index %.0f along %s", file->path,
                    item->name, shape_text(array->rank, array->shape).text, wanted,
                    dimension != NULL ? dimension : "that dimension");
    }
    *place = (size_t)(wanted < 0.0 ? wanted + length : wanted);
    return true;
}

/* Cuts the array at the place `n` of the archive. If the index is along an axis of space, the
 * coordinate there becomes an array of its own, such as "z[3]", which says where the cut lies. */
static void cut_and_place(Archive *archive, size_t n, size_t index, size_t place) {
    const NamedArray *list = archive_find(archive, archive->items[n].along[index]);
    array_cut(&archive->items[n], index, place);
    if (list == NULL || list->axis == 0 || list->array.rank != 1 || place >= list->array.count) {
        return;
    }
    const int axis = list->axis - 'x';
    AUTO_FREE char *name = formatted("%s[%zu]", list->name, place);
    if (archive_find(archive, name) == NULL) {
        const Array one = {.shape = {1, 1, 1},
                           .count = 1,
                           .values = duplicate(&list->array.values[place], 1, sizeof(double)),
                           .notation = list->array.notation};
        archive_add(archive, name)->array = one;
    }
    archive->items[n].placed_by[axis] = archive_find(archive, name)->name;
}

/* Adds a copy of an array that has numbers. It is at the same time as the original. */
static void add_copy(DataFile *file, const NamedArray *whole, const char *name) {
    const StatedTime *time = stated_time_of(file, whole->name);
    const size_t count = whole->array.count;
    NamedArray copy = *whole;
    copy.array.values = duplicate(copy.array.values, count, sizeof *copy.array.values);
    copy.missing = copy.missing != NULL ? duplicate(copy.missing, count, sizeof(bool)) : NULL;
    copy.axis = 0;
    NamedArray *added = archive_add(&file->arrays, name);
    copy.name = added->name;
    *added = copy;
    if (time != NULL) {
        name_index_add(&file->stated_scopes, copy.name, (size_t)(time - file->stated_times));
    }
}

/* One entry of a subscript: a whole number, or a colon for all, which gives NaN. */
static bool parse_entry(const char *text, double *wanted) {
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    const char *rest = end + strspn(end, " ");
    const bool is_all = end == text && *rest == ':';
    *wanted = is_all ? NAN : (double)number;
    rest += is_all;
    return (is_all || end > text) && rest[strspn(rest, " ")] == '\0';
}

/* For an array that is about to be cut by these entries of a subscript: the name of the same part
 * of its description. That is the description itself if it lacks the dimensions that are cut. */
static const char *same_part_of(DataFile *file, const char *description, const NamedArray *item,
                                const Words *entries) {
    const NamedArray *given = archive_find(&file->arrays, description);
    AUTO(text_free) Text subscript = {0};
    for (size_t i = 0; given != NULL && i < given->array.rank; i++) {
        const size_t index = index_named(item, given->dimensions[i]);
        text_join(&subscript, ",", index < entries->count ? entries->items[index] : ":");
    }
    const bool is_cut = strpbrk(text_string(&subscript), "0123456789") != NULL;
    return is_cut ? arena_printf(&file->arena, "%s[%s]", description, subscript.data) : description;
}

/* Does nothing unless the name is that of one of this file's arrays, followed by a subscript. */
static bool add_part(const Gathering *g, DataFile *file, const char *name, Error *error) {
    Archive *archive = &file->arrays;
    const char *open = strrchr(name, '[');
    if (open == NULL || !ends_with(name, "]") || archive_find(archive, name) != NULL) {
        return true;
    }
    AUTO_FREE char *stem = formatted("%.*s", (int)(open - name), name);
    const NamedArray *whole = archive_find(archive, stem);
    if (whole == NULL || whole->problem != NULL) {
        return whole == NULL || fail(error, "%s cannot be used: %s", name, whole->problem);
    }
    const size_t rank = whole->array.rank;
    AUTO_FREE char *inside = formatted("%.*s", (int)strlen(open) - 2, open + 1);
    AUTO(words_free) Words entries = split_at(inside, ",");
    double wanted[MAX_RANK];
    size_t places[MAX_RANK] = {0};
    for (size_t i = 0; i < entries.count; i++) {
        if (entries.count != rank || !parse_entry(entries.items[i], &wanted[i])) {
            return fail(error,
                        "%s: %s needs a whole number or a colon for each index of %s, whose shape "
                        "is %s%s",
                        file->path, name, stem, shape_text(rank, whole->array.shape).text,
                        file->time_axes.count > 0 ? " at one time" : "");
        }
        if (!isnan(wanted[i]) && !find_place(file, whole, i, wanted[i], &places[i], error)) {
            return false;
        }
    }
    const size_t n = archive->count;
    add_copy(file, whole, name);
    note_descriptions(g, archive, &archive->items[n]);
    for (size_t which = 0; which < DESCRIPTIONS; which++) {
        const char **description = description_of(&archive->items[n], which);
        *description = same_part_of(file, *description, &archive->items[n], &entries);
    }
    for (size_t i = entries.count; i-- > 0;) {
        if (!isnan(wanted[i])) {
            cut_and_place(archive, n, i, places[i]);
        }
    }
    Array *part = &archive->items[n].array;
    part->values = resize(part->values, part->count, sizeof *part->values);
    bool good = data_file_reserve(file, part->count, sizeof *part->values, error);
    for (size_t which = 0; good && which < DESCRIPTIONS; which++) {
        const char *description = *description_of(&archive->items[n], which);
        good = description == NULL || add_part(g, file, description, error);
    }
    return good;
}

/* A dimension's own list of coordinates is never cut, since it says where the cuts lie. */
static bool is_to_be_cut(const NamedArray *item, size_t index, const char *dimension) {
    return same_text(item->dimensions[index], dimension) &&
           !same_text(item->along[index], item->name);
}

static bool cut_dimension(DataFile *file, const char *dimension, double wanted, Words *found,
                          Error *error) {
    Archive *archive = &file->arrays;
    for (size_t n = 0; n < archive->count; n++) {
        for (size_t i = archive->items[n].array.rank; i-- > 0;) {
            size_t place = 0;
            if (!is_to_be_cut(&archive->items[n], i, dimension)) {
                continue;
            }
            if (!find_place(file, &archive->items[n], i, wanted, &place, error)) {
                return false;
            }
            cut_and_place(archive, n, i, place);
            words_add_once(found, dimension);
        }
    }
    return true;
}

/* Another group may have a longer dimension of the same name, which stays. */
static void drop_dimension(Archive *archive, const char *dimension) {
    for (size_t n = 0; n < archive->count; n++) {
        for (size_t i = archive->items[n].array.rank; i-- > 0;) {
            const NamedArray *item = &archive->items[n];
            if (item->array.shape[i] == 1 && is_to_be_cut(item, i, dimension)) {
                cut_and_place(archive, n, i, 0);
            }
        }
    }
}

/* A dimension with a name is dropped from the other arrays too, which may give the positions. */
static void drop_single_indices(Archive *archive, size_t n) {
    for (size_t i = archive->items[n].array.rank; i-- > 0;) {
        NamedArray *item = &archive->items[n];
        if (i >= item->array.rank || item->array.shape[i] > 1) {
            continue;
        }
        if (item->dimensions[i] != NULL) {
            drop_dimension(archive, item->dimensions[i]);
        } else {
            array_cut(item, i, 0);
        }
    }
}

static bool add_parts(const Gathering *g, DataFile *file, bool of_positions, Error *error) {
    JSON_EACH(field, json_get(g->source->keys, "fields")) {
        if (is_position_name(field->string) == of_positions &&
            !add_part(g, file, name_in_file(field), error)) {
            return false;
        }
    }
    return true;
}

bool pick_parts_of_arrays(Gathering *g, DataFile *file, Error *error) {
    const cJSON *indices = json_get(g->source->keys, "index");
    if (!add_parts(g, file, true, error) || !add_parts(g, file, false, error)) {
        return false;
    }
    for (size_t n = 0; n < file->arrays.count; n++) {
        if (indices != NULL || file->arrays.items[n].array.rank > 3) {
            note_descriptions(g, &file->arrays, &file->arrays.items[n]);
        }
    }
    JSON_EACH(index, indices) {
        if (!cut_dimension(file, index->string, json_value(index), &g->picked_dimensions, error)) {
            return false;
        }
    }
    for (size_t n = 0; n < file->arrays.count; n++) {
        if (file->arrays.items[n].array.rank > 3) {
            drop_single_indices(&file->arrays, n);
        }
    }
    return true;
}

bool require_picked_dimensions(const cJSON *keys, const Words *found, const char *source,
                               Error *error) {
    JSON_EACH(index, json_get(keys, "index")) {
        if (!words_have(found, index->string)) {
            return fail(error,
                        "%s: no array has a dimension \"%s\" for \"index\" to pick from; a "
                        "dimension that has times is chosen by the time",
                        source, index->string);
        }
    }
    return true;
}
