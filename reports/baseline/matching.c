/* An item is known by its run and, if it is a measurement, by the rest of its id. */
#include "reports/baseline/comparison.h"

#include <stdlib.h>
#include <string.h>

struct KeyedItem {
    char *key;
    const cJSON *item;
};

/* A run's label has only the swept parameters, so it changes when a sweep grows or shrinks. A
 * setting such as "n=8" is therefore left out of the key if the other side holds n at 8. So is the
 * first value of a parameter that the baseline does not have. */
static bool is_implied(const Comparison *c, size_t side, const char *setting) {
    const cJSON *others = json_get(c->entries[1 - side], "parameters");
    AUTO_FREE char *name = formatted("%.*s", (int)strcspn(setting, "="), setting);
    const char *value = setting + strlen(name) + (setting[strlen(name)] != '\0');
    const cJSON *values = json_get(others, name);
    const bool added = side == AFTER && others != NULL && values == NULL;
    const cJSON *first =
        json_first(added ? json_get(json_get(c->entries[side], "parameters"), name) : values);
    return first != NULL && (added || first->next == NULL) && same_text(json_string(first), value);
}

const char *subject_in_id(const Comparison *c, const cJSON *item) {
    const char *id = json_text(item, "id");
    const size_t start = strlen(c->case_name) + strlen(c->check_name) +
                         strlen(json_text(item, "run")) + strlen("///");
    return strlen(id) > start ? id + start : "";
}

static char *key_of(const Matcher *matcher, size_t side, const cJSON *item) {
    AUTO(words_free) Words settings = split_at(json_text(item, "run"), ",");
    words_sort(&settings);
    Text key = {0};
    for (size_t i = 0; i < settings.count; i++) {
        if (!is_implied(matcher->c, side, settings.items[i])) {
            text_join(&key, ",", settings.items[i]);
        }
    }
    text_add(&key, "\n");
    text_add(&key, matcher->by_words ? json_text(item, "what") : subject_in_id(matcher->c, item));
    return arena_keep(matcher->c->arena, key.data);
}

static int by_key(const void *a, const void *b) {
    return strcmp(((const struct KeyedItem *)a)->key, ((const struct KeyedItem *)b)->key);
}

Matcher matcher_for(const Comparison *c, const cJSON *new_list, bool by_words) {
    Matcher matcher = {c, by_words,
                       .items = TAKE(c->arena, struct KeyedItem, json_count(new_list))};
    JSON_EACH(item, new_list) {
        matcher.items[matcher.count++] = (struct KeyedItem){key_of(&matcher, AFTER, item), item};
    }
    qsort(matcher.items, matcher.count, sizeof *matcher.items, by_key);
    return matcher;
}

const cJSON *matcher_find(const Matcher *matcher, const cJSON *old_item) {
    const struct KeyedItem wanted = {key_of(matcher, BEFORE, old_item)};
    const struct KeyedItem *found =
        bsearch(&wanted, matcher->items, matcher->count, sizeof wanted, by_key);
    return found != NULL ? found->item : NULL;
}
