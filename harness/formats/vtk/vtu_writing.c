/* A mesh as a .vtu file. Polyhedra are in the older layout, which every release of VTK reads. */
#include "harness/formats/vtk/vtu_writing.h"

#include "harness/base/base64.h"
#include "harness/base/files.h"
#include "harness/data/mesh/shapes.h"
#include "harness/formats/numbers.h"

#include <endian.h>
#include <libdeflate.h>

enum { BLOCK = 1 << 16 };

static void add_bits(Text *bytes, uint64_t bits) {
    text_add_bytes(bytes, &(uint64_t){htole64(bits)}, sizeof bits);
}

static void add_array(Text *xml, const char *attributes, const Text *bytes) {
    struct libdeflate_compressor *packer = libdeflate_alloc_compressor(4);
    if (packer == NULL) {
        out_of_memory(BLOCK);
    }
    const size_t room = libdeflate_zlib_compress_bound(packer, BLOCK);
    AUTO_FREE char *block = NEW(char, room);
    AUTO(text_free) Text header = {0};
    AUTO(text_free) Text packed = {0};
    add_bits(&header, (bytes->length + BLOCK - 1) / BLOCK);
    add_bits(&header, BLOCK);
    add_bits(&header, bytes->length % BLOCK);
    for (size_t at = 0; at < bytes->length; at += BLOCK) {
        const size_t left = bytes->length - at;
        const size_t size = libdeflate_zlib_compress(packer, bytes->data + at,
                                                     left < BLOCK ? left : BLOCK, block, room);
        add_bits(&header, size);
        text_add_bytes(&packed, block, size);
    }
    libdeflate_free_compressor(packer);
    text_printf(xml, "<DataArray %s format=\"binary\">\n", attributes);
    base64_encode(xml, (const unsigned char *)header.data, header.length);
    base64_encode(xml, (const unsigned char *)packed.data, packed.length);
    text_add(xml, "\n</DataArray>\n");
}

static void add_nodes(Text *xml, const Mesh *mesh) {
    AUTO(text_free) Text bytes = {0};
    for (size_t i = 0; i < 3 * mesh->node_count; i++) {
        add_bits(&bytes, bits_of(mesh->nodes[i]));
    }
    add_array(xml, "type=\"Float64\" Name=\"Points\" NumberOfComponents=\"3\"", &bytes);
}

static void add_cells(Text *xml, const Mesh *mesh) {
    AUTO(text_free) Text members = {0};
    AUTO(text_free) Text ends = {0};
    AUTO(text_free) Text types = {0};
    for (size_t i = 0; i < mesh->starts[mesh->cell_count]; i++) {
        add_bits(&members, mesh->members[i]);
    }
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        add_bits(&ends, mesh->starts[cell + 1]);
    }
    text_add_bytes(&types, mesh->types, mesh->cell_count);
    add_array(xml, "type=\"Int64\" Name=\"connectivity\"", &members);
    add_array(xml, "type=\"Int64\" Name=\"offsets\"", &ends);
    add_array(xml, "type=\"UInt8\" Name=\"types\"", &types);
}

static void add_faces(Text *xml, const Mesh *mesh) {
    AUTO(text_free) Text faces = {0};
    AUTO(text_free) Text ends = {0};
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        if (mesh->types[cell] != POLYHEDRON) {
            add_bits(&ends, UINT64_MAX); /* -1 */
            continue;
        }
        const size_t end = mesh->face_starts[cell + 1];
        size_t count = 0;
        for (size_t at = mesh->face_starts[cell]; at < end; at += mesh->faces[at] + 1) {
            count++;
        }
        add_bits(&faces, count);
        for (size_t at = mesh->face_starts[cell]; at < end; at++) {
            add_bits(&faces, mesh->faces[at]);
        }
        add_bits(&ends, faces.length / sizeof(uint64_t));
    }
    if (faces.length > 0) {
        add_array(xml, "type=\"Int64\" Name=\"faces\"", &faces);
        add_array(xml, "type=\"Int64\" Name=\"faceoffsets\"", &ends);
    }
}

bool mesh_write_vtu(const Mesh *mesh, const char *path, Error *error) {
    AUTO(text_free) Text xml = {0};
    text_printf(&xml,
                "<?xml version=\"1.0\"?>\n"
                "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"LittleEndian\" "
                "header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n"
                "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n"
                "<Points>\n",
                mesh->node_count, mesh->cell_count);
    add_nodes(&xml, mesh);
    text_add(&xml, "</Points>\n<Cells>\n");
    add_cells(&xml, mesh);
    if (mesh->face_starts != NULL) {
        add_faces(&xml, mesh);
    }
    text_add(&xml, "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n");
    return write_file(path, xml.data, xml.length, error);
}
