/* From "equations" and "exact", or from "sources", to a tree for each source. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/expression/listing.h"

static unsigned stated_axes(const Case *c) {
    unsigned axes = (1U << c->dimensions) - 1;
    for (size_t a = 0; a < 3; a++) {
        axes |= c->domain.axes[a] != NULL ? 1U << a : 0;
    }
    return axes;
}

/* Their mistakes were reported with their keys. */
static void compile_all(Case *c, Statements statements) {
    Manufactured *m = c->manufactured;
    for (size_t i = 0; i < statements.count; i++) {
        Stated *item = &statements.items[i];
        item->tree = scope_compile(c->scope, item->node, USES_SPACE | USES_TIME);
        m->broken = m->broken || item->tree == NULL;
        m->live |= item->tree != NULL ? item->tree->uses : 0;
    }
}

/* A parameter T and a field T cannot both be meant. */
static void require_one_meaning(Case *c, const Stated *equation) {
    AUTO(listing_free) Listing listing = listing_of(&equation->left, 1);
    for (size_t s = 0; s < listing.count; s++) {
        const Expression *e = listing.steps[s].node;
        const Stated *field = e->op == OP_UNKNOWN && e->slot == VAR_FIELD
                                  ? stated_named(c->manufactured->exact, e->name)
                                  : NULL;
        if (field != NULL && scope_has(c->scope, e->name) &&
            scope_tree(c->scope, e->name) != field->tree) {
            case_problem(c, equation->node,
                         "%s is both a field of \"exact\" and a parameter or a define; rename one",
                         e->name);
        }
    }
}

static void list_members(Case *c, const cJSON *section) {
    Statements *sources = &c->manufactured->sources;
    if (json_count(section) == 0 || json_count(section) > MAX_NAMES) {
        case_problem(c, section, "expected 1 to %d names, each with its expression", MAX_NAMES);
        return;
    }
    JSON_EACH(member, section) {
        if (!is_identifier(member->string)) {
            case_problem(
                c, member,
                "\"%s\" is not a name: use a letter and then up to 63 letters, digits or _",
                member->string);
        }
        *APPEND(sources->items, sources->count) = (Stated){member->string, member};
    }
}

static void read_own(Case *c, const cJSON *section) {
    Manufactured *m = c->manufactured;
    const unsigned allowed = case_key_reader(c, NULL).axes | USES_TIME | USES_RHO | USES_FIELD;
    list_members(c, section);
    for (size_t i = 0; i < m->sources.count; i++) {
        Stated *item = &m->sources.items[i];
        item->left = scope_compile_equation(c->scope, item->node, allowed);
        m->broken = m->broken || item->left == NULL;
        if (item->left != NULL && !item->left->has_unknown) {
            case_problem(
                c, item->node,
                "it has no field of \"exact\"; a source that is known goes in \"sources\"");
        } else if (!m->broken) {
            require_one_meaning(c, item);
            item->tree = exact_put_in(c, item->left);
        }
    }
}

void equations_read(Case *c) {
    Manufactured *m = c->manufactured;
    const cJSON *equations = c->equations;
    const cJSON *sources = c->sources;
    const size_t before = c->document.problems.count;
    m->live = stated_axes(c) | (c->time.node != NULL ? USES_TIME : 0);
    compile_all(c, m->exact);
    if (equations != NULL && sources != NULL) {
        case_problem(c, sources, "\"equations\" makes the sources; give one section, and not both");
    } else if (equations != NULL && cJSON_IsString(case_get(c, "exact", NULL))) {
        m->broken = true; /* it names no closed form, which has been reported */
    } else if (equations != NULL && m->exact.count == 0) {
        case_problem(c, equations, "\"exact\" is missing; the sources are made by putting it in");
    } else if (cJSON_IsString(equations)) {
        set_read(c, equations);
    } else if (cJSON_IsObject(equations)) {
        read_own(c, equations);
    } else if (equations != NULL) {
        case_problem(c, equations, "expected the name of a set, or an object of left sides");
    } else if (cJSON_IsObject(sources)) {
        list_members(c, sources);
        compile_all(c, m->sources);
    }
    arena_keep(&c->arena, m->sources.items);
    if (equations != NULL && scope_forest(c->scope)->overgrown) {
        case_problem(c, equations, "its derivatives are over the limit of %d operations",
                     MAX_OPERATIONS);
    }
    m->broken = m->broken || c->document.problems.count > before ||
                (sources != NULL && !cJSON_IsObject(sources));
}
