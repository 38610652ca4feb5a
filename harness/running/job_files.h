/* What passes between the harness and a worker, as files in the solve's folder. They are not stored
 * formats: both ends are the same program. */
#ifndef HARNESS_RUNNING_JOB_FILES_H
#define HARNESS_RUNNING_JOB_FILES_H

#include "harness/running/plan.h"

extern const char OUTCOME_FILE[];
extern const char TIMED_OUT[]; /* how the message of such an outcome starts */

/* A worker's exit code when it cannot write its files. */
enum { EXIT_CANNOT_WRITE = 74 };

bool job_write(const Job *job, Error *error);

/* A job as its worker has it. It must not move. */
typedef struct {
    cJSON *json;
    Settings settings;
    Case *c;
    Solve solve;
    Dataset dataset;
    Dataset after;
    double timeout;
} ReceivedJob;

/* Free it either way. */
bool job_read(const char *folder, ReceivedJob *job, Error *error);
void received_job_free(ReceivedJob *job);

bool outcome_write(const char *folder, SolveStatus status, const char *message, const Notes *notes,
                   Error *error);
/* False if there is no outcome. Its notes go into the dataset, and its message into `message`. */
bool outcome_read(Dataset *dataset, SolveStatus *status, Error *message);

/* The fraction of a solve that is done. */
double progress_read(const char *folder);

#endif
