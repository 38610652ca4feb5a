/* What a record shows: trend.json, its page, and the past of each check in a report. */
#ifndef REPORTS_TREND_TREND_H
#define REPORTS_TREND_TREND_H

#include "reports/trend/record.h"

enum { TREND_FORMAT = 1 };

/* With `wanted`, only the ids and cases that have all of those texts, steady or not. */
cJSON *trend_of(const Record *record, const Words *wanted);

/* "In 40 commits, 2 values stepped, …". The caller frees it. */
char *trend_line(const cJSON *trend);

/* past.c: adds the results to a record. They then get "trend", and each check its "past". */
bool results_record(cJSON *results, const char *path, Error *error);

#endif
