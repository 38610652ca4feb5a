#include "harness/base/parallel.h"

#ifdef _OPENMP
#include <omp.h>
#endif

void in_parallel(size_t threads, size_t count, SliceTask task, void *context) {
    const size_t slices = threads < count ? threads : count;
    if (slices <= 1) {
        task(context, (Slice){.end = count});
        return;
    }
    /* Every thread takes part, since OpenMP would end the spare ones and start them again later. */
#pragma omp parallel for num_threads((int)threads) schedule(static, 1)
    for (size_t i = 0; i < slices; i++) {
        task(context, (Slice){i, count * i / slices, count * (i + 1) / slices});
    }
}

void allow_threads(bool allowed) {
#ifdef _OPENMP
    omp_set_max_active_levels(allowed);
#else
    (void)allowed;
#endif
}
