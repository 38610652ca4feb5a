/* The process that solves: `machgate worker FOLDER...`. It stops at the first solve that fails. */
#ifndef HARNESS_RUNNING_WORKER_H
#define HARNESS_RUNNING_WORKER_H

#include "harness/base/words.h"

int worker_main(const Words *folders);

#endif
