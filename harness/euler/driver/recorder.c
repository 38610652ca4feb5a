#include "harness/euler/driver/recorder.h"

#include "harness/formats/history_table.h"

#include <math.h>
#include <string.h>

/* The default of scheme_residual, for a run that only has its budget checked. */
static const double USUAL_TOLERANCE = 1e-12;

static bool open_history(Recorder *r, Error *error) {
    if (!r->for_user) {
        const History columns = {.columns = QUANTITIES, .names = COLUMN_NAMES};
        return dataset_put_history(r->dataset, &columns, &r->history, error);
    }
    AUTO_FREE char *path = path_join(r->dataset->folder, "history.csv");
    const bool opened = output_open(&r->history, path, error);
    if (opened) {
        history_write_line(r->history.stream, COLUMN_NAMES, NULL, CSV_QUANTITIES);
    }
    return opened;
}

bool recorder_open(Recorder *r, const Solve *solve, const Problem *problem, Dataset *dataset,
                   Error *error) {
    *r = (Recorder){.problem = problem,
                    .dataset = dataset,
                    .for_user = solve->wants & WANTS_USERS_FILES,
                    .lowest_density = INFINITY};
    if (!open_history(r, error)) {
        return false;
    }
    const double tolerance = isnan(solve->tolerance) ? USUAL_TOLERANCE : solve->tolerance;
    r->summariser = summariser_create(problem);
    r->audit =
        solve->wants & WANTS_EVERY_STATE ? audit_create(problem, solve->wants, tolerance) : NULL;
    return true;
}

bool recorder_close(Recorder *r, Error *error) {
    if (r->audit != NULL) {
        audit_destroy(r->audit);
    }
    summariser_destroy(r->summariser);
    return output_commit(&r->history, error);
}

static void keep_diagnosis(Recorder *r) {
    if (!r->diagnosed && audit_diagnosis(r->audit) != NULL) {
        dataset_put_diagnosis(r->dataset, audit_diagnosis(r->audit));
        r->diagnosed = true;
    }
}

void record_surrender(Recorder *r) {
    if (r->audit != NULL) {
        audit_surrender(r->audit);
        keep_diagnosis(r);
    }
}

static void add_audit(Recorder *r, const Flow *flow, const StepRecord *step, Row *row) {
    /* The audit adds to columns that start as 0. What nobody measures is NaN. */
    const size_t first_unset = r->audit != NULL ? PRESSURE_RESIDUAL_CELL : LOSS_COMPRESSION;
    for (size_t q = first_unset; q < QUANTITIES; q++) {
        row->value[q] = NAN;
    }
    if (r->audit == NULL) {
        return;
    }
    if (step != NULL) {
        audit_step(r->audit, flow, step, row);
    } else {
        audit_start(r->audit, flow, row);
    }
    keep_diagnosis(r);
}

static bool report_not_finite(const Recorder *r, const Flow *flow, const Row *row, Error *error) {
    AUTO(arena_free) Arena arena = {0};
    const Snapshot snapshot = flow_snapshot(&arena, r->problem, flow);
    if (field_is_finite((Field){snapshot.count, snapshot.parts}, error)) {
        describe(error, "the energy is not a finite number");
    }
    return fail(error, "after step %.0f, at t = %g, %s", row->value[STEPS], row->value[TIME],
                error->text);
}

bool record_state(Recorder *r, const Flow *flow, const StepRecord *step, Row row, size_t threads,
                  Error *error) {
    const Summary now = summarise(r->summariser, flow, threads);
    row.value[MASS] = now.mass;
    row.value[ENERGY] = now.energy;
    row.value[KINETIC_ENERGY] = now.kinetic_energy;
    row.value[RHO_MIN] = now.rho_min;
    row.value[RHO_MAX] = now.rho_max;
    memcpy(&row.value[MOMENTUM_X], now.momentum, sizeof now.momentum);
    /* η and the Courant number describe the step, so they come from the state before it. */
    const Summary *before = step != NULL ? &r->last : &now;
    row.value[ETA_MIN] = before->eta_min;
    row.value[ETA_MAX] = before->eta_max;
    row.value[ACOUSTIC_COURANT] = row.value[DT] * before->acoustic_rate;
    add_audit(r, flow, step, &row);
    if (!isfinite(now.energy + now.mass)) {
        return report_not_finite(r, flow, &row, error);
    }
    if (now.rho_min < r->lowest_density && !r->for_user) {
        r->lowest_density = now.rho_min;
        row.value[RHO_MIN_CELL] = (double)emptiest_cell(&r->problem->grid, flow);
    }
    r->last = now;
    if (r->for_user) {
        history_write_line(r->history.stream, COLUMN_NAMES, row.value, CSV_QUANTITIES);
    } else {
        fwrite(&row, sizeof row, 1, r->history.stream);
    }
    return true;
}
