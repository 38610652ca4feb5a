/* VTK's legacy format. It starts with a line for its version and a line for a title. */
#include "harness/formats/stated_time.h"
#include "harness/formats/vtk/legacy.h"

#include <string.h>
#include <strings.h>

static const char SIGNATURE[] = "# vtk DataFile Version";
static const char OUR_TITLE[] = "machgate, t = ";

static bool recognises(const Text *bytes) {
    return strncasecmp(text_string(bytes), SIGNATURE, strlen(SIGNATURE)) == 0;
}

static bool read_title(Legacy *in) {
    double time;
    size_t chosen;
    in->title = arena_printf(&in->arena, "%.*s", (int)strcspn(in->at, "\r\n"), in->at);
    in->ours = starts_with(in->at, OUR_TITLE);
    if (in->ours) {
        in->at += strlen(OUR_TITLE);
        if (!legacy_values(in, "the title", (NumberType){REAL_NUMBER, 8}, 1, &time) ||
            !data_file_choose_time(in->file, &time, 1, &chosen, in->error)) {
            return false;
        }
    }
    return legacy_skip_line(in, "the title");
}

static bool read_header(Legacy *in) {
    double version;
    decimal_read(in->at + strlen(SIGNATURE), &version);
    if (version > 5.1) {
        return legacy_fail(in, "it is of version %g, and those up to 5.1 are read", version);
    }
    if (!legacy_skip_line(in, "the first line") || !read_title(in)) {
        return false;
    }
    in->binary = legacy_accept(in, "BINARY");
    return (in->binary || legacy_accept(in, "ASCII") || legacy_expect(in, "ASCII or BINARY")) &&
           legacy_expect(in, "DATASET");
}

static bool read_legacy(Text *bytes, DataFile *file, Error *error) {
    if (!recognises(bytes)) {
        return fail(error, "%s:1: it does not start with \"%s\"", file->path, SIGNATURE);
    }
    Legacy in = {file, error, bytes->data, bytes->data, bytes->data + bytes->length};
    const size_t stated = file->stated_count;
    const bool good = read_header(&in) && legacy_read_geometry(&in) && legacy_read_arrays(&in);
    if (good && file->stated_count == stated) { /* field data has more digits than a title */
        data_file_offer_title(file, in.title);
    }
    arena_free(&in.arena);
    return good;
}

const Format LEGACY_VTK_FORMAT = {.noun = "a legacy VTK file",
                                  .content = A_MESH,
                                  .endings = (const char *const[]){".vtk", NULL},
                                  .recognises = recognises,
                                  .read = read_legacy,
                                  .name = "legacy_vtk"};
