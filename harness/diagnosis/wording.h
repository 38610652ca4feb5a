/* The pieces that the words of a cause are made of. */
#ifndef HARNESS_DIAGNOSIS_WORDING_H
#define HARNESS_DIAGNOSIS_WORDING_H

#include "harness/checks/stages.h"
#include "harness/data/numerics/zones.h"
#include "harness/diagnosis/study.h"

/* Of two diagnoses of one stage, that with more weight leads. */
enum { NAMES_A_PART = 2, NAMES_IT_CLOSELY = 3 };

/* A new diagnosis, which the caller frees. Its words are marked as a guess unless it is sure. */
cJSON *diagnosis_of(GeneralStage stage, bool is_sure, const char *words);
/* The same for a study. An order that a right scheme may well have makes it a guess. */
cJSON *diagnosis_for(const ErrorStudy *s, GeneralStage stage, bool is_sure, const char *words);
void put_place(const ErrorStudy *s, cJSON *diagnosis, const Zone *zone);

/* Whether it is the order of a right scheme as often as a bug's, so that the band may be wrong. */
bool is_respectable(double order);

/* An error that hardly falls at all comes from solving another problem than the case states. */
bool has_an_order(const ErrorStudy *s);

/* The name of the one axis that a zone's planes are across, or NULL. */
const char *sole_axis(const Zone *zone);

/* "1.04" */
Phrase order_text(double order);
/* "The order of u is 1.04" */
const char *symptom(const ErrorStudy *s);
/* "it is 2.01", of the order in other errors. */
const char *recovery_words(const ErrorStudy *s, const Errors *errors);

#endif
