/* The syntax that all of OpenFOAM's files share. Even a binary one is text, but for the bytes
 * between the parentheses of a list of numbers. */
#ifndef HARNESS_FORMATS_OPENFOAM_STREAM_H
#define HARNESS_FORMATS_OPENFOAM_STREAM_H

#include "harness/formats/format.h"

/* A bracket, a semicolon, a word or number, or a string with its quotes. It is empty where the file
 * ends, even if that is inside a string or a comment. */
typedef struct {
    const char *text;
    size_t length;
} FoamToken;

typedef struct {
    DataFile *file;
    const char *path;
    const char *start;
    const char *at;
    const char *end;
    bool unclosed; /* it ended inside a string or a comment */
    size_t macros; /* how many words with $ or # have been skipped */
    bool padded;   /* a label may be -1, which is read as NO_LABEL */

    /* From the header. */
    FoamToken class_name;
    bool binary;
    bool has_arch; /* else the sizes of numbers are told from each list */
    bool big_endian;
    size_t label_bytes;
    size_t scalar_bytes;
} FoamStream;

/* The path and the bytes must outlive it. */
FoamStream foam_stream(DataFile *file, const char *path, const Text *bytes);

FoamToken foam_next(FoamStream *s);
FoamToken foam_peek(const FoamStream *s);
bool foam_take(FoamStream *s, const char *text); /* the next token, if it is that */
bool foam_expect(FoamStream *s, const char *text, Error *error);
bool foam_expect_end(FoamStream *s, Error *error);
bool foam_is(FoamToken token, const char *text);
bool foam_is_macro(FoamToken token);

/* These start with the path and the line. */
void foam_describe(const FoamStream *s, Error *error, const char *format, ...) PRINTF_LIKE(3);
void foam_describe_token(const FoamStream *s, FoamToken found, const char *wanted, Error *error);
#define foam_fail(...) (foam_describe(__VA_ARGS__), false)
#define foam_unexpected(...) (foam_describe_token(__VA_ARGS__), false)

/* entries.c */

/* False only if it shows that it is some other kind of file, which one cut short does not. */
bool foam_may_have_header(const FoamStream *s);
bool foam_header(FoamStream *s, Error *error);
/* From after a keyword to the end of its value or dictionary. Brackets must pair up. */
bool foam_skip_entry(FoamStream *s, Error *error);

/* lists.c */

typedef struct {
    const char *name;    /* in List<name> */
    const char *capital; /* in a field's class */
    size_t components;
} ValueType;

enum { FOAM_SCALAR, FOAM_VECTOR };
enum { FOAM_TYPES = 5 };
extern const ValueType FOAM_VALUES[FOAM_TYPES];

/* These start as {0}, and are added to. */
typedef struct {
    double *items;
    size_t count;
    size_t room;
} Scalars;

typedef struct {
    uint32_t *items;
    size_t count;
    size_t room;
} Labels;

static const uint32_t NO_LABEL = UINT32_MAX;

void scalars_free(Scalars *scalars);
void labels_add(Labels *labels, uint32_t label);

bool foam_label(FoamStream *s, uint32_t *label, Error *error);
bool foam_scalar(FoamStream *s, double *scalar, Error *error);
/* One value, which is added `count` times. */
bool foam_uniform(FoamStream *s, const ValueType *type, size_t count, Scalars *values,
                  Error *error);
bool foam_values(FoamStream *s, const ValueType *type, Scalars *values, Error *error);
bool foam_labels(FoamStream *s, Labels *labels, Error *error);
/* Passes over the bytes of a list, if the word before it shows that it is a binary one. */
bool foam_skip_binary(FoamStream *s, FoamToken word, Error *error);

/* The count and the parenthesis before a list of larger things. The count is optional, and
 * foam_list_end holds the list to it. */
bool foam_list_begin(FoamStream *s, size_t *count, Error *error);
bool foam_list_end(const FoamStream *s, size_t count, size_t found, Error *error);

/* gzip.c */

/* The path of a file in a folder or, only if that is not there, of its .gz. NULL if neither is. */
char *foam_find(const char *folder, const char *name);
bool foam_load(DataFile *file, const char *path, Text *bytes, Error *error);
bool foam_unpack(DataFile *file, const char *path, Text *bytes, Error *error);

#endif
