/* What baselines, trends and pages all say of a check and of a value that moved. */
#ifndef REPORTS_BASELINE_VALUES_H
#define REPORTS_BASELINE_VALUES_H

#include "reports/results/results.h"

#include <math.h>

/* Ends a sentence about a value that is meant to miss its bound. */
#define EXPECTED_FAILURE_NOTE "; it is an expected failure"

/* A value below this may be only round-off, which can double with any change of arithmetic. It is
 * ten times the usual tolerance of such values. */
static const double ROUND_OFF = 1e-11;

/* A move that spans this share of its bound's room matters, however small the value is. */
static const double OF_ROOM = 0.1;

static inline bool is_expected_failure(const cJSON *check) {
    return has_passed(check) && expects_failure(check);
}

/* As status_of, but a check that passes by failing is an "expected failure". */
static inline const char *verdict_of(const cJSON *check) {
    return is_expected_failure(check) ? "expected failure" : status_of(check);
}

#endif
