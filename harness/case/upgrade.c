#include "harness/case/upgrade.h"

#include "harness/case/file_keys.h"

static const Key TABLE[] = {
    {"file", KEY_TEXT, "The table that the solver leaves in its folder.", .range = POSITIVE},
    {"columns", KEY_MAP, "From our names of positions, fields and volume to the table's names.",
     .required = true, .element = &NONEMPTY_TEXT, .naming = NAMES_A_FIELD,
     .choices = (const char *const[]){"x", "y", "z", "volume", NULL}},
    {.keys = FILE_TIME_KEYS},
    {.keys = HEADER_KEYS},
    {0}};

static const Key OF_SOLVER[] = {
    {"table", KEY_OBJECT, "An older spelling of result.", .keys = TABLE},
    {"templates", KEY_MAP, "An older spelling of fill.", .element = &NONEMPTY_TEXT},
    {0}};

/* The numbers are checked later, as settings of the catalogue's entry. */
static const char NUMBER[] = "{\"type\": [\"number\", \"string\"]}";

static const Key SIDE[] = {
    {"rho", KEY_OWN, "The density; 0 is a vacuum.", .required = true, .schema = NUMBER},
    {"u", KEY_OWN, "The velocity.", "0", .schema = NUMBER},
    {0}};

static const Key RIEMANN[] = {
    {"at", KEY_OWN, "The x of the initial jump.", "0", .schema = NUMBER},
    {"left", KEY_OBJECT, "The state below it.", .required = true, .keys = SIDE},
    {"right", KEY_OBJECT, "The state above it.", .required = true, .keys = SIDE},
    {0}};

static const Key OF_AGAINST[] = {{"riemann", KEY_OBJECT,
                                  "An older spelling of the known solution barotropic_riemann.",
                                  .keys = RIEMANN},
                                 {0}};

const Key *older_keys_of(const char *name) {
    return same_text(name, "solver") ? OF_SOLVER : same_text(name, "against") ? OF_AGAINST : NULL;
}

/* Checks a value by its older keys, and notes where the file has it, before it is changed. */
static void read_older(Document *document, cJSON *node, const Key *key) {
    key_read(&(KeyReader){.document = document}, node, key);
    document_keep_keys(document, node);
}

/* Any member that this replaces is a mistake, which has been reported. */
static void put_member(Document *document, cJSON *object, const char *name, cJSON *value) {
    document_retire(document, object, json_get(object, name));
    json_put(object, name, value);
}

/* A table has a column for each axis of the grid. With no grid, its axes start from x. */
static void check_axes(Document *document, const cJSON *columns) {
    const cJSON *grid = json_get(document->root, "grid");
    bool has_later_axis = false;
    for (size_t a = 3; a-- > 0;) {
        const cJSON *column = json_get(columns, AXIS_NAMES[a]);
        const bool in_grid = json_get(grid, AXIS_NAMES[a]) != NULL;
        if (column == NULL && (a == 0 || in_grid || (grid == NULL && has_later_axis))) {
            document_problem(document, columns, "\"%s\" is missing; rows are matched by position",
                             AXIS_NAMES[a]);
        } else if (column != NULL && grid != NULL && !in_grid) {
            document_problem(document, column, "the grid has no %s axis", AXIS_NAMES[a]);
        }
        has_later_axis = has_later_axis || column != NULL;
    }
}

/* "table": {"file": F, "columns": C} is "result": {"file": F, "fields": C}, with the three flags
 * that keep its meaning. */
static void upgrade_table(Document *document, cJSON *solver, cJSON *table) {
    cJSON *columns = json_get(table, "columns");
    read_older(document, table, &OF_SOLVER[0]);
    if (json_get(solver, "result") != NULL) {
        document_problem(document, json_get(solver, "result"),
                         "give \"result\" or \"table\", and not both");
        document_retire(document, solver, table);
        return;
    }
    json_put(solver, "result", cJSON_DetachItemViaPointer(solver, table));
    if (cJSON_IsObject(columns)) {
        check_axes(document, columns);
    }
    if (columns != NULL) {
        put_member(document, table, "fields", cJSON_DetachItemViaPointer(table, columns));
        put_member(document, table, "mapped_only", cJSON_CreateTrue());
        put_member(document, table, "equal_weights", cJSON_CreateTrue());
        put_member(document, table, "one_per_cell",
                   cJSON_CreateBool(json_get(document->root, "grid") != NULL));
    }
}

/* Each "templates": {NAME: SOURCE} is an item {"file": NAME, "from": SOURCE, "braces": true} of
 * "fill". */
static void upgrade_templates(Document *document, cJSON *solver, cJSON *templates) {
    read_older(document, templates, &OF_SOLVER[1]);
    cJSON *fill = json_get(solver, "fill");
    fill = fill != NULL ? fill : json_put_array(solver, "fill");
    JSON_EACH(member, templates) {
        if (cJSON_IsArray(fill) && member->string != NULL && json_string(member)[0] != '\0') {
            cJSON *item = json_put_object(fill, NULL);
            json_put(item, "file", cJSON_CreateString(member->string));
            json_put_copy(item, "from", member);
            json_put_flag(item, "braces", true);
            document_share_origin(document, item, member);
        }
    }
    document_retire(document, solver, templates);
}

static void upgrade_solver(Document *document, cJSON *solver) {
    cJSON *table = json_get(solver, "table");
    cJSON *templates = json_get(solver, "templates");
    if (table != NULL || templates != NULL) {
        document_origin(document, solver)->written = cJSON_Duplicate(solver, true);
    }
    if (table != NULL) {
        upgrade_table(document, solver, table);
    }
    if (templates != NULL) {
        upgrade_templates(document, solver, templates);
    }
}

/* {"riemann": R} is {"known": "barotropic_riemann", "with": R, "extruded": true}, where R also gets
 * the case's gamma and eps. */
static void upgrade_riemann(Document *document, cJSON *check, cJSON *against) {
    static const char *const FROM_THE_CASE[] = {"gamma", "eps"};
    cJSON *riemann = json_get(against, "riemann");
    const size_t before = document->refusals;
    read_older(document, riemann, &OF_AGAINST[0]);
    if (json_count(against) > 1) {
        document_problem(document, against, "\"riemann\" goes with no other key");
    }
    if (document->refusals > before) {
        /* A constant stands in for it, so that the mistake is not reported again in other words. */
        cJSON *stand_in = cJSON_CreateNumber(1.0);
        put_member(document, check, "against", stand_in);
        document_share_origin(document, stand_in, riemann);
        document_origin(document, stand_in)->blamed = true;
        return;
    }
    cJSON *written = document_origin(document, against)->written = cJSON_Duplicate(against, true);
    keys_strip_defaults(written, OF_AGAINST); /* as results have a check's keys */
    json_put(against, "with", cJSON_DetachItemViaPointer(against, riemann));
    json_put_text(against, "known", "barotropic_riemann");
    json_put_flag(against, "extruded", true);
    for (size_t i = 0; i < COUNT(FROM_THE_CASE); i++) {
        const cJSON *setting = json_put_text(riemann, FROM_THE_CASE[i], FROM_THE_CASE[i]);
        document_share_origin(document, setting, riemann);
    }
}

void upgrade_case(Document *document) {
    upgrade_solver(document, json_get(document->root, "solver"));
    JSON_EACH(check, json_get(document->root, "checks")) {
        cJSON *against = json_get(check, "against");
        if (json_get(against, "riemann") != NULL) {
            upgrade_riemann(document, check, against);
        }
    }
}
