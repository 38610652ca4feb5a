/* VTK's XML formats: five kinds of data set, the parallel form of each, and lists of files. */
#include "harness/formats/vtk/document.h"

typedef struct {
    const char *type; /* the parallel form has a P before it */
    const char *parallel_ending;
    bool (*read_piece)(VtkFile *d, const Element *piece); /* NULL if structured */
} SetKind;

static const SetKind KINDS[] = {{"UnstructuredGrid", ".pvtu", read_unstructured_piece},
                                {"PolyData", ".pvtp", read_polygonal_piece},
                                {"ImageData", ".pvti"},
                                {"RectilinearGrid", ".pvtr"},
                                {"StructuredGrid", ".pvts"}};

static bool read_pieces(VtkFile *d, const SetKind *kind, Tiling *tiling) {
    XML_EACH(piece, d->set, "Piece") {
        if (kind->read_piece != NULL ? !kind->read_piece(d, piece)
                                     : !read_structured_piece(d, piece, tiling)) {
            return false;
        }
    }
    return true;
}

static bool read_serial(VtkFile *d, const SetKind *kind) {
    DataFile *file = d->file;
    const bool structured = kind->read_piece == NULL;
    const bool several = xml_sibling(xml_child(d->set, "Piece"), "Piece") != NULL;
    Tiling tiling = {0};
    if ((structured && !tiling_begin(&tiling, d, several)) || !read_pieces(d, kind, &tiling)) {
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
static bool open_set(VtkFile *d, Text *bytes) {
    const bool opened = vtk_file_open(d, bytes);
    if (d->appended == NULL) {
        text_free(bytes);
    }
    return opened && read_field_data(d, d->xml.root) && read_field_data(d, d->set);
}

static bool read_source(DataFile *file, const SetKind *kind, Tiling *tiling, Error *error) {
    enum { LEAST_COST = 4096 };
    AUTO(text_free) Text bytes = {0};
    AUTO(vtk_file_free) VtkFile d = {file, error};
    return data_file_reserve(file, 1, LEAST_COST, error) &&
           data_file_load(file, file->path, &bytes, error) && open_set(&d, &bytes) &&
           (same_text(d.set->name, kind->type) ||
            fail_at(&d, d.set, "it is of the type %s, and its parallel file needs %s", d.set->name,
                    kind->type)) &&
           read_pieces(&d, kind, tiling);
}

/* Not by data_file_include, because the pieces share a tiling. */
static bool read_parallel(VtkFile *d, const SetKind *kind) {
    DataFile *file = d->file;
    const char *own = file->path;
    const bool structured = kind->read_piece == NULL;
    Tiling tiling = {0};
    if (structured && !tiling_begin(&tiling, d, true)) {
        return false;
    }
    XML_EACH(piece, d->set, "Piece") {
        const char *source = xml_attribute(piece, "Source", "");
        if (source[0] == '\0' && structured) {
            continue; /* an empty rank, or else the tiling shows the gap */
        }
        if (source[0] == '\0') {
            return fail_at(d, piece, "a Piece has no Source");
        }
        const char *path = data_file_link(file, source, d->error);
        if (path == NULL || (structured && !tiling_expect(&tiling, piece))) {
            return false;
        }
        file->path = path;
        file->depth++;
        const bool good = read_source(file, kind, &tiling, d->error);
        file->depth--;
        file->path = own;
        if (!good) {
            return false;
        }
    }
    return !structured || tiling_is_complete(&tiling);
}

static bool read_vtk(Text *bytes, DataFile *file, Error *error) {
    AUTO(vtk_file_free) VtkFile d = {file, error};
    if (!open_set(&d, bytes)) {
        return false;
    }
    const char *type = d.set->name;
    if (same_text(type, "Collection")) {
        return read_collection(&d);
    }
    if (same_text(type, "vtkMultiBlockDataSet")) {
        return read_block(&d, d.set);
    }
    for (const SetKind *kind = KINDS; kind < KINDS + COUNT(KINDS); kind++) {
        const bool parallel = type[0] == 'P' && same_text(type + 1, kind->type);
        if (!parallel && !same_text(type, kind->type)) {
            continue;
        }
        if (xml_child(d.set, "Piece") == NULL && (parallel || file->depth == 0)) {
            return fail_at(&d, d.set, "it has no Piece");
        }
        return parallel ? read_parallel(&d, kind) : read_serial(&d, kind);
    }
    return fail_at(&d, d.set, "VTK's type %s is not read", type);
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
