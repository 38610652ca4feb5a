/* What results.json records of a case's problems, so that a baseline can see them change. */
#ifndef HARNESS_CHECKS_PROBLEM_RECORD_H
#define HARNESS_CHECKS_PROBLEM_RECORD_H

#include "harness/case/case.h"

/* Adds "parameters" and "problems" to a case's entry, and "files" with digests of its solver's
 * inputs. Each of its checks gets "files" too, for its reference, published table or golden. */
void record_problems(Case *c, cJSON *entry);

#endif
