#include "harness/checks/golden_store.h"

#include "harness/fields/snapshot_files.h"
#include "reports/base/files.h"
#include "reports/base/hash.h"
#include "reports/base/memory.h"

#include <stdlib.h>
#include <string.h>

const char GOLDEN_MANIFEST[] = "golden.json";

char *golden_folder(const Case *c, const Check *check) {
    const char *file = path_name(c->document.path);
    const char *dot = strrchr(file, '.');
    char *relative =
        check_has(check, "path")
            ? copy_of(json_text(check->node, "path"))
            : formatted("%.*s.golden", (int)(dot != NULL ? (size_t)(dot - file) : strlen(file)),
                        file);
    for (size_t n = strlen(relative); n > 1 && relative[n - 1] == '/'; n--) {
        relative[n - 1] = '\0';
    }
    char *beside = path_folder(c->document.path);
    char *folder = path_join(beside, relative);
    free(beside);
    free(relative);
    return folder;
}

cJSON *golden_manifest(const char *folder, Error *error) {
    char *path = path_join(folder, GOLDEN_MANIFEST);
    cJSON *manifest = path_exists(path) || fail(error, "there is no golden in %s", folder)
                          ? json_read(path, error)
                          : NULL;
    if (manifest != NULL && !json_format_known(manifest, path, GOLDEN_FORMAT, error)) {
        cJSON_Delete(manifest);
        manifest = NULL;
    }
    free(path);
    return manifest;
}

/* This text is part of the golden format: changing it would disown every stored golden. */
static void add_canonical(Text *text, const cJSON *node) {
    Words members = {0};
    JSON_EACH(child, node) {
        Text member = {0};
        text_printf(&member, "%s:", cJSON_IsObject(node) ? child->string : "");
        add_canonical(&member, child);
        words_adopt(&members, text_take(&member));
    }
    if (cJSON_IsObject(node)) {
        words_sort(&members);
    }
    for (size_t i = 0; i < members.count; i++) {
        text_printf(text, "(%s)", members.items[i]);
    }
    words_free(&members);
    for (const char *c = json_string(node); *c != '\0'; c++) {
        text_add_bytes(text, c, strchr(" \t\r\n", *c) == NULL);
    }
    text_add(text, cJSON_IsNumber(node) ? exact_numeral(node->valuedouble).text : "");
}

static void put_hash(cJSON *fingerprint, const char *key, const cJSON *node) {
    Text text = {0};
    add_canonical(&text, node);
    json_put_text(fingerprint, key, hash_text(text_string(&text)).text);
    text_free(&text);
}

/* Every string in these sections is an expression, but for a boundary's. */
static void collect_defines(const Case *c, const cJSON *node, Words *names) {
    if (cJSON_IsString(node) && !same_text(node->string, "boundary")) {
        formula_add_defines(scope_compile(c->scope, node, ~0U), names);
    }
    JSON_EACH(child, node) {
        collect_defines(c, child, names);
    }
}

cJSON *problem_fingerprint(const Case *c) {
    static const char *const SECTIONS[] = {"grid", "initial", "time"};
    cJSON *fingerprint = cJSON_CreateObject();
    cJSON *bare = cJSON_Duplicate(c->document.root, true);
    keys_strip_defaults(bare, CASE_KEYS);
    Words used = {0};
    for (size_t i = 0; i < COUNT(SECTIONS); i++) {
        put_hash(fingerprint, SECTIONS[i], json_get(bare, SECTIONS[i]));
        collect_defines(c, case_get(c, SECTIONS[i], NULL), &used);
    }
    collect_defines(c, case_get(c, "scheme", "eta1"), &used);
    put_hash(fingerprint, "scheme", json_get(json_get(bare, "scheme"), "eta1"));

    cJSON *defines = json_put_object(bare, "used defines");
    JSON_EACH(define, case_get(c, "define", NULL)) {
        /* Any constant may reach another solver through its command or a template. */
        const bool constant = formula_uses(scope_compile(c->scope, define, ~0U)) == 0;
        if (words_have(&used, define->string) || (constant && case_is_external(c))) {
            json_put_copy(defines, define->string, define);
        }
    }
    put_hash(fingerprint, "define", defines);
    cJSON *parameters = json_put_object(bare, "parameters");
    for (size_t i = 0; i < c->parameter_count; i++) {
        json_put_copy(parameters, c->parameters[i].name,
                      parameter_value(&c->parameters[i], c->bound));
    }
    put_hash(fingerprint, "parameters", parameters);
    put_hash(fingerprint, "all", fingerprint);
    words_free(&used);
    cJSON_Delete(bare);
    return fingerprint;
}

static Words differing_sections(const cJSON *fingerprint, const cJSON *other) {
    Words sections = {0};
    JSON_EACH(hash, fingerprint) {
        if (!same_text(hash->string, "all") && !json_equal(hash, json_get(other, hash->string))) {
            words_add(&sections, hash->string);
        }
    }
    return sections;
}

cJSON *golden_entry(const cJSON *manifest, const cJSON *fingerprint, double time, Error *error) {
    size_t fewest = SIZE_MAX;
    describe(error, "the golden is empty");
    JSON_EACH(entry, json_get(manifest, "entries")) {
        Words sections = differing_sections(fingerprint, json_get(entry, "fingerprint"));
        const size_t count = sections.count;
        char *names = words_joined(&sections, ", ");
        if (count < fewest && count > 0) {
            describe(error, "the golden was made for another problem, which differs in: %s", names);
        } else if (count < fewest) {
            describe(error, "the golden has nothing at t = %g", time);
        }
        fewest = count < fewest ? count : fewest;
        free(names);
        words_free(&sections);
        if (count == 0 && fabs(json_number(entry, "time") - time) <= 1e-12 * time) {
            return entry;
        }
    }
    return NULL;
}

static char *entry_folder(const char *folder, const cJSON *entry) {
    return formatted("%s/%s", folder, path_name(json_text(entry, "folder")));
}

bool golden_read_part(const char *folder, const cJSON *entry, const Field *like, const Mesh *mesh,
                      Snapshot *snapshot, Error *error) {
    char *inside = entry_folder(folder, entry);
    char *path = formatted("%s/%s.%s", inside, like->name, mesh != NULL ? "npy" : "csv");
    bool good = path_exists(path) || fail(error, "%s is missing from it", like->name);
    if (good && mesh != NULL) {
        good = snapshot_read_field(path, like->name, like->staggered, mesh, snapshot, error);
    } else if (good) {
        cJSON *columns = cJSON_CreateObject();
        for (size_t a = 0; a < like->dimensions; a++) {
            json_put_text(columns, AXIS_NAMES[a], AXIS_NAMES[a]);
        }
        json_put_text(columns, like->name, like->name);
        Snapshot one;
        good = snapshot_read_table(path, columns, NULL, &one, error);
        if (good) {
            snapshot_add(snapshot, field_copy(&one.fields[0]));
        }
        snapshot_free(&one);
        cJSON_Delete(columns);
    }
    free(path);
    free(inside);
    return good;
}

static bool write_csv(const char *folder, const Field *field, Error *error) {
    Text csv = {0};
    for (size_t a = 0; a < field->dimensions; a++) {
        text_printf(&csv, "%s,", AXIS_NAMES[a]);
    }
    text_printf(&csv, "%s\n", field->name);
    for (size_t i = 0; i < field->count; i++) {
        double position[3];
        field_position(field, i, position);
        for (size_t a = 0; a < field->dimensions && a < 3; a++) {
            text_printf(&csv, "%s,", exact_numeral(position[a]).text);
        }
        text_printf(&csv, "%s\n", exact_numeral(field->values[i]).text);
    }
    char *name = formatted("%s.csv", field->name);
    const bool written =
        make_folders(folder, error) && write_file_in(folder, name, csv.data, error);
    free(name);
    text_free(&csv);
    return written;
}

bool golden_write_part(const char *folder, const cJSON *entry, const Field *field, const Mesh *mesh,
                       Error *error) {
    char *inside = entry_folder(folder, entry);
    Field alone = *field;
    const bool written = mesh != NULL ? snapshot_write(&(Snapshot){&alone, 1, mesh}, inside, error)
                                      : write_csv(inside, field, error);
    free(inside);
    return written;
}
