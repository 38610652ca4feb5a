#include "harness/comparing/pair.h"

#include "harness/base/files.h"
#include "harness/base/memory.h"
#include "reports/results.h"

#include <pthread.h>
#include <stdlib.h>

void pair_add_check(Pair *pair, const char *name, const char *status, const char *message) {
    cJSON *check = json_put_object(json_get(pair->entry, "checks"), NULL);
    json_put_text(check, "name", name);
    json_put_text(check, "kind", "compare");
    json_put_text(check, "status", status);
    json_put_text(check, "message", message);
}

void pair_add_unreadable(Pair *pair, const char *name, const char *message) {
    pair_add_check(pair, name, "error", message);
    json_put_flag(pair->entry, "invalid", true);
}

typedef struct {
    Pair *pair;
    size_t side;
    bool (*work)(Pair *pair, size_t side);
    bool good;
} Task;

static void *do_task(void *context) {
    Task *task = context;
    task->good = task->work(task->pair, task->side);
    if (task->good) {
        task->pair->unread[task->side].text[0] = '\0';
    }
    return NULL;
}

size_t on_both_sides(Pair *pair, bool (*work)(Pair *pair, size_t side)) {
    Task tasks[] = {{pair, RESULT, work, false}, {pair, REFERENCE, work, false}};
    pthread_t thread;
    const bool apart = pthread_create(&thread, NULL, do_task, &tasks[REFERENCE]) == 0;
    do_task(&tasks[RESULT]);
    if (apart) {
        pthread_join(thread, NULL);
    } else {
        do_task(&tasks[REFERENCE]);
    }
    if (!tasks[REFERENCE].good) {
        return REFERENCE;
    }
    return tasks[RESULT].good ? SIDES : RESULT;
}

static bool read_side(Pair *pair, size_t side) {
    DataFile *file = &pair->files[side];
    return data_file_read(file->path, &pair->choice->hints, file, &pair->unread[side]);
}

Pair *pair_read(Choice *choice, const char *name, const char *result, const char *reference) {
    Pair *pair = NEW(Pair, 1);
    pair->choice = choice;
    pair->name = name;
    pair->files[RESULT].path = result;
    pair->files[REFERENCE].path = reference;
    pair->entry = cJSON_CreateObject();
    json_put_text(pair->entry, "name", name);
    json_put_text(pair->entry, "file", result);
    json_put_array(pair->entry, "checks");
    on_both_sides(pair, read_side);
    return pair;
}

/* A file that could not be compared as a whole fails only if a chosen field is in it. */
static bool has_chosen_field(Pair *pair) {
    const Words *names = &pair->files[REFERENCE].names;
    bool any = false;
    for (size_t i = 0; i < names->count; i++) {
        any = choice_takes(pair->choice, names->items[i]) || any;
    }
    return any;
}

/* So that a pattern is not blamed for a file that could not be compared. */
static void mention_tolerances(Pair *pair) {
    const Words *names = &pair->files[REFERENCE].names;
    for (size_t i = 0; i < names->count; i++) {
        choice_tolerance(pair->choice, names->items[i]);
    }
}

void pair_compare(Pair *pair) {
    static const char *const KINDS[] = {[TEXT_TABLE] = "a table",
                                        [ONE_ARRAY] = "a NumPy file",
                                        [ARRAY_ARCHIVE] = "an .npz archive"};
    const DataFile *files = pair->files;
    if (pair->unread[REFERENCE].text[0] != '\0') {
        pair_add_unreadable(pair, pair->name, pair->unread[REFERENCE].text);
    } else if (!has_chosen_field(pair)) {
        words_add(&pair->remarks, "it has no chosen field, and is left out");
    } else if (!path_exists(files[RESULT].path)) {
        pair_add_check(pair, pair->name, "failed", pair->unread[RESULT].text);
        mention_tolerances(pair);
    } else if (pair->unread[RESULT].text[0] != '\0') {
        pair_add_unreadable(pair, pair->name, pair->unread[RESULT].text);
    } else if (files[RESULT].kind != files[REFERENCE].kind) {
        char *message = formatted("the result is %s, and the reference %s",
                                  KINDS[files[RESULT].kind], KINDS[files[REFERENCE].kind]);
        pair_add_check(pair, pair->name, "failed", message);
        mention_tolerances(pair);
        free(message);
    } else if (files[REFERENCE].kind == TEXT_TABLE) {
        compare_tables(pair);
    } else {
        compare_arrays(pair);
    }
    results_settle_case(pair->entry);
}

void pair_free(Pair *pair) {
    data_file_free(&pair->files[RESULT]);
    data_file_free(&pair->files[REFERENCE]);
    cJSON_Delete(pair->entry);
    words_free(&pair->warnings);
    words_free(&pair->remarks);
    free(pair);
}

Difference difference_of(Field *result, const Field *reference, Tolerance tolerance) {
    const Fields sides[] = {{1, {*result}}, {1, {*reference}}};
    const Match match = match_fields(&sides[RESULT], &sides[REFERENCE], tolerance);
    for (size_t i = 0; i < result->count; i++) {
        result->values[i] -= reference->values[i];
    }
    return (Difference){match, tolerance,
                        formatted("l1 %s, l2 %s, linf %s",
                                  numeral(fields_norm(sides, NORM_L1, NULL), 4).text,
                                  numeral(fields_norm(sides, NORM_L2, NULL), 4).text,
                                  numeral(fields_norm(sides, NORM_LINF, NULL), 4).text)};
}

char *difference_text(Difference *difference, char *place) {
    char *worst = match_description(&difference->match, place, difference->tolerance);
    char *text = formatted("difference %s; %s allowed at the worst point, %s", difference->norms,
                           numeral(difference->match.allowed, 4).text, worst);
    free(worst);
    free(place);
    free(difference->norms);
    return text;
}
