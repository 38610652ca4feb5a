#include "harness/data/numerics/pairing.h"
#include "harness/formats/format.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const unsigned char *bytes, size_t count) {
    Text content = {0};
    const TableHints hints = {.header = count % 7 == 0 ? 2 : 0, .no_header = count % 7 == 1};
    DataFile file = {.path = "table",
                     .format = format_called("table"),
                     .hints = &hints,
                     .timed = count % 3 == 0,
                     .time = 0.25,
                     .wants_one_time = true};
    const Table *table = &file.table;
    Points points = {0};
    Arena arena = {0};
    Error error;
    text_add_bytes(&content, bytes, count);
    if (data_file_parse(&file, &content, &error)) {
        const double *positions[3];
        size_t dimensions = 0;
        while (dimensions < 3 && (positions[dimensions] = table_values(
                                      table, AXIS_NAMES[dimensions], &error)) != NULL) {
            dimensions++;
        }
        if (table->column_count > 0 &&
            points_arrange(&arena, table, positions, dimensions, &points, &error)) {
            Pairing pairing = pair_points(points.support, points.support);
            if (!pairing.paired) {
                abort();
            }
            free(pairing.partners);
        }
    }
    arena_free(&arena);
    data_file_free(&file);
    text_free(&content);
    return 0;
}
