/* The values of a case's keys, as the code gets them. They are found and compiled once, when the
 * case is read. What is left for each run is to evaluate the numbers with its parameters. */
#ifndef HARNESS_CASE_KEY_VALUES_H
#define HARNESS_CASE_KEY_VALUES_H

#include "harness/case/scope.h"

typedef struct Key Key;

/* In each of these, `node` is for messages, and is NULL if the key has no value. `given` says that
 * the file has the key, so that the value is not its default. */
typedef struct {
    const cJSON *node;
    bool given;
    const Expression *tree; /* of a function; NULL for an object or a map */
} Written;

typedef struct {
    const cJSON *node;
    bool given;
    double value; /* NaN if there is none */
} Number;

typedef struct {
    const cJSON *node;
    bool given;
    const char *text; /* "" if there is none */
} Word;

typedef struct {
    const cJSON *node;
    bool given;
    bool value;
} Flag;

/* A number for some of x, y and z. */
typedef struct {
    const cJSON *node;
    bool given;
    bool has[3];
    double at[3]; /* NaN along an axis that it does not have */
} Position;

typedef struct {
    const cJSON *node;
    const Expression *tree; /* NULL unless it is a number or a sound expression */
} ListItem;

/* A list, or one item alone. */
typedef struct {
    const cJSON *node;
    bool given;
    size_t count;
    const ListItem *items;
    Bindings bindings;
} List;

/* An item alone stands at every index. Past the end of a list, these give NaN and "". */
double list_number(List list, size_t index);
const char *list_word(List list, size_t index);
/* The strings of a list, or one alone. The caller frees them. */
Words words_of(const cJSON *node);

/* The items of a list or a map, or one value alone. They are compiled as by scope_compile, unless
 * the scope is NULL. */
List list_compile(Arena *arena, Scope *scope, const cJSON *node, unsigned uses);

typedef enum { NOT_KEPT, AS_WRITTEN, AS_NUMBER, AS_WORD, AS_FLAG, AS_POSITION, AS_LIST } Keeping;

/* In a key's row: the member that gets it. Releases of clang-format differ on _Generic. */
/* clang-format off */
#define INTO(type, member)                                                                         \
    .offset = offsetof(type, member),                                                              \
    .keeping = _Generic(((type *)NULL)->member, Written: AS_WRITTEN, Number: AS_NUMBER,            \
                        Word: AS_WORD, Flag: AS_FLAG, Position: AS_POSITION, List: AS_LIST)
/* clang-format on */

typedef struct {
    const Key *key;
    List value;
} KeyValue;

typedef struct {
    KeyValue *items;
    size_t count;
} KeyValues;

/* Takes the value of each key that has an INTO, from an object that keys_read has checked. That
 * covers the tables which this one includes, and those of the objects inside it. */
KeyValues keys_compile(Arena *arena, const Document *document, Scope *scope, const cJSON *object,
                       const Key *table);

/* Sets the members that the table's own rows name, but none for the tables that it includes. */
void keys_fill(KeyValues values, Bindings bindings, const Key *table, void *into);

#endif
