#include "harness/checks/golden/store.h"

#include "harness/formats/component_csv.h"
#include "harness/formats/format.h"
#include "harness/formats/grid_files.h"
#include "harness/formats/mesh_builder.h"
#include "harness/formats/npy.h"
#include "harness/formats/vtk/vtu_writing.h"

#include <ctype.h>
#include <float.h>
#include <search.h>
#include <string.h>

const char GOLDEN_MANIFEST[] = "golden.json";
const char EARLIER_KEY[] = "earlier_outputs";
const char RAW_PRESSURE_KEY[] = "raw_pressure";

/* An entry without this flag has a symmetric tensor's components in the order of the solver's file.
 */
static const char TENSOR_ORDER_KEY[] = "vtk_tensor_order";

/* What a CSV file has where the result had a fill value. */
static const double MASKED = DBL_MAX;

typedef struct {
    Word path;
    List quantities;
} Keys;

const Key GOLDEN_KEYS[] = {
    {"path", KEY_TEXT,
     "The golden's folder, relative to the case file. By default the file's stem with .golden.",
     .range = POSITIVE, INTO(Keys, path)},
    {"quantities", KEY_TEXTS,
     "Scalars and columns of the history whose last values are kept too. By default every scalar.",
     INTO(Keys, quantities)},
    {0}};

TYPED_KEYS(Keys, keys_of, GOLDEN_KEYS)

bool golden_lists_quantities(const Check *check) {
    return keys_of(check, NULL).quantities.given;
}

bool golden_leaves_out_history(const Check *check) {
    return check->c->has_own_history && !golden_lists_quantities(check) &&
           held_histories(check).count == 0;
}

Words golden_quantities(const Check *check, const Run *run) {
    const List listed = keys_of(check, NULL).quantities;
    Words names = {0};
    for (size_t i = 0; i < listed.count; i++) {
        words_add_once(&names, list_word(listed, i));
    }
    JSON_EACH(scalar, !listed.given && check_time_index(check, run) + 1 == run->time_count
                          ? check->c->scalars
                          : NULL) {
        words_add(&names, scalar->string);
    }
    return names;
}

char *golden_folder(const Check *check) {
    const Case *c = check->c;
    const Word path = keys_of(check, NULL).path;
    const char *file = path_name(c->document.path);
    const char *dot = strrchr(file, '.');
    AUTO_FREE char *relative =
        path.given ? copy_of(path.text)
                   : formatted("%.*s.golden",
                               (int)(dot != NULL ? (size_t)(dot - file) : strlen(file)), file);
    for (size_t n = strlen(relative); n > 1 && relative[n - 1] == '/'; n--) {
        relative[n - 1] = '\0';
    }
    AUTO_FREE char *beside = path_folder(c->document.path);
    return path_join(beside, relative);
}

/* A time of NaN stands for any. */
static int by_problem(const void *a, const void *b) {
    static const char *const KEYS[] = {"all", SPELLING_KEY};
    for (size_t i = 0; i < COUNT(KEYS); i++) {
        const int order = strcmp(json_text(json_get(a, "fingerprint"), KEYS[i]),
                                 json_text(json_get(b, "fingerprint"), KEYS[i]));
        if (order != 0) {
            return order;
        }
    }
    const double later = json_number(a, "time") - json_number(b, "time");
    const double rounding = 1e-12 * json_number(a, "time");
    return (later > rounding) - (later < -rounding);
}

static void index_entry(Golden *golden, const cJSON *entry) {
    golden->count++;
    if (isfinite(json_number(entry, "time"))) {
        tsearch(entry, &golden->entries, by_problem);
    }
}

bool golden_open(const char *folder, Golden *golden, Error *error) {
    AUTO_FREE char *path = path_join(folder, GOLDEN_MANIFEST);
    *golden = (Golden){0};
    const bool good = (path_exists(path) || fail(error, "there is no golden in %s", folder)) &&
                      (golden->manifest = json_read(path, error)) != NULL &&
                      json_format_known(golden->manifest, path, GOLDEN_FORMAT, error);
    JSON_EACH(entry, good ? json_get(golden->manifest, "entries") : NULL) {
        index_entry(golden, entry);
    }
    return good;
}

static void keep(void *entry) {
    (void)entry;
}

void golden_close(Golden *golden) {
    tdestroy(golden->entries, keep);
    cJSON_Delete(golden->manifest);
    *golden = (Golden){0};
}

cJSON *golden_add_entry(Golden *golden, const cJSON *fingerprint, const char *run, double time) {
    cJSON *entry = json_put_object(json_get(golden->manifest, "entries"), NULL);
    json_printf(entry, "folder", "%zu", golden->count + 1);
    json_put_text(entry, "run", run);
    json_put_number(entry, "time", time);
    json_put_array(entry, "fields");
    json_put_flag(entry, RAW_PRESSURE_KEY, true);
    json_put_flag(entry, TENSOR_ORDER_KEY, true);
    json_put_copy(entry, "fingerprint", fingerprint);
    index_entry(golden, entry);
    return entry;
}

cJSON *golden_entry(const Golden *golden, const cJSON *fingerprint, double time) {
    AUTO_JSON cJSON *wanted = cJSON_CreateObject();
    cJSON *hashes = json_put_copy(wanted, "fingerprint", fingerprint);
    json_put_number(wanted, "time", time);
    cJSON *const *found = tfind(wanted, &golden->entries, by_problem);
    if (found == NULL) {
        cJSON_DeleteItemFromObjectCaseSensitive(hashes, SPELLING_KEY);
        found = tfind(wanted, &golden->entries, by_problem);
    }
    return found != NULL ? *found : NULL;
}

static Words differing_sections(const cJSON *fingerprint, const cJSON *other) {
    Words sections = {0};
    JSON_EACH(hash, fingerprint) {
        const bool spelling = same_text(hash->string, SPELLING_KEY);
        const cJSON *theirs = json_get(other, hash->string);
        if (!same_text(hash->string, "all") && !json_equal(hash, theirs) &&
            !(spelling && theirs == NULL)) {
            words_add_once(&sections, spelling ? "parameters" : hash->string);
        }
    }
    return sections;
}

/* Of a long sweep, only the first entries and those with the same parameters are looked at. */
void golden_explain(const Golden *golden, const cJSON *fingerprint, double time, Error *error) {
    enum { FIRST_ENTRIES = 32 };
    size_t fewest = SIZE_MAX;
    size_t seen = 0;
    describe(error, "the golden is empty");
    if (golden_entry(golden, fingerprint, NAN) != NULL) {
        describe(error, "the golden has nothing at t = %g", time);
        return;
    }
    const char *parameters = json_text(fingerprint, "parameters");
    JSON_EACH(entry, json_get(golden->manifest, "entries")) {
        const cJSON *other = json_get(entry, "fingerprint");
        if (seen++ >= FIRST_ENTRIES && !same_text(json_text(other, "parameters"), parameters)) {
            continue;
        }
        AUTO(words_free) Words sections = differing_sections(fingerprint, other);
        if (sections.count < fewest) {
            AUTO_FREE char *names = words_joined(&sections, ", ");
            describe(error, "the golden was made for another problem, which differs in: %s", names);
            fewest = sections.count;
        }
    }
}

/* A name may be any text, and a file's name or a column's may not. */
static const char *safe_name(Arena *arena, const char *name) {
    Text safe = {0};
    for (const char *at = name; *at != '\0'; at++) {
        text_printf(&safe, isalnum((unsigned char)*at) || *at == '_' ? "%c" : "%%%02X",
                    (unsigned char)*at);
    }
    const bool usable = safe.length > 0 && safe.length < 200;
    arena_keep(arena, safe.data);
    return usable ? safe.data : arena_printf(arena, "%%%s", hash_text(name).text);
}

const char *golden_file_stem(Arena *arena, const char *folder, const cJSON *entry,
                             const char *name) {
    return arena_printf(arena, "%s/%s/%s", folder, path_name(json_text(entry, "folder")),
                        safe_name(arena, name));
}

static const char *column_of(const char *name) {
    return named_field(name) != NULL ? name : "value";
}

static bool read_csv(Arena *arena, const char *path, Component *part, Error *error) {
    if (!component_csv_read(arena, path, column_of(part->name), part->on->dimensions, part,
                            error)) {
        return false;
    }
    double *measure = COPY_IN(arena, part->on->measure, part->on->count);
    double *values = component_edit(arena, part);
    for (size_t i = 0; i < part->on->count; i++) {
        if (values[i] == MASKED) {
            measure[i] = values[i] = 0.0;
        }
    }
    part->on = support_measured(arena, part->on, measure);
    return field_is_finite(field_of(part), error);
}

/* An entry gets a section only when there is something to put in it. */
static cJSON *section_of(cJSON *entry, const char *key) {
    return json_get(entry, key) != NULL ? json_get(entry, key) : json_put_object(entry, key);
}

/* Each mesh is a VTU file, named for its content, and each component on it is a NumPy file in the
 * order of its cells or nodes. */
static Hash digest_of(const Mesh *mesh) {
    uint64_t bits =
        hash_more(HASH_START, (const char *)mesh->nodes, 3 * mesh->node_count * sizeof(double));
    bits = hash_more(bits, (const char *)mesh->members,
                     mesh->starts[mesh->cell_count] * sizeof(uint32_t));
    return hash_of(hash_more(bits, (const char *)mesh->types, mesh->cell_count));
}

/* A mesh's file has the cells in their order, so the count on each level tells every cell's level.
 */
static void write_levels(cJSON *place, const Levels *levels) {
    cJSON *counts = levels->count > 0 ? json_put_array(place, "levels") : NULL;
    for (size_t level = 0; level < levels->count; level++) {
        json_put_number(counts, NULL, (double)levels->cells[level]);
    }
}

static bool read_levels(const cJSON *place, Mesh *mesh) {
    size_t left = mesh->cell_count;
    JSON_EACH(count, json_get(place, "levels")) {
        const double cells = json_value(count);
        if (mesh->levels.count == MOST_LEVELS || !(cells >= 0.0 && cells <= (double)left)) {
            return false;
        }
        mesh->levels.cells[mesh->levels.count++] = (size_t)cells;
        left -= (size_t)cells;
    }
    return left == 0 || mesh->levels.count == 0;
}

/* `stem` is the component's path with no ending. */
static bool write_on_mesh(Arena *arena, const char *stem, cJSON *entry, const Component *part,
                          Error *error) {
    const size_t count = part->on->count;
    const char *name = arena_printf(arena, "mesh-%s.vtu", digest_of(part->on->mesh).text);
    const char *path =
        arena_printf(arena, "%s/%s", (char *)arena_keep(arena, path_folder(stem)), name);
    cJSON *place = json_put_object(section_of(entry, "meshes"), part->name);
    json_put_text(place, "file", name);
    json_put_text(place, "on", part->on->part == OF_NODES ? "nodes" : "cells");
    write_levels(place, &part->on->mesh->levels);
    return (path_exists(path) || mesh_write_vtu(part->on->mesh, path, error)) &&
           npy_write(arena_printf(arena, "%s.npy", stem),
                     &(Array){1, {count, 1, 1}, count, COPY_IN(arena, part->values, count)}, error);
}

/* The part comes on the result's points. The stored nodes are taken to be in the same coordinates
 * as those, and the golden's extras hold the name of that system. A mesh that is the result's to
 * the bit is not measured again. */
static bool read_mesh(Arena *arena, const char *stem, const cJSON *place, Component *part,
                      Error *error) {
    const char *path = arena_printf(arena, "%s/%s", (char *)arena_keep(arena, path_folder(stem)),
                                    path_name(json_text(place, "file")));
    const Mesh *own = part->on->mesh;
    MeshTwins twins = MESH_TWINS;
    AUTO(data_file_free) DataFile file = {path, format_called("vtk")};
    if (own != NULL) {
        builder_describe_nodes(&file, own->coordinates, 0.0);
        twins.first = own;
        twins.sound = true;
        file.twins = own->role == MESH_DOMAIN ? &twins : NULL;
    }
    if (!data_file_open(&file, error)) {
        return false;
    }
    arena_adopt(arena, &file.arena);
    Mesh *mesh = COPY_IN(arena, file.mesh, 1);
    if (!read_levels(place, mesh)) {
        return fail(error, "%s: the levels in %s do not add up to its %zu cells", path,
                    GOLDEN_MANIFEST, mesh->cell_count);
    }
    part->on = support_on_mesh(arena, mesh,
                               same_text(json_text(place, "on"), "nodes") ? OF_NODES : OF_CELLS);
    return true;
}

static bool read_values(Arena *arena, const char *path, Component *part, Error *error) {
    Array array;
    if (!array_read(path, &array, error)) {
        return false;
    }
    part->values = arena_keep(arena, array.values);
    return array.count == part->on->count ||
           fail(error, "%s: it has %zu values, and its mesh has %zu %ss", path, array.count,
                part->on->count, support_noun(part->on));
}

static const char *name_in_entry(Arena *arena, const cJSON *entry, const Component *part) {
    enum { SYMMETRIC_COMPONENTS = 6 };
    return part->stored_as > 0 && part->field != NULL && !json_flag(entry, TENSOR_ORDER_KEY)
               ? component_name(arena, part->field, part->stored_as - 1U, SYMMETRIC_COMPONENTS)
               : part->name;
}

bool golden_read(Arena *arena, const char *folder, const cJSON *entry, const Snapshot *result,
                 Field like, Field *stored, Error *error) {
    Component *parts = TAKE(arena, Component, like.count);
    *stored = (Field){like.count, parts};
    const cJSON *last_place = NULL;
    bool good = true;
    for (size_t p = 0; good && p < like.count; p++) {
        const Component *own = &like.parts[p];
        const char *name = name_in_entry(arena, entry, own);
        const cJSON *place = json_get(json_get(entry, "meshes"), name);
        const char *stem = golden_file_stem(arena, folder, entry, name);
        const char *path =
            arena_printf(arena, "%s.%s", stem, result->on_grid || place != NULL ? "npy" : "csv");
        parts[p] = (Component){
            own->name,
            result->on_grid ? support_on_grid(arena, result->grid, own->on->staggered) : own->on};
        if (!path_exists(path)) {
            good = fail(error, "%s is missing from it", own->name);
        } else if (cJSON_Compare(place, last_place, true)) {
            parts[p].on = parts[p - 1].on;
            good = read_values(arena, path, &parts[p], error);
        } else if (place != NULL) {
            good = read_mesh(arena, stem, place, &parts[p], error) &&
                   read_values(arena, path, &parts[p], error);
        } else {
            good = result->on_grid ? grid_files_read(arena, path, result->grid, &parts[p], error)
                                   : read_csv(arena, path, &parts[p], error);
        }
        last_place = place;
    }
    return good;
}

bool golden_covers_as_much(const cJSON *entry, const char *name, Field field, Error *error) {
    const size_t components = json_size(json_get(entry, "components"), name);
    return field.count >= components ||
           fail(error, "%s has %zu components, and had %zu", name, field.count, components);
}

bool golden_write(Arena *arena, const char *folder, cJSON *entry, const Snapshot *result,
                  const Component *part, Error *error) {
    const char *stem = golden_file_stem(arena, folder, entry, part->name);
    const char *inside = arena_keep(arena, path_folder(stem));
    if (result->on_grid) {
        return grid_files_write(&(Snapshot){1, part, result->grid}, inside, error);
    }
    Component kept = {column_of(part->name), part->on, part->values};
    double *values =
        result->source != NULL && part->on->mesh == NULL ? component_edit(arena, &kept) : NULL;
    for (size_t i = 0; values != NULL && i < part->on->count; i++) {
        values[i] = part->on->measure[i] > 0.0 ? values[i] : MASKED;
    }
    if (result->source != NULL && part->field != NULL) {
        json_put_number(section_of(entry, "components"), part->field,
                        (double)snapshot_field(arena, result, part->field).count);
    }
    return make_folders(inside, error) &&
           (part->on->mesh != NULL
                ? write_on_mesh(arena, stem, entry, part, error)
                : component_csv_write(&kept, arena_printf(arena, "%s.csv", stem), error));
}
