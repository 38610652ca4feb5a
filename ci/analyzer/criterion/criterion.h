/* clang-tidy reads this in place of Criterion's header; see ci/tidy.
 *
 * With the option --full-stats, an assertion that holds also formats its message. The static
 * analyzer follows four paths through each assertion for that, and runs out of steps after a few of
 * them. So it is told here that the option is off. */
#include_next <criterion/criterion.h>

#define full_stats full_stats * 0
