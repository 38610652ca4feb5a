/* One bringing up to date of a build's copy. This header is for the files that do it. */
#ifndef HARNESS_BUILDS_UPDATE_H
#define HARNESS_BUILDS_UPDATE_H

#include "harness/builds/file_calls.h"
#include "harness/builds/source.h"

/* A file of the source that the commands had rewritten, and that was put back for them. */
typedef struct {
    const char *name;
    Hash digest; /* these two are of what the commands had made of it */
    struct timespec time;
} PutBack;

static const char CCACHE[] = "ccache";

/* What the commands did with files in one attempt. */
typedef struct {
    Uses uses;
    NameCounts read; /* the files in the copy, from its top */
    /* These four have absolute paths without links. */
    NameCounts written;
    NameCounts touched;    /* those of them whose time was set */
    NameCounts moved_in;   /* with all that is in them */
    NameCounts written_in; /* the folders of all those */
    bool ccache_has_run;
    NameCounts used_by_ccache; /* as PROCESS/PATH; see readings.c */
    Entries outside;           /* see outside.c */
    const char *gap;           /* why it may lack something, or NULL */
} Trace;

typedef struct {
    const Recipe *recipe;
    const char *folder;
    char *copy;
    Tree tree;
    BuildRecord old;
    BuildRecord now;
    char *why_afresh;    /* NULL unless the copy starts empty */
    bool has_new_stamps; /* in the old record, for files that have not changed */
    Words outdated; /* sorted: what must go from an old copy, though it may be as it was left */
    struct timespec started; /* by the file system's clock, or 0 until the commands start */
    Trace trace;
    bool compiler_complained; /* they printed "error:" */
    PutBack *put_back;
    size_t put_back_count;
} Update;

/* Whether the source's file, folder or link is new, or differs from the one that was built. */
static inline bool has_changed(const Update *u, const Entry *entry) {
    const Entry *old = entries_find(&u->old.sources, entry->name);
    return old == NULL || !same_text(old->digest.text, entry->digest.text);
}

static inline bool is_later(struct timespec a, struct timespec b) {
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

/* commands.c */

typedef enum { SUCCEEDED, EXITED, CUT_SHORT } Ending;
Ending run_commands(Update *u, Error *error);

/* copying.c */

/* Whether all that the record lists is in the copy as it was left. */
bool copy_is_intact(const Update *u);
/* Makes the copy the source, with the products of the last build that finished, but for
 * those that are outdated. */
bool copy_refresh(Update *u, Error *error);
/* After each command: a file that was put back, and is now again what it had been made, gets its
 * earlier time, so that nothing is compiled again for it. */
void copy_keep_times(const Update *u);
/* After the last command: adds what was held back, unless the commands made it. Then notes what
 * they read, rewrote and made. */
bool copy_survey(Update *u, Error *error);
/* The text of the commands, and of the files that they read but for code. The caller frees it. */
char *scripts_in_copy(const Update *u, const Entries *sources);

/* uses.c */

void see_use(void *update, const FileUse *use);
bool commands_wrote(const Trace *trace, const char *real);
void trace_free(Trace *trace);
/* For copy_survey, once it has listed the products. */
void record_uses(Update *u);

/* readings.c. `name` is from the top of the copy, and `real` is absolute. */

void count_reading(Update *u, const FileUse *use, const char *name, const char *real);

/* outside.c */

void outside_see(Update *u, const FileUse *use);
/* After commands that succeeded. */
void record_outside(Update *u);

/* variables.c. `scripts` are those of the build that the digest is for. */

cJSON *variables_digest(const Update *u, const char *scripts);

/* trust.c: whether it is a file of the source that was edited, or a product that came out
 * differently. */
bool is_renewed(const Update *u, const char *name);

/* outdated.c, after the commands, however they ended. */
void outdate_objects_outside(const Update *u);

/* The rest give a reason to start afresh, which the caller frees, or NULL. */

/* These two compare with the old record. */
char *variables_change(const Update *u, const char *scripts);
char *outside_change(Update *u);

/* trust.c has the rule for keeping an old copy. */
char *doubt_before_commands(const Update *u);
char *doubt_after_success(const Update *u, const char *scripts);
char *doubt_after_failure(const Update *u);

/* outdated.c, if there is no doubt before the commands: fills in `outdated`. `scripts` are
 * those of the old build. */
char *find_outdated(Update *u, const char *scripts);
/* After the commands: all that includes generated code must have been read again, if that changed.
 */
char *includer_left_out(const Update *u, const char *scripts);

/* leftovers.c, after copy_survey: marks the files that a build by hand may have left. */
char *hold_back_leftovers(const Update *u);

#endif
