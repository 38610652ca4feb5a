/* One column of each table, cell by cell. */
#ifndef HARNESS_COMPARING_COLUMNS_H
#define HARNESS_COMPARING_COLUMNS_H

#include "harness/comparing/fields.h"

/* The `align` of two tables whose rows are paired. It judges the cells that are not numbers. */
bool align_columns(Pair *pair, const FieldPair *field, AlignedField *aligned);

#endif
