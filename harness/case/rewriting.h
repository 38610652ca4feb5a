/* Replacing numbers in the files of cases, and changing no other byte. A file is written in place,
 * so it keeps its links, its owner and its permissions. */
#ifndef HARNESS_CASE_REWRITING_H
#define HARNESS_CASE_REWRITING_H

#include "harness/case/document.h"

#include <sys/types.h>

/* Where a number is written. Cases that share a base have their values at the same places. */
typedef struct {
    const DocumentFile *file;
    dev_t device;
    ino_t inode;
    size_t offset; /* in the file's text, which is UTF-8 whatever the file is */
    size_t length;
} NumberPlace;

/* `node` is a number that one of the document's files has under a key. */
NumberPlace number_place(const Document *document, const cJSON *node);
bool is_same_number(NumberPlace a, NumberPlace b);

typedef struct {
    NumberPlace place;
    Numeral text;
    const char *name; /* of what it is the value of, for messages */
} NumberEdit;

typedef struct {
    NumberPlace first; /* of its edits, for the file's name and identity */
    Text before;       /* the bytes on disk */
    Text after;
} RewrittenFile;

/* Starts as {0}. */
typedef struct {
    RewrittenFile *files;
    size_t count;
    size_t touched; /* by rewriting_commit */
} Rewriting;

/* Works out the new bytes, and writes nothing. It refuses a file that cannot be written, or that
 * was edited after its case was read. No two edits may have the same place. */
bool rewriting_prepare(Rewriting *rewriting, const NumberEdit *edits, size_t count, Error *error);
/* If this fails, call rewriting_undo. */
bool rewriting_commit(Rewriting *rewriting, Error *error);
/* Puts back what was written. It adds to the error any file that it cannot put back. */
void rewriting_undo(Rewriting *rewriting, Error *error);
void rewriting_free(Rewriting *rewriting);

#endif
