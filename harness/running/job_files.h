/* What passes between the harness and a worker, as files in the solve's folder. They are not stored
 * formats: both ends are the same program. */
#ifndef HARNESS_RUNNING_JOB_FILES_H
#define HARNESS_RUNNING_JOB_FILES_H

#include "harness/builds/making.h"
#include "harness/running/builds.h"

extern const char OUTCOME_FILE[];
extern const char TIMED_OUT[]; /* how the message of such an outcome starts */

/* A worker's exit code when it cannot write its files. */
enum { EXIT_CANNOT_WRITE = 74 };

/* On a worker's input, for each core that has fallen idle and is now its own. */
enum { ONE_MORE_CORE = '+' };

bool job_write(const Job *job, Error *error);
bool build_job_write(const Build *build, Error *error);
void job_file_remove(const char *folder);

/* A job as its worker has it. It must not move. */
typedef struct {
    cJSON *case_source; /* what the case was read from */
    Settings settings;
    Case *c;
    cJSON *json; /* the rest of the job's file, which has the texts of the solve's changes */
    Solve solve;
    Dataset dataset;
    double timeout;
    size_t cores;
    bool others_wait;
    /* A build has these, and no case. */
    Recipe recipe;
    const char *build_folder;
    double fresh_since;
} ReceivedJob;

/* Into {0} or over the job before, whose case is kept if it is the same. Free it either way. */
bool job_read(const char *folder, ReceivedJob *job, Error *error);
void received_job_free(ReceivedJob *job);

typedef struct {
    SolveStatus status;
    Error message;
    double seconds;
    BuildResult built; /* of a build. If it was made, the message says how. */
} WorkerOutcome;

bool outcome_write(const char *folder, const WorkerOutcome *outcome, const Notes *notes,
                   Error *error);
/* False if there is no outcome. Its notes go into the dataset. */
bool outcome_read(Dataset *dataset, WorkerOutcome *outcome);

/* `coverage` keeps the counts of a prerequisite apart from those of the case that it asked for. It
 * names a folder in this variable, and each prerequisite then gets a GCOV_PREFIX within that. The
 * caller frees the path. */
extern const char PREREQUISITE_COUNTS[];
char *prerequisite_counts(const char *folder, const Case *c);

#endif
