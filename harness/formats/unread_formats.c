/* Formats that are not read, so that a file in one is refused by name. */
#include "harness/base/files.h"
#include "harness/formats/format.h"

#include <string.h>

typedef struct {
    const char *noun;
    const char *start;  /* the file's first bytes */
    const char *inside; /* text that comes soon after those, or NULL */
    const char *remedy; /* or NULL */
} Signature;

static const char UNPACK[] = "unpack it first";
static const char SAVE_AS_CSV[] = "save it as CSV";
static const char NAME_THE_FOLDER[] = "name the plotfile's folder";

static const Signature SIGNATURES[] = {
    {"a CGNS file", "\300\250\243\251ADF Database"},
    {"a CGNS file", "@(#)ADF Database"},
    {"a Nek5000 field file", "#std 4"},
    {"a Nek5000 field file", "#std 8"},
    {"a binary Tecplot file", "#!TDV", .remedy = "write it as text"},
    {"a binary Tecplot file", "#!SZPLT", .remedy = "write it as text"},
    {"a Gmsh file", "$MeshFormat"},
    {"an EnSight case", "FORMAT", "ensight"},
    {"an EnSight case", "#", "\nGEOMETRY\nmodel:"},
    {"an EnSight file", "C Binary"},
    {"an AMReX Header on its own", "HyperCLaw-V", .remedy = NAME_THE_FOLDER},
    {"an AMReX data file on its own", "FAB ((", .remedy = NAME_THE_FOLDER},
    {"an SU2 mesh", "NDIME="},
    {"an SU2 mesh", "%", "\nNDIME="},
    {"a binary SU2 restart file", "\354\053\010", .remedy = "write it as text"},
    {"a Fluent case or data file", "(0 \"", "\n(2 "},
    {"an MFEM mesh", "MFEM ", "\ndimension"},
    {"an MFEM grid function", "FiniteElementSpace"},
    {"a Silo file", "!<<PDB:"},
    {"an ADIOS file", "ADIOS-BP"},
    {"an HDF4 file", "\016\003\023\001"},
    {"a FITS file", "SIMPLE  = "},
    {"a MATLAB file", "MATLAB 5.0 MAT-file", .remedy = "save it with -v7.3, which is HDF5"},
    {"an STL surface", "solid", "facet normal"},
    {"a PLY surface", "ply", "end_header"},
    {"a Parquet file", "PAR1\025", .remedy = SAVE_AS_CSV},
    {"an Arrow file", "ARROW1", .remedy = SAVE_AS_CSV},
    {"an Excel workbook", "PK\003\004", "xl/workbook.xml", SAVE_AS_CSV},
    {"an Excel workbook", "\320\317\021\340", .remedy = SAVE_AS_CSV},
    {"an OpenDocument spreadsheet", "PK\003\004", "opendocument.spreadsheet", SAVE_AS_CSV},
    {"packed with gzip", "\037\213", .remedy = UNPACK},
    {"packed with bzip2", "BZh", "1AY&SY", UNPACK},
    {"packed with xz", "\3757zXZ", .remedy = UNPACK},
    {"packed with zstd", "\050\265\057\375", .remedy = UNPACK}};

/* A folder is known by a file in it. */
static const char *const FOLDERS[][2] = {
    {"a Zarr store", ".zgroup"}, {"a Zarr store", "zarr.json"}, {"an ADIOS file", "md.idx"}};

static bool has_signature(const Text *head, const Signature *signature) {
    return head->length > 0 && starts_with(head->data, signature->start) &&
           (signature->inside == NULL ||
            memmem(head->data, head->length, signature->inside, strlen(signature->inside)) != NULL);
}

static bool refuse(const char *path, const char *noun, const char *remedy, Error *error) {
    return fail(error, "%s: this is %s, which machgate does not read; %s", path, noun,
                remedy != NULL ? remedy : "convert it to VTK, XDMF, HDF5, netCDF or a text table");
}

bool refuse_unread_format(const char *path, const Text *head, Error *error) {
    for (size_t i = 0; i < COUNT(SIGNATURES); i++) {
        if (has_signature(head, &SIGNATURES[i])) {
            return refuse(path, SIGNATURES[i].noun, SIGNATURES[i].remedy, error);
        }
    }
    for (size_t i = 0; i < COUNT(FOLDERS) && is_folder(path); i++) {
        AUTO_FREE char *inner = path_join(path, FOLDERS[i][1]);
        if (path_exists(inner)) {
            return refuse(path, FOLDERS[i][0], NULL, error);
        }
    }
    return true;
}
