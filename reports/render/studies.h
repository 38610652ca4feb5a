/* A convergence study as one table: a row for each run, and for each norm its errors, their orders
 * and any published values. The HTML report and `machgate table` both show these. */
#ifndef REPORTS_RENDER_STUDIES_H
#define REPORTS_RENDER_STUDIES_H

#include "reports/results/results.h"

/* Whether a figure is the table of one norm in one sweep, and so a part of a study. */
bool is_order_table(const cJSON *figure);

/* A list with a figure of the type "table" for each of the check's sweeps. The caller frees it. */
cJSON *study_tables(const cJSON *check);

/* A cell as people read it: its text, its number to six digits, or a dash. The caller frees it. */
char *table_cell(const cJSON *cell);

/* table_formats.c. Each takes a list of such tables, which also have the names of their "case" and
 * their "check", and the check's "status" and "expect_failure". The caller frees the text. */
char *tables_as_markdown(const cJSON *tables);
char *tables_as_latex(const cJSON *tables);
char *tables_as_csv(const cJSON *tables);

#endif
