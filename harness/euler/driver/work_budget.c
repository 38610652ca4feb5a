#include "harness/euler/driver/work_budget.h"

#include <math.h>

/* A right solver takes one step for each that is due, or two if it halves a fixed step, with 1 to
 * 12 solves in each. This allows it five steps, or one with 65 solves. */
static const double COST_OF_A_STEP = 15.0;
static const double ALLOWANCE = 80.0;

/* Enough for the first steps of a rough start, in which the flow outruns the rule. */
static const double RESERVE = 4000.0;

/* The FFT alone may need 20 times as many solves where the density varies much. */
static const double WEIGHT_OF_FFT_ONLY = 0.05;

/* The sum of |σ|/|K| over a cell's faces, with those on a wall too. */
static double perimeter(const Grid *grid, const size_t *at) {
    double sum = 0.0;
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        sum += 2.0 / grid->widths[a][at[a]];
    }
    return sum;
}

static double least_perimeter(const Grid *grid) {
    size_t widest[3] = {0, 0, 0};
    for (size_t a = 0; a < 3; a++) {
        for (size_t i = 0; i < grid->cells[a]; i++) {
            widest[a] = grid->widths[a][i] > grid->widths[a][widest[a]] ? i : widest[a];
        }
    }
    return perimeter(grid, widest);
}

/* max over open faces of 3 P (|u| + sqrt(η |π_L − π_K|))/μ, with the η of the lighter cell. */
static double rule_rate(const Problem *p, const Flow *flow) {
    const Grid *grid = &p->grid;
    AUTO_FREE double *d = NEW(double, grid->count);
    AUTO_FREE double *pi = NEW(double, grid->count);
    AUTO_FREE double *u = NEW(double, grid->count);
    double rate = 0.0;
    flow_gather(grid, flow, flow->deviation, d);
    flow_pressure(p, flow, pi);
    for (size_t a = 0; a < grid->dimensions && a < 3; a++) {
        flow_gather(grid, flow, flow->velocity[a], u);
        size_t at[3] = {0, 0, 0};
        for (size_t l = 0; l < grid->count; l++, next_index(grid->cells, at)) {
            if (!grid_is_open(grid, l, a)) {
                continue;
            }
            const size_t k = grid_below(grid, l, a);
            size_t below[3];
            split_index(grid->cells, k, below);
            const double light = p->mean_density + fmin(d[k], d[l]);
            const double heavy = p->mean_density + fmax(d[k], d[l]);
            const double speed = fabs(u[l]) + sqrt(p->eta1 * fabs(pi[l] - pi[k]) / light);
            rate = fmax(rate, 3.0 * fmax(perimeter(grid, at), perimeter(grid, below)) * speed *
                                  heavy / light);
        }
    }
    return rate;
}

void budget_see_start(WorkBudget *b, const Summary *start) {
    if (start->energy > 2.0 * b->start_energy) {
        describe(&b->doubt, "it started with an energy of %g, where the problem has %g",
                 start->energy, b->start_energy);
    }
}

static double work_left(const WorkBudget *b) {
    return RESERVE + ALLOWANCE * b->due_steps - b->spent;
}

/* A wrong flow may be far too fast, and the rule's steps then shrink with it, so a flow in doubt
 * earns nothing. The rule is costly to measure. While the reserve lasts, what it would be at the
 * flow's mean speed will do, which is less. */
static double credible_rate(WorkBudget *b, const Flow *flow, const Summary *now) {
    const Grid *grid = &b->problem->grid;
    if (!b->forced && b->doubt.text[0] == '\0' && now->energy > 2.0 * b->start_energy) {
        describe(&b->doubt, "its energy rose from %g to %g with no source", b->start_energy,
                 now->energy);
    }
    if (b->doubt.text[0] != '\0') {
        return 0.0;
    }
    if (work_left(b) < RESERVE / 2.0) {
        b->rate = rule_rate(b->problem, flow);
    }
    if (b->least_perimeter == 0.0) {
        b->least_perimeter = least_perimeter(grid);
    }
    const double speed = sqrt(2.0 * now->kinetic_energy / now->mass / (double)grid->dimensions);
    return fmax(b->rate, 3.0 * b->least_perimeter * speed);
}

/* The energy theorem lets a step take 1 − 1/η₁ of a density away. The rule is made for a third, so
 * with a smaller η₁ a right solver must halve its steps. */
static double steps_for_one_of_the_rule(double eta1) {
    return fmax(1.0, 1.0 / (3.0 * fmax(1.0 - 1.0 / eta1, 1e-12)));
}

/* A fixed step may be far longer than the rule's. Its rejected tries are then the case's doing. */
static double cost_of(const WorkBudget *b, const StepRecord *step) {
    const bool fixed = step->fixed_dt > 0.0;
    const size_t solves = step->solves - (fixed ? step->rejected_solves : 0);
    return COST_OF_A_STEP + (double)solves * (b->only_fft ? WEIGHT_OF_FFT_ONLY : 1.0);
}

bool budget_spend(WorkBudget *b, const StepRecord *step, const Flow *flow, const Summary *now,
                  Error *error) {
    b->steps++;
    b->solves += step->solves;
    b->spent += cost_of(b, step);
    const double rate =
        fmax(credible_rate(b, flow, now) * steps_for_one_of_the_rule(b->problem->eta1),
             step->fixed_dt > 0.0 ? 1.0 / step->fixed_dt : 0.0);
    b->due_steps +=
        fmax((step->arrival - step->start) * rate, step->arrival == step->stop ? 1.0 : 0.0);
    if (work_left(b) >= 0.0) {
        return true;
    }
    if (b->doubt.text[0] != '\0') {
        return fail(error, "it has taken %zu steps, and %s", b->steps, b->doubt.text);
    }
    return fail(error,
                "it has taken %zu steps and %zu linear solves, far more than the scheme needs",
                b->steps, b->solves);
}
