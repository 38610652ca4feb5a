/* Notes each use of a file while the commands run, and afterwards puts what they used of the copy
 * into the record. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/builds/tracer.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <stdlib.h>

/* Stands for the program in a reading, when the file was itself run. */
static const char THE_KERNEL[] = "a command";

void trace_free(Trace *trace) {
    uses_free(&trace->uses);
    tally_free(&trace->read);
    tally_free(&trace->written);
    tally_free(&trace->moved_in);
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

static void add_reading(Trace *trace, const FileUse *use, const char *name) {
    AUTO_FREE char *program = use->use == RUNS ? copy_of(THE_KERNEL) : program_of(use->process);
    AUTO_FREE char *reading = formatted("%s/%s", path_name(program), name);
    tally_add(&trace->uses.readings, reading);
}

/* Code that comes or goes starts the build afresh in any case, so a search for it is not noted. */
static void see_in_copy(Trace *trace, const FileUse *use, const char *name, const char *real) {
    if (use->use == LISTS) {
        tally_add(&trace->uses.listed, name);
    } else if (!is_code(name)) {
        tally_add(&trace->uses.looked_at, name);
    }
    if ((use->use == READS || use->use == RUNS) && path_exists(real)) {
        tally_add(&trace->read, name);
        if (use->use == RUNS || is_code(name)) {
            add_reading(trace, use, name);
        }
    }
}

/* These differ from one process or moment to the next. */
static bool is_of_the_running_system(const char *path) {
    return path_within("/proc", path) != NULL || path_within("/sys", path) != NULL ||
           path_within("/run", path) != NULL ||
           (path_within("/dev", path) != NULL && path_within("/dev/shm", path) == NULL);
}

void see_use(void *update, const FileUse *use) {
    Update *u = update;
    if (starts_with(use->path, "/proc/") || starts_with(use->path, "/dev/fd/") ||
        starts_with(use->path, "/dev/std")) {
        return; /* these would lead to our own files */
    }
    if (!is_a_change(use->use) && entries_find(&u->trace.outside, use->path) != NULL) {
        outside_see(u, use); /* as most uses are, so they are spared the search for links */
        return;
    }
    AUTO_FREE char *real = real_path_of(use);
    if (is_a_change(use->use)) {
        tally_add(use->use == MOVES_IN ? &u->trace.moved_in : &u->trace.written, real);
    }
    const char *name = path_within(u->copy, real);
    if (name != NULL) {
        see_in_copy(&u->trace, use, name, real);
    } else if (path_within(u->folder, real) == NULL && !is_of_the_running_system(real)) {
        outside_see(u, use);
    }
}

bool commands_wrote(const Trace *trace, const char *real) {
    AUTO_FREE char *path = copy_of(real);
    bool found = tally_has(&trace->written, path);
    for (char *end = strchr(path, '\0'); !found && end != NULL; end = strrchr(path, '/')) {
        *end = '\0';
        found = tally_has(&trace->moved_in, path);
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
        if (product->kind == A_FILE && (old == NULL || time_of_mark(product) > time_of_mark(old)) &&
            !commands_wrote(&u->trace, path)) {
            return product->name;
        }
    }
    return NULL;
}

void record_uses(Update *u) {
    const char *product = product_of_another_process(u);
    free(u->now.gap);
    u->now.gap = u->trace.gap != NULL ? copy_of(u->trace.gap)
                 : product != NULL
                     ? formatted("%s was made by a process that machgate cannot trace", product)
                     : NULL;
    for (size_t i = 0; i < u->now.sources.count; i++) {
        Entry *entry = &u->now.sources.items[i];
        if (entry->kind == A_FILE) {
            entry->was_read |= tally_has(&u->trace.read, entry->name) ||
                               (u->now.gap != NULL && !is_case_in(u->copy, entry->name));
        }
    }
    uses_free(&u->now.uses);
    uses_merge(&u->now.uses, &u->trace.uses);
    if (u->why_afresh == NULL) { /* the commands did only a part of their work this time */
        uses_merge(&u->now.uses, &u->old.uses);
    }
}
