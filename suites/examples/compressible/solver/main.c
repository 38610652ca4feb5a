/* A small solver of the compressible Navier-Stokes equations in two dimensions: finite volumes of
 * second order on a uniform grid, with a fixed step. It is the worked example of machgate's manual.
 *
 *   compressible problem=./problem.so nx=32 ny=32 lx=1 ly=1 walls=none gamma=1.4 R=1 Pr=0.7 \
 *       mu0=0.01 T0=1 dt=0.001 end=0.1 [resume=yes checkpoint=FILE]
 */
#include "files.h"

/* What is left to the end after a step is taken for rounding if it is under this part of dt. */
static const double SLIVER = 1e-6;

/* The time after the next step, which is shortened if it would pass the end. */
static double next_time(const Flow *flow) {
    const Settings *settings = flow->settings;
    const double time = flow->t + settings->dt;
    return time < settings->end - SLIVER * settings->dt ? time : settings->end;
}

int main(int argc, char **argv) {
    const Settings settings = settings_read(argc - 1, argv + 1);
    const Problem problem = problem_load(settings.problem);
    Flow flow = flow_create(&settings, &problem);
    if (settings.checkpoint != NULL) {
        checkpoint_read(&flow, settings.checkpoint);
        printf("resuming after step %d\n", flow.steps);
    }
    FILE *history = history_open();
    history_add(history, &flow);
    while (flow.t < settings.end) {
        flow_advance(&flow, &problem, next_time(&flow));
        history_add(history, &flow);
    }
    history_close(history);
    fields_write(&flow);
    checkpoint_write(&flow);
    flow_free(&flow);
    return 0;
}
