/* The exact solution of the Riemann problem for an ideal gas with γ > 1. */
#ifndef REFERENCES_IDEAL_RIEMANN_H
#define REFERENCES_IDEAL_RIEMANN_H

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

#endif
