#include "harness/drivers/changes.h"

const Changes MAIN_SOLVE = {.name = "main"};

static const char *const WARP_KEYS[] = {"warp_x", "warp_y", "warp_z"};

const NamedNumber *named_number(const NamedNumbers *numbers, const char *name) {
    for (size_t i = 0; i < COUNT(numbers->items) && numbers->items[i].name != NULL; i++) {
        if (same_text(numbers->items[i].name, name)) {
            return &numbers->items[i];
        }
    }
    return NULL;
}

double changed_parameter(const Run *run, const Changes *changes, const char *name) {
    const NamedNumber *changed = named_number(&changes->parameters, name);
    return changed != NULL ? changed->value : run_parameter(run, name);
}

/* A transformed "result" is brought back to the points of the main one. */
bool waits_for_main(const Run *run, const Changes *changes) {
    return changes->replays_steps || (changes->transformed && run->c->result != NULL);
}

static void put_numbers(cJSON *json, const char *key, const NamedNumbers *numbers) {
    cJSON *object = json_put_object(json, key);
    for (size_t i = 0; i < COUNT(numbers->items) && numbers->items[i].name != NULL; i++) {
        json_put_number(object, numbers->items[i].name, numbers->items[i].value);
    }
}

static NamedNumbers numbers_from_json(const cJSON *object) {
    NamedNumbers numbers = {0};
    size_t count = 0;
    JSON_EACH(member, object) {
        if (count < COUNT(numbers.items)) {
            numbers.items[count++] = (NamedNumber){member->string, json_value(member)};
        }
    }
    return numbers;
}

static void put_text_if_any(cJSON *json, const char *key, const char *text) {
    if (text != NULL) {
        json_put_text(json, key, text);
    }
}

cJSON *changes_to_json(const Changes *changes) {
    cJSON *json = cJSON_CreateObject();
    put_text_if_any(json, "name", changes->name);
    put_text_if_any(json, "phrase", changes->phrase);
    put_text_if_any(json, "driver", changes->driver);
    put_numbers(json, "settings", &changes->settings);
    put_numbers(json, "parameters", &changes->parameters);
    put_numbers(json, "scaled", &changes->scaled);
    put_numbers(json, "frozen", &changes->frozen);
    put_numbers(json, "offsets", &changes->offsets);
    put_numbers(json, "amplitudes", &changes->amplitudes);
    for (size_t a = 0; a < 3; a++) {
        put_text_if_any(json, WARP_KEYS[a], changes->warp[a]);
    }
    json_put_flag(json, "keeps_divergence", changes->keeps_divergence);
    put_text_if_any(json, "blend", changes->blend);
    json_put_number(json, "end_time", changes->end_time);
    json_put_number(json, "pace", changes->pace);
    json_put_number(json, "amplitude", changes->amplitude);
    json_put_flag(json, "replays_steps", changes->replays_steps);
    put_text_if_any(json, "linear_solver", changes->linear_solver);
    json_put_number(json, "restart_time", changes->restart_time);
    json_put_number(json, "threads", (double)changes->threads);
    json_put_flag(json, "transformed", changes->transformed);
    transform_to_json(&changes->transform, json_put_object(json, "transform"));
    return json;
}

Changes changes_from_json(const cJSON *json) {
    return (Changes){.name = json_text(json, "name"),
                     .phrase = cJSON_GetStringValue(json_get(json, "phrase")),
                     .driver = cJSON_GetStringValue(json_get(json, "driver")),
                     .settings = numbers_from_json(json_get(json, "settings")),
                     .parameters = numbers_from_json(json_get(json, "parameters")),
                     .scaled = numbers_from_json(json_get(json, "scaled")),
                     .frozen = numbers_from_json(json_get(json, "frozen")),
                     .offsets = numbers_from_json(json_get(json, "offsets")),
                     .amplitudes = numbers_from_json(json_get(json, "amplitudes")),
                     .warp = {cJSON_GetStringValue(json_get(json, WARP_KEYS[0])),
                              cJSON_GetStringValue(json_get(json, WARP_KEYS[1])),
                              cJSON_GetStringValue(json_get(json, WARP_KEYS[2]))},
                     .keeps_divergence = json_flag(json, "keeps_divergence"),
                     .blend = cJSON_GetStringValue(json_get(json, "blend")),
                     .end_time = json_number(json, "end_time"),
                     .pace = json_number(json, "pace"),
                     .amplitude = json_number(json, "amplitude"),
                     .replays_steps = json_flag(json, "replays_steps"),
                     .linear_solver = cJSON_GetStringValue(json_get(json, "linear_solver")),
                     .restart_time = json_number(json, "restart_time"),
                     .threads = json_size(json, "threads"),
                     .transformed = json_flag(json, "transformed"),
                     .transform = transform_from_json(json_get(json, "transform"))};
}

/* Two solves are the same if their workers would be told the same. The names settle most pairs. */
bool same_changes(const Changes *a, const Changes *b) {
    if (!same_text(a->name, b->name) || same_text(a->name, MAIN_SOLVE.name)) {
        return same_text(a->name, b->name);
    }
    AUTO_JSON cJSON *first = changes_to_json(a);
    AUTO_JSON cJSON *second = changes_to_json(b);
    return json_equal(first, second);
}
