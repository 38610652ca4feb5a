/* `machgate schema`: the JSON Schema (draft 7) of a case file, from the tables that the reader
 * uses. */
#include "harness/case/distribution.h"
#include "harness/case/upgrade.h"
#include "harness/checks/case_file.h"
#include "harness/commands/commands.h"
#include "harness/judging/kind.h"

static cJSON *object_schema(const Key *table);

static cJSON *either(cJSON *first, cJSON *second) {
    cJSON *schema = cJSON_CreateObject();
    cJSON *both = json_put_array(schema, "anyOf");
    json_put(both, NULL, first);
    json_put(both, NULL, second);
    return schema;
}

static cJSON *listed_choices(const Key *key) {
    cJSON *schema = cJSON_CreateObject();
    AUTO(words_free) Words choices = key_choices(key);
    json_put_words(schema, "enum", &choices);
    return schema;
}

static cJSON *choice_schema(const Key *key) {
    return key->naming == NAMES_A_CHOICE
               ? listed_choices(key)
               : either(listed_choices(key), cJSON_Parse("{\"type\": \"string\"}"));
}

static cJSON *number_schema(Range range) {
    static const char *const LIMITS[] = {[ANY_NUMBER] = "",
                                         [NOT_NEGATIVE] = ", \"minimum\": 0",
                                         [POSITIVE] = ", \"exclusiveMinimum\": 0",
                                         [POSITIVE_OR_OFF] = ", \"exclusiveMinimum\": 0",
                                         [COUNTING] = ", \"minimum\": 1, \"multipleOf\": 1"};
    AUTO_FREE char *text = formatted("{\"type\": [\"number\", \"string\"]%s}", LIMITS[range]);
    return cJSON_Parse(text);
}

static cJSON *list_of(cJSON *item) {
    cJSON *schema = cJSON_Parse("{\"type\": \"array\"}");
    json_put(schema, "items", item);
    return schema;
}

/* An editor accepts the older spellings too, as machgate does. */
static cJSON *object_of_key(const Key *key) {
    return object_schema(
        (const Key[]){{.keys = key->keys}, {.keys = older_keys_of(key->name)}, {0}});
}

static cJSON *value_schema(const Key *key) {
    cJSON *schema = NULL;
    switch (key->type) {
    case KEY_TEXT:
        return cJSON_Parse("{\"type\": \"string\"}");
    case KEY_TEXTS:
        schema = cJSON_Parse("{\"type\": \"string\"}");
        return list_of(key->element != NULL && key->element->keys != NULL
                           ? either(schema, object_schema(key->element->keys))
                           : schema);
    case KEY_FLAG:
        return cJSON_Parse("{\"type\": \"boolean\"}");
    case KEY_NUMBER:
    case KEY_FUNCTION:
        return number_schema(key->range);
    case KEY_NUMBERS:
    case KEY_FUNCTIONS:
        return either(number_schema(key->range), list_of(number_schema(key->range)));
    case KEY_PAIR:
        schema = list_of(key->may_be_open ? either(number_schema(key->range),
                                                   cJSON_Parse("{\"type\": \"null\"}"))
                                          : number_schema(key->range));
        json_put_number(schema, "minItems", 2.0);
        json_put_number(schema, "maxItems", 2.0);
        return schema;
    case KEY_CHOICE:
        return key->by_parameter
                   ? either(choice_schema(key),
                            cJSON_Parse("{\"type\": \"string\", \"pattern\": \"^[{].+[}]$\"}"))
                   : choice_schema(key);
    case KEY_CHOICES:
        return either(choice_schema(key), list_of(choice_schema(key)));
    case KEY_OBJECT:
        return object_of_key(key);
    case KEY_MAP:
        schema = cJSON_Parse("{\"type\": \"object\"}");
        json_put(schema, "additionalProperties", value_schema(key->element));
        if (key_has_choices(key)) {
            json_put(schema, "propertyNames", choice_schema(key));
        }
        return key->schema != NULL ? either(schema, cJSON_Parse(key->schema)) : schema;
    case KEY_OWN:
        break;
    }
    return cJSON_Parse(key->schema);
}

static cJSON *object_schema(const Key *table) {
    const Key *keys[MAX_KEYS];
    const size_t count = keys_flatten(table, keys);
    cJSON *schema = cJSON_Parse("{\"type\": \"object\", \"additionalProperties\": false}");
    cJSON *required = json_put_array(schema, "required");
    cJSON *properties = json_put_object(schema, "properties");
    for (size_t k = 0; k < count; k++) {
        const Key *key = keys[k];
        cJSON *value = value_schema(key);
        value = key->keys != NULL && key->type != KEY_OBJECT ? either(value, object_of_key(key))
                                                             : value;
        json_put_text(value, "description", key->help);
        if (key->fallback != NULL) {
            json_put(value, "default", cJSON_Parse(key->fallback));
        }
        if (key->required) {
            json_put_text(required, NULL, key->name);
        }
        json_put(properties, key->name, value);
    }
    return schema;
}

/* One rule for each kind, so that an editor offers the keys of the kind that was typed. */
static cJSON *check_schema(void) {
    cJSON *schema = cJSON_Parse("{\"type\": \"object\", \"required\": [\"kind\"], \"properties\": "
                                "{\"kind\": {\"enum\": []}}}");
    cJSON *rules = json_put_array(schema, "allOf");
    for (const CheckKind *const *kind = CHECK_KINDS; *kind != NULL; kind++) {
        json_put_text(json_get(json_get(json_get(schema, "properties"), "kind"), "enum"), NULL,
                      (*kind)->name);
        AUTO_FREE char *condition =
            formatted("{\"required\": [\"kind\"], \"properties\": {\"kind\": {\"const\": \"%s\"}}}",
                      (*kind)->name);
        cJSON *rule = json_put_object(rules, NULL);
        json_put(rule, "if", cJSON_Parse(condition));
        json_put_text(json_put(rule, "then", object_schema((*kind)->keys)), "description",
                      (*kind)->summary);
    }
    return schema;
}

/* Only another solver may have fields with names of its own. */
static void hold_to_built_in_fields(cJSON *schema) {
    const Key fields = {.naming = NAMES_A_FIELD};
    json_put(schema, "if", cJSON_Parse("{\"required\": [\"solver\"]}"));
    cJSON *sections = json_put_object(json_put_object(schema, "else"), "properties");
    json_put(json_put_object(sections, "exact"), "propertyNames", listed_choices(&fields));
}

static void allow_patch(cJSON *object);

/* The value under `key` may be null, or a part of what the schema asks for. */
static void allow_null_or_part(cJSON *parent, const char *key) {
    cJSON *whole = cJSON_Duplicate(json_get(parent, key), true);
    allow_patch(whole);
    cJSON *loose = either(whole, cJSON_Parse("{\"type\": \"null\"}"));
    json_put_copy(loose, "description", json_get(whole, "description"));
    json_put(parent, key, loose);
}

/* In a merge patch, an object may lack any key, and null removes one. A list replaces the base's
 * whole, so its items are held to the same rules as ever. */
static void allow_patch(cJSON *object) {
    cJSON_DeleteItemFromObjectCaseSensitive(object, "required");
    JSON_EACH(choice, json_get(object, "anyOf")) {
        allow_patch(choice);
    }
    cJSON *properties = json_get(object, "properties");
    for (cJSON *member = json_first(properties), *next = NULL; member != NULL; member = next) {
        next = member->next;
        allow_null_or_part(properties, member->string);
    }
    if (cJSON_IsObject(json_get(object, "additionalProperties"))) {
        allow_null_or_part(object, "additionalProperties");
    }
}

/* A file with no "checks" may be a base, and one with "extends" is laid over one. Any other file is
 * a whole case. */
static cJSON *case_schema(void) {
    cJSON *schema = object_schema(CASE_KEYS);
    allow_patch(schema);
    json_put(schema, "if",
             cJSON_Parse("{\"required\": [\"checks\"], \"not\": {\"required\": [\"extends\"]}}"));
    hold_to_built_in_fields(json_put(schema, "then", object_schema(CASE_KEYS)));
    return schema;
}

int schema_command(Options *options, Error *error) {
    (void)options, (void)error;
    AUTO_JSON cJSON *schema = case_schema();
    json_put_text(schema, "$schema", "http://json-schema.org/draft-07/schema#");
    json_put_text(schema, "title", "machgate case, format 1");
    cJSON *definitions = json_put_object(schema, "definitions");
    json_put(definitions, "values",
             either(number_schema(ANY_NUMBER), list_of(number_schema(ANY_NUMBER))));
    cJSON *row = cJSON_Parse("{\"type\": \"object\", \"minProperties\": 1}");
    json_put(row, "additionalProperties", number_schema(ANY_NUMBER));
    json_put(definitions, "rows", list_of(row));
    json_put(definitions, "drawn", object_schema(DISTRIBUTION_KEYS));
    json_put(definitions, "check", check_schema());
    print_json(schema);
    return 0;
}
