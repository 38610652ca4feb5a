/* "extends": a case file is laid over its bases, each as a JSON Merge Patch (RFC 7386). The result
 * is one document, whose values remember the file and the place where they were written. */
#ifndef HARNESS_CASE_EXTENDS_H
#define HARNESS_CASE_EXTENDS_H

#include "harness/case/document.h"

/* Reads a case file and its bases. The document has no root if one of them cannot be had. */
void extends_read(Document *document, const char *path);

/* Makes the same document again from the `files` of an earlier one, and reads no file. */
void extends_reread(Document *document, const DocumentFile *files, size_t count);

/* Whether a file is named as one that is only ever a base. */
bool is_base_file(const char *path);

#endif
