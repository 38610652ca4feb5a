/* What a build's commands used outside their copy, or looked for in vain. Each path has an entry
 * under the name that they gave it, so that a link which comes to lead elsewhere is a change too.
 * The entry is A_FOLDER if they listed it, and otherwise A_FILE, whatever is there. */
#include "harness/base/files.h"
#include "harness/base/paths.h"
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
        if (!is_of_no_use_to_builds(path) && !is_case_in(folder, names.items[i])) {
            text_join(&inputs, "/", names.items[i]);
        }
    }
    return hash_text(text_string(&inputs));
}

/* It changes whenever a file does, but for a folder only when that comes or goes. */
static Hash stamp_at(const char *path) {
    struct stat status;
    return stat(path, &status) != 0  ? NOTHING_THERE
           : S_ISREG(status.st_mode) ? stamp_of(&status)
                                     : NO_REGULAR_FILE;
}

/* Sets the digest to what the commands could learn of the path. `known` may be NULL. */
static void take_digest(Entry *entry, const Entry *known) {
    struct stat status;
    entry->stamp = (Hash){""};
    if (stat(entry->name, &status) != 0) {
        entry->digest = NOTHING_THERE;
    } else if (!S_ISREG(status.st_mode)) {
        entry->digest = entry->kind == A_FOLDER ? digest_of_names(entry->name) : NO_REGULAR_FILE;
    } else if (!entry->was_read) {
        entry->digest = hash_text(phrase("%s %o", mark_of(&status).text, status.st_mode).text);
    } else {
        const bool is_known = known != NULL && has_stamp(known, &status);
        const Hash digest = is_known ? known->digest : digest_of_file(entry->name, &status);
        entry->digest = digest.text[0] != '\0' ? digest : NO_REGULAR_FILE; /* or it is closed */
        entry->stamp = lasting_stamp_of(&status);
    }
}

static Entry as_it_is_now(const Entry *old) {
    Entry now = *old;
    take_digest(&now, old);
    return now;
}

/* Until the commands end, the stamp is that of the first use. `rewritten` says that they set out to
 * write the file before they had read it. */
void outside_see(Update *u, const FileUse *use) {
    Entry *entry = entries_find(&u->trace.outside, use->path);
    if (entry == NULL) {
        entry = entries_add(&u->trace.outside, use->path, A_FILE);
        entry->stamp = stamp_at(use->path);
    }
    if (use->use == LISTS && entry->kind != A_FOLDER) {
        entry->kind = A_FOLDER;
        entry->digest = digest_of_names(use->path);
    } else if (use->use == READS || use->use == RUNS) {
        entry->was_read = true;
    } else if (is_a_change(use->use)) {
        entry->rewritten |= !entry->was_read || same_text(entry->stamp.text, NOTHING_THERE.text);
    }
}

/* Whatever else the commands write is taken for a log, a cache or a temporary file. */
static bool may_be_installed(const char *path) {
    return path_exists(path) && (is_code(path) || compiled_kind(path) != NOT_COMPILED);
}

static void record_path(Update *u, const Entry *used) {
    const Entry *old = u->why_afresh == NULL ? entries_find(&u->old.outside, used->name) : NULL;
    const bool changed = !same_text(used->stamp.text, stamp_at(used->name).text);
    AUTO_FREE char *real = changed ? path_resolved(used->name) : NULL;
    const bool is_output = changed && commands_wrote(&u->trace, real);
    if (is_output && !may_be_installed(real)) {
        return;
    }
    Entry *entry = entries_add(&u->now.outside, used->name, used->kind);
    entry->was_read = used->was_read || is_output || (old != NULL && old->was_read);
    entry->kind = old != NULL && old->kind == A_FOLDER ? A_FOLDER : used->kind;
    const bool may_have_used_it_as_it_was =
        changed ? !(is_output && used->rewritten)
                : old != NULL && !same_text(old->digest.text, as_it_is_now(old).digest.text);
    if (may_have_used_it_as_it_was) {
        entry->digest = IN_DOUBT;
    } else if (used->kind == A_FOLDER && is_folder(used->name)) {
        entry->digest = used->digest;
    } else {
        take_digest(entry, entries_find(&u->old.outside, used->name));
    }
}

void record_outside(Update *u) {
    for (size_t i = 0; i < u->trace.outside.count; i++) {
        record_path(u, &u->trace.outside.items[i]);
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
