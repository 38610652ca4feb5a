/* Counts how often each program reads each file in the copy. A file that has changed must be read
 * as often as before, or something that was made from it is out of date. */
#include "harness/base/descendants.h"
#include "harness/base/files.h"
#include "harness/builds/tracer.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <unistd.h>

/* Stands for the program in a reading, when the file was itself run. */
static const char THE_KERNEL[] = "a command";

/* The process of ccache that this one is or works for, or 0. */
static pid_t ccache_behind(pid_t process) {
    if (process <= 1 || process == getpid()) {
        return 0;
    }
    return runs_program(process, CCACHE) ? process : ccache_behind(parent_of(process));
}

/* Code always counts. Other files count once the commands have written them, since a tool may read
 * its old file before it renews it, which it cannot do in a new copy. */
static void count(Update *u, const char *program, const char *name, const char *real) {
    if (is_code(name) || (commands_wrote(&u->trace, real) && !is_build_tools_own(name))) {
        AUTO_FREE char *reading = formatted("%s/%s", program, name);
        count_name(&u->trace.uses.readings, reading);
    }
}

/* What ccache and its compiler do with a file depends on what is in the cache, so all of that
 * counts as one reading. */
static void count_once(Update *u, pid_t ccache, const FileUse *use, const char *name,
                       const char *real) {
    AUTO_FREE char *key = formatted("%d/%s", ccache, name);
    if (!has_name(&u->trace.used_by_ccache, key) && !is_a_change(use->use) && path_exists(real)) {
        count(u, CCACHE, name, real);
    }
    count_name(&u->trace.used_by_ccache, key);
}

void count_reading(Update *u, const FileUse *use, const char *name, const char *real) {
    /* make looks at very many files, and the search for ccache takes time. */
    const bool may_be_cached =
        u->trace.ccache_has_run && (use->use != LOOKS || runs_program(use->process, CCACHE));
    const pid_t ccache = may_be_cached ? ccache_behind(use->process) : 0;
    if (ccache != 0) {
        count_once(u, ccache, use, name, real);
    } else if (use->use == RUNS && path_exists(real)) {
        count(u, THE_KERNEL, name, real);
    } else if (use->use == READS && path_exists(real)) {
        AUTO_FREE char *program = program_of(use->process);
        /* make reads a list of dependencies after it is written only in a new copy. */
        if (is_code(name) || !same_text(path_name(program), "make")) {
            count(u, path_name(program), name, real);
        }
    }
}
