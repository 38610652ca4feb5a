#include "harness/judging/reference_files.h"

#include "harness/case/file_digests.h"
#include "harness/case/named_paths.h"

void reference_files_add_digests(const Check *check, const cJSON *files, cJSON *digests) {
    const Case *c = check->c;
    AUTO(words_free) Words paths = {0};
    EACH_OF(file, files) {
        for (size_t r = 0; r < c->run_count && !path_has_variable(json_string(file)); r++) {
            if (check_selects(check, &c->runs[r])) {
                AUTO_FREE char *path = path_for_run(&c->runs[r], json_string(file));
                words_add_once(&paths, path);
            }
        }
    }
    for (size_t i = 0; i < paths.count; i++) {
        file_digests_add(digests, c, paths.items[i], &(Words){0});
    }
}
