/* From the text of a table to fields at points. */
#include "harness/formats/result.h"
#include "harness/tests/support.h"

SANDBOXED(table_fields);

static bool read_u(Arena *arena, const char *text, Snapshot *snapshot, Error *error) {
    AUTO_JSON cJSON *keys = cJSON_Parse("{\"fields\": {\"x\": \"x\", \"u\": \"u\"}}");
    AUTO(words_free) Words files = {0};
    words_add(&files, "t.txt");
    put("t.txt", "%s", text);
    const ResultSource source = {
        .folder = ".", .files = &files, .keys = keys, .must_be_sound = true};
    return result_read(arena, &source, snapshot, error);
}

Test(table_fields, every_way_of_writing_a_table_gives_the_same_numbers) {
    static const char *const TABLES[] = {
        "x,u\n0.5,0.001\n1.5,1e-100\n",
        "x;u\n0,5;0,001\n1,5;1,0E-100",
        "x\tu\r\n0.5\t0.001\r\n1.5\t1e-100\r\n",
        "x u\r0.5 0.001\r1.5 1e-100\r",
        "   x       u\n  0.5   1.0D-03\n  1.5   1.0-100\n",
        "\xEF\xBB\xBF\"x\",\"u\"\n\"0.5\",\"0.001\"\n\"1.5\",\"1e-100\"\n",
        "x,u\n\"0,5\",\"0,001\"\n\"1,5\",\"1e-100\"\n",
        "# x u\n0.5,0.001\n# a remark\n1.5,1e-100\n",
        "# version 1.3.2\n# 1:x 2:u 0.25\n0.5 0.001\n1.5 1e-100\n",
        "Run 7, results\n\n2\nx,u\nm,m/s\n\n0.5,0.001\n,\n1.5,1e-100\n\n",
        "Results;;\n;;\nx;u;\n0,5;0,001;\n1,5;1e-100;\n",
        "u, note, x\n1e-100, b, +1.5\n0.001, a, .5\n",
        ",x,u\n0,0.5,0.001\n1,1.5,1e-100\n",
        "x u\n0,5 0,001\nx u\n1,5 1e-100\n",
        "My solver\nTime 1.0\nx u\n0.5 0.001\n1.5 1e-100\n",
        "########\n## x u\n0.5 0.001\n1.5 1e-100\n",
        "x\tu\twall time\n0.5\t0.001\t1\n1.5\t1e-100\t2\n",
    };
    for (size_t i = 0; i < COUNT(TABLES); i++) {
        Arena arena = {0};
        Snapshot snapshot;
        Error error;
        cr_assert(read_u(&arena, TABLES[i], &snapshot, &error), "table %zu: %s", i, error.text);
        const Component *u = snapshot_part(&snapshot, "u");
        cr_assert(u->on->count == 2 && u->on->coordinates[0][0] == 0.5 &&
                      u->on->coordinates[0][1] == 1.5,
                  "table %zu", i);
        cr_assert(u->values[0] == 0.001 && u->values[1] == 1e-100, "table %zu", i);
        arena_free(&arena);
    }
}

Test(table_fields, a_table_that_is_ambiguous_or_broken_names_the_cause) {
    static const char *const TABLES[][2] = {
        {"", "no rows of numbers"},
        {"x,u\n", "no rows of numbers"},
        {"x\tu\n1\t1,234\n", "t.txt:2: the comma in \"1,234\" may be"},
        {"x;u\n0,5;1.234\n", "may separate thousands"},
        {"x;u\n1;1.234,5\n", "\"1.234,5\" in column \"u\" is not a number"},
        {"x u\n1 2\n2 *****\n", "Fortran prints stars"},
        {"x,u\n1,2\n2\n", "t.txt:3: this row has 1 values"},
        {"x,u\n1,2\n0,5,2,5\n", "this row has 4 values"},
        {"x,u\n1,2\n#N/A,3\n", "\"#N/A\" in column \"x\""},
        {"x,u\n1,2\nTotal,2\n", "\"Total\""},
        {"x,u,w\n***,***,***\n1,2,3\n", "t.txt:2"},
        {"x,u,w\n0,***,***\n1,2,3\n", "t.txt:2"},
        {"x u\n0.1000-100.0000\n0.2 0.2\n", "t.txt:2: this row has 1 values"},
        {"x u\nm s\n0.1000*****\n0.2 0.2\n", "t.txt:3"},
        {"u,x\n#NUM!,1\n2,2\n", "\"#NUM!\""},
        {"u,x\n1,1\n########,2\n", "\"########\""},
        {"x,U\n1,2\n", "there is no field u; it has U"},
        {"x,u,u\n1,2,3\n", "2 columns are named \"u\""},
        {"x,u\n1,2\n1,3\n", "repeated from line 2"},
        {"x,u\nnan,2\n", "the position is NaN"},
        {"1 2\n3 4\n", "no line before line 1 names its 2 columns"},
    };
    for (size_t i = 0; i < COUNT(TABLES); i++) {
        Arena arena = {0};
        Snapshot u;
        Error error;
        cr_assert_not(read_u(&arena, TABLES[i][0], &u, &error), "table %zu was read", i);
        HAS(error.text, TABLES[i][1]);
        arena_free(&arena);
    }
}

Test(table_fields, shuffled_rows_of_a_random_lattice_come_back_in_order) {
    unsigned short seed[] = {7, 8, 9};
    for (size_t trial = 0; trial < 30; trial++) {
        const size_t shape[] = {2 + trial % 5, 1 + trial % 4, 1 + trial % 3};
        const size_t count = shape[0] * shape[1] * shape[2];
        const double scale = fabs(random_double(seed));
        Text content = {0};
        text_add(&content, "z,u,x,y\n");
        for (size_t r = 0; r < count; r++) {
            const size_t i = (r * 101 + trial) % count;
            size_t at[3];
            split_index(shape, i, at);
            text_printf(&content, "%.17g,%zu,%.17g,%zu\n", scale * (double)at[2], i,
                        scale * ((double)at[0] - 2.5), at[1] * at[1]);
        }
        Table table;
        Points points;
        Arena arena = {0};
        Error error;
        cr_assert(table_parse(&content, "t", &(TableHints){0}, &table, &error), "%s", error.text);
        const double *positions[] = {table.columns[2].values, table.columns[3].values,
                                     table.columns[0].values};
        cr_assert(points_arrange(&arena, &table, positions, 3, &points, &error) &&
                  points.support->kind == LATTICE);
        for (size_t i = 0; i < count; i++) {
            cr_assert(table.columns[1].values[points.rows[i]] == (double)i);
        }
        arena_free(&arena);
        table_free(&table);
        text_free(&content);
    }
}
