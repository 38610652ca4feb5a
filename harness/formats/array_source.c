#include "harness/formats/array_source.h"

#include <stdlib.h>

SlabValues slab_values_for(const Slab *slab) {
    const size_t count = extent_count(&slab->extent);
    return (SlabValues){.count = count, .values = resize(NULL, count, sizeof(double))};
}

void slab_values_decode(SlabValues *values, StoredType type) {
    const unsigned char *bytes = (const unsigned char *)values->values;
    Numbers numbers = {.values = values->values, .count = values->count};
    values->rests = rests_of_integers(bytes, type.number, type.big_endian, values->count);
    numbers_decode(bytes, type.number, type.big_endian, &numbers);
    for (size_t i = 0; type.is_boolean && i < numbers.count; i++) {
        numbers.values[i] = numbers.values[i] != 0.0;
    }
}

void slab_values_free(SlabValues *values) {
    free(values->values);
    free(values->missing);
    free(values->rests);
    *values = (SlabValues){0};
}

bool slab_values_are_exact(const SlabValues *values, const char *place, Error *error) {
    return values->rests == NULL ||
           fail(error, "%s: it has an integer beyond 2^53, with more digits than a double holds",
                place);
}

void array_source_free(ArraySource **source) {
    if (*source == NULL) {
        return;
    }
    if ((*source)->release != NULL) {
        (*source)->release(*source);
    }
    free((*source)->place);
    free(*source);
    *source = NULL;
}

/* With no values. */
static Array array_like(const ArraySource *source) {
    const Extent shape = source->is_reversed ? extent_reversed(&source->extent) : source->extent;
    Array array = array_of_extent(&shape);
    array.notation = source->notation;
    return array;
}

static bool read_all(ArraySource *source, SlabValues *values, Error *error) {
    const Slab all = slab_of_all(&source->extent);
    return source->read(source, &all, values, error);
}

static void hand_over(const ArraySource *source, SlabValues *values, NamedArray *item) {
    item->array = array_like(source);
    if (!source->is_reversed) {
        slab_values_turn(values, &source->extent);
    }
    item->array.values = values->values;
    item->missing = values->missing;
    *values = (SlabValues){0};
}

static void *turned(void *items, size_t size, const Array *like) {
    if (items == NULL) {
        return NULL;
    }
    void *copy = resize(NULL, like->count, size);
    copy_from_c_order(like, size, items, copy);
    free(items);
    return copy;
}

void slab_values_turn(SlabValues *values, const Extent *extent) {
    const Extent squeezed = extent_squeezed(extent);
    if (squeezed.rank > 1) {
        const Array like = array_of_extent(&squeezed);
        values->values = turned(values->values, sizeof *values->values, &like);
        values->missing = turned(values->missing, sizeof *values->missing, &like);
        values->rests = turned(values->rests, sizeof *values->rests, &like);
    }
}

bool array_load(ArraySource *source, NamedArray *item, Error *error) {
    AUTO(slab_values_free) SlabValues values = {0};
    const bool good =
        read_all(source, &values, error) && slab_values_are_exact(&values, source->place, error);
    if (good) {
        hand_over(source, &values, item);
    }
    array_source_free(&source);
    return good;
}

/* One number alone is read at once, since it may be the time. */
bool array_stays_in_file(const DataFile *file, size_t count) {
    return file->leaves_arrays && count > 1;
}

bool array_take(const DataFile *file, ArraySource *source, NamedArray *item, Error *error) {
    if (!file->leaves_arrays) {
        return array_load(source, item, error);
    }
    AUTO(slab_values_free) SlabValues values = {0};
    const bool stays = array_stays_in_file(file, extent_count(&source->extent));
    const bool good = stays || read_all(source, &values, error);
    if (good && (stays || values.rests != NULL)) {
        item->array = array_like(source);
        item->source = source;
        return true;
    }
    if (good) {
        hand_over(source, &values, item);
    }
    array_source_free(&source);
    return good;
}

typedef struct {
    ArraySource source;
    const NamedArray *item;
} HeldSource;

static bool read_held(ArraySource *source, const Slab *slab, SlabValues *values, Error *error) {
    const NamedArray *item = ((const HeldSource *)source)->item;
    const ArrayCorner from = {&source->extent, slab->start};
    const ArrayCorner to = {&slab->extent, (const size_t[MAX_RANK]){0}};
    (void)error;
    *values = slab_values_for(slab);
    copy_part(&slab->extent, sizeof(double), item->array.values, from, values->values, to);
    if (item->missing != NULL) {
        values->missing = NEW(bool, values->count);
        copy_part(&slab->extent, sizeof(bool), item->missing, from, values->missing, to);
    }
    return true;
}

ArraySource *held_source_of(const NamedArray *item) {
    if (item->source != NULL) {
        return NULL;
    }
    Extent shape = {item->array.rank};
    memcpy(shape.sizes, item->array.shape, shape.rank * sizeof *shape.sizes);
    HeldSource *held = NEW(HeldSource, 1);
    held->source = (ArraySource){.place = copy_of(item->name),
                                 .extent = extent_reversed(&shape),
                                 .is_reversed = true,
                                 .notation = item->array.notation,
                                 .read = read_held};
    held->item = item;
    return &held->source;
}
