/* The table of a sweep's errors and orders in one norm. reports/render/studies.h joins a sweep's
 * tables into one. */
#ifndef HARNESS_CHECKS_ORDERS_ORDER_TABLE_H
#define HARNESS_CHECKS_ORDERS_ORDER_TABLE_H

#include "harness/checks/orders/orders.h"

/* As table_add, but a case without draws keeps every such table, since `machgate table` exports
 * them. The columns begin with the run, h, the error and the order. */
cJSON *order_table_add(Judging *j, const Sequence *sequence, const char *const *columns);

/* If other checks of the case hold these very errors to a published table, adds its numbers. */
void order_table_add_published(Judging *j, cJSON *table, const Refinement *sweep, size_t count,
                               const Sequence *sequence);

#endif
