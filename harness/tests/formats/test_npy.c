/* NumPy's files. */
#include "harness/formats/format.h"
#include "harness/formats/npy.h"
#include "harness/tests/support.h"

SANDBOXED(npy);

Test(npy, random_arrays_survive_a_round_trip) {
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

static bool parse_npy(const char *header, const char *data, size_t size, Array *array,
                      Error *error) {
    Text content = {0};
    text_add_bytes(&content, "\x93NUMPY\x01", 8);
    text_add_bytes(&content, (const char[]){(char)strlen(header), 0}, 2);
    text_add(&content, header);
    text_add_bytes(&content, data, size);
    const bool good = write_file("a.npy", content.data, content.length, error) &&
                      array_read("a.npy", array, error);
    text_free(&content);
    return good;
}

Test(npy, numpy_files_of_other_kinds_are_read_or_refused_by_name) {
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
    static const char *const REFUSED[][3] = {
        {"'<U2'", "(2,)", "text"},
        {"'<c16'", "(1,)", "complex"},
        {"'<f16'", "(1,)", "'<f16'"},
        {"[('a', '<f8')]", "(2,)", "structured"},
        {"'<f8'",
         "(1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,"
         "1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,2)",
         "over 32"},
        {"'<f8'", "(3,)", "needs 24 bytes"},
        {"'<f8'", "(0,)", "empty"},
        {"'<f8'", "(99999999999,)", "needs 799999999992 bytes"},
        {"'<f8'", "(99999999999, 99999999999)", "too large"}};
    for (size_t i = 0; i < COUNT(REFUSED); i++) {
        char *header = formatted("{'descr': %s, 'fortran_order': False, 'shape': %s}",
                                 REFUSED[i][0], REFUSED[i][1]);
        cr_assert_not(parse_npy(header, DATA, 16, &array, &error));
        HAS(error.text, REFUSED[i][2]);
        free(header);
    }
}

static void put_npy(const char *path, const char *type, const char *bytes, size_t count) {
    char *header = formatted("{'descr': '%s', 'fortran_order': False, 'shape': (2,)}", type);
    Text content = {0};
    Error error;
    text_add_bytes(&content, "\x93NUMPY\x01", 8);
    text_add_bytes(&content, (const char[]){(char)strlen(header), 0}, 2);
    text_add(&content, header);
    text_add_bytes(&content, bytes, count);
    cr_assert(write_file(path, content.data, content.length, &error));
    text_free(&content);
    free(header);
}

Test(npy, numpy_types_are_read_however_they_are_spelt) {
    static const char DOUBLES[] = "\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\xC0";
    static const struct {
        const char *type;
        const char *bytes;
        size_t count;
    } ARRAYS[] = {{"=f8", DOUBLES, 16},
                  {"f8", DOUBLES, 16},
                  {"<d", DOUBLES, 16},
                  {"float64", DOUBLES, 16},
                  {"|i1", "\x01\xFE", 2},
                  {">i2", "\0\x01\xFF\xFE", 4},
                  {"<i", "\x01\0\0\0\xFE\xFF\xFF\xFF", 8},
                  {"<f2", "\0\x3C\0\xC0", 4}};
    Error error;
    cr_assert(npy_write("b.npy", &(Array){1, {2, 1, 1}, 2, (double[]){1.0, -2.0}}, &error));
    for (size_t i = 0; i < COUNT(ARRAYS); i++) {
        put_npy("a.npy", ARRAYS[i].type, ARRAYS[i].bytes, ARRAYS[i].count);
        EXITS(0, "machgate compare a.npy b.npy");
    }
    put_npy("a.npy", "|b1", "\x01\0", 2);
    EXITS(1, "machgate compare a.npy b.npy");
    PRINTS("result 0, reference -2");
    put_npy("a.npy", "<u8", "\x01\0\0\0\0\0\0\0\x01\0\0\0\0\0\0\x10", 16);
    cr_assert_not(array_read("a.npy", &(Array){0}, &error));
    HAS(error.text, "beyond 2^53");
    put_npy("b.npy", "<u8", "\x01\0\0\0\0\0\0\0\x02\0\0\0\0\0\0\x10", 16);
    EXITS(0, "machgate compare a.npy a.npy");
    EXITS(1, "machgate compare a.npy b.npy --rtol 0.5");
    PRINTS("result 1152921504606846977, reference 1152921504606846978");
}
