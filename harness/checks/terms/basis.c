/* Which fields, times and waves the moments are taken of. */
#include "harness/checks/terms/moments.h"

#include "harness/drivers/remade.h"
#include "harness/expression/algebra.h"
#include "harness/expression/listing.h"

#include <ctype.h>
#include <string.h>

enum { MOST_TIMES = 3 };

/* With a run, a side of a ?: that its parameters do not take counts for nothing. */
static bool is_in_equations(const Case *c, const Run *run, const Stated *field) {
    const Statements sources = c->manufactured->sources;
    AUTO(forest_free) Forest forest = {0};
    bool found = false;
    for (size_t i = 0; !found && i < sources.count; i++) {
        const Expression *left = sources.items[i].left;
        left = run != NULL ? run_tree(&forest, run, left) : left;
        AUTO(listing_free) Listing listing = listing_of(&left, 1);
        for (size_t s = 0; s < listing.count; s++) {
            const Expression *e = listing.steps[s].node;
            found = found || (e->op == OP_UNKNOWN && exact_field(c, e->name) == field);
        }
    }
    return found;
}

typedef struct {
    const Case *c;
    const Stated *field;
} Lift;

static const Expression *lifted(void *context, Forest *forest, const Expression *node) {
    const Lift *lift = context;
    return node->op == OP_UNKNOWN && exact_field(lift->c, node->name) == lift->field
               ? expression_of(forest, OP_ADD, node, scope_tree(lift->c->scope, "t"))
               : node;
}

/* Adding a function of time to the pressure of an incompressible flow changes no source. The same
 * holds for the solution of Poisson's equation. */
static bool is_free_of_its_level(Case *c, const Stated *field) {
    const Statements sources = c->manufactured->sources;
    bool is_free = is_in_equations(c, NULL, field);
    for (size_t i = 0; is_free && i < sources.count; i++) {
        const Expression *left = expression_rewrite(scope_forest(c->scope), sources.items[i].left,
                                                    (Replacer){lifted, &(Lift){c, field}});
        is_free = exact_put_in(c, left) == sources.items[i].tree;
    }
    return is_free;
}

static bool is_listed(List fields, const char *component) {
    for (size_t i = 0; i < fields.count; i++) {
        if (is_part_of_field(component, list_word(fields, i))) {
            return true;
        }
    }
    return false;
}

bool is_part_of_field(const char *component, const char *field) {
    const char *const *parts = vector_parts(field);
    AUTO_FREE char *stem = formatted("%s_", field);
    const bool has_stem = starts_with(component, stem);
    const char *rest = has_stem ? component + strlen(stem) : "";
    return same_text(component, field) || (parts != NULL && position_in(parts, component) >= 0) ||
           position_in(AXIS_NAMES, rest) >= 0 || isdigit((unsigned char)rest[0]);
}

static bool measure_exact(Judging *j, const Run *run, Block *block, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    Component part;
    if (!block_component(j, &arena, block, run, &MAIN_SOLVE, &part, error)) {
        return false;
    }
    double *exact = arena_keep(
        &arena,
        function_on(part.on, tree_function(&arena, run, block->exact->tree, block->time), NULL));
    part.values = exact;
    block->size = field_norm(field_of(&part), NORM_LINF, NULL);
    remove_mean(part.on, exact);
    block->scale = field_norm(field_of(&part), NORM_L2, NULL);
    block->scale = block->scale > 1e-15 * block->size ? block->scale : 0.0;
    return true;
}

/* False if the result lacks the block. */
static bool add_block(Judging *j, const Run *run, Block block, Basis *basis, Error *error) {
    Dataset *main = &solution_find(j->solutions[run->index], &MAIN_SOLVE)->dataset;
    const char *key = worded(j, "the size of %s", block_key(j, &block, run));
    const double *known = dataset_recall(main, key);
    if (known != NULL) {
        block.size = known[0];
        block.scale = known[1];
    } else if (measure_exact(j, run, &block, error)) {
        const double measured[] = {block.size, block.scale};
        dataset_remember(main, key, measured, sizeof measured);
    } else {
        return false;
    }
    basis->blocks[basis->block_count++] = block;
    return true;
}

static bool add_fields(Judging *j, const Run *run, List fields, Basis *basis, Error *error) {
    const Statements exact = j->c->manufactured->exact;
    for (size_t i = 0; i < exact.count; i++) {
        const Stated *field = &exact.items[i];
        const bool is_solved_for = is_in_equations(j->c, run, field);
        const bool is_wanted = fields.given ? is_listed(fields, field->name)
                                            : is_solved_for || !is_in_equations(j->c, NULL, field);
        const bool said_free = view_keys(j->check, run).up_to_constant.value &&
                               is_part_of_field(field->name, j->check->subject.field.text);
        Block block = {.exact = field,
                       .time_index = check_time_index(j->check, run),
                       .time = check_time(j->check, run),
                       .loses_mean = said_free || has_free_constant(field->name) ||
                                     is_free_of_its_level(j->c, field)};
        if (is_wanted && field->tree->uses & USES_TIME &&
            !view_time(j, run, field->name, &block.time, error)) {
            return false;
        }
        const bool added = is_wanted && add_block(j, run, block, basis, error);
        if (is_wanted && !added && fields.given) {
            return false;
        }
        basis->lacks_a_field |= is_solved_for && !added;
    }
    basis->field_count = basis->block_count;
    return basis->field_count > 0 ||
           fail(error, "the result has no field of \"exact\": %s", error->text);
}

/* An earlier output shows how the error grew, which tells more causes apart. */
static void add_earlier_times(Judging *j, const Run *run, Basis *basis) {
    const size_t last = check_time_index(j->check, run);
    const size_t times = last < MOST_TIMES ? last : MOST_TIMES;
    for (size_t k = 1; run_is_timed(run) && k < times; k++) {
        for (size_t f = 0; f < basis->field_count; f++) {
            Block block = basis->blocks[f];
            block.time_index = k * last / times;
            block.time = run->times[block.time_index];
            bool is_shared = true;
            for (size_t i = 0; i < j->run_count; i++) {
                is_shared = is_shared && j->runs[i]->time_count == run->time_count &&
                            j->runs[i]->times[block.time_index] == block.time;
            }
            if (is_shared) {
                add_block(j, run, block, basis, IGNORED_ERROR);
            }
        }
    }
}

/* The shortest wave has about three points of the coarse mesh. */
static void choose_waves(const Support *coarse, const Support *finest, Basis *basis) {
    static const double MOST_BY_DIMENSIONS[] = {1, MOST_MODES, 12, 6};
    const Box box = support_box(finest);
    size_t dimensions = 0;
    for (size_t a = 0; a < 3; a++) {
        const bool counts = (box.axes & ~box.idle) >> a & 1U && points_along(finest, a) >= 2.0;
        basis->low[a] = box.low[a];
        basis->length[a] = counts ? box.high[a] - box.low[a] : 0.0;
        dimensions += counts;
    }
    basis->per_block = 1;
    for (size_t a = 0; a < 3; a++) {
        const double modes = fmax(4.0, floor(0.7 * points_along(coarse, a)));
        basis->modes[a] =
            basis->length[a] > 0.0 ? (size_t)fmin(modes, MOST_BY_DIMENSIONS[dimensions]) : 1;
        basis->per_block *= basis->modes[a];
    }
    basis->count = basis->per_block * basis->block_count;
}

bool basis_choose(Judging *j, const Run *coarse, const Run *finest, List fields, Basis *basis,
                  Error *error) {
    const size_t most_blocks = MOST_TIMES * j->c->manufactured->exact.count;
    *basis = (Basis){.blocks = TAKE(&j->arena, Block, most_blocks)};
    *error = (Error){""};
    Component few;
    Component many;
    if (!add_fields(j, finest, fields, basis, error) ||
        !block_component(j, &j->arena, basis->blocks, coarse, &MAIN_SOLVE, &few, error) ||
        !block_component(j, &j->arena, basis->blocks, finest, &MAIN_SOLVE, &many, error)) {
        return false;
    }
    add_earlier_times(j, finest, basis);
    choose_waves(few.on, many.on, basis);
    return true;
}

/* A field that is not in the equations may be a derivative of those that are, as a vorticity is.
 * Remaking its formula would break that relation, so it is left out wherever the others will do. */
bool basis_add_problem(Judging *j, const Run *finest, const Changes *problem, Basis *basis,
                       Error *error) {
    const Basis own = *basis;
    const Statements exact = remade_functions(j->c, problem).exact;
    basis->blocks = TAKE(&j->arena, Block, 2 * own.block_count);
    basis->block_count = basis->field_count = 0;
    for (size_t b = 0; b < own.block_count; b++) {
        Block block = own.blocks[b];
        if (own.lacks_a_field || is_in_equations(j->c, NULL, block.exact)) {
            block.problem = problem;
            block.exact = stated_named(exact, block.exact->name);
            if (!add_block(j, finest, block, basis, error)) {
                return false;
            }
            basis->field_count += b < own.field_count;
        }
    }
    basis->second_blocks = basis->block_count;
    memcpy(basis->blocks + basis->block_count, own.blocks, own.block_count * sizeof(Block));
    basis->block_count += own.block_count;
    basis->count = basis->per_block * basis->block_count;
    return true;
}
