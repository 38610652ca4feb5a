#include "harness/euler/quantities.h"

#define NAMED                                                                                      \
    "steps", "t", "dt", "mass", "energy", "kinetic_energy", "rho_min", "rho_max", "eta_min",       \
        "eta_max", "acoustic_courant", "iterations", "rejected_steps", "momentum_x", "momentum_y", \
        "momentum_z", "failed_solves", "linear_solves"

const char *const QUANTITY_NAMES[] = {NAMED, NULL};
const char *const COLUMN_NAMES[QUANTITIES] = {NAMED,
                                              "loss_compression",
                                              "loss_mass_upwinding",
                                              "loss_momentum_upwinding",
                                              "loss_velocity_shift",
                                              "work_of_sources",
                                              "budget_rounding",
                                              "start_residual",
                                              "pressure_residual",
                                              "mass_residual",
                                              "momentum_residual",
                                              "step_residual",
                                              "condition_excess",
                                              "rejection_room",
                                              "pressure_residual_cell",
                                              "mass_residual_cell",
                                              "momentum_residual_cell",
                                              "rho_min_cell"};
