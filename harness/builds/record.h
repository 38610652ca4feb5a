/* What is known of a build's copy: the files from the source, and those that the commands made. */
#ifndef HARNESS_BUILDS_RECORD_H
#define HARNESS_BUILDS_RECORD_H

#include "harness/base/hash.h"
#include "harness/base/json.h"
#include "harness/base/name_index.h"

#include <sys/stat.h>

typedef enum { A_FILE, A_FOLDER, A_LINK } EntryKind;

/* A file, folder or link. The members from `digest` on are only for one that came from the source.
 */
typedef struct {
    const char *name; /* from the top of the copy */
    EntryKind kind;
    Phrase mark;   /* of what is in the copy; see mark_of */
    Hash digest;   /* of its content and run bit, or of a link's target. Empty if it is in doubt. */
    Hash stamp;    /* while the source's file has this status, the digest holds. It may be empty. */
    bool was_read; /* by the commands, since the copy was started afresh */
    bool rewritten; /* the commands changed or removed it in the copy */
    bool held_back; /* it may be left from a build by hand, so the commands do not get it */
} Entry;

/* Starts as {0}. A folder comes before what is in it. */
typedef struct {
    Entry *items;
    size_t count;
    NameIndex index;
    Arena names;
} Entries;

/* The entry moves when the next is added. */
Entry *entries_add(Entries *entries, const char *name, EntryKind kind);
Entry *entries_find(const Entries *entries, const char *name); /* or NULL */
void entries_free(Entries *entries);

/* Starts as {0}, which is the record of no copy. */
typedef struct {
    Entries sources;
    Entries products;
    cJSON *surroundings; /* see surroundings.h */
    cJSON *outside;      /* see outside.h */
    double begun;        /* when the copy was last started afresh, in seconds since 1970 */
    bool finished;       /* every command succeeded on these sources */
} BuildRecord;

/* False if there is none that this release can rely on, or if the folder has been moved. */
bool build_record_read(const char *folder, BuildRecord *record);
bool build_record_write(const char *folder, const BuildRecord *record, Error *error);
void build_record_remove(const char *folder);
void build_record_free(BuildRecord *record);

/* A mark is a size and a time of change, by which we can tell that a file is as it was left. */
Phrase mark_of(const struct stat *status);
double time_of_mark(const Entry *entry); /* in seconds since 1970 */
/* Whether what has this status is still the entry. A pipeline's cache may have cut its time to
 * whole seconds. */
bool is_as_left(const Entry *entry, const struct stat *status);

EntryKind kind_of(const struct stat *status);

#endif
