/* An output folder. One command writes to it at a time, and no file of the user's is lost. */
#ifndef REPORTS_RENDER_FOLDER_H
#define REPORTS_RENDER_FOLDER_H

#include "reports/results/results.h"

typedef struct {
    const char *path; /* borrowed */
    int lock;
} OutFolder;

/* Makes the folder and locks it. Close it either way. */
bool out_open(OutFolder *out, const char *path, Error *error);
void out_close(OutFolder *out);

/* Renames whatever is at a path to PATH.kept-N, with the first free N, and tells the user. */
bool out_move_aside(const char *path, Error *error);

/* These clear a report's place. A report whose seal holds is removed, and any other file is moved
 * aside. The names end in NULL, and if one cannot be removed, the others still are. */
bool out_remove_report(const char *path, Error *error);
bool out_remove(const OutFolder *out, const char *const *names, Error *error);

/* These write a report with its seal, after clearing its place. Markup is HTML, XML or Markdown. */
bool out_write_markup(const char *folder, const char *name, const char *content, Error *error);
bool out_write_json(const char *folder, const char *name, const cJSON *object, Error *error);

/* Removes the reports of an earlier run, so that they cannot be taken for this run's. */
typedef enum { ALL_REPORTS, ALL_BUT_RESULTS } Retired;
bool out_retire(const OutFolder *out, Retired which, Error *error);

/* Writes results.json, junit.xml, index.html and summary.md, or else leaves none of them. */
bool out_publish(const OutFolder *out, const cJSON *results, Error *error);

#endif
