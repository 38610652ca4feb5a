/* Notes each use of a file while the commands run, and afterwards puts what they used of the copy
 * into the record. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/builds/tracer.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <stdlib.h>

void trace_free(Trace *trace) {
    uses_free(&trace->uses);
    name_counts_free(&trace->read);
    name_counts_free(&trace->written);
    name_counts_free(&trace->moved_in);
    name_counts_free(&trace->written_in);
    name_counts_free(&trace->touched);
    name_counts_free(&trace->used_by_ccache);
    entries_free(&trace->outside);
    *trace = (Trace){0};
}

/* The path of the file that is used, without links. The caller frees it. */
static char *real_path_of(const FileUse *use) {
    const char *name = path_name(use->path);
    if ((use->use != REPLACES && use->use != MOVES_IN) || name[strspn(name, ".")] == '\0') {
        return path_resolved(use->path);
    }
    AUTO_FREE char *folder = path_folder(use->path);
    AUTO_FREE char *real_folder = path_resolved(folder);
    return path_join(real_folder, name);
}

/* Code that comes or goes starts the build afresh in any case, so a search for it is not noted. */
static void see_in_copy(Trace *trace, const FileUse *use, const char *name, const char *real) {
    if (use->use == LISTS) {
        count_name(&trace->uses.listed, name);
    } else if (!is_code(name)) {
        count_name(&trace->uses.looked_at, name);
    }
    if ((use->use == READS || use->use == RUNS) && path_exists(real)) {
        count_name(&trace->read, name);
    }
}

/* These differ from one process or moment to the next. */
static bool is_of_the_running_system(const char *path) {
    return path_within("/proc", path) != NULL || path_within("/sys", path) != NULL ||
           path_within("/run", path) != NULL ||
           (path_within("/dev", path) != NULL && path_within("/dev/shm", path) == NULL);
}

static bool has_contents(const char *folder) {
    AUTO(words_free) Words names = {0};
    return is_real_folder(folder) && list_folder(folder, &names, IGNORED_ERROR) && names.count > 0;
}

/* `mv file folder` first tries to put the file in the place of the folder, which must fail. ccache
 * touches each file that it takes from its cache. */
static void see_change(Trace *trace, const FileUse *use, const char *real) {
    AUTO_FREE char *folder = path_folder(real);
    count_name(&trace->written_in, folder);
    if (use->use != MOVES_IN) {
        count_name(&trace->written, real);
    } else if (!has_contents(real)) {
        count_name(&trace->moved_in, real);
    }
    if (use->use == TOUCHES && !runs_program(use->process, CCACHE)) {
        count_name(&trace->touched, real);
    }
}

void see_use(void *update, const FileUse *use) {
    Update *u = update;
    if (starts_with(use->path, "/proc/") || starts_with(use->path, "/dev/fd/") ||
        starts_with(use->path, "/dev/std")) {
        return; /* these would lead to our own files */
    }
    u->trace.ccache_has_run |= use->use == READS && same_text(path_name(use->path), CCACHE);
    if (!is_a_change(use->use) && entries_find(&u->trace.outside, use->path) != NULL) {
        outside_see(u, use); /* as most uses are, so they are spared the search for links */
        return;
    }
    AUTO_FREE char *real = real_path_of(use);
    if (is_a_change(use->use)) {
        see_change(&u->trace, use, real);
    }
    const char *name = path_within(u->copy, real);
    if (name != NULL) {
        see_in_copy(&u->trace, use, name, real);
        count_reading(u, use, name, real);
    } else if (path_within(u->folder, real) == NULL && !is_of_the_running_system(real)) {
        outside_see(u, use);
    }
}

bool commands_wrote(const Trace *trace, const char *real) {
    AUTO_FREE char *path = copy_of(real);
    bool found = has_name(&trace->written, path);
    for (char *end = strchr(path, '\0'); !found && end != NULL; end = strrchr(path, '/')) {
        *end = '\0';
        found = has_name(&trace->moved_in, path);
    }
    return found;
}

/* A container, a compiler's server or another machine may do the work for the commands. */
static const char *product_of_another_process(const Update *u) {
    for (size_t i = 0; i < u->now.products.count; i++) {
        const Entry *product = &u->now.products.items[i];
        const Entry *old =
            u->why_afresh == NULL ? entries_find(&u->old.products, product->name) : NULL;
        AUTO_FREE char *path = path_join(u->copy, product->name);
        struct stat status;
        if ((old == NULL || time_of_mark(product) > time_of_mark(old)) &&
            !commands_wrote(&u->trace, path) && lstat(path, &status) == 0 &&
            S_ISREG(status.st_mode)) {
            return product->name;
        }
    }
    return NULL;
}

/* Why the trace may lack something, or NULL. The caller frees it. */
static char *gap_in_trace(const Update *u) {
    if (u->trace.gap != NULL) {
        return copy_of(u->trace.gap);
    }
    const char *product = product_of_another_process(u);
    return product != NULL
               ? formatted("%s was made by a process that machgate cannot trace", product)
               : NULL;
}

void record_uses(Update *u) {
    free(u->now.gap);
    u->now.gap = gap_in_trace(u);
    for (size_t i = 0; i < u->now.sources.count; i++) {
        Entry *entry = &u->now.sources.items[i];
        if (entry->kind == A_FILE) {
            entry->was_read |= has_name(&u->trace.read, entry->name) ||
                               (u->now.gap != NULL && !is_case_in(u->copy, entry->name));
        }
    }
    uses_free(&u->now.uses);
    uses_merge(&u->now.uses, &u->trace.uses);
    if (u->why_afresh == NULL) { /* the commands did only a part of their work this time */
        uses_merge(&u->now.uses, &u->old.uses);
    }
}
