/* The sections of a legacy file that give its nodes and cells, which may come in any order. */
#include "harness/formats/vtk/blocks.h"
#include "harness/formats/vtk/cells.h"
#include "harness/formats/vtk/legacy.h"

#include <string.h>

typedef enum { IMAGE, RECTILINEAR, CURVILINEAR, UNSTRUCTURED, POLYGONAL, SET_KINDS } SetKind;

static const char *const SET_NAMES[] = {"STRUCTURED_POINTS", "RECTILINEAR_GRID", "STRUCTURED_GRID",
                                        "UNSTRUCTURED_GRID", "POLYDATA"};

/* What a section gives. One file may give each once. */
enum {
    SIZE,
    ORIGIN,
    SPACING,
    DIRECTION,
    POINTS,
    CELLS_LIST,
    TYPES,
    AXIS /* one for each */
};
enum { POLYGONAL_LIST = AXIS + 3, ITEMS = POLYGONAL_LIST + POLYGONAL_KINDS };

enum { STRUCTURED = 1 << IMAGE | 1 << RECTILINEAR | 1 << CURVILINEAR };

typedef struct {
    const char *keyword;
    int item;
    unsigned kinds; /* a bit for each that may have it */
    bool needed;
} Section;

static const Section SECTIONS[] = {
    {"DIMENSIONS", SIZE, STRUCTURED, true},
    {"EXTENT", SIZE, STRUCTURED},
    {"ORIGIN", ORIGIN, 1 << IMAGE, true},
    {"SPACING", SPACING, 1 << IMAGE, true},
    {"ASPECT_RATIO", SPACING, 1 << IMAGE},
    {"DIRECTION", DIRECTION, 1 << IMAGE},
    {"POINTS", POINTS, 1 << CURVILINEAR | 1 << UNSTRUCTURED | 1 << POLYGONAL, true},
    {"CELLS", CELLS_LIST, 1 << UNSTRUCTURED},
    {"CELL_TYPES", TYPES, 1 << UNSTRUCTURED},
    {"X_COORDINATES", AXIS, 1 << RECTILINEAR, true},
    {"Y_COORDINATES", AXIS + 1, 1 << RECTILINEAR, true},
    {"Z_COORDINATES", AXIS + 2, 1 << RECTILINEAR, true},
    {"VERTICES", POLYGONAL_LIST + VERTS, 1 << POLYGONAL},
    {"LINES", POLYGONAL_LIST + LINES, 1 << POLYGONAL},
    {"POLYGONS", POLYGONAL_LIST + POLYS, 1 << POLYGONAL},
    {"TRIANGLE_STRIPS", POLYGONAL_LIST + STRIPS, 1 << POLYGONAL}};

typedef struct {
    SetKind kind;
    bool given[ITEMS];
    Block extent;
    ImageFrame frame;
    Numbers numbers[ITEMS];
    Lists lists[ITEMS];
    Indices types;
} Geometry;

static bool read_size(Legacy *in, const char *keyword, Block *extent) {
    const bool ranges = same_text(keyword, "EXTENT");
    double v[6] = {0.0};
    const bool good = legacy_values(in, keyword, (NumberType){SIGNED_NUMBER, 4}, ranges ? 6 : 3, v);
    *extent = extent_between(ranges ? v : (double[]){0, v[0] - 1, 0, v[1] - 1, 0, v[2] - 1});
    return good;
}

static bool read_coordinates(Legacy *in, const char *keyword, size_t components, Numbers *numbers) {
    size_t count;
    const char *type;
    const bool good = legacy_count(in, keyword, &count) && legacy_word(in, keyword, &type) &&
                      legacy_numbers(in, keyword, type, count, components, numbers);
    arena_keep(&in->arena, numbers->values);
    return good && (numbers->problem == NULL ||
                    legacy_fail(in, "%s cannot be used: %s", keyword, numbers->problem));
}

/* With no type, the file gives it. */
static bool read_indices(Legacy *in, const char *keyword, const char *type, size_t count,
                         Indices *indices) {
    AUTO(numbers_free) Numbers numbers = {0};
    return (type != NULL || legacy_word(in, keyword, &type)) &&
           legacy_numbers(in, keyword, type, count, 1, &numbers) &&
           numbers_to_indices(in->file, keyword, &numbers, &in->arena, indices, in->error);
}

/* Since version 5, with an offset of 0 before the ends. */
static bool read_offset_lists(Legacy *in, size_t offsets, size_t length, Lists *lists) {
    Indices *ends = &lists->ends;
    if (!read_indices(in, "OFFSETS", NULL, offsets, ends)) {
        return false;
    }
    if (ends->count > 0 && ends->items[0] != 0) {
        return legacy_fail(in, "its OFFSETS do not start at 0");
    }
    if (ends->count > 0) {
        memmove(ends->items, ends->items + 1, --ends->count * sizeof *ends->items);
    }
    return legacy_expect(in, "CONNECTIVITY") &&
           read_indices(in, "CONNECTIVITY", NULL, length, &lists->items) &&
           lists_fit(in->file, "OFFSETS", lists, in->error);
}

static bool read_lists(Legacy *in, const char *keyword, Lists *lists) {
    size_t count;
    size_t length;
    if (!legacy_count(in, keyword, &count) || !legacy_count(in, keyword, &length)) {
        return false;
    }
    if (legacy_accept(in, "OFFSETS")) {
        return read_offset_lists(in, count, length, lists);
    }
    if (!read_indices(in, keyword, "int", length, &lists->items)) {
        return false;
    }
    int64_t *items = lists->items.items; /* each list has its count before it, which is taken out */
    size_t at = 0;
    lists->items.count = 0;
    lists->ends.items = TAKE(&in->arena, int64_t, count < length ? count : length);
    while (lists->ends.count < count && at < length && (uint64_t)items[at] < length - at) {
        const size_t size = (size_t)items[at];
        memmove(items + lists->items.count, items + at + 1, size * sizeof *items);
        lists->items.count += size;
        at += size + 1;
        lists->ends.items[lists->ends.count++] = (int64_t)lists->items.count;
    }
    return (at == length && lists->ends.count == count) ||
           legacy_fail(in, "the %zu numbers of %s do not make %zu cells", length, keyword, count);
}

static bool read_section(Legacy *in, const Section *section, Geometry *g) {
    const NumberType real = {REAL_NUMBER, 8};
    const char *keyword = section->keyword;
    size_t count;
    switch (section->item) {
    case SIZE:
        return read_size(in, keyword, &g->extent);
    case ORIGIN:
        return legacy_values(in, keyword, real, 3, g->frame.origin);
    case SPACING:
        return legacy_values(in, keyword, real, 3, g->frame.spacing);
    case DIRECTION:
        return legacy_values(in, keyword, real, 9, g->frame.direction);
    case POINTS:
        return read_coordinates(in, keyword, 3, &g->numbers[POINTS]);
    case AXIS:
    case AXIS + 1:
    case AXIS + 2:
        return read_coordinates(in, keyword, 1, &g->numbers[section->item]);
    case TYPES:
        return legacy_count(in, keyword, &count) &&
               read_indices(in, keyword, "int", count, &g->types);
    default:
        return read_lists(in, keyword, &g->lists[section->item]);
    }
}

static bool read_next(Legacy *in, Geometry *g) {
    const char *word;
    if (legacy_accept(in, "FIELD")) {
        return legacy_read_field(in, NULL);
    }
    for (const Section *s = SECTIONS; s < SECTIONS + COUNT(SECTIONS); s++) {
        if ((s->kinds >> g->kind & 1U) != 0 && legacy_accept(in, s->keyword)) {
            const bool again = g->given[s->item];
            g->given[s->item] = true;
            return again ? legacy_fail(in, "it gives %s twice", s->keyword)
                         : read_section(in, s, g);
        }
    }
    return legacy_word(in, "a keyword", &word) &&
           legacy_fail(in,
                       "it has \"%s\" where a section should start: that is not read in %s, or "
                       "the section before it has too many numbers",
                       word_at(word).text, SET_NAMES[g->kind]);
}

static bool begin(DataFile *file, const Geometry *g, Error *error) {
    if (g->kind == IMAGE) {
        return begin_image(file, &g->extent, &g->frame, error);
    }
    if (g->kind == RECTILINEAR) {
        return begin_rectilinear(file, &g->extent, &g->numbers[AXIS], error);
    }
    const Numbers *points = &g->numbers[POINTS];
    return piece_begin(file, file->path, points->values, points->count / 3, error);
}

static bool add_cells(const Legacy *in, const Geometry *g) {
    if ((STRUCTURED >> g->kind & 1) != 0) {
        return piece_add_block(in->file, g->extent.nodes, in->error);
    }
    const Lists *cells = &g->lists[CELLS_LIST];
    if (cells->ends.count != g->types.count) {
        return legacy_fail(in, "it has %zu CELLS and %zu CELL_TYPES", cells->ends.count,
                           g->types.count);
    }
    bool good =
        add_typed_cells(in->file, g->types, cells, &(Polyhedra){.of_cells = *cells}, in->error);
    bool listed = g->given[CELLS_LIST];
    for (PolygonalKind kind = VERTS; good && kind < POLYGONAL_KINDS; kind++) {
        listed = listed || g->given[POLYGONAL_LIST + kind];
        good = add_polygonal_cells(in->file, kind, &g->lists[POLYGONAL_LIST + kind], in->error);
    }
    return good && (listed || g->numbers[POINTS].count == 0 || !legacy_is_over(in) ||
                    legacy_fail(in, "it is cut short: nothing follows its POINTS"));
}

bool legacy_read_geometry(Legacy *in) {
    const size_t kept = in->arena.count;
    Geometry g = {IMAGE, .frame.direction = {1, 0, 0, 0, 1, 0, 0, 0, 1}};
    while (g.kind < SET_KINDS && !legacy_accept(in, SET_NAMES[g.kind])) {
        g.kind++;
    }
    if (g.kind == SET_KINDS) {
        const char *word;
        return legacy_word(in, "DATASET", &word) &&
               legacy_fail(in, "a DATASET of the type %s is not read", word_at(word).text);
    }
    while (!legacy_is_over(in) && !legacy_sees(in, "POINT_DATA") && !legacy_sees(in, "CELL_DATA")) {
        if (!read_next(in, &g)) {
            return false;
        }
    }
    for (const Section *s = SECTIONS; s < SECTIONS + COUNT(SECTIONS); s++) {
        if (s->needed && (s->kinds >> g.kind & 1U) != 0 && !g.given[s->item]) {
            return legacy_fail(in, "its %s has no %s", SET_NAMES[g.kind], s->keyword);
        }
    }
    const bool good = begin(in->file, &g, in->error) && add_cells(in, &g);
    arena_rewind(&in->arena, kept);
    return good;
}
