#include "harness/base/helpers.h"
#include "harness/formats/component_csv.h"
#include "harness/tests/support.h"

SANDBOXED(component_csv);

/* It is long enough to be written in three rounds, of which the last is short. */
Test(component_csv, a_large_lattice_comes_back_to_the_bit) {
    static const size_t SHAPE[] = {53, 51, 49};
    AUTO(arena_free) Arena arena = {0};
    Support lattice = lattice_begin(3);
    for (size_t a = 0; a < 3; a++) {
        double *at = TAKE(&arena, double, SHAPE[a] + 1);
        for (size_t i = 0; i <= SHAPE[a]; i++) {
            at[i] = (double)(i + a) / 3.0;
        }
        lattice_set_axis(&lattice, a, SHAPE[a], at, at);
    }
    double *values = TAKE(&arena, double, lattice.count);
    for (size_t i = 0; i < lattice.count; i++) {
        values[i] = (double)i / 7.0;
    }
    const Component written = {"u", support_uniform(&arena, lattice, 1.0), values};
    Component read = {"u"};
    Error error;
    helpers_allow(2);
    cr_assert(component_csv_write(&written, "u.csv", &error), "%s", error.text);
    cr_assert(component_csv_read(&arena, "u.csv", "u", 3, &read, &error), "%s", error.text);
    cr_assert(same_points(read.on, written.on));
    cr_assert_arr_eq(read.values, values, lattice.count * sizeof *values);
}
