#include "harness/formats/arrays.h"

#include "harness/base/parallel.h"

#include <stdlib.h>

ShapeText shape_text(size_t rank, const size_t *shape) {
    ShapeText result = {"("};
    for (size_t a = 0; a < rank && a < 3; a++) {
        const size_t used = strlen(result.text);
        snprintf(result.text + used, sizeof result.text - used, "%s%zu", a > 0 ? ", " : "",
                 shape[a]);
    }
    const size_t used = strlen(result.text);
    snprintf(result.text + used, sizeof result.text - used, "%s)", rank == 1 ? "," : "");
    return result;
}

INLINED void transpose(const size_t *n, size_t size, const char *from, char *to) {
    for (size_t k = 0; k < n[2]; k++) {
        for (size_t j = 0; j < n[1]; j++) {
            for (size_t i = 0; i < n[0]; i++, to += size) {
                memcpy(to, from + (k + n[2] * (j + n[1] * i)) * size, size);
            }
        }
    }
}

void copy_from_c_order(const size_t *shape, size_t size, const void *from, void *to) {
    if (size == sizeof(double)) { /* a constant size makes each copy one instruction */
        transpose(shape, sizeof(double), from, to);
    } else {
        transpose(shape, size, from, to);
    }
}

void archive_free(Archive *archive) {
    for (size_t i = 0; i < archive->count; i++) {
        free(archive->items[i].name);
        free(archive->items[i].array.values);
        free(archive->items[i].problem);
        free(archive->items[i].text);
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
