#include "harness/case/keys.h"

#include "harness/case/plug_in.h"

#include <math.h>
#include <string.h>

size_t keys_flatten(const Key *table, const Key **keys) {
    size_t count = 0;
    for (const Key *key = table; key->name != NULL || key->keys != NULL; key++) {
        if (key->name != NULL) {
            keys[count++] = key;
        } else {
            count += keys_flatten(key->keys, keys + count);
        }
    }
    return count;
}

static bool expect(const KeyReader *reader, const cJSON *node, bool met, const char *wanted) {
    if (!met) {
        document_problem(reader->document, node, "expected %s", wanted);
    }
    return met;
}

Words key_choices(const Key *key) {
    Words choices = {0};
    for (const NamedField *field = PLUG_IN->fields;
         key->naming == NAMES_A_FIELD && field->name != NULL; field++) {
        words_add(&choices, field->name);
    }
    if (key->naming == NAMES_A_QUANTITY) {
        words_add_all(&choices, PLUG_IN->quantities);
    }
    if (key->choices != NULL) {
        words_add_all(&choices, key->choices);
    }
    return choices;
}

void check_choice(const KeyReader *reader, const cJSON *node, const Key *key, const char *what,
                  const char *word) {
    const OwnNames *own = &reader->own_names;
    const bool of_fields = key->naming == NAMES_A_FIELD;
    const bool takes_any = of_fields ? own->any_field : own->any_quantity;
    if (key->naming != NAMES_A_CHOICE && takes_any && word != NULL && word[0] != '\0') {
        return;
    }
    AUTO(words_free) Words choices = key_choices(key);
    const bool only_own = key->naming == NAMES_A_QUANTITY && own->names_its_quantities &&
                          word != NULL && !words_have(&choices, word);
    if (only_own) {
        words_free(&choices);
    }
    const cJSON *const *own_lists = of_fields ? own->fields : own->quantities;
    for (size_t i = 0; key->naming != NAMES_A_CHOICE && i < COUNT(own->fields); i++) {
        JSON_EACH(member, own_lists[i]) {
            if (member->string != NULL) {
                words_add_once(&choices, member->string);
            }
        }
    }
    if (word == NULL) {
        AUTO_FREE char *all = words_joined(&choices, ", ");
        document_problem(reader->document, node, "expected one of %s", all);
    } else if (only_own && choices.count == 0) {
        document_problem(reader->document, node,
                         "unknown %s \"%s\"; name it in solver.scalars or solver.history", what,
                         word);
    } else if (!words_have(&choices, word)) {
        report_choice(reader->document, node, what, word, &choices);
    }
}

char *placeholder_name(const cJSON *node) {
    const char *text = json_string(node);
    return text[0] == '{' && ends_with(text, "}")
               ? formatted("%.*s", (int)strlen(text) - 2, text + 1)
               : NULL;
}

static void read_map(const KeyReader *reader, const cJSON *node, const Key *key) {
    if (expect(reader, node, cJSON_IsObject(node), "an object, in { }")) {
        JSON_EACH(member, node) {
            if (key_has_choices(key)) {
                check_choice(reader, member, key, "key", member->string);
            }
            key_read(reader, member, key->element);
        }
    }
}

/* A key's one value, or an item of its list. */
static void read_item(const KeyReader *reader, const cJSON *node, const Key *key) {
    AUTO_FREE char *parameter = key->by_parameter ? placeholder_name(node) : NULL;
    bool differs_by_run = parameter != NULL;
    if (key->type == KEY_TEXT || key->type == KEY_TEXTS) {
        expect(reader, node,
               *json_string(node) != '\0' || (cJSON_IsString(node) && key->range != POSITIVE),
               key->range == POSITIVE ? "a string that is not empty"
                                      : "a string, in double quotes");
    } else if (key->type == KEY_FLAG) {
        expect(reader, node, cJSON_IsBool(node), "true or false, without quotes");
    } else if (key->type == KEY_FUNCTION || key->type == KEY_FUNCTIONS) {
        scope_compile(reader->scope, node, key->uses & (reader->axes | ~(unsigned)USES_SPACE));
    } else if (key->type == KEY_NUMBER || key->type == KEY_NUMBERS || key->type == KEY_PAIR) {
        differs_by_run = scope_compile(reader->scope, node, 0) != NULL;
    } else if (parameter == NULL) {
        check_choice(reader, node, key, key->name, cJSON_GetStringValue(node));
    }
    if (differs_by_run) {
        *APPEND(reader->constraints->items, reader->constraints->count) = (Constraint){node, key};
    }
}

static void read_list(const KeyReader *reader, const cJSON *node, const Key *key) {
    const bool listed = cJSON_IsArray(node);
    if (key->type == KEY_TEXTS) {
        expect(reader, node, listed, "a list of strings, in [ ]");
    } else if (key->type == KEY_PAIR) {
        expect(reader, node, listed && json_count(node) == 2,
               "a list of two finite numbers, the lower first");
    } else if (key->type == KEY_CHOICES || key->type == KEY_FUNCTIONS) {
        expect(reader, node, !listed || node->child != NULL || key->may_be_empty,
               "at least one item");
    }
    if (listed && key->element != NULL) {
        JSON_EACH(item, node) {
            key_read(reader, item, key->element);
        }
        return;
    }
    EACH_OF(item, node) {
        if (!(key->may_be_open && cJSON_IsNull(item) && item != json_first(node))) {
            read_item(reader, item, key);
        }
    }
}

void key_read(const KeyReader *reader, cJSON *node, const Key *key) {
    if (key->keys != NULL && (cJSON_IsObject(node) || key->type == KEY_OBJECT)) {
        keys_read(reader, node, key->keys);
        return;
    }
    switch (key->type) {
    case KEY_TEXT:
    case KEY_FLAG:
    case KEY_NUMBER:
    case KEY_FUNCTION:
    case KEY_CHOICE:
        read_item(reader, node, key);
        break;
    case KEY_MAP:
        read_map(reader, node, key);
        break;
    case KEY_OBJECT:
    case KEY_OWN:
        break;
    case KEY_TEXTS:
    case KEY_FUNCTIONS:
    case KEY_NUMBERS:
    case KEY_PAIR:
    case KEY_CHOICES:
        read_list(reader, node, key);
        break;
    }
}

static void refuse_if_unknown(const KeyReader *reader, const cJSON *member, const Key *const *keys,
                              size_t count) {
    for (size_t k = 0; k < count; k++) {
        if (same_text(keys[k]->name, member->string)) {
            return;
        }
    }
    AUTO(words_free) Words names = {0};
    for (size_t k = 0; k < count; k++) {
        words_add(&names, keys[k]->name);
    }
    report_choice(reader->document, member, "key", member->string, &names);
}

void keys_read(const KeyReader *reader, cJSON *object, const Key *table) {
    if (!expect(reader, object, cJSON_IsObject(object), "an object, in { }")) {
        return;
    }
    const Key *keys[MAX_KEYS];
    const size_t count = keys_flatten(table, keys);
    JSON_EACH(member, object) {
        refuse_if_unknown(reader, member, keys, count);
    }
    for (size_t k = 0; k < count; k++) {
        const Key *key = keys[k];
        if (json_get(object, key->name) == NULL && key->fallback != NULL) {
            json_put(object, key->name, cJSON_Parse(key->fallback));
        }
        cJSON *member = json_get(object, key->name);
        if (member != NULL) {
            key_read(reader, member, key);
        } else if (key->required) {
            document_problem(reader->document, object, "\"%s\" is missing. %s", key->name,
                             key->help);
        }
    }
}

static const char *unmet(Range range, double value) {
    if (!isfinite(value)) {
        return "a finite number";
    }
    if (range == COUNTING) {
        /* An expression such as n/3*3 may miss a whole number by rounding. */
        return value >= 0.5 && fabs(value - round(value)) <= 1e-12 * value
                   ? NULL
                   : "a whole number, 1 or more";
    }
    return range == POSITIVE && value <= 0.0      ? "above 0"
           : range == NOT_NEGATIVE && value < 0.0 ? "0 or more"
                                                  : NULL;
}

void constraints_check(const KeyReader *reader, Bindings bindings, const char *run) {
    AUTO_FREE char *which_run = formatted("%s%s", run[0] != '\0' ? " with " : "", run);
    for (size_t i = 0; i < reader->constraints->count; i++) {
        const Constraint *constraint = &reader->constraints->items[i];
        const cJSON *node = constraint->node;
        if (constraint->key->by_parameter) {
            continue;
        }
        const double value = bindings_value(bindings, node);
        const Range range = constraint->key->range;
        const bool off = range == POSITIVE_OR_OFF && value == 0.0 && cJSON_IsString(node);
        const char *wanted = off ? NULL : unmet(range == POSITIVE_OR_OFF ? POSITIVE : range, value);
        const char *in_run = cJSON_IsString(node) ? which_run : "";
        if (wanted != NULL) {
            document_problem(reader->document, node, "it is %s%s, and must be %s",
                             exact_numeral(value).text, in_run, wanted);
        } else if (constraint->key->type == KEY_PAIR && node->next != NULL &&
                   value >= bindings_value(bindings, node->next)) {
            document_problem(reader->document, node,
                             "%g is not below %g%s; give the lower end first", value,
                             bindings_value(bindings, node->next), in_run);
        }
    }
}

void keys_strip_defaults(cJSON *object, const Key *table) {
    const Key *keys[MAX_KEYS];
    const size_t count = keys_flatten(table, keys);
    for (size_t k = 0; k < count; k++) {
        cJSON *member = json_get(object, keys[k]->name);
        if (keys[k]->keys != NULL && cJSON_IsObject(member)) {
            keys_strip_defaults(member, keys[k]->keys);
        }
        AUTO_JSON cJSON *fallback =
            keys[k]->fallback != NULL ? cJSON_Parse(keys[k]->fallback) : NULL;
        if (member != NULL && json_equal(member, fallback)) {
            cJSON_Delete(cJSON_DetachItemViaPointer(object, member));
        }
    }
}
