/* How one measurement moved over the commits. docs/trends.md defines a step and a drift. */
#ifndef REPORTS_TREND_MOVEMENT_H
#define REPORTS_TREND_MOVEMENT_H

#include "reports/trend/record.h"

/* From a value at one commit to that at a later one. Each sample is of a single commit. */
typedef struct {
    Sample from;
    Sample to;
    double weight; /* the share of the bound's room that it spans */
} Move;

typedef struct {
    Move *steps; /* the earliest first */
    size_t step_count;
    bool drifts;
    Move drift;
    double commits_left; /* until the drift meets its bound; 0 or less if it has */
} Movement;

Movement movement_of(const Track *track);
void movement_free(Movement *movement);

bool is_within_bound(const Sample *sample);

/* names.c: "CASE › CHECK: the l2 error of u, with n=8". The caller frees it. */
char *track_words(const Record *record, const Track *track);

/* A sentence without its subject. The caller frees it. */
char *step_words(const Move *step, bool expected_to_fail);
char *drift_words(const Movement *movement, const Record *record, bool expected_to_fail);

/* A figure of a track and its bounds against the commits, with its steps marked. */
cJSON *track_plot(const Record *record, const Track *track, const Movement *movement,
                  const char *title, const char *unit);

#endif
