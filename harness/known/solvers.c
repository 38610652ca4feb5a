/* The solvers in references/ that an entry may name, set up from its settings. */
#include "harness/known/known.h"

#include "references/exact_solvers.h"

#include <math.h>

typedef struct {
    IdealRiemann waves;
    double at;
} Tube;

typedef struct {
    Riemann waves;
    double at;
} BarotropicTube;

typedef struct {
    Sedov wave;
    double centre[3];
} Blast;

static void solve_tube(const Known *k, void *solved) {
    const IdealGas left = {known_setting(k, "left.rho"), known_setting(k, "left.u"),
                           known_setting(k, "left.p")};
    const IdealGas right = {known_setting(k, "right.rho"), known_setting(k, "right.u"),
                            known_setting(k, "right.p")};
    *(Tube *)solved =
        (Tube){ideal_riemann_solve(known_setting(k, "gamma"), left, right), known_setting(k, "at")};
}

static void sample_tube(const void *solved, const double *place, double *fields) {
    const Tube *tube = solved;
    const double offset = place[0] - tube->at;
    const IdealGas gas = place[TIME_SLOT] > 0.0
                             ? ideal_riemann_sample(&tube->waves, offset / place[TIME_SLOT])
                             : tube->waves.sides[offset > 0.0];
    fields[KNOWN_RHO] = gas.rho;
    fields[KNOWN_U] = gas.u;
    fields[KNOWN_P] = gas.p;
}

static void solve_barotropic(const Known *k, void *solved) {
    const GasState left = {known_setting(k, "left.rho"), known_setting(k, "left.u")};
    const GasState right = {known_setting(k, "right.rho"), known_setting(k, "right.u")};
    *(BarotropicTube *)solved = (BarotropicTube){
        riemann_solve(known_setting(k, "gamma"), known_setting(k, "eps"), left, right),
        known_setting(k, "at")};
}

static void sample_barotropic(const void *solved, const double *place, double *fields) {
    const BarotropicTube *tube = solved;
    const double offset = place[0] - tube->at;
    const GasState gas = place[TIME_SLOT] > 0.0
                             ? riemann_sample(&tube->waves, offset / place[TIME_SLOT])
                             : tube->waves.sides[offset > 0.0];
    fields[KNOWN_RHO] = gas.rho;
    fields[KNOWN_U] = gas.u;
}

/* Shallow water is the barotropic gas whose pressure is g h²/2. */
static void solve_dam(const Known *k, double h_right, BarotropicTube *dam) {
    *dam = (BarotropicTube){riemann_solve(2.0, sqrt(2.0 / known_setting(k, "g")),
                                          (GasState){known_setting(k, "h_left"), 0.0},
                                          (GasState){h_right, 0.0}),
                            known_setting(k, "at")};
}

static void solve_wet_dam(const Known *k, void *solved) {
    solve_dam(k, known_setting(k, "h_right"), solved);
}

static void solve_dry_dam(const Known *k, void *solved) {
    solve_dam(k, 0.0, solved);
}

static void sample_dam(const void *solved, const double *place, double *fields) {
    sample_barotropic(solved, place, fields);
    fields[KNOWN_H] = fields[KNOWN_RHO];
    fields[KNOWN_U] = fields[KNOWN_H] == 0.0 ? 0.0 : fields[KNOWN_U];
}

static void solve_blast(const Known *k, void *solved) {
    *(Blast *)solved =
        (Blast){sedov_solve(known_setting(k, "gamma"), known_setting(k, "dimensions"),
                            known_setting(k, "energy"), known_setting(k, "rho0")),
                {known_setting(k, "x0"), known_setting(k, "y0"), known_setting(k, "z0")}};
}

static void sample_blast(const void *solved, const double *place, double *fields) {
    const Blast *blast = solved;
    double offset[3];
    for (size_t a = 0; a < 3; a++) {
        offset[a] = (double)a < blast->wave.dimensions ? place[a] - blast->centre[a] : 0.0;
    }
    const double radius = hypot(offset[0], hypot(offset[1], offset[2]));
    const IdealGas gas = sedov_sample(&blast->wave, radius, place[TIME_SLOT]);
    fields[KNOWN_RHO] = gas.rho;
    fields[KNOWN_P] = gas.p;
    for (size_t a = 0; a < 3; a++) {
        fields[KNOWN_U + a] = radius > 0.0 ? gas.u * offset[a] / radius : 0.0;
    }
}

enum {
    OF_BAROTROPIC_GAS = 1 << KNOWN_RHO | 1 << KNOWN_U,
    OF_IDEAL_GAS = OF_BAROTROPIC_GAS | 1 << KNOWN_P,
    OF_WATER = 1 << KNOWN_H | 1 << KNOWN_U
};

#define NUMBERS_IN(type) (sizeof(type) / sizeof(double))

const KnownSolver KNOWN_SOLVERS[] = {
    {"ideal_gas_riemann", OF_IDEAL_GAS, NUMBERS_IN(Tube), solve_tube, sample_tube},
    {"barotropic_riemann", OF_BAROTROPIC_GAS, NUMBERS_IN(BarotropicTube), solve_barotropic,
     sample_barotropic},
    {"wet_dam_break", OF_WATER, NUMBERS_IN(BarotropicTube), solve_wet_dam, sample_dam},
    {"dry_dam_break", OF_WATER, NUMBERS_IN(BarotropicTube), solve_dry_dam, sample_dam},
    {"sedov", OF_IDEAL_GAS | 1 << KNOWN_V | 1 << KNOWN_W, NUMBERS_IN(Blast), solve_blast,
     sample_blast},
    {0}};
