/* The three places where a DataItem's numbers may be. */
#include "harness/formats/hdf5/hdf5_files.h"
#include "harness/formats/hdf5/xdmf/xdmf.h"
#include "harness/formats/numbers.h"

#include <ctype.h>
#include <stdio.h>
#include <sys/stat.h>

static bool read_type(const Xdmf *x, const Element *element, NumberType *type) {
    const char *name = xml_attribute(element, "NumberType", xml_attribute(element, "DataType", ""));
    const char *plain = name + (toupper((unsigned char)name[0]) == 'U');
    *type = (NumberType){plain == name ? SIGNED_NUMBER : UNSIGNED_NUMBER, 4};
    if (name[0] == '\0' || same_word(name, "Float")) {
        type->kind = REAL_NUMBER;
    } else if (same_word(plain, "Char") || same_word(plain, "Short")) {
        type->size = same_word(plain, "Char") ? 1 : 2;
    } else if (!same_word(plain, "Int")) {
        return xdmf_fail(x, element, "the NumberType %s is not read", name);
    }
    return xdmf_size(x, element, "Precision", &type->size) &&
           (type->size == 8 || type->size == 4 ||
            (type->kind != REAL_NUMBER && (type->size == 2 || type->size == 1)) ||
            xdmf_fail(x, element, "the Precision %zu is not read", type->size));
}

static bool read_order(const Xdmf *x, const Element *element, bool *big_endian) {
    const char *endian = xml_attribute(element, "Endian", "Native");
    const bool native = same_word(endian, "Native");
    *big_endian = native ? NATIVE_IS_BIG_ENDIAN : same_word(endian, "Big");
    return native || *big_endian || same_word(endian, "Little") ||
           xdmf_fail(x, element, "the Endian %s is not read", endian);
}

/* Keeps only the slab of an item that has all its values. */
static void cut_slab(const Extent *whole, const Slab *slab, Item *item) {
    if (same_extent(whole, &slab->extent)) {
        return;
    }
    AUTO_FREE double *all = item->values;
    item->values = NEW(double, item->count);
    for (size_t i = 0; i < item->count; i++) {
        item->values[i] = all[slab_offset(slab, whole, i)];
    }
}

/* Writers of text seldom state a Precision, so every digit is taken. */
static bool read_inline(const Xdmf *x, const Element *element, const Extent *whole,
                        const Slab *slab, Item *item) {
    const size_t count = extent_count(whole);
    const char *at = text_string(&element->text);
    const size_t found = count_words(at);
    NumberType type;
    Numbers numbers;
    if (found != count) {
        return xdmf_fail(x, element, "it has %zu numbers, and its Dimensions need %zu", found,
                         count);
    }
    if (!read_type(x, element, &type) ||
        !data_file_reserve(x->file, count, sizeof(double), x->error)) {
        return false;
    }
    const bool good = numbers_parse(&at, (NumberType){type.kind, 8}, count, &numbers);
    item->values = numbers.values;
    item->notation = numbers.notation;
    if (!good) {
        return xdmf_fail(x, element, "\"%s\" is no number of its type", word_at(at).text);
    }
    cut_slab(whole, slab, item);
    return numbers.problem == NULL || xdmf_fail(x, element, "%s", numbers.problem);
}

static bool read_range(const char *path, size_t offset, size_t length, unsigned char *bytes) {
    FILE *file = fopen(path, "re");
    if (file == NULL) {
        return length == 0;
    }
    const bool good =
        fseeko(file, (off_t)offset, SEEK_SET) == 0 && fread(bytes, 1, length, file) == length;
    fclose(file);
    return good;
}

static bool read_binary(const Xdmf *x, const Element *element, const char *name,
                        const Extent *whole, const Slab *slab, Item *item) {
    const char *packing = xml_attribute(element, "Compression", "Raw");
    NumberType type;
    size_t seek = 0;
    bool big_endian;
    struct stat status;
    if (!(same_word(packing, "Raw") ||
          xdmf_fail(x, element, "the Compression %s is not read", packing)) ||
        !read_type(x, element, &type) || !read_order(x, element, &big_endian) ||
        !xdmf_size(x, element, "Seek", &seek) ||
        (item->source = data_file_link(x->file, name, x->error)) == NULL) {
        return false;
    }
    if (stat(item->source, &status) != 0 || !S_ISREG(status.st_mode)) {
        return xdmf_fail(x, element, "%s is no regular file", item->source);
    }
    const size_t needed = saturated_product(extent_count(whole), type.size);
    if (seek > (size_t)status.st_size || needed > (size_t)status.st_size - seek) {
        return xdmf_fail(x, element, "%s is cut short: it has %zu bytes, and needs %zu after %zu",
                         item->source, (size_t)status.st_size, needed, seek);
    }
    const size_t first = item->count > 0 ? slab_offset(slab, whole, 0) : 0;
    const size_t span = item->count > 0 ? slab_offset(slab, whole, item->count - 1) + 1 - first : 0;
    if (!data_file_reserve(x->file, span, sizeof(double), x->error)) {
        return false;
    }
    AUTO_FREE unsigned char *bytes = allocate(span, type.size);
    if (!read_range(item->source, seek + first * type.size, span * type.size, bytes)) {
        return xdmf_fail(x, element, "%s cannot be read", item->source);
    }
    AUTO(numbers_free) Numbers all = numbers_of_bytes(bytes, type, span, big_endian);
    item->notation = all.notation;
    item->values = NEW(double, item->count);
    for (size_t i = 0; i < item->count; i++) {
        item->values[i] = all.values[span == item->count ? i : slab_offset(slab, whole, i) - first];
    }
    return all.problem == NULL || xdmf_fail(x, element, "%s: %s", item->source, all.problem);
}

/* Writers add and drop sizes of 1, and some store every array flat. */
static bool extents_agree(const Extent *a, const Extent *b) {
    const Extent first = extent_squeezed(a);
    const Extent second = extent_squeezed(b);
    return same_extent(&first, &second) ||
           ((first.rank == 1 || second.rank == 1) && extent_count(a) == extent_count(b));
}

/* A dataset that grows with each time is longer than the earlier times say. */
static bool is_part_of(const Extent *whole, const Slab *slab, const Extent *stored) {
    Extent grown = *whole;
    grown.sizes[0] = stored->sizes[0];
    return whole->rank > 0 && same_extent(&grown, stored) && slab->extent.sizes[0] > 0 &&
           slab->start[0] + (slab->extent.sizes[0] - 1) * slab->stride[0] < stored->sizes[0];
}

static bool read_hdf5(const Xdmf *x, const Element *element, const char *place, bool may_grow,
                      const Extent *whole, const Slab *slab, Item *item) {
    enum { OPENING_COST = 4096 };
    AUTO_FREE char *name = copy_of(place);
    char *dataset = strstr(name, ":/") != NULL ? strstr(name, ":/") : strrchr(name, ':');
    Extent stored;
    if (dataset == NULL) {
        return xdmf_fail(x, element, "\"%s\" is not of the form FILE:DATASET", name);
    }
    *dataset++ = '\0';
    item->source = data_file_link(x->file, name, x->error);
    HOLD_LIBRARIES;
    if (item->source == NULL || !data_file_reserve(x->file, 1, OPENING_COST, x->error) ||
        !hdf5_extent(item->source, dataset, &stored, x->error)) {
        return false;
    }
    if (same_extent(whole, &stored) || (may_grow && is_part_of(whole, slab, &stored))) {
        return hdf5_read_slab(x->file, item->source, dataset, slab, &item->values, x->error);
    }
    if (!extents_agree(whole, &stored)) {
        AUTO_FREE char *claimed = extent_text(whole);
        AUTO_FREE char *found = extent_text(&stored);
        return xdmf_fail(x, element, "its Dimensions are %s, and those of %s in %s are %s", claimed,
                         dataset, item->source, found);
    }
    const Slab all = slab_of_all(&stored);
    if (!hdf5_read_slab(x->file, item->source, dataset, &all, &item->values, x->error)) {
        return false;
    }
    cut_slab(whole, slab, item);
    return true;
}

/* XDMF 3 may follow a name with |STARTS:STRIDES:COUNTS:SIZES, for a slab of an array of those
 * sizes. This reads what follows the bar. False if that is something else. */
static bool parse_selection(char *text, Numbers *numbers, Extent *sizes) {
    size_t colons = 0;
    for (char *at = text; (at = strchr(at, ':')) != NULL; colons++) {
        *at = ' ';
    }
    const size_t count = count_words(text);
    const char *at = text;
    if (colons != 3 || count == 0 || count % 4 != 0 || count / 4 > MAX_RANK ||
        !numbers_parse(&at, (NumberType){UNSIGNED_NUMBER, 4}, count, numbers)) {
        return false;
    }
    sizes->rank = count / 4;
    for (size_t a = 0; a < sizes->rank; a++) {
        sizes->sizes[a] = (size_t)numbers->values[3 * sizes->rank + a];
    }
    return true;
}

static bool read_from_file(const Xdmf *x, const Element *element, bool binary, const Extent *whole,
                           const Slab *slab, Item *item) {
    AUTO_FREE char *name = xml_trimmed_text(element);
    AUTO_FREE char *after = copy_of(strrchr(name, '|') != NULL ? strrchr(name, '|') + 1 : "");
    AUTO(numbers_free) Numbers numbers = {0};
    Extent sizes = {0};
    Slab selected;
    if (!parse_selection(after, &numbers, &sizes)) {
        return binary ? read_binary(x, element, name, whole, slab, item)
                      : read_hdf5(x, element, name, false, whole, slab, item);
    }
    name[strlen(name) - strlen(after) - 1] = '\0';
    const Item given = {.count = 3 * sizes.rank, .values = numbers.values};
    if (!make_slab(x, element, &given, &sizes, &selected)) {
        return false;
    }
    item->count = extent_count(&selected.extent);
    if (!extents_agree(whole, &selected.extent)) {
        return xdmf_fail(x, element, "the slab of %zu numbers after | does not fit its Dimensions",
                         item->count);
    }
    if (binary ? !read_binary(x, element, name, &sizes, &selected, item)
               : !read_hdf5(x, element, name, true, &sizes, &selected, item)) {
        return false;
    }
    item->count = extent_count(&slab->extent);
    cut_slab(whole, slab, item);
    return true;
}

bool item_read_stored(const Xdmf *x, const Element *element, const Extent *whole, const Slab *slab,
                      Item *item) {
    const char *format = xml_attribute(element, "Format", "XML");
    const char *major = xml_attribute(element, "Major", "Row");
    *item = (Item){slab->extent, extent_count(&slab->extent)};
    if (!same_word(major, "Row")) {
        return xdmf_fail(x, element, "the Major %s is not read", major);
    }
    if (same_word(format, "XML")) {
        return read_inline(x, element, whole, slab, item);
    }
    const bool binary = same_word(format, "Binary");
    if (binary || same_word(format, "HDF") || same_word(format, "HDF5")) {
        return read_from_file(x, element, binary, whole, slab, item);
    }
    return xdmf_fail(x, element, "the Format %s is not read", format);
}
