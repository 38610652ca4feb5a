/* The input is the files of a plotfile, with a line of ==== between each two. They are written to a
 * folder of the fuzzer's own, outside which nothing is read. */
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/formats/format.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

static const char BETWEEN[] = "\n====\n";
static const char *const NAMES[] = {"Header",
                                    "Level_0/Cell_H",
                                    "Level_0/Cell_D_00000",
                                    "Level_1/Cell_H",
                                    "Level_1/Cell_D_00000",
                                    "Level_0/Nu_nd_H",
                                    "Level_0/Nu_nd_D_00000"};

static char *folder;

static void remove_folder(void) {
    remove_tree(folder);
}

static void put(const char *name, const unsigned char *bytes, size_t count) {
    AUTO_FREE char *path = path_join(folder, name);
    AUTO_FREE char *parent = path_folder(path);
    Error error;
    if (!make_folders(parent, &error) || !write_file(path, bytes, count, &error)) {
        abort();
    }
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    Error error;
    if (folder == NULL) {
        folder = make_unique_folder(P_tmpdir "/fuzz_amrex-", &error);
        if (folder == NULL || atexit(remove_folder) != 0) {
            abort();
        }
    }
    const unsigned char *end = bytes + count;
    for (size_t f = 0; f < COUNT(NAMES); f++) {
        const unsigned char *mark = memmem(bytes, (size_t)(end - bytes), BETWEEN, strlen(BETWEEN));
        put(NAMES[f], bytes, (size_t)((mark != NULL ? mark : end) - bytes));
        bytes = mark != NULL ? mark + strlen(BETWEEN) : end;
    }
    DataFile file = {.path = folder,
                     .format = format_called("amrex"),
                     .root = folder,
                     .wants_all = true,
                     .spent = MAX_DATA_BYTES - (1 << 20)};
    data_file_open(&file, &error);
    data_file_free(&file);
    return 0;
}
