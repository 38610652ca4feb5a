/* A file in VTK's legacy format: lines of words, each followed by numbers as text or as big-endian
 * bytes. */
#ifndef HARNESS_FORMATS_VTK_LEGACY_H
#define HARNESS_FORMATS_VTK_LEGACY_H

#include "harness/formats/vtk/arrays.h"

typedef struct {
    DataFile *file;
    Error *error; /* gets the cause when a function here returns false */
    const char *start;
    const char *at;
    const char *end;
    bool binary;
    bool ours; /* `machgate solve` wrote it */
    const char *title;
    Arena arena; /* for words, and for the geometry until the piece has it */
} Legacy;

/* legacy_words.c. `what` is the section or array that an error names. */

#define legacy_fail(in, ...)                                                                       \
    fail_at_line((in)->error, (in)->file->path, line_number((in)->start, (in)->at), __VA_ARGS__)
bool legacy_ends_early(const Legacy *in, const char *what); /* always false */

static inline size_t legacy_left(const Legacy *in) {
    return (size_t)(in->end - in->at);
}

bool legacy_is_over(const Legacy *in);
/* Whether the next word is this one, in either letter case. The second goes past it if so. */
bool legacy_sees(const Legacy *in, const char *keyword);
bool legacy_accept(Legacy *in, const char *keyword);
bool legacy_expect(Legacy *in, const char *keyword);
/* Adds the letters from `at` to before `end`, with %20 and the like decoded. */
void add_decoded(Text *text, const char *at, const char *end);
/* Decoded so. The file owns it. */
bool legacy_word(Legacy *in, const char *what, const char **word);
/* Numbers that are text even in a binary file. */
bool legacy_text_numbers(Legacy *in, const char *what, NumberType type, size_t count,
                         Numbers *numbers);
bool legacy_values(Legacy *in, const char *what, NumberType type, size_t count, double *values);
bool legacy_count(Legacy *in, const char *what, size_t *count);
bool legacy_line_is_over(const Legacy *in);
/* Goes past the next line feed. */
bool legacy_skip_line(Legacy *in, const char *what);

/* legacy_data.c: the data after a line, and any METADATA, for an array that has its name and its
 * count of components. Free it either way. */
bool legacy_array(Legacy *in, const char *type, size_t tuples, VtkArray *array);
/* The same for a section of the geometry. */
bool legacy_numbers(Legacy *in, const char *what, const char *type, size_t tuples,
                    size_t components, Numbers *numbers);

/* legacy_geometry.c: from the word after DATASET up to the arrays. Begins a piece, with its cells.
 */
bool legacy_read_geometry(Legacy *in);

/* legacy_arrays.c: what follows the word FIELD, and all that follows the geometry. `part` is NULL
 * for the field data of the whole file. */
bool legacy_read_field(Legacy *in, const MeshPart *part);
bool legacy_read_arrays(Legacy *in);

#endif
