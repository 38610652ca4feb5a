/* Goldens on disk. A golden is a folder with golden.json and, for each run and time, a folder of
 * fields: NumPy files as `solve` writes them, or a CSV file for each field of a table. */
#ifndef HARNESS_CHECKS_GOLDEN_STORE_H
#define HARNESS_CHECKS_GOLDEN_STORE_H

#include "harness/checks/judging.h"

enum { GOLDEN_FORMAT = 1 };
extern const char GOLDEN_MANIFEST[];

/* The check's folder, beside the case file as the user named it. */
char *golden_folder(const Case *c, const Check *check);

/* NULL on failure. */
cJSON *golden_manifest(const char *folder, Error *error);

/* What identifies the bound run's problem: a hash for each section of the case that defines it, and
 * under "all" the hash of those. Layout, key order, checks, titles and the solver play no part. */
cJSON *problem_fingerprint(const Case *c);

/* The entry for a problem at a time. If there is none, the error says how the problem differs. */
cJSON *golden_entry(const cJSON *manifest, const cJSON *fingerprint, double time, Error *error);

/* Reads one part of an entry. `like` is the result's own, and `mesh` is NULL for a table. */
bool golden_read_part(const char *folder, const cJSON *entry, const Field *like, const Mesh *mesh,
                      Snapshot *snapshot, Error *error);
bool golden_write_part(const char *folder, const cJSON *entry, const Field *field, const Mesh *mesh,
                       Error *error);

#endif
