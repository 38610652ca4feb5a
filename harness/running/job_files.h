/* What passes between the harness and a worker, as files in the solve's folder or over a channel
 * (channel.h). They are not stored formats: both ends are the same program. */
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

cJSON *job_to_json(const Job *job);
bool job_write(const Job *job, const cJSON *json, Error *error);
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
    Invocation invocation;
} ReceivedJob;

cJSON *job_read(const char *folder, Error *error); /* NULL on failure */
const char *job_folder(const cJSON *json);
/* Takes the JSON over, into {0} or over the job before, whose case is kept if it is the same. Free
 * the job either way. */
bool job_receive(cJSON *json, ReceivedJob *job, Error *error);
void received_job_free(ReceivedJob *job);

typedef struct {
    SolveStatus status;
    Error message;
    double seconds;
    BuildResult built; /* of a build. If it was made, the message says how. */
} WorkerOutcome;

cJSON *outcome_to_json(const WorkerOutcome *outcome, const Notes *notes);
bool outcome_write(const char *folder, const cJSON *json, Error *error);
cJSON *outcome_read(const char *folder); /* or NULL */
/* False if the JSON is NULL or no outcome. Its notes move into the dataset. */
bool outcome_receive(cJSON *json, Dataset *dataset, WorkerOutcome *outcome);

/* `coverage` keeps the counts of a prerequisite apart from those of the case that it asked for. It
 * names a folder in this variable, and each prerequisite then gets a GCOV_PREFIX within that. The
 * caller frees the path. */
extern const char PREREQUISITE_COUNTS[];
char *prerequisite_counts(const char *folder, const Case *c);

#endif
