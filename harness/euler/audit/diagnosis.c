#include "harness/euler/audit/diagnosis.h"

#include "harness/euler/audit/dual_cell.h"
#include "harness/euler/audit/terms.h"

/* A stage that misses by less than this share of another's miss is only that one's rounding. The
 * same goes for a place. */
static const double NEGLIGIBLE = 1e-6;

/* Of several runs' diagnoses, a finding takes the one of most weight. */
static const double WEIGHT_OF_TERM = 1000.0;

typedef struct {
    const Audit *audit;
    const Row *row;
    const StepRecord *record;
    const Grid *grid;
    Arena arena;
    cJSON *json;
    Text text;
    const char *stage;
    const char *file;
    double weight;
    unsigned components; /* a bit for each axis that has a bad face */
} Diagnosis;

/* Marks the places that miss by more than `allowed`. Of faces, only those components are judged
 * that have such a place. */
static void mark_bad(Diagnosis *d, Breakdown *b, double allowed) {
    double largest = 0.0;
    for (size_t i = 0; i < b->count; i++) {
        largest = isfinite(b->miss[i]) ? fmax(largest, fabs(b->miss[i])) : largest;
    }
    b->bad = TAKE(&d->arena, bool, b->count);
    b->judged = TAKE(&d->arena, bool, b->count);
    d->components = 0;
    for (size_t i = 0; i < b->count; i++) {
        b->bad[i] = !(fabs(b->miss[i]) <= fmax(allowed, NEGLIGIBLE * largest));
        d->components |= b->bad[i] ? 1U << i / d->grid->count : 0;
    }
    for (size_t i = 0; i < b->count; i++) {
        const size_t axis = i / d->grid->count;
        const size_t cell = i % d->grid->count;
        const bool moves =
            b->on_faces ? grid_is_open(d->grid, cell, axis) : !grid_is_solid(d->grid, cell);
        b->judged[i] = b->bad[i] || (moves && d->components >> axis & 1U);
    }
}

/* "v", "u and w", or "the velocity" for all of several. */
static const char ALL_COMPONENTS[] = "the velocity";

static const char *name_components(Diagnosis *d) {
    const char *words = NULL;
    for (size_t a = 0; a < 3; a++) {
        if (d->components >> a & 1U) {
            words = words == NULL ? VELOCITY_NAMES[a]
                                  : arena_printf(&d->arena, "%s and %s", words, VELOCITY_NAMES[a]);
            d->weight += 10.0;
        }
    }
    if (__builtin_popcount(d->components) == 1) {
        json_put_text(d->json, "component", words);
        return words;
    }
    return words == NULL || d->components + 1 == 1U << d->grid->dimensions ? ALL_COMPONENTS : words;
}

static void say_places(Diagnosis *d, const char *lead, Shared shared) {
    json_put_text(d->json, "places", shared.words.text);
    text_printf(&d->text, "%s%s%s", lead, shared.narrow ? "only " : "", shared.words.text);
    d->weight += fmin(100.0 * log1p(shared.support), 0.9 * WEIGHT_OF_TERM);
}

static void say_term(Diagnosis *d, Fit fit) {
    const double off = fabs(fit.factor - 1.0);
    const int digits = (int)fmin(15.0, 3.0 + fmax(0.0, -floor(log10(off))));
    json_put_text(d->json, "term", fit.term->name);
    json_put_number(d->json, "factor", fit.factor);
    if (fabs(fit.factor) < 1e-9 && fit.term->if_missing != NULL) {
        text_printf(&d->text, ": %s", fit.term->if_missing);
    } else if (fabs(fit.factor) < 1e-9) {
        text_printf(&d->text, ": its %s is missing", fit.term->name);
    } else if (fabs(fit.factor + 1.0) < 1e-6) {
        text_printf(&d->text, ": its %s has the wrong sign", fit.term->name);
    } else {
        text_printf(&d->text, ": its %s is %s times what it should be", fit.term->name,
                    numeral(fit.factor, digits).text);
    }
    d->weight += (fit.rivalled ? 1.0 : 2.0) * WEIGHT_OF_TERM + 100.0 * (double)d->grid->dimensions;
}

/* By a term that is wrong everywhere, by one that is wrong where the places share something, or by
 * the places alone. True if by a term. */
static bool explain(Diagnosis *d, const Breakdown *b, double allowed) {
    const double noise = 0.02 * allowed; /* a right solver is well inside its tolerance */
    Fit fit = fit_term(b, b->judged, noise);
    if (fit.term != NULL) {
        say_term(d, fit);
        return true;
    }
    const Shared shared = places_shared(b);
    if (shared.narrow) {
        fit = fit_term(b, b->bad, noise);
    }
    if (fit.term != NULL) {
        say_term(d, fit);
    }
    say_places(d, ", ", shared);
    return fit.term != NULL;
}

static void explain_start(Diagnosis *d) {
    const Equations *e = &d->audit->e;
    Breakdown faces = breakdown_begin(&d->arena, d->grid, true);
    Breakdown cells = breakdown_begin(&d->arena, d->grid, false);
    for (size_t i = 0; i < faces.count; i++) {
        const size_t cell = i % cells.count;
        faces.miss[i] = e->new.u[i / cells.count][cell] - e->old.u[i / cells.count][cell];
        cells.miss[cell] = e->new.d[cell] - e->old.d[cell];
    }
    mark_bad(d, &faces, 0.0);
    if (d->components != 0) {
        text_printf(&d->text, "the solver does not start from what it is given for %s",
                    name_components(d));
        say_places(d, ", ", places_shared(&faces));
        return;
    }
    mark_bad(d, &cells, 0.0);
    if (e->problem->eps == 0.0) {
        text_printf(&d->text, "the limit scheme starts with a %s that is not 0",
                    d->components != 0 ? "deviation of the density" : "pressure");
    } else {
        text_add(&d->text, "the solver does not start from the density that it is given");
        say_places(d, ", ", places_shared(&cells));
    }
}

static void explain_pressure(Diagnosis *d) {
    const Audit *audit = d->audit;
    Breakdown b = pressure_terms(&d->arena, &audit->e, audit->pressure);
    double peak = 0.0;
    for (size_t i = 0; i < b.count; i++) {
        raise_to(&peak, fabs(audit->e.new.pi[i]));
    }
    mark_bad(d, &b, audit->tolerance * peak);
    text_printf(&d->text, "the pressure is not that of the density from step %zu", audit->steps);
    explain(d, &b, audit->tolerance * peak);
}

/* Wrong fluxes along one axis add up to nothing over each line of cells along it. */
static void blame_an_axis(Diagnosis *d, const Breakdown *b) {
    size_t found = 0;
    size_t axis = 0;
    for (size_t a = 0; a < d->grid->dimensions && a < 3; a++) {
        double *sums = TAKE(&d->arena, double, b->count);
        double largest = 0.0;
        double left = 0.0;
        for (size_t i = 0; i < b->count; i++) {
            size_t at[3];
            split_index(d->grid->cells, i, at);
            at[a] = 0;
            sums[join_index(d->grid->cells, at[0], at[1], at[2])] += b->miss[i];
            raise_to(&largest, fabs(b->miss[i]));
        }
        for (size_t i = 0; i < b->count; i++) {
            raise_to(&left, fabs(sums[i]));
        }
        if (left <= 1e-3 * largest && d->grid->cells[a] < b->count) {
            found++;
            axis = a;
        }
    }
    if (found == 1) {
        text_printf(&d->text, ", because of its fluxes along %s", AXIS_NAMES[axis]);
        d->weight += 50.0;
    }
}

/* The velocity update takes the solver's own fluxes. If it is right, and would have shown an error
 * in them as large as the residual, they are right too. */
static bool fluxes_are_right(const Diagnosis *d, const Breakdown *b) {
    const Audit *audit = d->audit;
    double visible = 0.0;
    for (size_t a = 0; a < d->grid->dimensions; a++) {
        for (size_t l = 0; l < b->count; l++) {
            const DualCell cell = dual_cell(&audit->e, a, l);
            visible = fmax(visible, isfinite(cell.least_jump)
                                        ? cell.response * cell.least_jump * fabs(b->miss[l])
                                        : 0.0);
        }
    }
    return d->record != NULL && d->row->value[MOMENTUM_RESIDUAL] <= 4.0 * FEW_ROUNDINGS &&
           visible > 1e3 * FEW_ROUNDINGS * audit->speed_scale;
}

static void explain_mass(Diagnosis *d) {
    const Audit *audit = d->audit;
    Breakdown b = mass_terms(&d->arena, &audit->e);
    const double allowed = audit->tolerance * audit->e.mass_scale;
    mark_bad(d, &b, allowed);
    if (d->components == 0) {
        text_printf(&d->text, "the limit scheme's pressure does not have zero mean from step %zu",
                    audit->steps);
        d->file = "solver/limit.c";
        d->stage = "solve";
        return;
    }
    text_printf(&d->text, "the mass balance is wrong from step %zu", audit->steps);
    if (explain(d, &b, allowed)) {
        d->weight += WEIGHT_OF_TERM;
        return;
    }
    const bool unsolved = fluxes_are_right(d, &b);
    if (!unsolved) {
        blame_an_axis(d, &b);
    }
    text_printf(&d->text, ", by %.2g of its largest term", d->row->value[MASS_RESIDUAL]);
    if (unsolved) {
        text_add(&d->text,
                 ": its fluxes are right, so the solve stops early or its result is changed");
        d->file = audit->e.problem->eps == 0.0 ? "solver/limit.c" : "solver/density.c";
        d->stage = "solve";
    }
    const bool wrong_fluxes = d->row->value[MOMENTUM_RESIDUAL] > audit->tolerance;
    d->weight = 0.3 * d->weight + WEIGHT_OF_TERM * (wrong_fluxes ? 1.0 : unsolved ? 0.5 : 0.0);
}

static void explain_momentum(Diagnosis *d) {
    const Audit *audit = d->audit;
    Breakdown b = momentum_terms(&d->arena, &audit->e);
    const double allowed = audit->tolerance * audit->speed_scale;
    mark_bad(d, &b, allowed);
    const char *components = name_components(d);
    text_add(&d->text, "the velocity update");
    if (components != ALL_COMPONENTS) {
        text_printf(&d->text, " of %s", components);
    }
    text_printf(&d->text, " is wrong from step %zu", audit->steps);
    if (!explain(d, &b, allowed)) {
        text_printf(&d->text, ", by %.2g of its largest term", d->row->value[MOMENTUM_RESIDUAL]);
    }
}

static void explain_acceptance(Diagnosis *d) {
    const Audit *audit = d->audit;
    Breakdown b = breakdown_begin(&d->arena, d->grid, true);
    double eta = -INFINITY;
    double inflow = -INFINITY;
    for (size_t i = 0; i < b.count; i++) {
        if (grid_is_open(d->grid, i % d->grid->count, i / d->grid->count)) {
            const DualCell cell = dual_cell(&audit->e, i / d->grid->count, i % d->grid->count);
            b.miss[i] = positive_part(fmax(eta_excess(&cell), inflow_excess(&cell)));
            raise_to(&eta, eta_excess(&cell));
            raise_to(&inflow, inflow_excess(&cell));
        }
    }
    mark_bad(d, &b, audit->tolerance);
    text_printf(&d->text,
                "step %zu is accepted against the energy theorem, at faces of %s: ", audit->steps,
                name_components(d));
    json_put_text(d->json, "term", eta > inflow ? "eta condition" : "inflow condition");
    if (eta > inflow) {
        text_printf(&d->text, "eta times the new density is %.6g, and must be at least 1",
                    1.0 - eta);
    } else {
        text_printf(&d->text, "%.6g of a dual cell's mass flows in, and at most half may",
                    0.5 * (1.0 + inflow));
    }
}

/* The try that left the most room shows best where the solver's limit lies. */
static void explain_rejection(Diagnosis *d) {
    const Rejections *r = &d->audit->rejections;
    text_printf(&d->text,
                "step %zu rejects a try that breaks no condition: at most %.4g of a dual cell's "
                "mass flows in, where half may, and eta times the new density is at least %.4g, "
                "where 1 will do",
                d->audit->steps, r->inflow_share, r->eta_density);
    d->weight += 100.0 * r->room;
}

static void explain_length(Diagnosis *d) {
    const Audit *audit = d->audit;
    const Rejections *r = &audit->rejections;
    const StepRecord *step = d->record;
    const double parts = (step->stop - step->start) / r->first_dt;
    const double factor = r->first_dt / audit->rule_dt;
    text_printf(&d->text, "the length of step %zu is wrong: ", audit->steps);
    if (!(fabs(parts / round(parts) - 1.0) <= audit->tolerance)) {
        text_printf(&d->text, "it does not cut the time left into equal steps, but into %.6g",
                    parts);
    } else if (!(fabs(factor - 1.0) <= audit->tolerance)) {
        text_printf(&d->text, "it cuts the time left into %.0f, where %s gives %.0f", parts,
                    step->fixed_dt > 0.0 ? "time.dt" : "the step rule", parts * factor);
        json_put_text(d->json, "term", "step length");
        json_put_number(d->json, "factor", factor);
        /* A fault in cutting up the time shows with a fixed dt too, and one in the rule does not.
         */
        d->file = step->fixed_dt > 0.0 ? d->file : "solver/step_rule.c";
        d->weight += step->fixed_dt > 0.0 ? 100.0 : 0.0;
        return;
    } else if (!(r->halving_miss <= audit->tolerance)) {
        text_add(&d->text, "a rejected try is not followed by one of half its length");
    } else if (step->halvings != r->count) {
        text_printf(&d->text, "it counts %zu rejections, and made %zu", step->halvings, r->count);
    } else {
        text_printf(&d->text, "it ends at t = %.17g, and its length leads to %.17g", step->arrival,
                    step->start + step->dt);
    }
    d->weight += 200.0;
}

/* In the order of cause and effect. */
static const struct Stage {
    Quantity column;
    const char *name;
    const char *equation;
    const char *file;
    void (*explain)(Diagnosis *d);
} STAGES[] = {
    {START_RESIDUAL, "initial state", NULL, "solver/solver.c", explain_start},
    {PRESSURE_RESIDUAL, "pressure law", "pressure law", "solver/pressure.c", explain_pressure},
    {MASS_RESIDUAL, "mass", "mass", "solver/mass.c", explain_mass},
    {MOMENTUM_RESIDUAL, "momentum", "momentum", "solver/momentum.c", explain_momentum},
    {CONDITION_EXCESS, "conditions", "step rule", "solver/momentum.c", explain_acceptance},
    {REJECTION_ROOM, "conditions", "step rule", "solver/momentum.c", explain_rejection},
    {STEP_RESIDUAL, "step rule", "step rule", "solver/step.c", explain_length}};

static cJSON *write_up(const Audit *audit, const Row *row, const StepRecord *record,
                       const struct Stage *stage) {
    Diagnosis d = {audit,
                   row,
                   record,
                   &audit->e.problem->grid,
                   .json = cJSON_CreateObject(),
                   .stage = stage->name,
                   .file = stage->file};
    stage->explain(&d);
    json_printf(d.json, "text", "%s (%s)", text_string(&d.text), d.file);
    json_put_text(d.json, "stage", d.stage);
    json_put_text(d.json, "seen_in", stage->name);
    if (stage->equation != NULL) {
        json_put_text(d.json, "equation", stage->equation);
    }
    json_put_number(d.json, "step", (double)audit->steps);
    json_put_text(d.json, "file", d.file);
    json_put_number(d.json, "weight", round(d.weight));
    text_free(&d.text);
    arena_free(&d.arena);
    return d.json;
}

/* A column that does not apply to a row is 0 in it. */
void diagnose(Audit *audit, const Row *row, const StepRecord *record) {
    double worst = 0.0;
    for (size_t s = 0; s < COUNT(STAGES); s++) {
        worst = fmax(worst, fmin(1.0, row->value[STAGES[s].column]));
    }
    for (size_t s = 0; s < COUNT(STAGES) && audit->diagnosis == NULL; s++) {
        if (!(row->value[STAGES[s].column] <= fmax(audit->tolerance, NEGLIGIBLE * worst))) {
            audit->diagnosis = write_up(audit, row, record, &STAGES[s]);
        }
    }
}

static void explain_surrender(Diagnosis *d) {
    const Rejections *r = &d->audit->rejections;
    text_printf(&d->text,
                "the solver gives up on step %zu: of %zu tries, %zu do not solve the mass balance, "
                "and %zu break a condition of the energy theorem",
                d->audit->steps, r->count, r->unsolved, r->count - r->unsolved);
    d->file = d->audit->e.problem->eps == 0.0 ? "solver/limit.c" : d->file;
    d->file = r->unsolved > 0 ? d->file : "solver/step.c";
}

void diagnose_surrender(Audit *audit) {
    const struct Stage stage = {.name = "solve",
                                .equation = audit->rejections.unsolved > 0 ? "mass" : NULL,
                                .file = "solver/density.c",
                                .explain = explain_surrender};
    if (audit->diagnosis == NULL) {
        audit->diagnosis = write_up(audit, NULL, NULL, &stage);
    }
}
