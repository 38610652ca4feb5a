/* What a driver puts into a dataset is what a check gets from it. */
#include "harness/case/fields.h"
#include "harness/data/model/dataset.h"
#include "harness/tests/support.h"

SANDBOXED(datasets);

static const double CENTRES[2][3] = {{0.1, 0.7, 0.4}, {0.2, 0.3, 0.9}};
static const double AREAS[] = {0.5, 0.25, 0.25};
static const double VALUES[5][3] = {{1, 2, 3}, {0, 0, 0}, {-4, 0, 0}, {0, 0, 4}, {0, 1e-300, 0}};

static Dataset new_dataset(void) {
    Error error;
    cr_assert(make_folders("solve", &error));
    return (Dataset){copy_of("solve")};
}

static void put_stress(const Dataset *dataset) {
    static const char *const NAMES[] = {"xx", "xy", "yx", "yy",
                                        "a part with a long name, and spaces"};
    const Support cells = {CELLS, 2, 3, {3, 1, 1}, {CENTRES[0], CENTRES[1]}, AREAS};
    const Support nodes = {CLOUD, 1, 2, {2, 1, 1}, {CENTRES[1]}, AREAS};
    AUTO(arena_free) Arena arena = {0};
    Snapshot snapshot = {0};
    Error error;
    snapshot_add(&arena, &snapshot, (Component){"T", &nodes, VALUES[0]});
    for (size_t p = 0; p < COUNT(NAMES); p++) {
        snapshot_add(&arena, &snapshot, (Component){NAMES[p], &cells, VALUES[p], "stress"});
    }
    cr_assert(dataset_put_snapshot(dataset, 2, &snapshot, &error), "%s", error.text);
}

Test(datasets, a_field_has_any_name_and_any_number_of_parts_on_one_support) {
    AUTO(dataset_free) Dataset dataset = new_dataset();
    Error error;
    Field stress;
    put_stress(&dataset);
    const Snapshot *snapshot = dataset_snapshot(&dataset, 2, &error);
    cr_assert(snapshot != NULL &&
              find_field(&dataset.arena, snapshot, "stress", &(Observer){0}, &stress, &error));
    cr_assert(stress.count == 5 && stress.parts[0].on == stress.parts[4].on &&
              stress.parts[0].on->kind == CELLS);
    cr_assert_str_eq(stress.parts[4].name, "a part with a long name, and spaces");
    cr_assert(stress.parts[4].values[1] == 1e-300 && snapshot_part(snapshot, "T")->on->count == 2);
    Spot spot;
    NEAR(field_norm(stress, NORM_L1, &spot), 1.75 + 2.0 + 1.0, 0.0);
    cr_assert_str_eq(support_place(stress.parts[spot.part].on, spot.index).text,
                     "point at x = 0.1, y = 0.2");
}

Test(datasets, a_part_that_is_absent_or_cut_short_is_an_error) {
    AUTO(dataset_free) Dataset dataset = new_dataset();
    AUTO(text_free) Text whole = {0};
    Error error;
    cr_assert(dataset_put_absence(&dataset, 1, "it wrote none", &error));
    cr_assert_null(dataset_snapshot(&dataset, 1, &error));
    cr_assert_str_eq(error.text, "it wrote none");
    cr_assert_null(dataset_history(&dataset, &error));
    HAS(error.text, "no history");
    put_stress(&dataset);
    cr_assert(read_file("solve/.machgate-data-2", 1 << 20, &whole, &error));
    for (size_t length = 0; length < whole.length; length++) {
        cr_assert(write_file("solve/.machgate-data-2", whole.data, length, &error));
        cr_assert_null(dataset_snapshot(&dataset, 2, &error), "%zu bytes were enough", length);
        HAS(error.text, "cut short");
    }
}

Test(datasets, a_history_reads_back_across_its_blocks_in_any_order) {
    enum { ROWS = 3 * HISTORY_BLOCK_ROWS + 7 };
    AUTO(dataset_free) Dataset dataset = new_dataset();
    Output rows;
    Error error;
    cr_assert(dataset_put_history(&dataset, &(History){2, (const char *const[]){"drag", "t"}},
                                  &rows, &error));
    for (size_t row = 0; row < ROWS; row++) {
        fwrite((const double[]){-(double)row, 0.5 * (double)row}, sizeof(double), 2, rows.stream);
    }
    cr_assert(output_commit(&rows, &error));
    History *history = dataset_history(&dataset, &error);
    cr_assert(history != NULL && history->rows == ROWS &&
              !series_exists(history_series(history, "lift")));
    for (size_t i = 0; i < ROWS; i++) {
        const size_t row = i * 601 % ROWS;
        NEAR(series_at(history_series(history, "drag"), row), -(double)row, 0.0);
        NEAR(series_at(history->time, row), 0.5 * (double)row, 0.0);
    }
    cr_assert(isnan(series_at(history->time, ROWS)));
}
