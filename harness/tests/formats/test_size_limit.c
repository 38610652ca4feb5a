/* How much a file of results may hold. The large files here are holes, which take no room. */
#include "harness/base/process.h"
#include "harness/formats/format.h"
#include "harness/tests/support.h"

static const size_t MIB = 1 << 20;

SANDBOXED(size_limit);

/* They only count, so no memory is taken. */
Test(size_limit, larger_files_may_hold_more_and_none_counts_twice) {
    AUTO(data_file_free) DataFile file = {"index"};
    Error error;
    EXITS(0, "truncate -s 3M a b && ln a alias");
    cr_assert(data_file_link(&file, "a", &error) && data_file_link(&file, "alias", &error));
    cr_assert(data_file_reserve(&file, 1024, MIB, &error), "%s", error.text);
    cr_assert_not(data_file_reserve(&file, 1, 1, &error));
    cr_assert_str_eq(
        error.text, "index: what it holds is over the limit of 1024 MiB for 3145728 bytes on disk");

    cr_assert(data_file_link(&file, "b", &error));
    cr_assert(data_file_reserve(&file, 512, MIB, &error), "%s", error.text);
    cr_assert_not(data_file_reserve(&file, 1, 1, &error));
}

Test(size_limit, no_file_may_hold_more_than_memory) {
    const size_t memory = (size_t)usable_memory();
    AUTO(data_file_free) DataFile file = {"vast", .on_disk = memory};
    Error error;
    cr_assert(data_file_reserve(&file, memory, 1, &error), "%s", error.text);
    cr_assert_not(data_file_reserve(&file, 1, 1, &error));
    cr_assert(starts_with(error.text, "vast: what it holds is over the limit of memory"));
    cr_assert_not(data_file_has_room(&file, SIZE_MAX, SIZE_MAX, &error));
}
