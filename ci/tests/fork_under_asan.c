/* Criterion forks each test while its other threads run, and the child allocates before it execs.
 * If another thread held a lock of ASan's allocator at that moment, the child waits for ever. With
 * gcc 14 that happens often on a busy machine, so the locks are taken around each fork. */
#include <pthread.h>

void lock_allocator(void) __asm__("_ZN6__asan18asan_mz_force_lockEv");
void unlock_allocator(void) __asm__("_ZN6__asan20asan_mz_force_unlockEv");

__attribute__((constructor)) static void lock_around_forks(void) {
    pthread_atfork(lock_allocator, unlock_allocator, unlock_allocator);
}
