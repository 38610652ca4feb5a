#include "harness/builds/making.h"

#include "harness/base/files.h"
#include "harness/builds/build_folder.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

#include <fcntl.h>
#include <stdlib.h>
#include <time.h>

double seconds_since_1970(void) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void update_free(Update *u) {
    free(u->copy);
    free(u->why_afresh);
    free(u->put_back);
    words_free(&u->outdated);
    trace_free(&u->trace);
    tree_free(&u->tree);
    build_record_free(&u->old);
    build_record_free(&u->now);
}

static bool source_is_as_built(const Update *u) {
    bool same = u->old.finished && u->old.sources.count == u->now.sources.count;
    for (size_t i = 0; same && i < u->now.sources.count; i++) {
        same = !has_changed(u, &u->now.sources.items[i]);
    }
    return same;
}

/* After a new checkout, every file has another stamp. With those kept, it is not read next time. */
static void keep_new_stamps(const Update *u) {
    bool any = u->has_new_stamps;
    for (size_t i = 0; i < u->now.sources.count; i++) {
        const Entry *now = &u->now.sources.items[i];
        Entry *old = entries_find(&u->old.sources, now->name);
        any = any || !same_text(old->stamp.text, now->stamp.text);
        old->stamp = now->stamp;
    }
    if (any) {
        build_record_write(u->folder, &u->old, IGNORED_ERROR);
    }
}

/* Stands while the commands run in an old copy. If they do not finish, the next attempt finds the
 * same files changed, and removes whatever this one wrote. */
static bool write_unfinished_record(const Update *u, Error *error) {
    BuildRecord record = u->old;
    record.finished = false;
    record.sources = u->now.sources;
    AUTO_FREE Entry *items = record.sources.items =
        duplicate(record.sources.items, record.sources.count, sizeof *items);
    for (size_t i = 0; i < record.sources.count; i++) {
        items[i].digest = has_changed(u, &items[i]) ? (Hash){""} : items[i].digest;
    }
    return build_record_write(u->folder, &record, error);
}

static bool write_finished_record(Update *u, Error *error) {
    AUTO_FREE char *scripts = scripts_in_copy(u, &u->now.sources);
    u->now.variables = variables_digest(u, scripts);
    record_outside(u);
    u->now.finished = true;
    return build_record_write(u->folder, &u->now, error);
}

/* There is no record while the copy is neither the old one nor the new. */
static Ending refresh_and_run(Update *u, Error *error) {
    build_record_remove(u->folder);
    if (!copy_refresh(u, error) || (u->why_afresh == NULL && !write_unfinished_record(u, error))) {
        return CUT_SHORT;
    }
    const Ending ending = run_commands(u, error);
    outdate_objects_outside(u);
    return ending;
}

static bool build_afresh(Update *u, const char *reason, Error *error) {
    print_line(stdout, "[machgate: the build starts afresh, because %s]", reason);
    free(u->why_afresh);
    u->why_afresh = copy_of(reason);
    u->now.begun = seconds_since_1970();
    entries_free(&u->now.products);
    for (size_t i = 0; i < u->now.sources.count; i++) {
        u->now.sources.items[i].was_read = u->now.sources.items[i].rewritten = false;
    }
    if (refresh_and_run(u, error) != SUCCEEDED || !copy_survey(u, error)) {
        return false;
    }
    AUTO_FREE char *doubt = hold_back_leftovers(u);
    return doubt == NULL || build_afresh(u, doubt, error);
}

static bool build_in_old_copy(Update *u, const char *scripts, Error *error) {
    AUTO_FREE char *before = doubt_before_commands(u);
    before = before != NULL ? before : find_outdated(u, scripts);
    if (before != NULL) {
        return build_afresh(u, before, error);
    }
    const Ending ending = refresh_and_run(u, error);
    if (ending == CUT_SHORT) {
        return false;
    }
    AUTO_FREE char *after =
        ending == SUCCEEDED ? doubt_after_success(u, scripts) : doubt_after_failure(u);
    if (after != NULL) {
        return build_afresh(u, after, error);
    }
    return ending == SUCCEEDED && copy_survey(u, error);
}

static void describe_work(const Update *u, Error *message) {
    if (u->now.gap != NULL) {
        describe(message, "afresh, as it will be each time, because %s", u->now.gap);
        return;
    }
    if (u->why_afresh != NULL) {
        describe(message, "afresh because %s", u->why_afresh);
        return;
    }
    size_t objects = 0;
    size_t programs = 0;
    for (size_t i = 0; i < u->now.products.count; i++) {
        AUTO_FREE char *path = path_join(u->copy, u->now.products.items[i].name);
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISREG(status.st_mode) &&
            !is_later(u->started, status.st_mtim)) {
            objects += has_ending(path, ".o");
            programs += compiled_kind(path) == PROGRAM_FILE;
        }
    }
    if (objects + programs == 0) {
        describe(message, "with nothing to compile");
    } else {
        describe(message, "with %zu new object%s and %zu new program%s", objects, plural(objects),
                 programs, plural(programs));
    }
}

/* Fills in the old record. If there is none to go by, it says why. */
static const char *read_old_record(Update *u, Invocation invocation) {
    if (!build_record_read(u->folder, &u->old)) {
        return "there is no finished copy";
    }
    if (invocation.asks_to_rebuild && u->old.begun < invocation.started) {
        build_record_free(&u->old);
        return "--rebuild was given";
    }
    return NULL;
}

static char *change_beside_source(Update *u, Invocation invocation, const char *scripts) {
    if (u->old.gap != NULL &&
        (u->old.begun < invocation.started || !source_is_as_built(u) || !copy_is_intact(u))) {
        return copy_of(u->old.gap);
    }
    char *change = variables_change(u, scripts);
    return change != NULL ? change : outside_change(u);
}

BuildResult build_make(const Recipe *recipe, const char *folder, Invocation invocation,
                       Error *message) {
    AUTO(update_free) Update u = {.recipe = recipe, .folder = folder};
    u.copy = path_join(folder, BUILD_COPY);
    AUTO_FREE char *builds = path_folder(folder);
    const char *why_no_record = read_old_record(&u, invocation);
    if (!source_list(recipe, builds, &u.old.sources, &u.tree, &u.now.sources, message)) {
        return BUILD_FAILED;
    }
    u.now.begun = u.old.begun;
    AUTO_FREE char *scripts = scripts_in_copy(&u, &u.old.sources);
    AUTO_FREE char *reason = why_no_record != NULL ? copy_of(why_no_record)
                                                   : change_beside_source(&u, invocation, scripts);
    if (reason == NULL && source_is_as_built(&u) && copy_is_intact(&u)) {
        keep_new_stamps(&u);
        return BUILD_WAS_CURRENT;
    }
    AUTO(build_unlock) int use = NO_LOCK;
    if (!build_lock(folder, SOLE_USE, &use, message)) {
        return BUILD_FAILED;
    }
    if (use == NO_LOCK) {
        return BUILD_IN_USE;
    }
    /* The commands inherit the lock, so that if we are killed, it lasts until they have ended. */
    fcntl(use, F_SETFD, 0);
    const bool built = reason != NULL ? build_afresh(&u, reason, message)
                                      : build_in_old_copy(&u, scripts, message);
    if (!built || !write_finished_record(&u, message)) {
        return BUILD_FAILED;
    }
    describe_work(&u, message);
    return BUILD_MADE;
}
