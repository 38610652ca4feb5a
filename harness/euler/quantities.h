/* The columns of a flow's history. */
#ifndef HARNESS_EULER_QUANTITIES_H
#define HARNESS_EULER_QUANTITIES_H

#include "harness/drivers/driver.h"

typedef enum {
    /* The columns of history.csv. */
    STEPS,
    TIME,
    DT,
    MASS,
    ENERGY,
    KINETIC_ENERGY,
    RHO_MIN,
    RHO_MAX,
    ETA_MIN,
    ETA_MAX,
    ACOUSTIC_COURANT,
    ITERATIONS,
    REJECTED_STEPS,
    /* Not in history.csv. */
    MOMENTUM_X,
    MOMENTUM_Y,
    MOMENTUM_Z,
    FAILED_SOLVES,
    LINEAR_SOLVES,
    /* Not for case files: what an audit measures, when asked, and where things happened. */
    LOSS_COMPRESSION,
    LOSS_MASS_UPWINDING,
    LOSS_MOMENTUM_UPWINDING,
    LOSS_VELOCITY_SHIFT,
    WORK_OF_SOURCES,
    BUDGET_ROUNDING,
    START_RESIDUAL,
    PRESSURE_RESIDUAL,
    MASS_RESIDUAL,
    MOMENTUM_RESIDUAL,
    STEP_RESIDUAL,
    CONDITION_EXCESS,
    REJECTION_ROOM,
    PRESSURE_RESIDUAL_CELL,
    MASS_RESIDUAL_CELL,
    MOMENTUM_RESIDUAL_CELL,
    RHO_MIN_CELL,
    QUANTITIES
} Quantity;

enum { CSV_QUANTITIES = MOMENTUM_X };

/* The columns that a check may ask of the audit, together with WANTS_EVERY_STATE. */
enum {
    WANTS_BUDGET = FIRST_PLUG_IN_WANT,        /* the terms of the energy identity */
    WANTS_RESIDUALS = FIRST_PLUG_IN_WANT << 1 /* of the discrete equations */
};

extern const char *const COLUMN_NAMES[QUANTITIES];
/* Those that a case file can name. The list ends in NULL. */
extern const char *const QUANTITY_NAMES[];

typedef struct {
    double value[QUANTITIES];
} Row;

#endif
