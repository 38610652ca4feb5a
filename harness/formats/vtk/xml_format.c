/* VTK's XML formats: five kinds of data set, the parallel form of each, and lists of files. */
#include "harness/formats/vtk/structured.h"

typedef struct {
    const char *type; /* the parallel form has a P before it */
    const char *parallel_ending;
    bool (*read_piece)(VtkFile *d, const Element *piece, Error *error); /* NULL if structured */
} SetKind;

static const SetKind KINDS[] = {{"UnstructuredGrid", ".pvtu", read_unstructured_piece},
                                {"PolyData", ".pvtp", read_polygonal_piece},
                                {"ImageData", ".pvti"},
                                {"RectilinearGrid", ".pvtr"},
                                {"StructuredGrid", ".pvts"}};

static bool read_pieces(VtkFile *d, const SetKind *kind, Tiling *tiling, Error *error) {
    XML_EACH(piece, d->set, "Piece") {
        if (kind->read_piece != NULL ? !kind->read_piece(d, piece, error)
                                     : !read_structured_piece(d, piece, tiling, error)) {
            return false;
        }
    }
    return true;
}

static bool read_serial(VtkFile *d, const SetKind *kind, Error *error) {
    DataFile *file = d->file;
    const bool structured = kind->read_piece == NULL;
    const bool several = xml_sibling(xml_child(d->set, "Piece"), "Piece") != NULL;
    Tiling tiling = {0};
    if ((structured && !tiling_begin(&tiling, d, several, error)) ||
        !read_pieces(d, kind, &tiling, error)) {
        return false;
    }
    if (file->asks_if_piece && file->depth == 0 && file->whole == NULL) {
        file->whole = find_parallel_file(file, kind->parallel_ending);
    }
    if (file->depth == 0 && file->whole == NULL && structured && !tiling_is_reached(&tiling)) {
        file->whole = "the parallel file that names it";
    }
    return true;
}

/* With nothing appended, the elements have it all, and the arrays can use the bytes' memory. */
static bool open_set(VtkFile *d, DataFile *file, Text *bytes, Error *error) {
    const bool opened = vtk_file_open(d, file, bytes, error);
    if (d->appended == NULL) {
        text_free(bytes);
    }
    return opened && read_field_data(d, d->xml.root, error) && read_field_data(d, d->set, error);
}

static bool read_source(DataFile *file, const SetKind *kind, Tiling *tiling, Error *error) {
    enum { LEAST_COST = 4096 };
    AUTO(text_free) Text bytes = {0};
    AUTO(vtk_file_free) VtkFile d = {0};
    return data_file_reserve(file, 1, LEAST_COST, error) &&
           data_file_load(file, file->path, &bytes, error) && open_set(&d, file, &bytes, error) &&
           (same_text(d.set->name, kind->type) ||
            fail_at(&d, d.set, error, "it is of the type %s, and its parallel file needs %s",
                    d.set->name, kind->type)) &&
           read_pieces(&d, kind, tiling, error);
}

/* Not by data_file_include, because the pieces share a tiling. */
static bool read_parallel(VtkFile *d, const SetKind *kind, Error *error) {
    DataFile *file = d->file;
    const char *own = file->path;
    const bool structured = kind->read_piece == NULL;
    Tiling tiling = {0};
    if (structured && !tiling_begin(&tiling, d, true, error)) {
        return false;
    }
    XML_EACH(piece, d->set, "Piece") {
        const char *source = xml_attribute(piece, "Source", "");
        if (source[0] == '\0' && structured) {
            continue; /* an empty rank, or else the tiling shows the gap */
        }
        if (source[0] == '\0') {
            return fail_at(d, piece, error, "a Piece has no Source");
        }
        const char *path = data_file_link(file, source, error);
        if (path == NULL || (structured && !tiling_expect(&tiling, piece, error))) {
            return false;
        }
        file->path = path;
        file->depth++;
        const bool good = read_source(file, kind, &tiling, error);
        file->depth--;
        file->path = own;
        if (!good) {
            return false;
        }
    }
    return !structured || tiling_is_complete(&tiling, error);
}

static bool read_vtk(Text *bytes, DataFile *file, Error *error) {
    AUTO(vtk_file_free) VtkFile d = {0};
    if (!open_set(&d, file, bytes, error)) {
        return false;
    }
    const char *type = d.set->name;
    if (same_text(type, "Collection")) {
        return read_collection(&d, error);
    }
    if (same_text(type, "vtkMultiBlockDataSet")) {
        return read_blocks(&d, error);
    }
    for (const SetKind *kind = KINDS; kind < KINDS + COUNT(KINDS); kind++) {
        const bool parallel = type[0] == 'P' && same_text(type + 1, kind->type);
        if (!parallel && !same_text(type, kind->type)) {
            continue;
        }
        if (xml_child(d.set, "Piece") == NULL && (parallel || file->depth == 0)) {
            return fail_at(&d, d.set, error, "it has no Piece");
        }
        return parallel ? read_parallel(&d, kind, error) : read_serial(&d, kind, error);
    }
    return fail_at(&d, d.set, error, "VTK's type %s is not read", type);
}

static bool recognises(const Text *bytes) {
    return xml_starts_with(bytes, "VTKFile");
}

static const char *const ENDINGS[] = {".vtu",  ".vtp",  ".vti",  ".vtr", ".vts", ".pvtu", ".pvtp",
                                      ".pvti", ".pvtr", ".pvts", ".pvd", ".vtm", NULL};

const Format VTK_FORMAT = {.noun = "a VTK XML file",
                           .content = A_MESH,
                           .endings = ENDINGS,
                           .recognises = recognises,
                           .read = read_vtk,
                           .name = "vtk"};
