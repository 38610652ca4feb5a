/* The file of a field is a dictionary, all of which must be whole. */
#include "harness/formats/openfoam/field.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char MACROS[] =
    "its values depend on a $macro or a #directive, which are not expanded";

static void field_free(FoamField *field) {
    numbers_free(&field->values);
    free(field->on_faces);
    words_free(&field->settings.lines);
}

static bool classify(const char *class_name, FoamField *field) {
    static const char *const PLACES[] = {
        [IN_CELLS] = "vol", [AT_POINTS] = "point", [ON_FACES] = "surface"};
    static const char *const FORMS[] = {"", "::Internal", "::DimensionedInternalField"};
    for (size_t i = 0; i < COUNT(PLACES) * FOAM_TYPES * COUNT(FORMS); i++) {
        const FieldPlace place = (FieldPlace)(i % COUNT(PLACES));
        const ValueType *type = &FOAM_VALUES[i / COUNT(PLACES) % FOAM_TYPES];
        const char *form = FORMS[i / COUNT(PLACES) / FOAM_TYPES];
        AUTO_FREE char *name = formatted("%s%sField%s", PLACES[place], type->capital, form);
        if (same_text(name, class_name)) {
            field->type = type;
            field->place = place;
            field->internal = form[0] != '\0';
            return true;
        }
    }
    return false;
}

static size_t value_count(const FoamField *field) {
    const PolyMesh *mesh = field->mesh;
    if (field->place == ON_FACES) {
        return mesh->neighbours.count;
    }
    return field->place == AT_POINTS ? mesh->points.count / 3 : mesh->cell_count;
}

static bool read_values(FoamStream *s, FoamField *field) {
    if (field->has_values) {
        field->problem = MACROS;
        if (!field->has_directive) {
            return foam_fail(s, "it gives its values twice");
        }
    }
    field->has_values = true;
    field->values_at = *s;
    if (field->problem != NULL) {
        return foam_skip_entry(s);
    }
    if (foam_field_values(s, field->type, value_count(field), &field->values) &&
        foam_expect(s, ";")) {
        return true;
    }
    const Error cause = *s->error; /* which stands unless a macro explains it */
    *s = field->values_at;
    field->problem = MACROS;
    return (foam_skip_entry(s) && s->macros > field->values_at.macros) ||
           fail(s->error, "%s", cause.text);
}

/* One that comes after the values may replace them. */
static void read_directive(FoamStream *s, FoamToken directive, FoamField *field) {
    foam_keep_directive(s, &field->settings, directive);
    field->has_directive = true;
    if (field->problem == NULL && (field->has_values || starts_with(directive.text, "#if"))) {
        field->problem = MACROS;
    }
}

/* The last two of the seven powers may be left out, and all of them if they are 0. */
static bool read_dimensions(FoamStream *s, const FoamField *field) {
    enum { POWERS = 7 };
    FoamStream own = *s;
    AUTO(text_free) Text units = {0};
    size_t count = 0;
    bool numeric = true;
    if (!foam_skip_entry(s)) {
        return false;
    }
    for (FoamToken token = foam_next(&own); own.at < s->at; token = foam_next(&own)) {
        double power;
        if (foam_is_number(token, &power)) {
            text_join(&units, " ", exact_numeral(power + 0.0).text);
            count++;
        } else if (!foam_is(token, "[") && !foam_is(token, "]")) {
            text_printf(&units, "%s%.*s", units.length > 0 ? " " : "", (int)token.length,
                        token.text);
            numeric = false;
        }
    }
    for (; numeric && count < POWERS; count++) {
        text_join(&units, " ", "0");
    }
    AUTO_FREE char *text = formatted("[%s]", text_string(&units));
    data_file_set_units(s->file, field->name, text);
    return true;
}

static bool read_entry(FoamStream *s, FoamField *field) {
    const FoamToken first = foam_peek(s);
    if (foam_is(first, "{")) { /* of a directive */
        return foam_keep_entry(s, &field->settings, "directive");
    }
    if (strchr("()[]}", first.text[0]) != NULL) {
        return foam_unexpected(s, foam_next(s), "a keyword");
    }
    if (foam_take(s, ";")) {
        return true;
    }
    if (foam_is_macro(first)) {
        read_directive(s, foam_next(s), field);
        return true;
    }
    AUTO_FREE char *key = foam_keyword(s);
    if (same_text(key, field->internal ? "value" : "internalField")) {
        return read_values(s, field);
    }
    if (same_text(key, "boundaryField")) {
        return field_read_boundary(s, field);
    }
    if (same_text(key, "dimensions")) {
        return read_dimensions(s, field);
    }
    if (same_text(key, "oriented")) {
        field->is_flux = !foam_is(foam_peek(s), "unoriented") && !foam_is(foam_peek(s), "0");
        return foam_skip_entry(s);
    }
    if (same_text(key, "referenceLevel")) {
        field->problem = "it has a referenceLevel, which is not added to its values";
    }
    return foam_keep_entry(s, &field->settings, key);
}

static bool read_entries(FoamStream *s, FoamField *field) {
    while (foam_peek(s).length > 0) {
        if (!read_entry(s, field)) {
            return false;
        }
    }
    if (!foam_expect_end(s)) {
        return false;
    }
    if (!field->has_values && !field->has_directive) {
        return foam_fail(s, "it is cut short, or has no %s",
                         field->internal ? "value" : "internalField");
    }
    if (!field->has_values) {
        field->problem = MACROS;
    }
    return field->internal || field->has_boundary ||
           foam_fail(s, "it is cut short, or has no boundaryField");
}

PieceValues field_array(const FoamStream *s, const FoamField *field, const char *name,
                        const ValueType *type, const Numbers *values) {
    return (PieceValues){.name = name,
                         .part = field->place == AT_POINTS ? OF_NODES : OF_CELLS,
                         .components = type->components,
                         .values = values->values,
                         .count = values->count,
                         .source = s->path,
                         .notation = values->notation,
                         .by_rows = type == &FOAM_VALUES[FOAM_SYMMETRIC]};
}

static bool all_finite(const double *values, size_t count) {
    size_t i = 0;
    while (i < count && isfinite(values[i])) {
        i++;
    }
    return i == count;
}

/* A mesh has some three faces for each cell, so they are given positions only if that is needed. */
static void pass_over_faces(DataFile *file, const FoamField *field) {
    const size_t count = field->mesh->owners.count * field->type->components;
    const bool sound = all_finite(field->values.values, field->values.count) &&
                       (field->on_faces == NULL || all_finite(field->on_faces, count));
    data_file_add_unread(file, field->name,
                         sound ? "it is on the faces, and such a field is read only by `compare`, "
                                 "and by a golden or an invariance with no \"fields\""
                               : "it is NaN or infinite on a face",
                         "", 0);
    if (!sound) {
        data_file_mark_field(file, field->name, BROKEN_FIELD);
    }
}

static bool hand_over(const FoamStream *s, FoamField *field) {
    if (field->place == ON_FACES && !s->file->wants_all && !s->file->wants_extras) {
        pass_over_faces(s->file, field);
        return true;
    }
    PieceValues array = field_array(s, field, field->name, field->type, &field->values);
    PolyMesh *mesh = field->mesh;
    if (field->place == ON_FACES) {
        field_set_faces(field, 0, &field->values);
        array.values = field->on_faces;
        if (!cloud_add_array(s->file, mesh, &mesh->flux_faces, array, field->is_flux, s->error)) {
            return false;
        }
    } else if (!piece_add_array(s->file, &array, s->error)) {
        return false;
    }
    if (field->on_faces == NULL || mesh->seam_count == 0 || !s->file->wants_all) {
        return true;
    }
    AUTO_FREE char *name = formatted("%s/processor_patches", field->name);
    array.name = name;
    array.values = field->on_faces;
    return cloud_add_array(s->file, mesh, &mesh->seam_faces, array, false, s->error);
}

static bool add_other_file(FoamStream *s, const char *name) {
    return !s->file->wants_all || foam_keep_file(s, name);
}

bool foam_add_field(FoamStream *s, const char *name, PolyMesh *mesh) {
    AUTO(field_free) FoamField field = {.name = name, .mesh = mesh, .settings = {.name = name}};
    FoamStream start = *s;
    if (!foam_may_have_header(s)) {
        return add_other_file(&start, name);
    }
    if (!foam_header(s)) {
        return false;
    }
    const char *body = s->at;
    const size_t length = s->file->wants_all ? (size_t)(s->end - body) : 0;
    AUTO_FREE char *class_name = formatted("%.*s", (int)s->class_name.length, s->class_name.text);
    if (!classify(class_name, &field)) {
        if (strstr(class_name, "Field") == NULL || starts_with(class_name, "uniformDimensioned")) {
            return add_other_file(&start, name);
        }
        AUTO_FREE char *reason = formatted("its class is %.80s, which is not read", class_name);
        piece_add_unread_field(s->file, name, reason, body, length);
        return true;
    }
    /* Not every release marks a flux as oriented, but all name it so. */
    field.is_flux = field.type == &FOAM_VALUES[FOAM_SCALAR] && strcasestr(name, "phi") != NULL;
    if (!read_entries(s, &field)) {
        return false;
    }
    dictionary_finish(s->file, &field.settings);
    const size_t found = field.values.count / field.type->components;
    if (field.problem == NULL && found == value_count(&field)) {
        return hand_over(s, &field);
    }
    AUTO_FREE char *misfit =
        formatted("it has %zu values, and the mesh needs %zu", found, value_count(&field));
    field.problem = field.problem != NULL ? field.problem : misfit;
    piece_add_unread_field(s->file, name, field.problem, body, length);
    return true;
}
