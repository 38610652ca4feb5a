/* What passes between the harness and a worker, as files in the run's folder. They are not stored
 * formats: both ends are the same program. */
#ifndef HARNESS_RUNNING_ORDER_H
#define HARNESS_RUNNING_ORDER_H

#include "harness/drivers/solution.h"
#include "harness/euler/audit.h"

extern const char ORDER_FILE[];
extern const char OUTCOME_FILE[];
extern const char PROGRESS_FILE[];
extern const char LOG_FILE[];

/* A worker's exit code when it cannot write its files. */
enum { EXIT_CANNOT_WRITE = 74 };

typedef enum { RUN_DONE, RUN_FAILED, RUN_INVALID, RUN_UNWRITABLE } RunStatus;

typedef struct {
    Solution solution;
    AuditScope audit;
    bool keeps_start;   /* write at_0 */
    bool for_user;      /* write history.csv and VTK files, as `solve` does */
    double timeout;     /* seconds, or 0 for none */
    const char *leader; /* for the limit run, the main run's folder */
} Order;

bool order_write(const Order *order, Error *error);

/* The storage of an order that was read. */
typedef struct {
    Order order;
    cJSON *json;
    Settings settings;
} ReceivedOrder;

bool order_read(const char *folder, ReceivedOrder *received, Error *error);
void order_free(ReceivedOrder *received);

/* The message of a run that is done is its warnings, one to a line. */
bool outcome_write(const char *folder, RunStatus status, const char *message, Error *error);

/* False if there is no outcome. The message goes into `message`. */
bool outcome_read(const char *folder, RunStatus *status, Error *message);

/* The fraction of a run that is done. */
void progress_write(const char *folder, double fraction);
double progress_read(const char *folder);

#endif
