/* The section "units", and the dimensions of the names that it leaves out. */
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/expression/algebra.h"

#include <math.h>

static const Key DIMENSION = {.type = KEY_OWN,
                              .schema = "{\"anyOf\": [{\"type\": \"string\"}, {\"const\": 1}]}"};

const Key UNITS_KEYS[] = {{"units", KEY_MAP,
                           "The dimensions of fields and constants, from M, L, T, K, I and N.",
                           .element = &DIMENSION},
                          {0}};

/* In "units", a base unit hides a parameter of its name. Other constants may be in exponents. */
static const Expression *find_unit(void *context, const char *name, Error *error) {
    NamedTrees *trees = context;
    const Case *c = trees->run->c;
    const int unit = position_in(BASE_UNIT_NAMES, name);
    if (unit >= 0) {
        return forest_add(&trees->forest, (Expression){OP_UNKNOWN, .slot = VAR_FIELD,
                                                       .name = BASE_UNIT_NAMES[unit]});
    }
    if (!is_constant_name(c, name) || scope_tree(c->scope, name) == NULL) {
        describe(error,
                 "%s is no base unit; they are M, L, T, K for temperature, I for current and N for "
                 "amount",
                 name);
        return NULL;
    }
    const double value = tree_value(trees->run->bindings, scope_tree(c->scope, name));
    return expression_number(&trees->forest, value);
}

static bool of_base_unit(void *unused, const Expression *leaf, Dimension *dimension, Error *error) {
    (void)unused;
    (void)error;
    *dimension = base_dimension((BaseUnit)position_in(BASE_UNIT_NAMES, leaf->name));
    return true;
}

static bool read_dimension(const Run *run, const cJSON *stated, Dimension *dimension,
                           Error *error) {
    AUTO(named_trees_free) NamedTrees trees = {run};
    *dimension = (Dimension){0};
    if (!cJSON_IsString(stated)) {
        return json_value(stated) == 1.0 ||
               fail(error, "expected dimensions such as \"M/(L*T)\", or 1 for none");
    }
    const Expression *tree =
        expression_parse(&trees.forest, json_string(stated), (Names){find_unit, &trees}, error);
    if (tree == NULL ||
        !tree_dimension(&trees, tree, (LeafDimensions){of_base_unit}, dimension, error)) {
        return false;
    }
    /* "m" or "s" may happen to be a parameter, which would pass for a pure number. */
    return tree->has_unknown || is_number(tree, 1.0) ||
           fail(error, "expected 1, or a product of powers of M, L, T, K, I and N");
}

void units_read(Case *c) {
    if (!cJSON_IsObject(c->units) || c->run_count == 0 || c->draws > 0) {
        return; /* with draws, an exponent has no value yet, so each use reports it */
    }
    JSON_EACH(stated, c->units) {
        Dimension dimension;
        Error error;
        if (!read_dimension(&c->runs[0], stated, &dimension, &error)) {
            case_problem(c, stated, "%s", error.text);
        }
    }
}

static const cJSON *entry_for(const Case *c, const Words *kin) {
    const cJSON *entry = NULL;
    for (size_t i = 0; entry == NULL && i < kin->count; i++) {
        entry = json_get(c->units, kin->items[i]);
    }
    return entry;
}

bool usual_dimension(const char *name, Dimension *dimension) {
    const NamedField *named = named_field(name);
    if (named == NULL || !named->in_grid_files) {
        return false;
    }
    *dimension = (Dimension){{[UNIT_MASS] = named->density_power,
                              [UNIT_LENGTH] = named->speed_power - 3 * named->density_power,
                              [UNIT_TIME] = -named->speed_power}};
    return true;
}

bool field_dimension(const Run *run, const char *name, Dimension *dimension, Error *error) {
    AUTO(words_free) Words kin = component_kin(run->c, name);
    const cJSON *entry = entry_for(run->c, &kin);
    if (entry != NULL) {
        return read_dimension(run, entry, dimension, error);
    }
    return usual_dimension(name, dimension) ||
           fail(error, "\"units\" does not give the dimensions of %s; a pure number has 1", name);
}

/* Works out the dimensions of expressions. It keeps those of the defines, which may be used often.
 */
typedef struct {
    NamedTrees trees;
    Words names;
    Dimension known[MAX_NAMES];
} Analysis;

static void analysis_free(Analysis *analysis) {
    named_trees_free(&analysis->trees);
    words_free(&analysis->names);
}

static bool of_constant(Analysis *analysis, const char *name, Dimension *dimension, Error *error);

static bool of_leaf(void *context, const Expression *leaf, Dimension *dimension, Error *error) {
    Analysis *analysis = context;
    const Run *run = analysis->trees.run;
    if (leaf->op == OP_VARIABLE && leaf->slot <= VAR_T) {
        *dimension = base_dimension(leaf->slot == VAR_T ? UNIT_TIME : UNIT_LENGTH);
        return true;
    }
    return leaf->op == OP_VARIABLE || define_of_leaf(run->c, leaf) != NULL
               ? of_constant(analysis, leaf->name, dimension, error)
               : field_dimension(run, leaf->name, dimension, error);
}

static bool of_tree(Analysis *analysis, const Expression *tree, Dimension *dimension,
                    Error *error) {
    return tree != NULL && tree_dimension(&analysis->trees, tree,
                                          (LeafDimensions){of_leaf, analysis}, dimension, error);
}

static bool of_define(Analysis *analysis, const cJSON *define, Dimension *dimension, Error *error) {
    const size_t place = words_find(&analysis->names, define->string);
    if (place < analysis->names.count) {
        *dimension = analysis->known[place];
        return true;
    }
    if (!of_tree(analysis, named_tree(&analysis->trees, define, error), dimension, error)) {
        return fail(error, "in the define %s, %s", define->string, error->text);
    }
    analysis->known[analysis->names.count] = *dimension;
    words_add(&analysis->names, define->string);
    return true;
}

/* Whether the name, alone, is one of the case's times or an end of one of its axes. */
static bool dimension_by_use(const Case *c, const char *name, Dimension *dimension) {
    bool is_length = false;
    for (size_t a = 0; a < 3; a++) {
        is_length = is_length || json_has_string(c->grid.axes[a].range, name) ||
                    json_has_string(c->domain.axes[a], name);
    }
    *dimension = base_dimension(is_length ? UNIT_LENGTH : UNIT_TIME);
    return is_length || json_has_string(c->time.node, name);
}

/* A define of pure numbers, such as 0.1/n, may be given any dimensions. One that varies may not,
 * since the solver works it out for itself. */
static bool require_as_stated(Analysis *analysis, const cJSON *define, Dimension stated,
                              Error *error) {
    Dimension found;
    if (!of_define(analysis, define, &found, error)) {
        return false;
    }
    const bool is_constant = isfinite(run_value(analysis->trees.run, define));
    return same_dimension(found, stated) ||
           (is_constant && same_dimension(found, (Dimension){0})) ||
           fail(error,
                "\"units\" gives %s the dimensions %s, but its expression has %s; if a number in "
                "it has dimensions, give that a name and an entry of its own",
                define->string, dimension_words(stated).text, dimension_words(found).text);
}

static bool of_constant(Analysis *analysis, const char *name, Dimension *dimension, Error *error) {
    const Run *run = analysis->trees.run;
    const cJSON *define = json_get(run->c->defines, name);
    AUTO(words_free) Words kin = constant_kin(run->c, name);
    const cJSON *entry = entry_for(run->c, &kin);
    Dimension stated = {0};
    if (entry != NULL && !read_dimension(run, entry, &stated, error)) {
        return false;
    }
    if (dimension_by_use(run->c, name, dimension)) {
        /* With a field T and an end time T, the entry is the field's. */
        return entry == NULL || same_dimension(stated, *dimension) ||
               exact_field(run->c, name) != NULL ||
               fail(error, "\"units\" gives %s the dimensions %s, but the case uses it as %s", name,
                    dimension_words(stated).text,
                    dimension->powers[UNIT_TIME] > 0.0 ? "a time" : "a length");
    }
    *dimension = stated;
    if (define == NULL) {
        return true;
    }
    return entry != NULL ? require_as_stated(analysis, define, stated, error)
                         : of_define(analysis, define, dimension, error);
}

bool constant_dimension(const Run *run, const char *name, Dimension *dimension, Error *error) {
    AUTO(analysis_free) Analysis analysis = {{run}};
    return of_constant(&analysis, name, dimension, error);
}

bool expression_dimension(const Run *run, const cJSON *node, Dimension *dimension, Error *error) {
    AUTO(analysis_free) Analysis analysis = {{run}};
    return of_tree(&analysis, named_tree(&analysis.trees, node, error), dimension, error);
}

bool source_dimension(const Run *run, const Stated *source, Dimension *dimension, Error *error) {
    AUTO(analysis_free) Analysis analysis = {{run}};
    if (run->c->equations == NULL) {
        AUTO_FREE char *name = formatted("source_%s", source->name);
        return field_dimension(run, name, dimension, error);
    }
    return of_tree(&analysis, named_equation(&analysis.trees, source, error), dimension, error) ||
           fail(error, "in the equation %s, %s", source->name, error->text);
}
