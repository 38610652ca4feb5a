/* Which of another solver's files stay on the disk. A person needs those of a run that failed, and
 * no others. A run is judged when its whole case has finished, which is too late for a long sweep
 * of large outputs. So there the finished runs are judged beforehand, and those that pass lose
 * their files at once. What was read from them stays, for the verdict. */
#ifndef HARNESS_RUNNING_KEPT_FILES_H
#define HARNESS_RUNNING_KEPT_FILES_H

#include "harness/running/plan.h"

/* For each job that is solved, while others of its plan are not finished. */
void thin_out_files(const Job *solved, bool without_goldens);

/* For a case that has been judged: a flag for each job, which is set if the solver's files in its
 * folder may show why the case failed. The caller frees them. */
bool *folders_that_show_failure(const Plan *plan, bool failed);

/* For a case that has been judged. A folder that may show why it failed is kept, and the others are
 * added to `spent`, for the caller to remove. */
void settle_folders(const Plan *plan, bool failed, Words *spent);

#endif
