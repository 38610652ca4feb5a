#include "harness/euler/forcing.h"

#include "harness/drivers/remade.h"

#include <math.h>
#include <stdlib.h>

struct Forcing {
    const Run *run;
    const Transform *transform;
    Grid grid; /* the run's own */
    Arena arena;
    Forest forest;
    const Expression *trees[SOURCE_PARTS]; /* NULL for none */
    const Support *on[SOURCE_PARTS];
    Sources sources;
    double time;     /* of those */
    double own_time; /* the same, in the run's units */
    double mean;     /* of S over the cells */
    double harmless; /* the largest mean so far that was only the cells' error */
};

const char *const SOURCE_NAMES[] = {"mass", "momentum_x", "momentum_y", "momentum_z", NULL};

void forcing_read(Case *c) {
    const Manufactured *m = c->manufactured;
    if (m->set != NULL && !same_text(m->set, "barotropic_euler")) {
        case_problem(c, c->equations,
                     "the built-in solver solves barotropic_euler; %s needs a \"solver\"", m->set);
        return;
    }
    for (size_t i = 0; i < m->sources.count; i++) {
        const Stated *source = &m->sources.items[i];
        const int part = position_in(SOURCE_NAMES, source->name);
        if (part < 0) {
            AUTO(words_free) Words names = {0};
            words_add_all(&names, SOURCE_NAMES);
            report_choice(&c->document, source->node, "equation of the built-in solver",
                          source->name, &names);
        } else if (c->dimensions > 0 && (size_t)part > c->dimensions) {
            case_problem(c, source->node, "the grid has no %s axis for %s", AXIS_NAMES[part - 1],
                         m->set != NULL ? "the exact flow along it" : "this source");
        }
    }
}

Forcing *forcing_create(const Run *run, const Changes *changes) {
    if (!is_forced(run->c)) {
        return NULL;
    }
    Forcing *f = NEW(Forcing, 1);
    *f = (Forcing){run, changes->transformed ? &changes->transform : NULL, .time = NAN};
    const Statements sources = remade_functions(run->c, changes).sources;
    grid_build(run, &f->grid);
    for (size_t part = 0; part <= f->grid.dimensions && part < SOURCE_PARTS; part++) {
        const Stated *source = stated_named(sources, SOURCE_NAMES[part]);
        f->trees[part] = source != NULL ? run_tree(&f->forest, run, source->tree) : NULL;
        f->on[part] = support_on_grid(&f->arena, &f->grid, part > 0 ? 1U << (part - 1) : 0);
    }
    return f;
}

void forcing_destroy(Forcing *f) {
    if (f != NULL) {
        sources_free(&f->sources);
        forest_free(&f->forest);
        arena_free(&f->arena);
        grid_free(&f->grid);
    }
    free(f);
}

const Sources *forcing_at(Forcing *f, double time) {
    bool steady = !isnan(f->time);
    for (size_t part = 0; part < SOURCE_PARTS; part++) {
        steady = steady && (f->trees[part] == NULL || !(f->trees[part]->uses & USES_TIME));
    }
    if (steady || time == f->time) {
        return &f->sources;
    }
    f->own_time = f->transform != NULL ? time / transform_time(f->transform, 1.0) : time;
    AUTO(arena_free) Arena arena = {0};
    sources_free(&f->sources);
    for (size_t part = 0; part <= f->grid.dimensions && part < SOURCE_PARTS; part++) {
        f->sources.parts[part] =
            f->trees[part] != NULL
                ? function_on(f->on[part],
                              tree_function(&arena, f->run, f->trees[part], f->own_time), NULL)
                : NEW(double, f->grid.count);
    }
    f->mean = fabs(grid_mean(&f->grid, f->sources.parts[0]));
    if (f->transform != NULL) {
        transform_sources(f->transform, &f->grid, &f->sources);
    }
    f->time = time;
    return &f->sources;
}

/* Quadrature costs more than a step, so it is done only when the mean has doubled. */
bool forcing_keeps_mass(Forcing *f) {
    if (!(f->mean > 2.0 * f->harmless)) {
        return true;
    }
    f->harmless = f->mean;
    return adds_no_mass(f->run, &f->grid, f->own_time);
}
