/* Tables that describe the keys of a case file. Validation, defaults, the JSON Schema and the
 * reference pages all follow them. */
#ifndef HARNESS_CASE_KEYS_H
#define HARNESS_CASE_KEYS_H

#include "harness/case/key_values.h"

typedef enum {
    KEY_TEXT,
    KEY_TEXTS, /* a list of strings, or of `element`s if that is given */
    KEY_FLAG,
    KEY_NUMBER,    /* a number, or an expression of the parameters */
    KEY_NUMBERS,   /* one or a list */
    KEY_PAIR,      /* two numbers, the lower first */
    KEY_FUNCTION,  /* an expression of the variables in `uses` */
    KEY_FUNCTIONS, /* one or a list */
    KEY_CHOICE,
    KEY_CHOICES, /* one or a list */
    KEY_OBJECT,
    KEY_MAP, /* an object of `element`s, whose keys are in `choices` if that is given */
    KEY_OWN  /* read by its owner; `schema` describes it */
} KeyType;

typedef enum {
    ANY_NUMBER,
    NOT_NEGATIVE,
    POSITIVE,
    POSITIVE_OR_OFF, /* an expression may come to 0, if its owner allows that */
    COUNTING
} Range;

/* Whether a choice may also be one of the plug-in's fields or quantities, or one of the solver's.
 */
typedef enum { NAMES_A_CHOICE, NAMES_A_FIELD, NAMES_A_QUANTITY } Naming;

typedef struct {
    bool any_field;
    const cJSON *fields[2]; /* objects whose keys are fields, or NULL */
    bool any_quantity;
    bool names_its_quantities;  /* so the plug-in's are not suggested, though it may have them */
    const cJSON *quantities[2]; /* objects whose keys are quantities, or NULL */
} OwnNames;

/* A table ends with {0}. An entry that has `keys` and no name includes that table. A named entry of
 * any type that has `keys` also accepts such an object. */
struct Key {
    const char *name;
    KeyType type;
    const char *help;
    const char *fallback; /* the default, as JSON */
    bool required;
    Range range;
    unsigned uses;
    const char *const *choices;
    Naming naming;
    bool may_be_open;  /* a pair may have null for its upper end */
    bool may_be_empty; /* a list of choices may have none */
    bool by_parameter; /* a choice may be "{name}", for that parameter's value in each run */
    const struct Key *keys;
    const struct Key *element;
    const char *schema;
    size_t offset;
    Keeping keeping;
};

enum { MAX_KEYS = 32 };

/* Lists a table's keys with those of the tables that it includes. */
size_t keys_flatten(const Key *table, const Key **keys);

static inline bool key_has_choices(const Key *key) {
    return key->choices != NULL || key->naming != NAMES_A_CHOICE;
}

/* Those that are the same for every solver. The caller frees them. */
Words key_choices(const Key *key);

/* A number, or a choice by a parameter, that must be checked again for each run. */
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
    OwnNames own_names;
} KeyReader;

/* Checks an object against a table, compiles its expressions and fills in its defaults. */
void keys_read(const KeyReader *reader, cJSON *object, const Key *table);

/* The same for the value of one key. */
void key_read(const KeyReader *reader, cJSON *node, const Key *key);

/* Reports a word, or with NULL another value, that is not one of a key's choices. */
void check_choice(const KeyReader *reader, const cJSON *node, const Key *key, const char *what,
                  const char *word);

/* The name in a key's "{name}", which the caller frees, or NULL. */
char *placeholder_name(const cJSON *node);

/* Checks the numbers of one run. `run` names it in messages, and may be "". */
void constraints_check(const KeyReader *reader, Bindings bindings, const char *run);

/* Removes what equals its default, so that writing a default out changes nothing. */
void keys_strip_defaults(cJSON *object, const Key *table);

/* Visits a value, or each item of a list. */
#define EACH_OF(item, node)                                                                        \
    for (const cJSON *(item) = cJSON_IsArray(node) ? json_first(node) : (node); (item) != NULL;    \
         (item) = cJSON_IsArray(node) ? (item)->next : NULL)

#endif
