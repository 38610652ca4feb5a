/* The digest of a dataset that is not read as numbers: of its extent, its type and its values. */
#include "harness/formats/hdf5/library.h"

#ifdef MACHGATE_HDF5_SONAME
#include "harness/base/size_limits.h"

static bool is_flat(hid_t type, size_t depth) {
    const H5T_class_t kind = h5.Tget_class(type);
    if (kind == H5T_NO_CLASS || kind == H5T_VLEN || kind == H5T_REFERENCE || depth > MAX_NESTING) {
        return false;
    }
    if (kind == H5T_ARRAY) {
        HANDLE element = h5.Tget_super(type);
        return is_flat(element, depth + 1);
    }
    for (int m = 0; kind == H5T_COMPOUND && m < h5.Tget_nmembers(type); m++) {
        HANDLE member = h5.Tget_member_type(type, (unsigned)m);
        if (!is_flat(member, depth + 1)) {
            return false;
        }
    }
    return h5.Tis_variable_str(type) == 0;
}

bool is_flat_type(hid_t type) {
    return is_flat(type, 0);
}

typedef struct {
    DataFile *file;
    Arena *arena;
} Strings;

static void *take_string(size_t size, void *context) {
    const Strings *strings = context;
    Error unused;
    return data_file_reserve(strings->file, size, 1, &unused) ? TAKE(strings->arena, char, size + 1)
                                                              : NULL;
}

static void leave_string(void *string, void *context) {
    (void)string, (void)context;
}

bool stored_content(DataFile *file, const Stored *stored, Text *content) {
    if (stored->is_virtual) {
        return virtual_content(file, stored, content);
    }
    AUTO(arena_free) Arena arena = {0};
    Strings strings = {file, &arena};
    Error unused;
    const Slab all = slab_of_all(&stored->extent);
    const size_t count = extent_count(&stored->extent);
    const size_t size = h5.Tget_size(stored->type);
    const bool is_text = h5.Tis_variable_str(stored->type) > 0;
    if (!(is_text || is_flat_type(stored->type)) ||
        !stored_is_ready(file, stored, &all, size, &unused)) {
        return false;
    }
    void *values = arena_keep(&arena, allocate(count, size));
    HANDLE transfer = h5.Pcreate(*h5.P_CLS_DATASET_XFER_ID_g);
    if (h5.Pset_vlen_mem_manager(transfer, take_string, &strings, leave_string, NULL) < 0 ||
        h5.Dread(stored->id, stored->type, H5S_ALL, H5S_ALL, transfer, values) < 0) {
        return false;
    }
    text_add_bytes(content, values, is_text ? 0 : count * size);
    for (size_t i = 0; is_text && i < count; i++) {
        const char *string = ((const char **)values)[i];
        text_add(content, string != NULL ? string : "");
        text_add_bytes(content, "", 1);
    }
    return true;
}

void stored_digest(DataFile *file, const Stored *stored, Hash *digest) {
    AUTO(text_free) Text content = {0};
    size_t length = 0;
    if (h5.Tencode(stored->type, NULL, &length) < 0 || !stored_content(file, stored, &content)) {
        return;
    }
    AUTO_FREE char *type = NEW(char, length);
    if (h5.Tencode(stored->type, type, &length) >= 0) {
        const uint64_t bits = hash_more(extent_hash(&stored->extent), type, length);
        *digest = hash_of(hash_more(bits, content.data, content.length));
    }
}

#endif
