/* JSON that a person wrote, with the place of every value and the problems found in it. It is one
 * file, or a case that extends.h has merged with its bases. */
#ifndef HARNESS_CASE_DOCUMENT_H
#define HARNESS_CASE_DOCUMENT_H

#include "harness/base/json.h"

typedef struct {
    char *path;   /* as messages have it */
    char *folder; /* absolute */
    Text text;    /* as UTF-8 */
} DocumentFile;

typedef struct {
    const cJSON *node;
    size_t file;         /* among the document's */
    size_t offset;       /* in that file's text: of the value, or of its key */
    bool blamed;         /* a problem was reported here already */
    bool starts_at_case; /* it is a path that was rewritten to start from the first file's folder */
    /* These two are NULL unless upgrade.c rewrote the value. */
    char *key;      /* where the file has it, such as "solver.table.file" */
    cJSON *written; /* what the file has in its place */
} Origin;

typedef struct {
    const char *path;    /* of the first file */
    DocumentFile *files; /* its own, and then its bases in the order in which they are laid */
    size_t file_count;
    cJSON *root;     /* NULL if it cannot be parsed */
    Origin *origins; /* once it is parsed, in the order of their nodes' addresses */
    size_t origin_count;
    cJSON *retired;  /* a list of the values that were taken out of it, or NULL */
    Words problems;  /* each as "file:line:column: key: cause" */
    size_t refusals; /* of values, also those with a problem already, which get no second one */
    Words warnings;  /* why a verdict on it may mean less than it seems */
    Words blamed_sections; /* the top-level keys under which there are problems */
} Document;

/* Mistakes that can be read past, such as a comment, are reported and the rest is still parsed. */
void document_read(Document *document, const char *path);
void document_parse(Document *document, const DocumentFile *file);
void document_free(Document *document);

/* Takes over the file, the places and the problems of a base, and frees the rest of it. Returns the
 * base's root, which may be NULL, as a retired value whose members may be moved. */
cJSON *document_absorb(Document *document, Document *base);
/* Leaves the document as one that cannot be parsed. */
void document_retire_root(Document *document);

/* The file in which a value was written. For a value that no file has, it is the first. */
const DocumentFile *document_file(const Document *document, const cJSON *node);
/* The absolute folder from which a relative path in this value starts. */
const char *document_folder(const Document *document, const cJSON *node);
/* Adds the text of every file, for a digest. */
void document_add_texts(const Document *document, Text *all);

/* NULL for a value that the file does not have, such as a default that was filled in. */
Origin *document_origin(const Document *document, const cJSON *node);

/* The key of a value from its parent's, as in "checks[2]" or "checks[2].order". Free it. */
char *child_key(const char *key, const cJSON *parent, const cJSON *child, size_t index);

/* These three are for rewriting a document before its expressions are compiled. The first notes the
 * key of a value and of each inside it, so that messages still use those after they have moved. */
void document_keep_keys(Document *document, const cJSON *node);
/* Gives a new value the place and the key of one that the file has. */
void document_share_origin(Document *document, const cJSON *node, const cJSON *original);
/* Takes a value, which may be NULL, out of its parent. It is freed with the document, since a new
 * value at its address would get its origin. */
void document_retire(Document *document, cJSON *parent, cJSON *node);

/* A value as the user wrote it, which is the node itself unless it had an older spelling. */
const cJSON *document_as_written(const Document *document, const cJSON *node);
/* A copy in which that holds for every value inside it too. */
cJSON *document_copy_as_written(const Document *document, const cJSON *node);

/* Reports a problem with a value, unless it has one already. An object or list may have several.
 */
void document_problem(Document *document, const cJSON *node, const char *format, ...)
    PRINTF_LIKE(3);
void document_problem_at(Document *document, size_t offset, const char *format, ...) PRINTF_LIKE(3);

/* For a trial that came to nothing, on a document that had no problem before it. */
void document_forget_problems(Document *document);

/* Reports a word that is not one of the choices, with the nearest that is. */
void report_choice(Document *document, const cJSON *node, const char *what, const char *word,
                   const Words *choices);

/* Adds a warning, once. It starts with the place of `node` unless that is NULL. */
void document_warning(Document *document, const cJSON *node, const char *format, ...)
    PRINTF_LIKE(3);

/* syntax.c: fills in the origins, and mends what it can in `text`. False if it is hopeless. */
bool scan_syntax(Document *document, char *text);

#endif
