/* The exact solution of the barotropic Riemann problem, with the pressure ρ^γ/ε² and γ ≥ 1. */
#ifndef REFERENCES_RIEMANN_H
#define REFERENCES_RIEMANN_H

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

#endif
