/* The file of a field is a dictionary. Only the values inside the mesh are used, but all of it must
 * be whole. */
#include "harness/formats/mesh_builder.h"
#include "harness/formats/openfoam/poly_mesh.h"

#include <string.h>

static const char MACROS[] =
    "its values depend on a $macro or a #directive, which are not expanded";

typedef struct {
    const ValueType *type;
    MeshPart part;
    size_t count;  /* of cells or nodes */
    bool internal; /* it has no boundaryField */
    const char *problem;
    Scalars values;
    bool has_values;
    bool has_boundary;
    bool has_directive;
} FoamField;

static void field_free(FoamField *field) {
    scalars_free(&field->values);
}

static bool classify(const char *class_name, const PolyMesh *mesh, FoamField *field) {
    static const char *const PLACES[] = {"vol", "point", "surface"};
    static const char *const FORMS[] = {"", "::Internal", "::DimensionedInternalField"};
    for (size_t i = 0; i < COUNT(PLACES) * FOAM_TYPES * COUNT(FORMS); i++) {
        const char *place = PLACES[i % COUNT(PLACES)];
        const ValueType *type = &FOAM_VALUES[i / COUNT(PLACES) % FOAM_TYPES];
        const char *form = FORMS[i / COUNT(PLACES) / FOAM_TYPES];
        AUTO_FREE char *name = formatted("%s%sField%s", place, type->capital, form);
        if (same_text(name, class_name)) {
            const bool of_nodes = same_text(place, "point");
            *field =
                (FoamField){type, of_nodes ? OF_NODES : OF_CELLS,
                            of_nodes ? mesh->points.count / 3 : mesh->cell_count, form[0] != '\0'};
            if (same_text(place, "surface")) {
                field->problem = "it is on the faces, and only fields on cells or points are read";
            }
            return true;
        }
    }
    return false;
}

static bool read_numbers(FoamStream *s, FoamField *field, Error *error) {
    if (foam_take(s, "uniform")) {
        return foam_uniform(s, field->type, field->count, &field->values, error);
    }
    if (!foam_take(s, "nonuniform")) {
        const FoamToken found = foam_next(s);
        return foam_unexpected(s, found, "uniform or nonuniform", error);
    }
    AUTO_FREE char *tag = formatted("List<%s>", field->type->name);
    return (foam_peek(s).text[0] != 'L' || foam_expect(s, tag, error)) &&
           foam_values(s, field->type, &field->values, error);
}

static bool read_values(FoamStream *s, FoamField *field, Error *error) {
    if (field->has_values) {
        field->problem = MACROS;
        if (!field->has_directive) {
            return foam_fail(s, error, "it gives its values twice");
        }
    }
    field->has_values = true;
    if (field->problem != NULL) {
        return foam_skip_entry(s, error);
    }
    const FoamStream before = *s;
    if (read_numbers(s, field, error) && foam_expect(s, ";", error)) {
        return true;
    }
    Error unused;
    *s = before;
    field->problem = MACROS;
    return foam_skip_entry(s, &unused) && s->macros > before.macros;
}

/* A directive has no semicolon. One that comes after the values may replace them. */
static void skip_directive(FoamStream *s, FoamToken directive, FoamField *field) {
    if (directive.text[0] == '#') {
        const char *end = memchr(s->at, '\n', (size_t)(s->end - s->at));
        s->at = end != NULL ? end : s->end;
    }
    field->has_directive = true;
    if (field->problem == NULL && (field->has_values || starts_with(directive.text, "#if"))) {
        field->problem = MACROS;
    }
}

static bool read_entry(FoamStream *s, FoamField *field, Error *error) {
    if (foam_is(foam_peek(s), "{")) { /* of a directive */
        return foam_skip_entry(s, error);
    }
    const FoamToken key = foam_next(s);
    if (strchr("()[]}", key.text[0]) != NULL) {
        return foam_unexpected(s, key, "a keyword", error);
    }
    if (foam_is(key, ";")) {
        return true;
    }
    if (foam_is_macro(key)) {
        skip_directive(s, key, field);
        return true;
    }
    if (foam_is(key, field->internal ? "value" : "internalField")) {
        return read_values(s, field, error);
    }
    if (foam_is(key, "referenceLevel")) {
        field->problem = "it has a referenceLevel, which is not added to its values";
    }
    field->has_boundary = field->has_boundary || foam_is(key, "boundaryField");
    return foam_skip_entry(s, error);
}

static bool read_entries(FoamStream *s, FoamField *field, Error *error) {
    while (foam_peek(s).length > 0) {
        if (!read_entry(s, field, error)) {
            return false;
        }
    }
    if (!foam_expect_end(s, error)) {
        return false;
    }
    if (!field->has_values && !field->has_directive) {
        return foam_fail(s, error, "it is cut short, or has no %s",
                         field->internal ? "value" : "internalField");
    }
    if (!field->has_values) {
        field->problem = MACROS;
    }
    return field->internal || field->has_boundary ||
           foam_fail(s, error, "it is cut short, or has no boundaryField");
}

bool foam_add_field(FoamStream *s, const char *name, const PolyMesh *mesh, Error *error) {
    AUTO(field_free) FoamField field = {0};
    if (!foam_may_have_header(s)) {
        return true;
    }
    if (!foam_header(s, error)) {
        return false;
    }
    AUTO_FREE char *class_name = formatted("%.*s", (int)s->class_name.length, s->class_name.text);
    if (!classify(class_name, mesh, &field)) {
        AUTO_FREE char *reason = formatted("its class is %.80s, which is not read", class_name);
        if (strstr(class_name, "Field") != NULL) {
            piece_add_unusable(s->file, name, reason);
        }
        return true;
    }
    if (!read_entries(s, &field, error)) {
        return false;
    }
    if (field.problem != NULL) {
        piece_add_unusable(s->file, name, field.problem);
        return true;
    }
    return piece_add_array(s->file, name, field.part, field.type->components, field.values.items,
                           field.values.count, s->path, error);
}
