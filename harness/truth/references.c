/* The table of references, the keys that follow from it, and how "against" chooses a row. */
#include "harness/truth/reference.h"

#define REFERENCES(ROW)                                                                            \
    ROW(EXACT_REFERENCE)                                                                           \
    ROW(SELF_REFERENCE)                                                                            \
    ROW(VALUE_REFERENCE)                                                                           \
    ROW(KNOWN_REFERENCE)                                                                           \
    ROW(FILE_REFERENCE)                                                                            \
    ROW(RUSANOV_REFERENCE)                                                                         \
    ROW(RADIAL_REFERENCE)

#define DECLARE(kind) extern const Reference kind;
#define ADDRESS(kind) &(kind),
REFERENCES(DECLARE)
const Reference *const REFERENCE_KINDS[] = {REFERENCES(ADDRESS) NULL};

static const char *all_words[COUNT(REFERENCE_KINDS)];
static Key all_keys[COUNT(REFERENCE_KINDS)];

/* C cannot initialise these from the members of the rows, so they are filled before main starts. */
__attribute__((constructor)) static void gather_words_and_keys(void) {
    size_t words = 0;
    size_t tables = 0;
    for (const Reference *const *kind = REFERENCE_KINDS; *kind != NULL; kind++) {
        if ((*kind)->word != NULL) {
            all_words[words++] = (*kind)->word;
        } else if ((*kind)->keys != NULL) {
            all_keys[tables++].keys = (*kind)->keys;
        }
    }
}

const Key AGAINST_KEYS[] = {
    {"against", KEY_OWN,
     "What it is compared with: the known value of a quantity or a probe, an object that names a "
     "reference, or a word.",
     "\"exact\"", .choices = all_words, .keys = all_keys,
     .schema = "{\"type\": [\"number\", \"string\"]}"},
    {"sampling", KEY_CHOICE,
     "Take the reference at each point, or as its mean over the point's cell.", "\"point\"",
     .choices = (const char *const[]){"point", "mean", NULL}},
    {0}};

bool samples_means(const Check *check) {
    return same_text(json_text(check->node, "sampling"), "mean");
}

static const Reference NO_REFERENCE = {.has_quantities = true};

/* The kind that has a key of this name, or NULL. */
static const Reference *owner_of(const char *name) {
    for (const Reference *const *kind = REFERENCE_KINDS; *kind != NULL; kind++) {
        const Key *keys[MAX_KEYS];
        for (size_t k = (*kind)->keys != NULL ? keys_flatten((*kind)->keys, keys) : 0; k-- > 0;) {
            if (same_text(keys[k]->name, name)) {
                return *kind;
            }
        }
    }
    return NULL;
}

/* A key that no kind has was reported when the check's keys were read. */
static const Reference *choose_by_key(Case *c, const cJSON *against) {
    const Reference *const *chosen = REFERENCE_KINDS;
    AUTO(text_free) Text first_keys = {0};
    for (; *chosen != NULL; chosen++) {
        const Key *first = (*chosen)->keys;
        if (first != NULL && json_get(against, first->name) != NULL) {
            break;
        }
        if (first != NULL) {
            text_join(&first_keys, ", ", first->name);
        }
    }
    if (json_count(against) == 0) {
        case_problem(c, against, "name a reference, with one of %s", text_string(&first_keys));
    }
    JSON_EACH(member, against) {
        const Reference *owner = owner_of(member->string);
        if (owner != NULL && *chosen == NULL) {
            case_problem(c, against, "\"%s\" goes with \"%s\", which is missing", member->string,
                         owner->keys->name);
        } else if (owner != NULL && owner != *chosen) {
            case_problem(c, member, "it does not go with \"%s\"", (*chosen)->keys->name);
        }
    }
    return *chosen != NULL ? *chosen : &NO_REFERENCE;
}

const Reference *reference_choose(const Check *check) {
    Case *c = check->c;
    const cJSON *against = check->against;
    if (cJSON_IsObject(against)) {
        return choose_by_key(c, against);
    }
    for (const Reference *const *kind = REFERENCE_KINDS; *kind != NULL; kind++) {
        if ((*kind)->word != NULL && same_text((*kind)->word, json_string(against))) {
            return *kind;
        }
    }
    if (subject_is_number(check)) {
        return &VALUE_REFERENCE;
    }
    AUTO(words_free) Words words = {0};
    words_add_all(&words, all_words);
    if (cJSON_IsString(against)) {
        report_choice(&c->document, against, "against", json_string(against), &words);
    } else {
        AUTO_FREE char *all = words_joined(&words, ", ");
        case_problem(c, against, "expected one of %s; a known value is for a quantity or a probe",
                     all);
    }
    return &NO_REFERENCE;
}
