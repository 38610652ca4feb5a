/* Finding an entry, and refusing one that is malformed. */
#include "harness/known/known.h"

#include "harness/base/files.h"
#include "references/equations.h"

#include <string.h>

/* Built in from references/known: each file's name and then its content, and at the end NULL. */
extern const char *const KNOWN_ENTRIES[];

const char *const KNOWN_FIELD_NAMES[] = {"rho", "u", "v", "w", "p", "T", "h", NULL};
const char *const KNOWN_COORDINATES[] = {"x", "y", "z", "t", NULL};

static const char *const ENTRY_KEYS[] = {
    "format",      "title",       "description", "citation", "like",     "with",   "equations",
    "dimensions",  "settings",    "requires",    "define",   "fields",   "solver", "box",
    "conditions",  "integrals",   "proofs",      "key",      "profiles", "rows",   "own_error",
    "agrees_with", "independent", "relations",   "digest",   NULL};
static const char *const SETTING_KEYS[] = {"means", "default", "above", "least", "one_of", NULL};

enum { MAX_DEFINES = 256 };

static Words embedded_names(const char *const *files) {
    Words names = {0};
    for (; *files != NULL; files += 2) {
        words_adopt(&names, formatted("%.*s", (int)(strlen(*files) - strlen(".json")), *files));
    }
    return names;
}

static cJSON *embedded_json(const char *const *files, const char *name) {
    AUTO_FREE char *wanted = formatted("%s.json", name);
    const char *content = embedded_file(files, wanted);
    return content != NULL ? cJSON_Parse(content) : NULL;
}

Words known_names(void) {
    return embedded_names(KNOWN_ENTRIES);
}

cJSON *known_file(const char *name) {
    return embedded_json(KNOWN_ENTRIES, name);
}

static bool refuse_name(const char *what, const char *name, Words choices, Error *error) {
    AUTO_FREE char *hint = suggestion(name, &choices);
    words_free(&choices);
    return fail(error, "unknown %s \"%s\"; %s", what, name, hint);
}

cJSON *equation_set(const char *name, Error *error) {
    cJSON *set = embedded_json(EQUATION_SETS, name);
    if (set == NULL) {
        refuse_name("set of equations", name, embedded_names(EQUATION_SETS), error);
    }
    return set;
}

static bool has_only(const cJSON *object, const char *place, const char *const *keys,
                     Error *error) {
    if (object != NULL && !cJSON_IsObject(object)) {
        return fail(error, "%s: expected an object, in { }", place);
    }
    JSON_EACH(member, object) {
        if (position_in(keys, member->string) < 0) {
            Words choices = {0};
            words_add_all(&choices, keys);
            refuse_name("key", member->string, choices, error);
            return fail(error, "%s: %s", place, error->text);
        }
    }
    return true;
}

/* Takes the keys that it lacks from the entry that it is like, and its "with" as the defaults. */
static bool inherit(cJSON *root, Error *error) {
    const char *like = json_text(root, "like");
    AUTO_JSON cJSON *parent = known_file(like);
    if (parent == NULL && json_get(root, "like") != NULL) {
        return refuse_name("entry", like, known_names(), error);
    }
    if (parent != NULL && !inherit(parent, error)) {
        return false;
    }
    JSON_EACH(member, parent) {
        /* What a proof states holds only for the defaults that it was written with. */
        const bool stale = same_text(member->string, "proofs") && json_get(root, "with") != NULL;
        if (json_get(root, member->string) == NULL && !same_text(member->string, "with") &&
            !stale) {
            json_put_copy(root, member->string, member);
        }
    }
    AUTO(arena_free) Arena arena = {0};
    const Choices with = known_choices(&arena, json_get(root, "with"));
    for (size_t i = 0; i < with.count; i++) {
        cJSON *setting = json_get(json_get(root, "settings"), with.items[i].name);
        if (!cJSON_IsObject(setting)) {
            return fail(error, "with: there is no setting \"%s\"", with.items[i].name);
        }
        json_put_copy(setting, "default", with.items[i].node);
    }
    return true;
}

static bool has_list_of(const cJSON *parent, const char *key, const char *const *keys,
                        Error *error) {
    const cJSON *list = json_get(parent, key);
    if (list != NULL && !cJSON_IsArray(list)) {
        return fail(error, "%s: expected a list, in [ ]", key);
    }
    JSON_EACH(item, list) {
        if (!has_only(item, key, keys, error) ||
            !has_only(json_get(item, "at"), "at", KNOWN_COORDINATES, error) ||
            !has_only(json_get(item, "box"), "box", KNOWN_COORDINATES, error)) {
            return false;
        }
    }
    return true;
}

/* A misspelt key is refused, since the statement under it would never be tried. */
static bool has_sound_proofs(const cJSON *root, Error *error) {
    static const char *const PROOF[] = {"with", "box", "values", "jumps", NULL};
    static const char *const STATEMENT[] = {"at", "rho", "u", "v", "w", "p", "T", "h", NULL};
    bool good = has_list_of(root, "proofs", PROOF, error) &&
                has_list_of(root, "conditions", STATEMENT, error) &&
                has_list_of(root, "integrals", (const char *const[]){"of", "is", NULL}, error);
    JSON_EACH(proof, json_get(root, "proofs")) {
        good = good && has_list_of(proof, "values", STATEMENT, error);
    }
    return good;
}

static bool has_sound_shape(const cJSON *root, Error *error) {
    static const char *const OBJECTS[] = {"settings", "requires", "define", "with", "profiles"};
    for (size_t i = 0; i < COUNT(OBJECTS); i++) {
        if (json_get(root, OBJECTS[i]) != NULL && !cJSON_IsObject(json_get(root, OBJECTS[i]))) {
            return fail(error, "%s: expected an object, in { }", OBJECTS[i]);
        }
    }
    JSON_EACH(setting, json_get(root, "settings")) {
        AUTO_FREE char *place = formatted("settings.%s", setting->string);
        if (!has_only(setting, place, SETTING_KEYS, error)) {
            return false;
        }
    }
    if (json_count(json_get(root, "settings")) > MAX_SETTINGS ||
        json_count(json_get(root, "define")) > MAX_DEFINES) {
        return fail(error, "it is over the limit of %d settings or %d defines", MAX_SETTINGS,
                    MAX_DEFINES);
    }
    const int kinds = (json_get(root, "fields") != NULL) + (json_get(root, "solver") != NULL) +
                      (json_get(root, "rows") != NULL);
    return (kinds == 1 || fail(error, "give one of \"fields\", \"solver\" and \"rows\"")) &&
           has_only(json_get(root, "fields"), "fields", KNOWN_FIELD_NAMES, error) &&
           has_sound_proofs(root, error);
}

/* One name with two meanings would silently take the first. */
static bool has_distinct_names(const Known *k, Error *error) {
    const cJSON *const groups[] = {json_get(k->root, "settings"), json_get(k->root, "fields"),
                                   json_get(k->root, "define"), json_get(k->set, "define")};
    AUTO(words_free) Words names = {0};
    words_add_all(&names, KNOWN_COORDINATES);
    words_add(&names, "pi");
    for (size_t g = 0; g < COUNT(groups); g++) {
        JSON_EACH(member, groups[g]) {
            if (words_have(&names, member->string)) {
                return fail(error, "the name \"%s\" has two meanings", member->string);
            }
            words_add(&names, member->string);
        }
    }
    return true;
}

static bool find_solver(Known *k, Error *error) {
    const char *name = json_text(k->root, "solver");
    Words names = {0};
    for (k->solver = KNOWN_SOLVERS; k->solver->name != NULL; k->solver++) {
        if (same_text(k->solver->name, name)) {
            words_free(&names);
            return true;
        }
        words_add(&names, k->solver->name);
    }
    return refuse_name("solver", name, names, error);
}

static void name_settings(Known *k) {
    size_t count = 0;
    JSON_EACH(setting, json_get(k->root, "settings")) {
        char *symbol = arena_printf(&k->arena, "%s", setting->string);
        for (char *dot; (dot = strchr(symbol, '.')) != NULL;) {
            *dot = '_';
        }
        k->settings[count] = setting->string;
        k->symbols[count++] = symbol;
    }
}

static bool compile(Known *k, Error *error) {
    const cJSON *equations = json_get(k->root, "equations");
    const bool names_a_set = equations != NULL && !cJSON_IsObject(equations);
    if (names_a_set && (k->set = equation_set(json_string(equations), error)) == NULL) {
        return false;
    }
    name_settings(k);
    if (!has_distinct_names(k, error) || !known_reset(k, error)) {
        return false;
    }
    if (known_is_table(k)) {
        const char *key = json_text(k->root, "key");
        return (key[0] == '\0' || known_slot(k, key, error) != NULL) &&
               table_is_sound(k->root, error);
    }
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        const cJSON *formula = json_get(json_get(k->root, "fields"), KNOWN_FIELD_NAMES[f]);
        if (formula != NULL && (k->fields[f] = known_parse(k, formula, NULL, error)) == NULL) {
            return false;
        }
        for (size_t a = 0; formula != NULL && a < 3; a++) {
            if (k->fields[f]->uses >> a & 1U && (double)a >= json_number(k->root, "dimensions")) {
                return fail(error, "fields.%s: it depends on %s, which is past its \"dimensions\"",
                            formula->string, KNOWN_COORDINATES[a]);
            }
        }
    }
    return json_get(k->root, "solver") == NULL || find_solver(k, error);
}

/* A table's key is its one setting, whether or not it says so. */
static void declare_key(cJSON *root) {
    const char *key = json_text(root, "key");
    if (key[0] != '\0' && json_get(root, "settings") == NULL) {
        json_put_text(json_put_object(json_put_object(root, "settings"), key), "means",
                      "the key of the row");
    }
}

bool known_adopt(Known *k, const char *name, cJSON *root, Error *error) {
    k->name = arena_printf(&k->arena, "%s", name);
    k->root = root;
    if (!json_format_known(root, name, 1, error)) {
        return false;
    }
    bool good = has_only(root, "at the top", ENTRY_KEYS, error) && inherit(root, error);
    if (good) {
        declare_key(root);
    }
    good = good && has_sound_shape(root, error) && compile(k, error);
    return good || fail(error, "%s: %s", name, error->text);
}

bool known_open(Known *k, const char *name, const char *folder, Error *error) {
    if (ends_with(name, ".json")) {
        AUTO_FREE char *path = path_join(folder, name);
        cJSON *own = json_read(path, error);
        return own != NULL && known_adopt(k, name, own, error);
    }
    cJSON *root = known_file(name);
    return root != NULL ? known_adopt(k, name, root, error)
                        : refuse_name("entry of the catalogue", name, known_names(), error);
}

void known_free(Known *k) {
    cJSON_Delete(k->root);
    cJSON_Delete(k->set);
    arena_free(&k->arena);
    forest_free(&k->forest);
    *k = (Known){0};
}

Hash known_digest(const Known *k) {
    AUTO_FREE char *content = json_line(k->root);
    return hash_text(content);
}

const cJSON *known_equations(const Known *k) {
    return json_get(k->set != NULL ? k->set : k->root, "equations");
}
