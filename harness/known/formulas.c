/* What the names in an entry's expressions stand for, and the values of its fields. */
#include "harness/known/known.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    const cJSON *node;
    const Expression *tree; /* NULL while it is being parsed */
} Link;

typedef struct {
    Known *k;
    const Expression *const *fields;
    Link *links;
    size_t count;
} Linker;

static const Expression *leaf(const Linker *l, Operator op, double number, size_t slot) {
    return forest_add(&l->k->forest, (Expression){op, number, slot});
}

static const Expression *find_name(void *context, const char *name, Error *error);

static const Expression *link_node(Linker *l, const cJSON *node, Error *error) {
    const char *key = node->string != NULL ? node->string : "an item";
    for (size_t i = 0; i < l->count; i++) {
        if (l->links[i].node == node) {
            describe(error, "%s is defined by itself", key);
            return l->links[i].tree;
        }
    }
    if (isfinite(json_value(node))) {
        return leaf(l, OP_NUMBER, json_value(node), 0);
    }
    if (!cJSON_IsString(node)) {
        describe(error, "%s: expected a number, or an expression in a string", key);
        return NULL;
    }
    const size_t own = l->count;
    *APPEND(l->links, l->count) = (Link){node};
    const Expression *tree =
        expression_parse(&l->k->forest, node->valuestring, (Names){find_name, l}, error);
    l->links[own].tree = tree;
    if (tree == NULL) {
        describe(error, "%s: %s", key, error->text);
    }
    return tree;
}

static const Expression *find_name(void *context, const char *name, Error *error) {
    Linker *l = context;
    const Known *k = l->k;
    const int coordinate = position_in(KNOWN_COORDINATES, name);
    const int field = position_in(KNOWN_FIELD_NAMES, name);
    const int setting = position_in(k->symbols, name);
    if (coordinate >= 0) {
        return leaf(l, OP_VARIABLE, 0.0, (size_t)coordinate);
    }
    if (field >= 0 && l->fields != NULL && l->fields[field] != NULL) {
        return l->fields[field];
    }
    if (setting >= 0) {
        return leaf(l, OP_VARIABLE, 0.0, ARRAY_SLOTS + (size_t)setting);
    }
    const cJSON *const groups[] = {json_get(k->root, "fields"), json_get(k->root, "define"),
                                   json_get(k->set, "define"), json_get(k->set, "constants")};
    for (size_t g = 0; g < COUNT(groups); g++) {
        const cJSON *node = json_get(groups[g], name);
        if (node != NULL && !cJSON_IsNull(node)) {
            return link_node(l, node, error);
        }
    }
    JSON_EACH(absent, json_get(k->set, "fields")) {
        if (same_text(json_string(absent), name)) {
            return leaf(l, OP_NUMBER, 0.0, 0);
        }
    }
    describe(error, "\"%s\" is no setting, define or field", name);
    return same_text(name, "pi") ? leaf(l, OP_NUMBER, M_PI, 0) : NULL;
}

const Expression *known_parse(Known *k, const cJSON *node, const Expression *const *fields,
                              Error *error) {
    Linker linker = {k, fields};
    const Expression *tree = link_node(&linker, node, error);
    free(linker.links);
    return tree;
}

double known_number(Known *k, const cJSON *node, Error *error) {
    const Expression *tree = known_parse(k, node, NULL, error);
    if (tree == NULL) {
        return NAN;
    }
    const double value = tree->uses == 0 ? expression_value(tree, k->values) : NAN;
    if (isnan(value)) {
        describe(error, "%s: the settings alone make no number of it",
                 node->string != NULL ? node->string : "an item");
    }
    return value;
}

bool known_has(const Known *k, KnownField field) {
    if (k->solver != NULL) {
        return k->solver->fields >> field & 1U;
    }
    return k->fields[field] != NULL ||
           json_get(json_get(k->root, "profiles"), KNOWN_FIELD_NAMES[field]) != NULL;
}

Words known_fields(const Known *k) {
    Words names = {0};
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (known_has(k, (KnownField)f)) {
            words_add(&names, KNOWN_FIELD_NAMES[f]);
        }
    }
    if (known_has(k, KNOWN_U)) {
        words_add(&names, "velocity");
    }
    return names;
}

unsigned known_uses(const Known *k, unsigned fields) {
    const unsigned most = ((1U << k->dimensions) - 1U) | (known_is_table(k) ? 0 : 1U << TIME_SLOT);
    const bool closed_form = k->solver == NULL && !known_is_table(k);
    unsigned uses = fields != 0 && !closed_form ? most : 0;
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        uses |= fields >> f & 1U && k->fields[f] != NULL ? k->fields[f]->uses & most : 0;
    }
    return uses;
}

void known_evaluate(const Known *k, KnownField field, const double *const *places, size_t count,
                    double *values) {
    if (k->fields[field] != NULL) {
        const double *arrays[ARRAY_SLOTS] = {places[0], places[1], places[2], places[TIME_SLOT]};
        expression_evaluate(k->fields[field], k->values, arrays, count, values);
        return;
    }
    const bool computed = k->solver != NULL && known_has(k, field);
    for (size_t i = 0; i < count; i++) {
        const double place[] = {places[0][i], places[1][i], places[2][i], places[TIME_SLOT][i]};
        double fields[KNOWN_FIELDS] = {0};
        if (computed) {
            k->solver->sample(k->solved, place, fields);
        }
        values[i] = fields[field];
    }
}
