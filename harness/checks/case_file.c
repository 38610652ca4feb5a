#include "harness/checks/case_file.h"

#include "harness/case/extends.h"
#include "harness/case/file_keys.h"
#include "harness/case/manufactured/manufactured.h"
#include "harness/case/plug_in.h"
#include "harness/drivers/transform/dimensions.h"
#include "harness/drivers/transform/directions.h"
#include "harness/truth/reference.h"

static const Key SOURCE = {.type = KEY_FUNCTION, .uses = USES_SPACE | USES_TIME};
static const Key EXACT_FIELD = {.type = KEY_FUNCTIONS, .uses = USES_SPACE | USES_TIME};

const Key CASE_KEYS[] = {
    {"$schema", KEY_TEXT, "The JSON Schema, for editors.", .required = false},
    {"format", KEY_OWN, "The version of the case format.", "1", .schema = "{\"const\": 1}"},
    {"extends", KEY_OWN, "A file, or a list of them, that this one is laid over as a merge patch.",
     .schema = FILE_LIST_SCHEMA},
    {"name", KEY_TEXT, "Unique in a run. By default the folder and the file's stem.",
     .range = POSITIVE},
    {"title", KEY_TEXT, "One line for reports.", .required = false},
    {"description", KEY_TEXT, "More for reports, such as the reasons for the tolerances.",
     .required = false},
    {"labels", KEY_TEXTS, "For -L and for CTest. The kinds of the checks are labels too.",
     .required = false},
    {"parameters", KEY_OWN,
     "Numbers, or text for another solver. A list is a sweep, a list of objects has rows of values "
     "that move together, and an object is drawn from.",
     .schema = "{\"type\": \"object\", \"additionalProperties\": {\"anyOf\": [{\"$ref\": "
               "\"#/definitions/values\"}, {\"$ref\": \"#/definitions/rows\"}, {\"$ref\": "
               "\"#/definitions/drawn\"}]}}"},
    {"draws", KEY_OWN, "How many problems are drawn, if any parameter is. By default 20.",
     .schema = "{\"type\": \"integer\", \"minimum\": 1}"},
    {"redraw", KEY_FLAG,
     "With false, an invalid draw is not drawn again, but makes the case invalid.",
     .required = false},
    {"define", KEY_OWN, "Named expressions that others may use, in any order.",
     .schema =
         "{\"type\": \"object\", \"additionalProperties\": {\"type\": [\"number\", \"string\"]}}"},
    {"grid", KEY_OBJECT, "The staggered grid.", .keys = GRID_KEYS},
    {"domain", KEY_OBJECT, "The box that another solver's result must fill.", .keys = DOMAIN_KEYS},
    {"time", KEY_OBJECT, "When runs stop. Without it, another solver's last state is judged.",
     .keys = TIME_KEYS},
    {.keys = PLUG_IN_SECTIONS},
    {"exact", KEY_MAP,
     "Fields as expressions of position and t, where a vector is a list. Or the name of a closed "
     "form in the catalogue.",
     .element = &EXACT_FIELD, .naming = NAMES_A_FIELD, .schema = "{\"type\": \"string\"}"},
    {"equations", KEY_OWN,
     "Each equation's left side, or the name of a set. With exact put in, they are the sources.",
     .schema =
         "{\"type\": [\"string\", \"object\"], \"additionalProperties\": {\"type\": \"string\"}}"},
    {"sources", KEY_MAP, "Each equation's source, as an expression of position and t.",
     .element = &SOURCE},
    {.keys = DIRECTION_KEYS},
    {.keys = UNITS_KEYS},
    {.keys = DRIVER_SECTIONS},
    {"accept", KEY_CHOICES, "Signs of an untested claim that are meant here, and so do not fail.",
     .choices = DOUBT_WORDS},
    {"checks", KEY_OWN, "What must hold.",
     .schema = "{\"type\": \"array\", \"items\": {\"$ref\": \"#/definitions/check\"}}"},
    {0}};

static Case *read_sections(Case *c) {
    c->driver = driver_of(c);
    c->abilities = c->driver->abilities;
    if (c->scope == NULL) {
        return c;
    }
    if (c->driver->declare != NULL) {
        c->driver->declare(c);
    }
    grid_read(c);
    PLUG_IN->declare(c);
    KeyReader reader = case_key_reader(c, &c->constraints);
    /* Another solver's equations may have fields that it does not write. */
    reader.own_names.any_field |= c->equations != NULL && !solver_can(c, IS_GIVEN_SOURCES);
    /* So may an entry of the catalogue, and the data of a solver that writes no fields. */
    reader.own_names.any_field |=
        c->manufactured->entry != NULL || solver_can(c, GIVES_ONLY_NUMBERS);
    keys_read(&reader, c->document.root, CASE_KEYS);
    if (c->time.node == NULL && !solver_can(c, ENDS_BY_ITSELF)) {
        case_problem(c, c->document.root, "\"time\" is missing. When runs stop.");
    }
    if (c->domain.node != NULL && c->result == NULL) {
        case_problem(c, c->domain.node, "only a solver's \"result\" is held to a domain");
    }
    equations_read(c);
    directions_read(c);
    units_read(c);
    PLUG_IN->read(c);
    if (c->driver->read != NULL) {
        c->driver->read(c);
    }
    if (c->run_count > 0) { /* else the sweep is over its limit, and too large to search */
        checks_read(c);
    }
    return c;
}

Case *case_read(const char *path, const Settings *settings) {
    Document document;
    extends_read(&document, path);
    return read_sections(case_open(document, settings));
}

Case *case_reread(const DocumentFile *files, size_t count, const Settings *settings) {
    Document document;
    extends_reread(&document, files, count);
    return read_sections(case_open(document, settings));
}

const Run *case_resolve_run(Case *c, size_t index) {
    Run *run = &c->runs[index];
    if (run->label == NULL) {
        run_resolve(run);
        PLUG_IN->resolve(run);
        if (c->driver->resolve != NULL) {
            c->driver->resolve(run);
        }
    }
    return run;
}

static bool is_held_to_exact(const Run *run) {
    bool held = false;
    for (size_t i = 0; !held && i < run->c->check_count; i++) {
        const Check *check = &run->c->checks[i];
        const bool compares = check->reference != NULL && check->reference->solves_sources;
        held = check_selects(check, run) && (compares || check->kind->compares_with_exact);
    }
    return held;
}

/* A term shows only in a run that is compared with "exact". If none is, any run counts. */
static void warn_of_terms(Case *c) {
    AUTO_FREE const Run **runs = NEW(const Run *, c->run_count);
    size_t count = 0;
    for (int any = 0; count == 0 && any < 2; any++) {
        for (size_t r = 0; r < c->run_count; r++) {
            runs[count] = &c->runs[r];
            count += any == 1 || is_held_to_exact(&c->runs[r]);
        }
    }
    manufactured_warn(c, runs, count);
}

void case_resolve(Case *c) {
    prerequisites_read(c);
    case_resolve_alone(c);
}

void case_resolve_alone(Case *c) {
    if (c->draws > 0 && case_is_valid(c)) {
        draws_settle(c);
    }
    if (c->draws > 0 && !case_is_valid(c)) {
        return; /* draws that are not settled would add problems that are none */
    }
    for (size_t r = 0; r < c->run_count && c->document.problems.count <= MAX_PROBLEMS; r++) {
        checks_resolve(case_resolve_run(c, r));
        if (c->draws == 0) { /* a drawn one was reviewed to see that it is valid */
            manufactured_review(&c->runs[r]);
        }
    }
    checks_require_runs(c);
    if (case_is_valid(c) && is_forced(c)) {
        warn_of_terms(c);
    }
}
