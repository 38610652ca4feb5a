#include "harness/case/plug_in.h"

extern const PlugIn EULER_PLUG_IN;
extern const Key EULER_SECTIONS[];

const PlugIn *const PLUG_IN = &EULER_PLUG_IN;
const Key PLUG_IN_SECTIONS[] = {{.keys = EULER_SECTIONS}, {0}};

void initial_state_free(InitialState *start) {
    if (start->grid != NULL) {
        grid_free(start->grid);
    }
    arena_free(&start->arena);
}
