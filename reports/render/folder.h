/* An output folder. One command writes to it at a time, and it never replaces a file of the user's.
 */
#ifndef REPORTS_FOLDER_H
#define REPORTS_FOLDER_H

#include "reports/results/results.h"

typedef struct {
    char *path;
    int lock;
} OutFolder;

/* Makes the folder and locks it. Close it either way. */
bool out_open(OutFolder *out, const char *path, Error *error);
void out_close(OutFolder *out);

/* These remove a report of machgate's that nobody has changed, and refuse any other file. */
bool out_remove_report(const char *path, Error *error);
bool out_remove(const OutFolder *out, const char *name, Error *error);

/* These write a report with its seal, in place of such a file. Markup is HTML, XML or Markdown. */
bool out_write_markup(const char *path, const char *content, Error *error);
bool out_write_json(const char *path, const cJSON *object, Error *error);

/* Removes the reports of an earlier run, so that they cannot stand for this one. */
bool out_retire(const OutFolder *out, Error *error);

/* Writes results.json, junit.xml, index.html and summary.md, or else leaves none of them. */
bool out_publish(const OutFolder *out, const cJSON *results, Error *error);

#endif
