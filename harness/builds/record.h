/* What is known of a build's copy: the files from the source, those that the commands made, and
 * what the commands used. */
#ifndef HARNESS_BUILDS_RECORD_H
#define HARNESS_BUILDS_RECORD_H

#include "harness/base/hash.h"
#include "harness/builds/name_counts.h"

#include <sys/stat.h>

typedef enum { A_FILE, A_FOLDER, A_LINK } EntryKind;

/* A file, folder or link: of the source, made by the commands, or outside the copy (outside.c). A
 * product has a digest only if it was read. */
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

/* What the commands did with the paths in the copy, whether or not anything was there. */
typedef struct {
    NameCounts looked_at; /* in any way. It has no code. */
    NameCounts listed;
    NameCounts readings; /* as PROGRAM/PATH: see readings.c */
} Uses;

void uses_merge(Uses *uses, const Uses *other);
void uses_free(Uses *uses);

/* Starts as {0}, which is the record of no copy. */
typedef struct {
    Entries sources;
    Entries products;
    Entries outside;  /* see outside.c */
    Uses uses;        /* since the copy was last started afresh */
    char *gap;        /* why the commands may have used more than all this says, or NULL */
    cJSON *variables; /* see variables.c */
    double begun;     /* when the copy was last started afresh, in seconds since 1970 */
    bool finished;    /* every command succeeded on these sources */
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

/* A stamp changes with every write, even one after which the time of change is set back. */
Hash stamp_of(const struct stat *status);
/* The same, but empty for a file so new that it could change again and keep its stamp. */
Hash lasting_stamp_of(const struct stat *status);
/* Whether the entry's digest holds for the file that has this status. */
bool has_stamp(const Entry *entry, const struct stat *status);
/* Of its content and run bit. Empty if it cannot be read. */
Hash digest_of_file(const char *path, const struct stat *status);

EntryKind kind_of(const struct stat *status);

#endif
