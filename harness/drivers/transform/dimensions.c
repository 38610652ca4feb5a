/* The section "units", and the dimensions of the names that it leaves out. */
#include "harness/drivers/transform/dimensions.h"
#include "harness/case/manufactured/written.h"
#include "harness/drivers/transform/directions.h"
#include "harness/expression/algebra.h"

#include <math.h>

static const Key DIMENSION = {.type = KEY_OWN,
                              .schema = "{\"anyOf\": [{\"type\": \"string\"}, {\"const\": 1}]}"};

const Key UNITS_KEYS[] = {{"units", KEY_MAP,
                           "The dimensions of fields and constants, from M, L, T, K, I and N.",
                           .element = &DIMENSION},
                          {0}};

typedef struct {
    const Run *run;
    Forest *forest;
} UnitReader;

/* In "units", a base unit hides a parameter of its name. Other constants may be in exponents. */
static const Expression *find_unit(void *context, const char *name, Error *error) {
    const UnitReader *reader = context;
    const Case *c = reader->run->c;
    const int unit = position_in(BASE_UNIT_NAMES, name);
    if (unit >= 0) {
        return forest_add(reader->forest, (Expression){OP_UNKNOWN, .slot = VAR_FIELD,
                                                       .name = BASE_UNIT_NAMES[unit]});
    }
    if (!is_users_name(c, name) || scope_tree(c->scope, name) == NULL) {
        describe(error,
                 "%s is no base unit; they are M, L, T, K for temperature, I for current and N for "
                 "amount",
                 name);
        return NULL;
    }
    const double value = tree_value(reader->run->bindings, scope_tree(c->scope, name));
    return expression_number(reader->forest, value);
}

static bool of_base_unit(void *unused, const Expression *leaf, Dimension *dimension, Error *error) {
    (void)unused;
    (void)error;
    *dimension = base_dimension((BaseUnit)position_in(BASE_UNIT_NAMES, leaf->name));
    return true;
}

static double value_of_exponent(void *context, const Expression *tree) {
    const UnitReader *reader = context;
    return tree_value(reader->run->bindings, tree);
}

static bool read_dimension(const Run *run, const cJSON *stated, Dimension *dimension,
                           Error *error) {
    AUTO(forest_free) Forest forest = {0};
    UnitReader reader = {run, &forest};
    *dimension = (Dimension){0};
    if (!cJSON_IsString(stated)) {
        return json_value(stated) == 1.0 ||
               fail(error, "expected dimensions such as \"M/(L*T)\", or 1 for none");
    }
    const Expression *tree =
        expression_parse(&forest, json_string(stated), (Names){find_unit, &reader}, error);
    if (tree == NULL || !tree_dimension(tree, (Meanings){of_base_unit, value_of_exponent, &reader},
                                        dimension, error)) {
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

static const cJSON *entry_for(const Case *c, const Words *names) {
    const cJSON *entry = NULL;
    for (size_t i = 0; entry == NULL && i < names->count; i++) {
        entry = json_get(c->units, names->items[i]);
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
    AUTO(words_free) Words names = names_with_component(run->c, name);
    const cJSON *entry = entry_for(run->c, &names);
    if (entry != NULL) {
        return read_dimension(run, entry, dimension, error);
    }
    return usual_dimension(name, dimension) ||
           fail(error, "\"units\" does not give the dimensions of %s; a pure number has 1", name);
}

/* Works out the dimensions of written trees. It keeps those of their names, since a define may be
 * used many times. */
typedef struct {
    const Run *run;
    WrittenEquations written;
    Dimension *of_name;
    bool *is_known;
} Analysis;

static Analysis analysis_of(Arena *arena, const Run *run, WrittenEquations written) {
    return (Analysis){run, written, TAKE(arena, Dimension, written.name_count),
                      TAKE(arena, bool, written.name_count)};
}

static bool of_tree(Analysis *analysis, const Expression *tree, Dimension *dimension, Error *error);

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
static bool require_as_stated(const Run *run, const char *name, Dimension found, Dimension stated,
                              Error *error) {
    const bool is_constant = isfinite(run_value(run, json_get(run->c->defines, name)));
    return same_dimension(found, stated) ||
           (is_constant && same_dimension(found, (Dimension){0})) ||
           fail(error,
                "\"units\" gives %s the dimensions %s, but its expression has %s; if a number in "
                "it has dimensions, give that a name and an entry of its own",
                name, dimension_words(stated).text, dimension_words(found).text);
}

/* `definition` is NULL for a parameter. */
static bool of_constant(Analysis *analysis, const char *name, const Expression *definition,
                        Dimension *dimension, Error *error) {
    const Run *run = analysis->run;
    AUTO(words_free) Words names = names_with_constant(run->c, name);
    const cJSON *entry = entry_for(run->c, &names);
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
    Dimension found = stated;
    if (definition != NULL && !of_tree(analysis, definition, &found, error)) {
        return fail(error, "in the define %s, %s", name, error->text);
    }
    *dimension = entry != NULL ? stated : found;
    return definition == NULL || require_as_stated(run, name, found, *dimension, error);
}

static bool of_name(Analysis *analysis, const WrittenName *name, Dimension *dimension,
                    Error *error) {
    const size_t place = (size_t)(name - analysis->written.names);
    Dimension *kept = &analysis->of_name[place];
    if (!analysis->is_known[place]) {
        analysis->is_known[place] =
            name->is_of_set
                ? of_tree(analysis, name->definition, kept, error)
                : of_constant(analysis, name->leaf->name, name->definition, kept, error);
    }
    *dimension = *kept;
    return analysis->is_known[place];
}

static bool of_leaf(void *context, const Expression *leaf, Dimension *dimension, Error *error) {
    Analysis *analysis = context;
    if (leaf->op == OP_VARIABLE && leaf->slot <= VAR_T) {
        *dimension = base_dimension(leaf->slot == VAR_T ? UNIT_TIME : UNIT_LENGTH);
        return true;
    }
    if (leaf->op == OP_VARIABLE) {
        return of_constant(analysis, leaf->name, NULL, dimension, error);
    }
    const WrittenName *name = written_name(&analysis->written, leaf);
    const Stated *field = exact_field(analysis->run->c, leaf->name);
    if (name != NULL && (name->is_of_set || field == NULL)) {
        return of_name(analysis, name, dimension, error);
    }
    return field_dimension(analysis->run, field != NULL ? field->name : leaf->name, dimension,
                           error);
}

static double value_of_written(void *context, const Expression *tree) {
    const Analysis *analysis = context;
    return tree_value(analysis->run->bindings, written_meaning(&analysis->written, tree, NULL, 0));
}

static bool of_tree(Analysis *analysis, const Expression *tree, Dimension *dimension,
                    Error *error) {
    return tree_dimension(tree, (Meanings){of_leaf, value_of_written, analysis}, dimension, error);
}

bool constant_dimension(const Run *run, const char *name, Dimension *dimension, Error *error) {
    const cJSON *define = json_get(run->c->defines, name);
    if (define == NULL) {
        return of_constant(&(Analysis){run}, name, NULL, dimension, error);
    }
    AUTO(arena_free) Arena arena = {0};
    Analysis analysis = analysis_of(&arena, run, written_expression(run->c, define));
    return of_constant(&analysis, name, analysis.written.lefts[0], dimension, error);
}

bool expression_dimension(const Run *run, const cJSON *node, Dimension *dimension, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    Analysis analysis = analysis_of(&arena, run, written_expression(run->c, node));
    return of_tree(&analysis, analysis.written.lefts[0], dimension, error);
}

bool source_dimension(const Run *run, size_t place, Dimension *dimension, Error *error) {
    const char *name = run->c->manufactured->sources.items[place].name;
    AUTO(arena_free) Arena arena = {0};
    if (run->c->equations == NULL) {
        return field_dimension(run, arena_printf(&arena, "source_%s", name), dimension, error);
    }
    Analysis analysis = analysis_of(&arena, run, written_equations(run->c));
    return of_tree(&analysis, analysis.written.lefts[place], dimension, error) ||
           fail(error,
                "in the equation %s, %s; each constant that has dimensions must be a parameter or "
                "a define, with an entry in \"units\"",
                name, error->text);
}
