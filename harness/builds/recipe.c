#include "harness/builds/recipe.h"

#include <stdlib.h>

/* Paths and arguments go byte for byte. */
static void put_raw_words(cJSON *parent, const char *key, const Words *words) {
    cJSON *list = json_put_array(parent, key);
    for (size_t i = 0; i < words->count; i++) {
        json_put(list, NULL, cJSON_CreateString(words->items[i]));
    }
}

cJSON *recipe_to_json(const Recipe *recipe) {
    cJSON *json = cJSON_CreateObject();
    json_put(json, "source", cJSON_CreateString(recipe->source));
    put_raw_words(json, "excluded", &recipe->excluded);
    put_raw_words(json, "environment", &recipe->environment);
    cJSON *commands = json_put_array(json, "commands");
    for (size_t i = 0; i < recipe->command_count; i++) {
        put_raw_words(commands, NULL, &recipe->commands[i]);
    }
    return json;
}

Recipe recipe_from_json(const cJSON *json) {
    Recipe recipe = {.source = copy_of(json_text(json, "source")),
                     .excluded = json_words(json_get(json, "excluded")),
                     .environment = json_words(json_get(json, "environment"))};
    JSON_EACH(command, json_get(json, "commands")) {
        *APPEND(recipe.commands, recipe.command_count) = json_words(command);
    }
    return recipe;
}

Hash recipe_digest(const Recipe *recipe) {
    AUTO_JSON cJSON *json = recipe_to_json(recipe);
    AUTO_FREE char *line = json_line(json);
    return hash_text(line);
}

void recipe_free(Recipe *recipe) {
    for (size_t i = 0; i < recipe->command_count; i++) {
        words_free(&recipe->commands[i]);
    }
    free(recipe->commands);
    words_free(&recipe->excluded);
    words_free(&recipe->environment);
    free(recipe->source);
    free(recipe->title);
    *recipe = (Recipe){0};
}
