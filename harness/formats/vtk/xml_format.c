/* VTK's XML formats. */
#include "harness/formats/vtk/document.h"

static bool recognises(const Text *bytes) {
    return xml_starts_with(bytes, "VTKFile");
}

static bool read_vtk(Text *bytes, DataFile *file, Error *error) {
    AUTO(vtk_file_free) VtkFile d = {0};
    bool good = vtk_file_open(&d, file, bytes, error) &&
                (same_text(d.set->name, "UnstructuredGrid") ||
                 fail_at(&d, d.set, error, "VTK's type %s is not read", d.set->name)) &&
                read_field_data(&d, d.set, error);
    XML_EACH(piece, d.set, "Piece") {
        good = good && read_unstructured_piece(&d, piece, error);
    }
    return good;
}

const Format VTK_FORMAT = {"a VTK XML file", A_MESH,   (const char *const[]){".vtu", NULL},
                           recognises,       read_vtk, "vtk"};
