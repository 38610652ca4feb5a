#include "harness/base/helpers.h"

#include <stdatomic.h>

/* More would only wait for memory. */
enum { MOST_HELPERS = 7 };

/* As much as the main thread usually has, whatever the system's default. */
enum { STACK_BYTES = 8 << 20 };

static atomic_int spare_cores;

typedef struct {
    size_t count;
    size_t portion;
    PortionTask task;
    void *context;
    atomic_size_t next;
} Work;

void helpers_allow(size_t cores) {
    spare_cores = cores > MOST_HELPERS ? MOST_HELPERS : (int)cores - 1;
}

bool a_core_is_spare(void) {
    return spare_cores > 0;
}

static bool do_portion(Work *work) {
    const size_t first = atomic_fetch_add(&work->next, work->portion);
    if (first < work->count) {
        const size_t left = work->count - first;
        work->task(work->context, first, first + (left < work->portion ? left : work->portion));
    }
    return first < work->count;
}

static void *help(void *work) {
    while (do_portion(work)) {
    }
    spare_cores++;
    return NULL;
}

static bool start_helper(pthread_t *thread, Work *work) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const bool started = spare_cores-- > 0 && pthread_create(thread, &attributes, help, work) == 0;
    spare_cores += !started;
    pthread_attr_destroy(&attributes);
    return started;
}

void with_helpers(size_t count, size_t portion, PortionTask task, void *context) {
    Work work = {count, portion, task, context, 0};
    pthread_t threads[MOST_HELPERS];
    size_t helpers = 0;
    do {
        while (spare_cores > 0 && helpers < MOST_HELPERS && work.next + portion < count &&
               start_helper(&threads[helpers], &work)) {
            helpers++;
        }
    } while (do_portion(&work));
    for (size_t i = 0; i < helpers; i++) {
        spare_cores++;
        pthread_join(threads[i], NULL);
        spare_cores--;
    }
}

void lock_and_lend_core(pthread_mutex_t *lock) {
    spare_cores++;
    pthread_mutex_lock(lock);
    spare_cores--;
}
