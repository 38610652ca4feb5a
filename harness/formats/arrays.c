#include "harness/formats/arrays.h"

#include "harness/base/parallel.h"

#include <stdlib.h>

ShapeText shape_text(size_t rank, const size_t *shape) {
    ShapeText result = {"("};
    for (size_t a = 0; a < rank; a++) {
        const size_t used = strlen(result.text);
        snprintf(result.text + used, sizeof result.text - used, "%s%zu", a > 0 ? ", " : "",
                 shape[a]);
    }
    const size_t used = strlen(result.text);
    snprintf(result.text + used, sizeof result.text - used, "%s)", rank == 1 ? "," : "");
    return result;
}

void array_indices(const Array *array, size_t place, size_t *at) {
    for (size_t a = 0; a < array->rank; a++) {
        at[a] = place % array->shape[a];
        place /= array->shape[a];
    }
}

/* Turns a place in an array of this shape from C's order into ours. */
static size_t from_c_place(const size_t *shape, size_t rank, size_t place) {
    size_t own = 0;
    for (size_t a = rank - 1; a > 0; a--) {
        own = (own + place % shape[a]) * shape[a - 1];
        place /= shape[a];
    }
    return own + place;
}

/* The other way round. */
static size_t to_c_place(const size_t *shape, size_t rank, size_t place) {
    size_t other = 0;
    for (size_t a = 0; a + 1 < rank; a++) {
        other = (other + place % shape[a]) * shape[a + 1];
        place /= shape[a];
    }
    return other + place;
}

/* The array is taken as a matrix, whose rows are counted by its first few indices. A band of rows
 * is copied at a time, so that both sides stay in the cache. */
INLINED void transpose(const Array *like, size_t size, const char *from, char *to) {
    enum { BAND = 32 };
    size_t split = 1;
    size_t rows = like->shape[0];
    while (rows < BAND && split + 1 < like->rank) {
        rows *= like->shape[split++];
    }
    const size_t columns = like->count / rows;
    for (size_t first = 0; first < rows; first += BAND) {
        const size_t height = rows - first < BAND ? rows - first : BAND;
        const char *sources[BAND];
        for (size_t r = 0; r < height; r++) {
            sources[r] = from + to_c_place(like->shape, split, first + r) * columns * size;
        }
        for (size_t c = 0; c < columns; c++) {
            const size_t column = from_c_place(like->shape + split, like->rank - split, c);
            char *target = to + (first + rows * column) * size;
            for (size_t r = 0; r < height; r++) {
                memcpy(target + r * size, sources[r] + c * size, size);
            }
        }
    }
}

void copy_from_c_order(const Array *like, size_t size, const void *from, void *to) {
    if (like->rank < 2) {
        memcpy(to, from, like->count * size);
    } else if (size == sizeof(double)) { /* a constant size makes each copy one instruction */
        transpose(like, sizeof(double), from, to);
    } else {
        transpose(like, size, from, to);
    }
}

/* Of every `length` runs of so many bytes, keeps the one at `place`. */
static void keep_runs(char *bytes, size_t kept, size_t run, size_t length, size_t place) {
    for (size_t at = 0; at < kept; at += run) {
        memmove(bytes + at, bytes + at * length + place * run, run);
    }
}

void array_cut(NamedArray *item, size_t index, size_t place) {
    Array *array = &item->array;
    const size_t length = array->shape[index];
    size_t run = 1;
    for (size_t a = 0; a < index; a++) {
        run *= array->shape[a];
    }
    if (array->rank > 3) { /* so large an array is a field, whether it can be placed or not */
        item->use = UNREAD_FIELD;
    }
    array->count /= length;
    keep_runs((char *)array->values, array->count * sizeof(double), run * sizeof(double), length,
              place);
    if (item->missing != NULL) {
        keep_runs((char *)item->missing, array->count, run, length, place);
    }
    if (item->missing != NULL && memchr(item->missing, true, array->count) == NULL) {
        free(item->missing);
        item->missing = NULL;
    }
    array->rank--;
    for (size_t a = index; a < array->rank; a++) {
        array->shape[a] = array->shape[a + 1];
        item->along[a] = item->along[a + 1];
        item->dimensions[a] = item->dimensions[a + 1];
    }
    array->shape[array->rank] = array->rank < 3 ? 1 : 0;
    item->along[array->rank] = item->dimensions[array->rank] = NULL;
}

void archive_free(Archive *archive) {
    for (size_t i = 0; i < archive->count; i++) {
        free(archive->items[i].name);
        free(archive->items[i].array.values);
        array_source_free(&archive->items[i].source);
        free(archive->items[i].problem);
        free(archive->items[i].text);
        free(archive->items[i].stored_shape);
        free(archive->items[i].missing);
    }
    free(archive->items);
    name_index_free(&archive->index);
    *archive = (Archive){0};
}

NamedArray *archive_add(Archive *archive, const char *name) {
    NamedArray *item = APPEND(archive->items, archive->count);
    item->name = copy_of(name);
    name_index_add(&archive->index, item->name, archive->count - 1);
    return item;
}

const NamedArray *archive_find(const Archive *archive, const char *name) {
    const size_t place = name_index_find(&archive->index, name);
    return place != NOT_INDEXED ? &archive->items[place] : NULL;
}

const NamedArray *archive_find_shared(const Archive *other, const Archive *own,
                                      const NamedArray *item) {
    const bool alone = item->varies > 0 && archive_find(other, item->name) == NULL;
    return alone ? archive_find(other, own->items[item->varies - 1].name) : NULL;
}

ShapeText shape_unless_list(size_t rank, const size_t *shape) {
    while (rank > 1 && shape[rank - 1] == 1) {
        rank--;
    }
    return rank > 1 ? shape_text(rank, shape) : (ShapeText){""};
}
