/* Reading a whole case file, which has three depths. case_read checks its structure. case_resolve
 * works out the numbers of every run. Building a run's problem finds the rest, at a cost that grows
 * with the grid. Each adds what it finds to the case's problems. */
#ifndef HARNESS_CHECKS_CASE_FILE_H
#define HARNESS_CHECKS_CASE_FILE_H

#include "harness/case/case.h"

extern const Key CASE_KEYS[];

/* These never return NULL. The settings must outlive the case. */
Case *case_read(const char *path, const Settings *settings);
/* From the files of an earlier case's document, so that editing them meanwhile changes nothing. */
Case *case_reread(const DocumentFile *files, size_t count, const Settings *settings);

void case_resolve(Case *c);
void case_resolve_alone(Case *c);                   /* without reading its prerequisite */
const Run *case_resolve_run(Case *c, size_t index); /* without its checks */

/* prerequisite.c: reads and resolves the chain of cases that must run before this one. */
void prerequisites_read(Case *c);

/* valid_draws.c: gives each draw of a valid case values that make a valid problem. */
void draws_settle(Case *c);

#endif
