/* The process that does one solve: `machgate worker FOLDER`. */
#ifndef HARNESS_RUNNING_WORKER_H
#define HARNESS_RUNNING_WORKER_H

int worker_main(const char *folder);

#endif
