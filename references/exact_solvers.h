/* Exact solutions that have no closed form, and so are computed. */
#ifndef REFERENCES_EXACT_SOLVERS_H
#define REFERENCES_EXACT_SOLVERS_H

/* riemann.c: the barotropic Riemann problem, with the pressure ρ^γ/ε² and γ ≥ 1. */
typedef struct {
    double rho;
    double u;
} GasState;

typedef struct {
    double gamma;
    double eps;
    GasState sides[2]; /* left and right; one of them may be a vacuum */
    GasState middle; /* between the two waves; its density is 0 where a vacuum opens, and NaN under
                        1e-150 */
} Riemann;

Riemann riemann_solve(double gamma, double eps, GasState left, GasState right);

/* The state at x/t = speed. In a vacuum, u is that speed, which joins the fans on either side. */
GasState riemann_sample(const Riemann *solution, double speed);

/* ideal_riemann.c: the Riemann problem for an ideal gas with γ > 1. */
typedef struct {
    double rho;
    double u;
    double p;
} IdealGas;

typedef struct {
    double gamma;
    IdealGas sides[2]; /* left and right; one may be a vacuum, and either may have no pressure */
    IdealGas stars[2]; /* on each side of the contact; their density is 0 where a vacuum opens */
} IdealRiemann;

IdealRiemann ideal_riemann_solve(double gamma, IdealGas left, IdealGas right);

/* The state at x/t = speed. In a vacuum, u is that speed, which joins the fans on either side. */
IdealGas ideal_riemann_sample(const IdealRiemann *solution, double speed);

/* sedov.c: the blast from a point, a line or a plane in a uniform ideal gas that has no pressure.
 */
typedef struct {
    double gamma;      /* above 1 and, in three dimensions, below 7 */
    double dimensions; /* 1, 2 or 3 */
    double energy;     /* on all sides of the origin */
    double rho;        /* ahead of the shock */
    double alpha;      /* the shock is at (energy t²/(alpha rho))^(1/(dimensions + 2)) */
} Sedov;

Sedov sedov_solve(double gamma, double dimensions, double energy, double rho);

/* The velocity is that away from the origin. */
IdealGas sedov_sample(const Sedov *blast, double radius, double time);

#endif
