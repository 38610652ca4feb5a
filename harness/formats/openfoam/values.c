/* The values of a field, inside the mesh or on a patch: "uniform VALUE" or "nonuniform LIST". */
#include "harness/formats/openfoam/field.h"

static char *tag_of(const ValueType *type) {
    return formatted("List<%s>", type->name);
}

bool foam_field_values(FoamStream *s, const ValueType *type, size_t count, Scalars *values,
                       Error *error) {
    if (foam_take(s, "uniform")) {
        return foam_uniform(s, type, count, values, error);
    }
    if (!foam_take(s, "nonuniform")) {
        const FoamToken found = foam_next(s);
        return foam_unexpected(s, found, "uniform or nonuniform", error);
    }
    AUTO_FREE char *tag = tag_of(type);
    return (foam_peek(s).text[0] != 'L' || foam_expect(s, tag, error)) &&
           foam_values(s, type, values, error);
}

const ValueType *foam_type_ahead(const FoamStream *s, const ValueType *usual) {
    FoamStream ahead = *s;
    if (!foam_is(foam_next(&ahead), "uniform")) {
        const FoamToken word = foam_next(&ahead);
        for (size_t t = 0; t < FOAM_TYPES; t++) {
            AUTO_FREE char *tag = tag_of(&FOAM_VALUES[t]);
            usual = foam_is(word, tag) ? &FOAM_VALUES[t] : usual;
        }
        return usual;
    }
    if (!foam_take(&ahead, "(")) {
        return &FOAM_VALUES[FOAM_SCALAR];
    }
    size_t components = 0;
    while (components <= FOAM_VALUES[FOAM_TENSOR].components && !foam_is(foam_next(&ahead), ")")) {
        components++;
    }
    for (size_t t = FOAM_VECTOR; t < FOAM_TYPES; t++) {
        usual = FOAM_VALUES[t].components == components ? &FOAM_VALUES[t] : usual;
    }
    return usual;
}
