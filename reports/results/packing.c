#include "reports/results/packing.h"

#include "harness/base/base64.h"
#include "harness/base/deflate.h"
#include "harness/base/helpers.h"
#include "reports/results/results.h"

#include <stdlib.h>
#include <string.h>

/* A file with fewer bytes to pack stays of format 1, which any script and any release can read. */
static const size_t LEAST_FOR_A_FILE = (size_t)2 << 20;
static const size_t LEAST_FOR_A_CASE = 2000;

/* Roughly the length of its JSON. */
static size_t bytes_of(const cJSON *item) {
    size_t bytes = strlen(member_name(item)) + strlen(json_string(item)) + 8;
    JSON_EACH(child, item) {
        bytes += bytes_of(child);
    }
    return bytes;
}

static bool is_drawn(const cJSON *entry) {
    return json_get(entry, "draws") != NULL;
}

static void refer_to(cJSON *to, const cJSON *from, const char *key) {
    if (json_get(from, key) != NULL) {
        cJSON_AddItemReferenceToObject(to, key, json_get(from, key));
    }
}

/* What is packed of a case: an object whose "checks" have the long lists of the case's own. */
static cJSON *bulk_of(const cJSON *entry) {
    cJSON *bulk = cJSON_CreateObject();
    cJSON *checks = json_put_array(bulk, "checks");
    JSON_EACH(check, json_get(entry, "checks")) {
        cJSON *own = json_put_object(checks, NULL);
        refer_to(own, check, "figures");
        if (is_drawn(entry)) {
            refer_to(own, check, "measurements");
        }
    }
    return bulk;
}

/* All that did not pass, and the closest pass of each subject. */
static cJSON *telling_measurements(const cJSON *all) {
    cJSON *telling = cJSON_CreateArray();
    AUTO_JSON cJSON *closest = cJSON_CreateObject();
    JSON_EACH(m, all) {
        if (has_passed(m)) {
            keep_if_closest(closest, m);
        } else {
            json_put_copy(telling, NULL, m);
        }
    }
    JSON_EACH(m, closest) {
        json_put_copy(telling, NULL, m);
    }
    return telling;
}

/* A check whose packed lists are cut down to what a script may still want of them. */
static cJSON *lean_check(const cJSON *check, const cJSON *packed) {
    cJSON *lean = json_shallow_copy(check);
    if (json_get(packed, "figures") != NULL) {
        json_put_array(lean, "figures");
    }
    if (json_get(packed, "measurements") != NULL) {
        json_put(lean, "measurements", telling_measurements(json_get(check, "measurements")));
    }
    return lean;
}

typedef struct {
    const cJSON *entry;
    cJSON *bulk; /* NULL if the case is not to be packed */
    cJSON *written;
} CaseToWrite;

static void pack_case(CaseToWrite *c) {
    AUTO_FREE char *json = json_dense_page(c->bulk, 0);
    AUTO(text_free) Text packed = pack_gzip(json, strlen(json));
    AUTO(text_free) Text encoded = {0};
    base64_encode(&encoded, (const unsigned char *)packed.data, packed.length);
    cJSON *checks = json_put_array(c->written, "checks");
    const cJSON *of_check = json_first(json_get(c->bulk, "checks"));
    JSON_EACH(check, json_get(c->entry, "checks")) {
        json_put(checks, NULL, lean_check(check, of_check));
        of_check = of_check->next;
    }
    json_put(c->written, "packed", cJSON_CreateString(encoded.data));
}

static void pack_cases(void *context, size_t first, size_t end) {
    CaseToWrite *cases = context;
    for (CaseToWrite *c = cases + first; c < cases + end; c++) {
        c->written = json_shallow_copy(c->entry);
        if (c->bulk != NULL) {
            pack_case(c);
        }
    }
}

cJSON *results_packed(const cJSON *results) {
    cJSON *written = json_shallow_copy(results);
    AUTO_JSON cJSON *bulks = cJSON_CreateArray();
    AUTO_FREE CaseToWrite *cases = NULL;
    size_t count = 0;
    size_t all_bytes = 0;
    JSON_EACH(entry, json_get(results, "cases")) {
        cJSON *bulk = has_passed(entry) ? json_put(bulks, NULL, bulk_of(entry)) : NULL;
        const size_t bytes = bulk != NULL ? bytes_of(bulk) : 0;
        const bool is_large = bytes >= LEAST_FOR_A_CASE;
        *APPEND(cases, count) = (CaseToWrite){.entry = entry, .bulk = is_large ? bulk : NULL};
        all_bytes += is_large ? bytes : 0;
    }
    if (all_bytes >= LEAST_FOR_A_FILE) {
        with_helpers(count, 1, pack_cases, cases);
        json_put_number(written, "format", PACKED_RESULTS_FORMAT);
        cJSON *entries = json_put_array(written, "cases");
        for (size_t i = 0; i < count; i++) {
            json_put(entries, NULL, cases[i].written);
        }
    }
    return written;
}

/* NULL if it is damaged. */
static cJSON *unpacked(const char *encoded) {
    const size_t length = strlen(encoded);
    AUTO_FREE unsigned char *packed = NEW(unsigned char, length);
    const size_t packed_size = base64_read(&(Base64){encoded, encoded + length}, packed, length);
    const size_t size = gzip_stated_size(packed, packed_size);
    AUTO_FREE char *json = NEW(char, size + 1);
    return unpack_gzip(packed, packed_size, json, size) ? cJSON_Parse(json) : NULL;
}

static void move_member(cJSON *to, cJSON *from, const char *key) {
    if (json_get(from, key) != NULL) {
        json_put(to, key, cJSON_DetachItemFromObjectCaseSensitive(from, key));
    }
}

/* The member "packed" stays if it is damaged. */
static void unpack_case(cJSON *entry) {
    AUTO_JSON cJSON *bulk = unpacked(json_text(entry, "packed"));
    const cJSON *checks = json_get(entry, "checks");
    cJSON *of_check = json_first(json_get(bulk, "checks"));
    JSON_EACH(check, checks) {
        if (of_check == NULL) {
            return;
        }
        move_member(check, of_check, "figures");
        move_member(check, of_check, "measurements");
        of_check = of_check->next;
    }
    if (of_check == NULL) {
        cJSON_DeleteItemFromObjectCaseSensitive(entry, "packed");
    }
}

static void unpack_cases(void *context, size_t first, size_t end) {
    const CaseIndex *cases = context;
    for (size_t i = first; i < end; i++) {
        if (json_get(cases->entries[i], "packed") != NULL) {
            unpack_case(cases->entries[i]);
        }
    }
}

bool results_unpack(cJSON *results, const char *path, Error *error) {
    AUTO(case_index_free) CaseIndex cases = case_index(results);
    with_helpers(cases.count, 1, unpack_cases, &cases);
    for (size_t i = 0; i < cases.count; i++) {
        if (json_get(cases.entries[i], "packed") != NULL) {
            return fail(error,
                        "%s: \"packed\" of the case %s is damaged, or does not fit its checks",
                        path, json_text(cases.entries[i], "name"));
        }
    }
    json_put_number(results, "format", RESULTS_FORMAT);
    return true;
}
