/* Random bytes would test libhdf5 and not our reader, so the input is a description from which a
 * sound HDF5 file is written. Each of its lines is a dataset or an attribute:
 *
 *     VTKHDF/Points f 2 3 : 0 0 0 1 0 0
 *     VTKHDF@Type s : PolyData
 *
 * After the name come the type (f, i or s), the shape, and the values, of which any may be missing.
 */
#include "harness/base/size_limits.h"
#include "harness/formats/hdf5/library.h"

#include <stdlib.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

#ifdef MACHGATE_HDF5_SONAME
enum { MOST_INDICES = 6, MOST_VALUES = 512, TRUNCATE = 2 };

// clang-format off
#define WRITING(ROW) ROW(Fcreate) ROW(Gcreate2) ROW(Dcreate2) ROW(Dwrite) ROW(Acreate2) ROW(Awrite) \
    ROW(Tcopy) ROW(Tset_size) ROW(Pset_create_intermediate_group) ROW(P_CLS_LINK_CREATE_ID_g)       \
    ROW(T_C_S1_g)
#define SYMBOL(name) {"H5" #name, &writer.name},

static struct { WRITING(HDF5_MEMBER) } writer;
// clang-format on
static const Symbol SYMBOLS[] = {WRITING(SYMBOL){0}};
static Library library = {"libhdf5", MACHGATE_HDF5_SONAME, SYMBOLS};

static void write_item(hid_t file, char *name, hid_t type, hid_t space, hid_t given,
                       const void *values) {
    HANDLE links = h5.Pcreate(*writer.P_CLS_LINK_CREATE_ID_g);
    writer.Pset_create_intermediate_group(links, 1);
    char *own = strchr(name, '@');
    if (own == NULL) {
        HANDLE dataset = writer.Dcreate2(file, name, type, space, links, H5P_DEFAULT, H5P_DEFAULT);
        writer.Dwrite(dataset, given, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
        return;
    }
    *own++ = '\0';
    HANDLE found = h5.Oopen(file, name, H5P_DEFAULT);
    HANDLE made = found < 0 ? writer.Gcreate2(file, name, links, H5P_DEFAULT, H5P_DEFAULT) : -1;
    HANDLE attribute =
        writer.Acreate2(found < 0 ? made : found, own, type, space, H5P_DEFAULT, H5P_DEFAULT);
    writer.Awrite(attribute, given, values);
}

static void write_line(hid_t file, const char *line) {
    AUTO(words_free) Words words = words_between(line, " ");
    hsize_t shape[MOST_INDICES];
    size_t rank = 0;
    size_t count = 1;
    size_t at = 2;
    for (; at < words.count && words.items[at][0] != ':' && rank < MOST_INDICES; at++) {
        shape[rank] = strtoul(words.items[at], NULL, 10) % MOST_VALUES;
        count *= shape[rank++];
    }
    if (words.count < 2 || count > MOST_VALUES) {
        return;
    }
    double numbers[MOST_VALUES];
    const char *strings[MOST_VALUES];
    for (size_t i = 0; i < count; i++) {
        strings[i] = at + 1 + i < words.count ? words.items[at + 1 + i] : "";
        numbers[i] = strtod(strings[i], NULL);
    }
    HANDLE space = h5.Screate_simple((int)rank, shape, NULL);
    if (words.items[1][0] == 's') {
        HANDLE text = writer.Tcopy(*writer.T_C_S1_g);
        writer.Tset_size(text, H5T_VARIABLE);
        write_item(file, words.items[0], text, space, text, strings);
    } else {
        const hid_t type = words.items[1][0] == 'i' ? *h5.T_NATIVE_INT64_g : *h5.T_NATIVE_DOUBLE_g;
        write_item(file, words.items[0], type, space, *h5.T_NATIVE_DOUBLE_g, numbers);
    }
}

static void write_described(const char *path, const char *description) {
    Error error;
    hdf5_open_file(path, &error); /* it is empty, but this loads the library and silences it */
    if (!library_load(&library, path, &error)) {
        abort();
    }
    AUTO(words_free) Words lines = words_between(description, "\n");
    HANDLE file = writer.Fcreate(path, TRUNCATE, H5P_DEFAULT, H5P_DEFAULT);
    for (size_t i = 0; i < lines.count; i++) {
        write_line(file, lines.items[i]);
    }
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    char path[] = "/tmp/machgate-fuzz-XXXXXX";
    AUTO(text_free) Text description = {0};
    text_add_bytes(&description, bytes, count);
    const int descriptor = mkstemp(path);
    if (descriptor < 0) {
        abort();
    }
    close(descriptor);
    write_described(path, text_string(&description));
    for (int timed = 0; timed < 2; timed++) { /* the last step, and the one at t = 0 */
        Error error;
        DataFile file = {path, format_called("vtkhdf"), .timed = timed, .wants_all = true,
                         .spent = MAX_DATA_BYTES - (1 << 20)};
        data_file_open(&file, &error);
        data_file_free(&file);
    }
    unlink(path);
    return 0;
}

#else

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    (void)bytes, (void)count;
    return 0;
}

#endif
