/* Tables, numbers and NumPy files. */
#include "harness/data/numerics/point_tree.h"
#include "harness/formats/npy.h"
#include "harness/formats/result.h"
#include "harness/formats/table/numbers.h"
#include "harness/tests/support.h"

SANDBOXED(formats);

static bool read_u(Arena *arena, const char *text, Snapshot *snapshot, Error *error) {
    AUTO_JSON cJSON *keys = cJSON_Parse("{\"fields\": {\"x\": \"x\", \"u\": \"u\"}}");
    AUTO(words_free) Words files = {0};
    words_add(&files, "t.txt");
    put("t.txt", "%s", text);
    const ResultSource source = {
        .folder = ".", .files = &files, .keys = keys, .must_be_sound = true};
    return result_read(arena, &source, snapshot, error);
}

Test(formats, every_way_of_writing_a_table_gives_the_same_numbers) {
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

Test(formats, a_table_that_is_ambiguous_or_broken_names_the_cause) {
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
        {"x,U\n1,2\n", "no column \"u\"; it has x, U"},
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

static double random_double(unsigned short *seed) {
    return ldexp(erand48(seed) + erand48(seed) * 0x1p-40 - 0.5, (int)(nrand48(seed) % 240) - 120);
}

Test(formats, numbers_are_rounded_as_strtod_rounds_them) {
    unsigned short seed[] = {1, 2, 3};
    for (int i = 0; i < 200000; i++) {
        const double value = random_double(seed);
        const Numeral text = numeral(value, 1 + i % 22);
        Reading reading;
        if (!read_number(text.text, strlen(text.text), &reading) ||
            reading.value != strtod(text.text, NULL) ||
            strtod(exact_numeral(value).text, NULL) != value) {
            cr_assert_fail("%s", text.text);
        }
    }
    static const char *const NOT_NUMBERS[] = {"",      "-",    ".",     "1e",  "2024-05",
                                              "1-100", "0x10", "1.2.3", "nano"};
    for (size_t i = 0; i < COUNT(NOT_NUMBERS); i++) {
        cr_assert_not(read_number(NOT_NUMBERS[i], strlen(NOT_NUMBERS[i]), &(Reading){0}), "%s",
                      NOT_NUMBERS[i]);
    }
}

Test(formats, random_arrays_survive_a_round_trip) {
    unsigned short seed[] = {4, 5, 6};
    for (size_t trial = 0; trial < 60; trial++) {
        Array array = {.rank = 1 + trial % 3, .shape = {1, 1, 1}, .count = 1};
        for (size_t a = 0; a < array.rank; a++) {
            array.count *= array.shape[a] = 1 + (size_t)nrand48(seed) % 6;
        }
        array.values = NEW(double, array.count);
        for (size_t i = 0; i < array.count; i++) {
            array.values[i] = random_double(seed);
        }
        Array back;
        Error error;
        cr_assert(npy_write("a.npy", &array, &error) && array_read("a.npy", &back, &error), "%s",
                  error.text);
        cr_assert(back.rank == array.rank &&
                  memcmp(back.shape, array.shape, sizeof array.shape) == 0);
        cr_assert_arr_eq(back.values, array.values, array.count * sizeof(double));
        free(back.values);
        free(array.values);
    }
}

/* Places lie from 1e-14 of the lattice's size to far outside it, so every reach is needed. */
Test(formats, the_point_tree_gives_the_nearest_point_not_yet_taken) {
    enum { SIDE = 12, POINTS = SIDE * SIDE };
    unsigned short seed[] = {4, 5, 6};
    double x[POINTS];
    double y[POINTS];
    bool taken[POINTS] = {0};
    for (size_t i = 0; i < POINTS; i++) {
        x[i] = (double)(i % SIDE);
        y[i] = floor((double)i / SIDE);
    }
    PointTree *tree = point_tree_create(&(Support){CLOUD, 2, POINTS, {POINTS, 1, 1}, {x, y}});
    for (size_t turn = 0; turn < POINTS; turn++) {
        const size_t near = turn * 37 % POINTS;
        const double off = pow(10.0, -13.0 + 16.0 * erand48(seed));
        const double at[] = {x[near] + off * (erand48(seed) - 0.5), y[near] + off, 0.0};
        double least = INFINITY;
        for (size_t i = 0; i < POINTS; i++) {
            least = taken[i] ? least : fmin(least, hypot(at[0] - x[i], at[1] - y[i]));
        }
        const size_t found = point_tree_take(tree, at);
        cr_assert(!taken[found] && hypot(at[0] - x[found], at[1] - y[found]) == least, "turn %zu",
                  turn);
        taken[found] = true;
    }
    point_tree_destroy(tree);
}

Test(formats, shuffled_rows_of_a_random_lattice_come_back_in_order) {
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

static bool parse_npy(const char *header, const char *data, size_t size, Array *array,
                      Error *error) {
    Text content = {0};
    text_add_bytes(&content, "\x93NUMPY\x01", 8);
    text_add_bytes(&content, (const char[]){(char)strlen(header), 0}, 2);
    text_add(&content, header);
    text_add_bytes(&content, data, size);
    const bool good = npy_parse(&content, "a.npy", array, error);
    text_free(&content);
    return good;
}

Test(formats, numpy_files_of_other_kinds_are_read_or_refused_by_name) {
    static const char DATA[] = "\x3F\x80\0\0\x40\0\0\0\x40\x40\0\0\x40\x80\0\0";
    Array array;
    Error error;
    for (int fortran = 0; fortran < 2; fortran++) {
        cr_assert(parse_npy(fortran ? "{'descr': '>f4', 'fortran_order': True, 'shape': (2, 2)}"
                                    : "{'shape': (2,2), 'fortran_order': False, 'descr': '>f4'}",
                            DATA, 16, &array, &error));
        cr_assert(array.values[0] == 1.0 && array.values[1] == (fortran ? 2.0 : 3.0));
        free(array.values);
    }
    static const char *const REFUSED[][3] = {{"'<U2'", "(2,)", "text"},
                                             {"'<c16'", "(1,)", "complex"},
                                             {"'<f16'", "(1,)", "'<f16'"},
                                             {"[('a', '<f8')]", "(2,)", "structured"},
                                             {"'<f8'", "(1,1,1,2)", "more than 3"},
                                             {"'<f8'", "(3,)", "needs 24 bytes"},
                                             {"'<f8'", "(0,)", "empty"},
                                             {"'<f8'", "(99999999999,)", "too large"}};
    for (size_t i = 0; i < COUNT(REFUSED); i++) {
        char *header = formatted("{'descr': %s, 'fortran_order': False, 'shape': %s}",
                                 REFUSED[i][0], REFUSED[i][1]);
        cr_assert_not(parse_npy(header, DATA, 16, &array, &error));
        HAS(error.text, REFUSED[i][2]);
        free(header);
    }
}
