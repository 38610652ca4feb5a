/* A small suite with a build. The source is src/, and the build's commands add a line to `made`
 * each time that they start. The solver prints `q = ` and what the build left in its file `out`. */
#ifndef HARNESS_TESTS_BUILDS_SUITE_H
#define HARNESS_TESTS_BUILDS_SUITE_H

#include "harness/tests/support.h"

/* `script` is the build, as src/build.sh. `keys` are more of the build's, each after a comma. */
static inline void write_built_case(const char *path, const char *script, const char *keys) {
    EXITS(0, "mkdir -p src");
    put("src/build.sh", "set -e\n%s\n", script);
    put_json(path,
             "{`parameters`: {`option`: `a`}, `solver`: {`build`: {`source`: `src`, `commands`: "
             "[[`sh`, `-c`, `echo >> {case_dir}/made`], [`sh`, `build.sh`, `{option}`]]%s}, "
             "`command`: [`sh`, `-c`, `echo q = $(cat {build}/out)`], " SCALAR_Q "}, "
             "`checks`: [{`kind`: `expect`, `quantity`: `q`, `max`: 1000}]}",
             keys);
}

static inline size_t times_made(void) {
    return strlen(contents("made"));
}

/* Runs case.json with these words before the command, and holds its q to a value. */
#define GIVES_WITH(before, value)                                                                  \
    do {                                                                                           \
        EXITS(0, "%smachgate run case.json", before);                                              \
        NEAR(measured(0, 0), value, 0.0);                                                          \
    } while (0)
#define GIVES(value) GIVES_WITH("", value)

/* Shell code that waits for a file, for at most a minute. */
#define AWAIT(file) "for i in $(seq 3000); do [ -e " file " ] && break; sleep 0.02; done"

#endif
