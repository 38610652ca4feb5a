#include "harness/formats/statements.h"

#include "harness/base/decimal.h"
#include "harness/formats/stated_time.h"

#include <stdlib.h>

/* Returns NULL if the archive has this very content under this name already. */
static NamedArray *add_unless_repeated(Archive *archive, const char *name, Hash digest) {
    const NamedArray *first = archive_find(archive, name);
    const size_t place = first != NULL ? (size_t)(first - archive->items) : 0;
    const size_t turn = first != NULL ? ++archive->items[place].namesakes + 1 : 1;
    if (first != NULL && digest.text[0] != '\0' && same_text(first->digest.text, digest.text)) {
        return NULL;
    }
    AUTO_FREE char *own_name = first != NULL ? formatted("%s (%zu)", name, turn) : copy_of(name);
    NamedArray *item = archive_add(archive, own_name);
    item->varies = turn > 1 ? place + 1 : 0;
    item->digest = digest;
    return item;
}

static void add_numbers(DataFile *file, Archive *archive, const char *name, const double *values,
                        size_t count, const char *shape) {
    if (count == 1) {
        data_file_offer_time(file, name, values[0]);
    }
    const uint64_t bits = hash_more(HASH_START, (const char *)values, count * sizeof *values);
    NamedArray *item =
        add_unless_repeated(archive, name, hash_of(hash_more(bits, shape, strlen(shape))));
    if (item != NULL && count == 0) {
        item->problem = copy_of("it is empty");
    } else if (item != NULL) {
        item->stored_shape = shape[0] != '\0' ? copy_of(shape) : NULL;
        item->array = (Array){.rank = count > 1 ? 1 : 0,
                              .shape = {count, 1, 1},
                              .count = count,
                              .values = duplicate(values, count, sizeof *values)};
    }
}

bool data_file_add_numbers(DataFile *file, const char *name, const double *values, size_t count,
                           Error *error) {
    return data_file_add_shaped(file, name, values, count, "", error);
}

bool data_file_add_shaped(DataFile *file, const char *name, const double *values, size_t count,
                          const char *shape, Error *error) {
    if (!data_file_reserve(file, count, sizeof *values, error) ||
        !data_file_reserve(file, 1, sizeof(NamedArray), error)) {
        return false;
    }
    add_numbers(file, &file->arrays, name, values, count, shape);
    return true;
}

static void add_bytes(Archive *archive, const char *name, const char *reason, const void *bytes,
                      size_t size) {
    NamedArray *item = add_unless_repeated(
        archive, name, bytes != NULL ? hash_bytes(bytes, size) : UNKNOWN_CONTENT);
    if (item != NULL) {
        item->problem = copy_of(reason);
    }
}

void data_file_add_unread(DataFile *file, const char *name, const char *reason, const void *bytes,
                          size_t size) {
    add_bytes(&file->arrays, name, reason, bytes, size);
}

void data_file_add_opaque(DataFile *file, const char *owner, const char *name, const void *bytes,
                          size_t size) {
    AUTO_FREE char *whole_name = formatted("%s@%s", owner, name);
    add_bytes(&file->attributes, whole_name, "it is neither one text nor plain numbers", bytes,
              size);
}

void data_file_mark_field(DataFile *file, const char *name, Unusable use) {
    const size_t place = name_index_find(&file->arrays.index, name);
    if (place != NOT_INDEXED) {
        file->arrays.items[place].use = use;
    }
}

void data_file_add_attribute(DataFile *file, const char *owner, const char *name,
                             const double *values, size_t count) {
    data_file_add_shaped_attribute(file, owner, name, values, count, "");
}

void data_file_add_shaped_attribute(DataFile *file, const char *owner, const char *name,
                                    const double *values, size_t count, const char *shape) {
    AUTO_FREE char *whole_name = formatted("%s@%s", owner, name);
    add_numbers(file, &file->attributes, whole_name, values, count, shape);
}

void data_file_add_text(DataFile *file, const char *owner, const char *name, const char *text) {
    double number;
    const char *end = decimal_read(text, &number);
    const bool is_units = strcasestr(name, "unit") != NULL; /* which may be "1" */
    if (!is_units && end > text && end[strspn(end, " ")] == '\0') {
        data_file_add_attribute(file, owner, name, &number, 1);
        return;
    }
    AUTO_FREE char *whole_name = formatted("%s@%s", owner, name);
    NamedArray *item = add_unless_repeated(&file->attributes, whole_name, hash_text(text));
    if (item != NULL) {
        item->problem = copy_of("it holds text");
        item->text = copy_of(text);
    }
}

void data_file_copy_attribute(DataFile *file, const char *owner, const char *name,
                              const NamedArray *item) {
    if (item->text != NULL) {
        data_file_add_text(file, owner, name, item->text);
    } else if (item->problem == NULL) {
        data_file_add_shaped_attribute(file, owner, name, item->array.values, item->array.count,
                                       item->stored_shape != NULL ? item->stored_shape : "");
    } else {
        data_file_add_opaque(file, owner, name, content_is_known(item) ? item->digest.text : NULL,
                             strlen(item->digest.text));
    }
}
