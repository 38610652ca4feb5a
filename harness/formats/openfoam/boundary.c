/* A field's boundaryField. An entry that has a value for each face or point of its patch becomes a
 * field on that patch: T/walls for `value`, and T/walls/gradient for the others. */
#include "harness/formats/openfoam/field.h"

typedef struct {
    FoamField *field;
    Patch *patch;
    const char *name;
} PatchField;

void field_set_faces(FoamField *field, size_t first, const Numbers *values) {
    const size_t components = field->type->components;
    if (field->on_faces == NULL) {
        field->on_faces = NEW(double, field->mesh->owners.count *components);
    }
    for (size_t i = 0; i < values->count; i++) {
        field->on_faces[first * components + i] = values->values[i];
    }
}

/* Reads a whole entry, if it has so many values. */
static bool read_patch_values(FoamStream *s, const FoamField *field, size_t count,
                              const ValueType **type, Numbers *values) {
    const bool copied = field->has_values && foam_take(s, "$internalField");
    FoamStream internal = field->values_at;
    FoamStream *from = copied ? &internal : s;
    *type = foam_type_ahead(from, field->type);
    return foam_field_values(from, *type, count, values) && foam_take(s, ";") &&
           values->count == count * (*type)->components;
}

static bool take_patch_entry(FoamStream *s, const char *key, void *context) {
    const PatchField *own = context;
    FoamField *field = own->field;
    Patch *patch = own->patch;
    const FoamToken first = foam_peek(s);
    if (!foam_is(first, "uniform") && !foam_is(first, "nonuniform") &&
        !foam_is(first, "$internalField")) {
        return false;
    }
    const size_t count = field->place == AT_POINTS    ? patch_node_count(field->mesh, patch)
                         : patch->kind == EMPTY_PATCH ? 0
                                                      : patch->count;
    const bool is_value = same_text(key, "value");
    const ValueType *type = NULL;
    AUTO(numbers_free) Numbers values = {0};
    if (!read_patch_values(s, field, count, &type, &values) ||
        (count == 0 && patch->count > 0 && !foam_is(first, "nonuniform"))) {
        return false;
    }
    if (is_value && type == field->type && field->place != AT_POINTS &&
        (field->place == ON_FACES || is_seam(patch->kind))) {
        field_set_faces(field, patch->start, &values);
    } else if (count > 0 && !is_seam(patch->kind)) {
        AUTO_FREE char *name =
            formatted("%s%s%s", own->name, is_value ? "" : "/", is_value ? "" : key);
        const PieceValues array = field_array(s, field, name, type, &values);
        return patch_add_array(s->file, field->mesh, patch, &array, s->error);
    }
    return true;
}

/* The rest of a seam's entries only say that it is one. */
static bool take_seam_entry(FoamStream *s, const char *key, void *context) {
    return same_text(key, "value") ? take_patch_entry(s, key, context) : foam_skip_entry(s);
}

/* A key that is a pattern or a group is kept as any other entry is. */
static bool take_patch(FoamStream *s, const char *key, void *context) {
    FoamField *field = context;
    const size_t place = name_index_find(&field->mesh->patch_index, key);
    if (place == NOT_INDEXED || !foam_is(foam_peek(s), "{")) {
        return false;
    }
    Patch *patch = &field->mesh->patches[place];
    if (is_seam(patch->kind) && !s->file->wants_all && field->place != ON_FACES) {
        return false;
    }
    AUTO_FREE char *name = formatted("%s/%s", field->name, key);
    PatchField own = {field, patch, name};
    Dictionary entries = {.name = name,
                          .take = is_seam(patch->kind) ? take_seam_entry : take_patch_entry,
                          .context = &own};
    return foam_keep_dictionary(s, &entries);
}

bool field_read_boundary(FoamStream *s, FoamField *field) {
    field->has_boundary = true;
    if (field->problem != NULL) {
        return foam_skip_entry(s);
    }
    Dictionary patches = {.name = field->name, .take = take_patch, .context = field};
    return foam_keep_dictionary(s, &patches);
}
