#include "harness/formats/hdf5/loading.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static Library *all_loaded;

bool libraries_lock(void) {
    return pthread_mutex_lock(&lock) == 0;
}

void libraries_unlock(const bool *locked) {
    for (const Library *library = all_loaded; library != NULL; library = library->next) {
        if (library->tidy != NULL) {
            library->tidy();
        }
    }
    if (*locked) {
        pthread_mutex_unlock(&lock);
    }
}

bool library_load(Library *library, const char *path, Error *error) {
    if (library->loaded) {
        return true;
    }
    if (library->soname == NULL) {
        return fail(error,
                    "%s: reading it needs %s, and this machgate was built without that; install it "
                    "(on Debian, %s-dev) and build again",
                    path, library->name, library->name);
    }
    void *handle = dlopen(library->soname, RTLD_LAZY | RTLD_LOCAL);
    bool good = handle != NULL;
    for (const Symbol *symbol = library->wants; good && symbol->name != NULL; symbol++) {
        const void *address = dlsym(handle, symbol->name);
        memcpy(symbol->pointer, &address, sizeof address);
        good = address != NULL;
    }
    if (good) {
        library->loaded = true;
        library->next = all_loaded;
        all_loaded = library;
    }
    return good || fail(error,
                        "%s: reading it needs %s, which cannot be loaded (%s); install it (on "
                        "Debian, %s-dev)",
                        path, library->name, dlerror(), library->name);
}
