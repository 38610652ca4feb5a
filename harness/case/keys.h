/* Tables that describe the keys of a case file. Validation, defaults, the JSON Schema and the
 * reference pages all follow them. */
#ifndef HARNESS_CASE_KEYS_H
#define HARNESS_CASE_KEYS_H

#include "harness/case/scope.h"

typedef enum {
    KEY_TEXT,
    KEY_TEXTS,
    KEY_FLAG,
    KEY_NUMBER,   /* a number, or an expression of the parameters */
    KEY_NUMBERS,  /* one or a list */
    KEY_PAIR,     /* two numbers, the lower first */
    KEY_FUNCTION, /* an expression of the variables in `uses` */
    KEY_CHOICE,
    KEY_CHOICES, /* one or a list */
    KEY_OBJECT,
    KEY_MAP, /* an object of `element`s, whose keys are in `choices` if that is given */
    KEY_OWN  /* read by its owner; `schema` describes it */
} KeyType;

typedef enum { ANY_NUMBER, NOT_NEGATIVE, POSITIVE, COUNTING } Range;

/* A table ends with {0}. An entry that has `keys` and no name includes that table. A named entry of
 * any type that has `keys` also accepts such an object. */
typedef struct Key {
    const char *name;
    KeyType type;
    const char *help;
    const char *fallback; /* the default, as JSON */
    bool required;
    Range range;
    unsigned uses;
    const char *const *choices;
    const char *const *more_choices;
    const struct Key *keys;
    const struct Key *element;
    const char *schema;
} Key;

enum { MAX_KEYS = 32 };

/* Lists a table's keys with those of the tables that it includes. */
size_t keys_flatten(const Key *table, const Key **keys);

/* A number that must be checked again for each run. */
typedef struct {
    const cJSON *node;
    const Key *key;
} Constraint;

typedef struct {
    Constraint *items;
    size_t count;
} Constraints;

typedef struct {
    Document *document;
    Scope *scope;
    unsigned axes; /* the USES_SPACE bits that the case has */
    Constraints *constraints;
} KeyReader;

/* Checks an object against a table, compiles its expressions and fills in its defaults. */
void keys_read(const KeyReader *reader, cJSON *object, const Key *table);

/* Checks the numbers for the run that is bound. `run` names it in messages, and may be "". */
void constraints_check(const KeyReader *reader, const char *run);

/* Removes what equals its default, so that writing a default out changes nothing. */
void keys_strip_defaults(cJSON *object, const Key *table);

/* Reports a word that is not one of the choices, with the nearest that is. */
void report_choice(Document *document, const cJSON *node, const char *what, const char *word,
                   const Words *choices);

/* Visits a value, or each item of a list. */
#define EACH_OF(item, node)                                                                        \
    for (const cJSON *(item) = cJSON_IsArray(node) ? json_first(node) : (node); (item) != NULL;    \
         (item) = cJSON_IsArray(node) ? (item)->next : NULL)

#endif
