/* The input is the five files of a mesh, a field and uniform/time, with a line of ==== between each
 * two. A case is a folder, so these go straight to the parsers. */
#include "harness/base/size_limits.h"
#include "harness/formats/mesh_builder.h"
#include "harness/formats/openfoam/folders.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count);

static const char BETWEEN[] = "\n====\n";

static Text next_file(DataFile *file, const unsigned char **at, const unsigned char *end) {
    const unsigned char *mark = memmem(*at, (size_t)(end - *at), BETWEEN, strlen(BETWEEN));
    Text content = {0};
    Error error;
    text_add_bytes(&content, *at, (size_t)((mark != NULL ? mark : end) - *at));
    *at = mark != NULL ? mark + strlen(BETWEEN) : end;
    if (starts_with(text_string(&content), "\x1f") &&
        !foam_unpack(file, "packed", &content, &error)) {
        text_free(&content);
    }
    return content;
}

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    const unsigned char *end = bytes + count;
    AUTO(data_file_free) DataFile file = {"fuzzed", .spent = MAX_DATA_BYTES - (1 << 20)};
    file.wants_all = true;
    AUTO(poly_mesh_free) PolyMesh mesh = {0};
    Error error;
    double time = 0.0;
    bool good = true;
    for (size_t f = 0; good && f < MESH_FILES + 2; f++) {
        AUTO(text_free) Text content = next_file(&file, &bytes, end);
        FoamStream s = foam_stream(&file, "fuzzed", &content, &error);
        if (f < MESH_FILES) {
            good = poly_mesh_read_lists(&mesh, (MeshFile)f, &s) &&
                   poly_mesh_finish_file(&mesh, (MeshFile)f, &s);
        } else if (f == MESH_FILES) {
            good = poly_mesh_hand_over(&mesh, &file, "fuzzed", &error) &&
                   foam_add_field(&s, "f", &mesh) && mesh_builder_finish(&file, &error);
        } else {
            good = foam_stored_time(&s, &time);
        }
    }
    return 0;
}
