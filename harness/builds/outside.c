/* What a build's commands used outside their copy, or looked for in vain. Each path has an entry
 * under the name that they gave it, so that a link which comes to lead elsewhere is a change too.
 * The entry is A_FOLDER if they listed it, and otherwise A_FILE, whatever is there. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
#include "harness/builds/build_folder.h"
#include "harness/builds/tree_files.h"
#include "harness/builds/update.h"

static const Hash NOTHING_THERE = {"none"};
static const Hash NO_REGULAR_FILE = {"other"};
static const Hash IN_DOUBT = {""};

static Hash digest_of_names(const char *folder) {
    AUTO(words_free) Words names = {0};
    AUTO(text_free) Text inputs = {0};
    list_folder(folder, &names, IGNORED_ERROR);
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        if (!is_of_no_use_to_builds(path) && !is_output_folder(path) &&
            !is_case_in(folder, names.items[i])) {
            text_join(&inputs, "/", names.items[i]);
        }
    }
    return hash_text(text_string(&inputs));
}

/* It changes when a file is written, but for a folder only when that comes or goes. A new mode or a
 * new hard link does not change it. */
static Hash stamp_at(const char *path) {
    struct stat status;
    return stat(path, &status) != 0  ? NOTHING_THERE
           : S_ISREG(status.st_mode) ? hash_text(mark_of(&status).text)
                                     : NO_REGULAR_FILE;
}

/* Of what the commands could learn of the path. That includes where it leads, since a tool often
 * finds its own files from there. */
static Hash digest_at(const Entry *entry) {
    if (!path_exists(entry->name)) {
        return NOTHING_THERE;
    }
    struct stat status;
    Hash content;
    if (stat(entry->name, &status) != 0 || !S_ISREG(status.st_mode)) {
        content = entry->kind == A_FOLDER ? digest_of_names(entry->name) : stamp_at(entry->name);
    } else if (entry->was_read) {
        content = digest_of_file(entry->name, &status);
    } else {
        content = hash_text(phrase("%s %o", mark_of(&status).text, status.st_mode).text);
    }
    AUTO_FREE char *real = path_resolved(entry->name);
    AUTO_FREE char *both = formatted("%s %s", content.text, real);
    return hash_text(both);
}

/* A file is not read again if it has the stamp of `known`, which may be NULL. */
static void take_digest(Entry *entry, const Entry *known) {
    struct stat status;
    const bool needs_content =
        entry->was_read && stat(entry->name, &status) == 0 && S_ISREG(status.st_mode);
    entry->stamp = needs_content ? lasting_stamp_of(&status) : (Hash){""};
    entry->digest = needs_content && known != NULL && has_stamp(known, &status) ? known->digest
                                                                                : digest_at(entry);
}

static Entry as_it_is_now(const Entry *old) {
    Entry now = *old;
    take_digest(&now, old);
    return now;
}

static bool is_as_first_used(const Entry *used) {
    return same_text(used->stamp.text, stamp_at(used->name).text);
}

/* In the trace, the stamp is that of the first use, and `rewritten` says that this use was a
 * change. A folder has the digest of its first listing, and code that of its first reading. */
void outside_see(Update *u, const FileUse *use) {
    Entry *entry = entries_find(&u->trace.outside, use->path);
    if (entry == NULL) {
        entry = entries_add(&u->trace.outside, use->path, A_FILE);
        entry->stamp = stamp_at(use->path);
        entry->rewritten = is_a_change(use->use);
    }
    if (use->use == LISTS && entry->kind != A_FOLDER) {
        entry->kind = A_FOLDER;
        entry->digest = digest_at(entry);
    } else if ((use->use == READS || use->use == RUNS) && !entry->was_read) {
        entry->was_read = true;
        if (is_code(entry->name) && path_exists(entry->name) && is_as_first_used(entry)) {
            entry->digest = digest_at(entry);
        }
    }
}

/* Whether it is a log, a cache, a lock or a temporary file of the commands. `touch` alone does not
 * make one of a file that they read. `old` may be NULL. */
static bool is_scratch(const Trace *trace, const Entry *used, const Entry *old, const char *real) {
    const bool was_read = used->was_read || (old != NULL && old->was_read);
    if (is_as_first_used(used)) { /* they may have removed it again, or appended nothing */
        return used->rewritten && old == NULL &&
               (!path_exists(real) || (!was_read && used->kind != A_FOLDER));
    }
    const bool is_installed = is_code(real) || compiled_kind(real) != NOT_COMPILED;
    const bool is_touched_input = was_read && has_name(&trace->touched, real);
    return commands_wrote(trace, real) &&
           !(path_exists(real) && (is_installed || is_touched_input));
}

/* Whether the commands may have used it as it was before some change. Their own changes do not
 * count, unless they read code and then altered it. */
static bool is_in_doubt(const Trace *trace, const Entry *used, const Entry *old, const char *real) {
    const bool has_digest = used->digest.text[0] != '\0';
    if (!is_as_first_used(used)) {
        return !commands_wrote(trace, real) ||
               (has_digest && !same_text(used->digest.text, digest_at(used).text));
    }
    if (has_name(&trace->written_in, real)) { /* a folder, whose names they changed */
        return false;
    }
    return (used->kind == A_FOLDER && !same_text(used->digest.text, digest_at(used).text)) ||
           (old != NULL && !same_text(old->digest.text, as_it_is_now(old).digest.text));
}

/* Without links. Such a file is compared by its content, also under a name that was only looked at.
 * Its time would differ in each new checkout. */
static NameCounts files_that_were_read(const Trace *trace) {
    NameCounts files = {0};
    for (size_t i = 0; i < trace->outside.count; i++) {
        if (trace->outside.items[i].was_read) {
            AUTO_FREE char *real = path_resolved(trace->outside.items[i].name);
            count_name(&files, real);
        }
    }
    return files;
}

static void record_path(Update *u, const Entry *used, const NameCounts *read) {
    const Entry *known = entries_find(&u->old.outside, used->name);
    const Entry *old = u->why_afresh == NULL ? known : NULL;
    AUTO_FREE char *real = path_resolved(used->name);
    if (is_scratch(&u->trace, used, old, real)) {
        return;
    }
    Entry *entry = entries_add(&u->now.outside, used->name, used->kind);
    entry->was_read =
        has_name(read, real) || (old != NULL && old->was_read) || !is_as_first_used(used);
    entry->kind = old != NULL && old->kind == A_FOLDER ? A_FOLDER : used->kind;
    take_digest(entry, known);
    if (is_in_doubt(&u->trace, used, old, real)) {
        entry->digest = IN_DOUBT;
    }
}

void record_outside(Update *u) {
    AUTO(name_counts_free) NameCounts read = files_that_were_read(&u->trace);
    for (size_t i = 0; i < u->trace.outside.count; i++) {
        record_path(u, &u->trace.outside.items[i], &read);
    }
    /* In an old copy, the commands did only a part of their work. */
    for (size_t i = 0; u->why_afresh == NULL && i < u->old.outside.count; i++) {
        const Entry *old = &u->old.outside.items[i];
        if (entries_find(&u->trace.outside, old->name) == NULL) {
            Entry *entry = entries_add(&u->now.outside, old->name, old->kind);
            entry->was_read = old->was_read;
            entry->digest = old->digest;
            entry->stamp = old->stamp;
        }
    }
}

char *outside_change(Update *u) {
    for (size_t i = 0; i < u->old.outside.count; i++) {
        Entry *old = &u->old.outside.items[i];
        const Entry now = as_it_is_now(old);
        if (!same_text(old->digest.text, now.digest.text)) {
            return formatted("%s %s", old->name,
                             same_text(old->digest.text, NOTHING_THERE.text)  ? "is new"
                             : same_text(now.digest.text, NOTHING_THERE.text) ? "is gone"
                                                                              : "has changed");
        }
        u->has_new_stamps |= !same_text(old->stamp.text, now.stamp.text);
        old->stamp = now.stamp;
    }
    return NULL;
}
