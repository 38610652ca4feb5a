/* The syntax that all of OpenFOAM's files share. Even a binary one is text, but for the bytes
 * between the parentheses of a list of numbers. */
#ifndef HARNESS_FORMATS_OPENFOAM_STREAM_H
#define HARNESS_FORMATS_OPENFOAM_STREAM_H

#include "harness/formats/numbers.h"

/* A bracket, a semicolon, a word or number, or a string with its quotes. It is empty where the file
 * ends, even if that is inside a string or a comment. */
typedef struct {
    const char *text;
    size_t length;
} FoamToken;

typedef struct {
    DataFile *file;
    Error *error; /* gets the cause when a function that reads from it returns false */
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
FoamStream foam_stream(DataFile *file, const char *path, const Text *bytes, Error *error);

FoamToken foam_next(FoamStream *s);
FoamToken foam_peek(const FoamStream *s);
bool foam_take(FoamStream *s, const char *text); /* the next token, if it is that */
bool foam_expect(FoamStream *s, const char *text);
bool foam_expect_end(FoamStream *s);
bool foam_is(FoamToken token, const char *text);
bool foam_is_macro(FoamToken token);

/* These start with the path and the line. */
#define foam_describe(s, ...)                                                                      \
    describe_at_line((s)->error, (s)->path, line_number((s)->start, (s)->at), __VA_ARGS__)
void foam_describe_token(const FoamStream *s, FoamToken found, const char *wanted);
#define foam_fail(...) (foam_describe(__VA_ARGS__), false)
#define foam_unexpected(...) (foam_describe_token(__VA_ARGS__), false)

/* entries.c */

/* False only if it shows that it is some other kind of file, which one cut short does not. */
bool foam_may_have_header(const FoamStream *s);
bool foam_header(FoamStream *s);
/* From after a keyword to the end of its value or dictionary. Brackets must pair up. */
bool foam_skip_entry(FoamStream *s);

/* A keyword, which may have parentheses in it, without any quotes. The caller frees it. */
char *foam_keyword(FoamStream *s);

/* settings.c: hands over what is no field. Each entry's numbers are an array, named by the path to
 * the entry. The words of a dictionary's entries are its attribute "settings". */

typedef struct {
    const char *name;
    Words lines;
    size_t depth;
    /* Optional. It reads an entry in its own way, or returns false to leave it to be kept. Then
     * it does not matter how far it has read. */
    bool (*take)(FoamStream *s, const char *key, void *context);
    void *context;
} Dictionary;

/* Keeps the entry that follows its key. */
bool foam_keep_entry(FoamStream *s, Dictionary *in, const char *key);
/* Keeps a directive, and goes to the end of its line. */
void foam_keep_directive(FoamStream *s, Dictionary *in, FoamToken directive);
/* Keeps the entries between the braces that follow, and finishes the dictionary. */
bool foam_keep_dictionary(FoamStream *s, Dictionary *dictionary);
/* Hands over its words, and frees them. */
void dictionary_finish(DataFile *file, Dictionary *dictionary);
/* Keeps a whole file that is no field on the mesh, from its start. */
bool foam_keep_file(FoamStream *s, const char *name);

/* lists.c */

typedef struct {
    const char *list;    /* the word before a list of them */
    const char *capital; /* in a field's class */
    size_t components;
} ValueType;

enum { FOAM_SCALAR, FOAM_VECTOR, FOAM_SPHERICAL, FOAM_SYMMETRIC, FOAM_TENSOR, FOAM_TYPES };
extern const ValueType FOAM_VALUES[FOAM_TYPES];

/* Like a list of Numbers, it starts as {0}, and the functions below add to it. */
typedef struct {
    uint32_t *items;
    size_t count;
    size_t room;
} Labels;

static const uint32_t NO_LABEL = UINT32_MAX;

static inline void labels_make_room(Labels *labels, size_t more) {
    if (labels->count + more > labels->room) {
        labels->room = 2 * labels->room + 32 + more;
        labels->items = resize(labels->items, labels->room, sizeof *labels->items);
    }
}

static inline void labels_add(Labels *labels, uint32_t label) {
    labels_make_room(labels, 1);
    labels->items[labels->count++] = label;
}

bool foam_label(FoamStream *s, uint32_t *label);
bool foam_is_number(FoamToken token, double *value);
bool foam_scalar(FoamStream *s, double *scalar, Notation *notation);
/* The values of a field: "uniform VALUE" for so many points, or "nonuniform LIST". */
bool foam_field_values(FoamStream *s, const ValueType *type, size_t count, Numbers *values);
/* The type that such values show themselves to have, or else `usual`. */
const ValueType *foam_type_ahead(const FoamStream *s, const ValueType *usual);
bool foam_values(FoamStream *s, const ValueType *type, Numbers *values);
bool foam_labels(FoamStream *s, Labels *labels);
/* If the word is List<TYPE> of numbers, reads the list after it. False if it is any other word. */
bool foam_typed_list(FoamStream *s, FoamToken word, Numbers *values);
/* Passes over the bytes of a list, if the word before it shows that it is a binary one. */
bool foam_skip_binary(FoamStream *s, FoamToken word);

/* The count and the parenthesis before a list of larger things. The count is optional, and
 * foam_list_end holds the list to it. */
bool foam_list_begin(FoamStream *s, size_t *count);
bool foam_list_end(const FoamStream *s, size_t count, size_t found);
/* How many numbers to make room for: those of `count` items, if the text left can hold so many. */
size_t foam_likely_count(const FoamStream *s, size_t count, size_t numbers_each);

/* plain_items.c: these read on in a list in text for as long as its items are as OpenFOAM writes
 * them. They stop before anything else, such as a comment, a fault or the list's end, and leave
 * that to the caller. */

/* These two return how many they have read. */
size_t foam_plain_values(FoamStream *s, const ValueType *type, Numbers *values);
size_t foam_plain_labels(FoamStream *s, Labels *labels);
/* Adds the nodes of each face, and then their count so far to `ends`. */
void foam_plain_faces(FoamStream *s, Labels *nodes, Labels *ends);

/* gzip.c */

/* The path of a file in a folder or, only if that is not there, of its .gz. NULL if neither is. */
char *foam_find(const char *folder, const char *name);
char *without_gz(const char *name); /* the caller frees it */
/* Reads a file into `bytes`, unpacking it if it is a .gz, and starts a stream on them. */
bool foam_open(DataFile *file, const char *path, Text *bytes, FoamStream *s, Error *error);
bool foam_unpack(DataFile *file, const char *path, Text *bytes, Error *error);

#endif
