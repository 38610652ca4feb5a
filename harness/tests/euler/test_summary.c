/* The sums over a state that make a row of the history. */
#include "harness/euler/summary.h"
#include "harness/tests/support.h"

/* B(ρ|1) is (ρ − 1)² for γ = 2, and ρ ln ρ − ρ + 1 for γ = 1. */
Test(summary, the_energy_keeps_its_digits_at_every_size_of_deviation) {
    for (int power = 0; power < 50; power++) {
        const double d = ldexp(0.9, -power);
        Problem p = {grid_create(1, (const size_t[]){2}),
                     0.5,
                     2.0,
                     1.5,
                     1.0,
                     NEW(double, 2),
                     {NEW(double, 2)}};
        p.deviation[0] = d;
        p.deviation[1] = -d;
        const Flow flow = flow_of_problem(&p);
        for (int gamma = 2; gamma > 0; gamma--) {
            p.gamma = gamma;
            Summariser *summariser = summariser_create(&p);
            const double wanted = gamma == 2 ? 2.0 * d * d : log1p(-d * d) + 2.0 * d * atanh(d);
            NEAR(summarise(summariser, &flow, 1).energy, 4.0 * wanted, 1e-13 * wanted);
            summariser_destroy(summariser);
        }
        problem_free(&p);
    }
}
