#include "harness/formats/component_csv.h"

#include "harness/base/files.h"
#include "harness/base/helpers.h"
#include "harness/formats/result.h"

#include <string.h>

enum { ROWS_IN_A_BLOCK = 4096, BLOCKS_AT_ONCE = 32 };

/* A coordinate of a lattice is in many rows, so it is printed and measured once. */
typedef struct {
    Numeral numeral;
    size_t length;
} Level;

typedef struct {
    const Component *part;
    const Level *levels[3];
    size_t first; /* the row at which the blocks start */
    Text blocks[BLOCKS_AT_ONCE];
} Printing;

static void print_block(void *context, size_t first, size_t end) {
    Printing *p = context;
    const Support *on = p->part->on;
    Text block = p->blocks[first / ROWS_IN_A_BLOCK];
    block.length = 0;
    for (size_t i = p->first + first; i < p->first + end; i++) {
        char row[4 * sizeof(Numeral)];
        char *at = row;
        size_t place[3];
        split_index(on->shape, i, place);
        for (size_t a = 0; a < on->dimensions && a < 3; a++) {
            if (on->kind == LATTICE) {
                const Level *level = &p->levels[a][place[a]];
                memcpy(at, &level->numeral, sizeof level->numeral);
                at += level->length;
            } else {
                at = stpcpy(at, exact_numeral(on->coordinates[a][i]).text);
            }
            *at++ = ',';
        }
        at = stpcpy(at, exact_numeral(p->part->values[i]).text);
        *at++ = '\n';
        text_add_bytes(&block, row, (size_t)(at - row));
    }
    p->blocks[first / ROWS_IN_A_BLOCK] = block;
}

static const Level *levels_of(Arena *arena, const double *coordinates, size_t count) {
    Level *levels = TAKE(arena, Level, count);
    for (size_t i = 0; i < count; i++) {
        levels[i].numeral = exact_numeral(coordinates[i]);
        levels[i].length = strlen(levels[i].numeral.text);
    }
    return levels;
}

bool component_csv_write(const Component *part, const char *path, Error *error) {
    const Support *on = part->on;
    AUTO(arena_free) Arena arena = {0};
    Printing p = {part};
    Output output;
    if (!output_open(&output, path, error)) {
        return false;
    }
    for (size_t a = 0; a < on->dimensions && a < 3; a++) {
        fprintf(output.stream, "%s,", AXIS_NAMES[a]);
        p.levels[a] = levels_of(&arena, on->coordinates[a], on->kind == LATTICE ? on->shape[a] : 0);
    }
    fprintf(output.stream, "%s\n", part->name);
    const size_t most = (size_t)BLOCKS_AT_ONCE * ROWS_IN_A_BLOCK;
    for (; p.first < on->count; p.first += most) {
        const size_t rows = on->count - p.first < most ? on->count - p.first : most;
        with_helpers(rows, ROWS_IN_A_BLOCK, print_block, &p);
        for (size_t b = 0; b * ROWS_IN_A_BLOCK < rows; b++) {
            fwrite(p.blocks[b].data, 1, p.blocks[b].length, output.stream);
        }
    }
    for (size_t b = 0; b < BLOCKS_AT_ONCE; b++) {
        text_free(&p.blocks[b]);
    }
    return output_commit(&output, error);
}

bool component_csv_read(Arena *arena, const char *path, const char *column, size_t dimensions,
                        Component *part, Error *error) {
    AUTO_JSON cJSON *keys = cJSON_Parse("{\"mapped_only\": true, \"equal_weights\": true}");
    cJSON *fields = json_put_object(keys, "fields");
    for (size_t a = 0; a < dimensions; a++) {
        json_put_text(fields, AXIS_NAMES[a], AXIS_NAMES[a]);
    }
    json_put_text(fields, "value", column);
    AUTO_FREE char *folder = path_folder(path);
    AUTO(words_free) Words files = {0};
    words_add(&files, path_name(path));
    Snapshot read;
    if (!result_read(arena, &(ResultSource){.folder = folder, .files = &files, .keys = keys}, &read,
                     error)) {
        return false;
    }
    part->on = read.parts[0].on;
    part->values = read.parts[0].values;
    return true;
}
