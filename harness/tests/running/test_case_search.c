#include "harness/running/case_search.h"
#include "harness/tests/support.h"

SANDBOXED(case_search);

Test(case_search, a_file_is_taken_once_by_whatever_way_it_is_reached) {
    EXITS(0, "mkdir -p a/deep b; echo {} | tee a/one.json a/deep/one.json b/two.json; "
             "ln -s ../b/two.json a/link.json; ln -s .. a/deep/up; ln -s b c; "
             "ln a/one.json b/hard.json; ln -s hard.json b/first.base.json");
    AUTO(words_free) Words paths = words_between("a c b ./a/one.json b/../b/hard.json", " ");
    AUTO(words_free) Words files = {0};
    cr_assert(find_case_files(&paths, false, &files, IGNORED_ERROR));
    AUTO_FREE char *found = words_joined(&files, " ");
    cr_assert_str_eq(found, "a/deep/one.json a/link.json a/one.json c/hard.json");
}
