/* A JSON file as named arrays, so that `compare` judges a solver's summary number by number. Each
 * value is known by its path, such as "forces/Cd", and a list of numbers is one array. */
#include "harness/formats/json_numbers.h"
#include "harness/formats/statements.h"

#include <string.h>

static bool is_list_of_numbers(const cJSON *node) {
    bool numbers = cJSON_IsArray(node) && node->child != NULL;
    JSON_EACH(item, node) {
        numbers = numbers && cJSON_IsNumber(item);
    }
    return numbers;
}

/* json_parse_foreign leaves an empty list for NaN and Infinity, if the file `has_non_numbers`. */
static bool add_value(DataFile *file, const cJSON *node, const char *name, bool has_non_numbers,
                      Error *error) {
    if (cJSON_IsNumber(node) || (has_non_numbers && cJSON_IsArray(node) && node->child == NULL)) {
        return data_file_add_numbers(file, name, &(double){json_value(node)}, 1, error);
    }
    if (is_list_of_numbers(node)) {
        AUTO_FREE double *values = NULL;
        size_t count = 0;
        JSON_EACH(item, node) {
            *APPEND(values, count) = json_value(item);
        }
        return data_file_add_numbers(file, name, values, count, error);
    }
    if (json_first(node) == NULL) {
        AUTO_FREE char *text = json_line(node);
        AUTO_FREE char *reason = formatted("it is %.100s", text);
        data_file_add_unread(file, name, reason, text, strlen(text));
        return true;
    }
    if (cJSON_IsArray(node)) { /* so that a longer list differs */
        data_file_add_attribute(file, name, "length", &(double){(double)json_count(node)}, 1);
    }
    bool good = true;
    size_t index = 0;
    for (const cJSON *item = json_first(node); good && item != NULL; item = item->next, index++) {
        const Numeral place = exact_numeral((double)index);
        AUTO_FREE char *inner = formatted("%s%s%s", name, name[0] != '\0' ? "/" : "",
                                          item->string != NULL ? item->string : place.text);
        good = add_value(file, item, inner, has_non_numbers, error);
    }
    return good;
}

static bool read_json(Text *bytes, DataFile *file, Error *error) {
    const bool has_non_numbers =
        strstr(text_string(bytes), "NaN") != NULL || strstr(text_string(bytes), "Infinity") != NULL;
    AUTO_JSON cJSON *root = json_parse_foreign(bytes, file->path, error);
    return root != NULL &&
           add_value(file, root, cJSON_IsObject(root) ? "" : "(root)", has_non_numbers, error);
}

/* A summary's "time" is as likely the time that the run took. */
const Format JSON_FORMAT = {.noun = "a JSON file",
                            .content = NAMED_ARRAYS,
                            .endings = (const char *const[]){".json", NULL},
                            .read = read_json,
                            .has_no_usual_time = true};
