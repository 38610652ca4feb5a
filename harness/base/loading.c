#include "harness/base/loading.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

static bool load(Library *library, const char *path, Error *error) {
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
    return good || fail(error,
                        "%s: reading it needs %s, which cannot be loaded (%s); install it (on "
                        "Debian, %s-dev)",
                        path, library->name, dlerror(), library->name);
}

bool library_load(Library *library, const char *path, Error *error) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    const bool loaded = library->loaded || (library->loaded = load(library, path, error));
    pthread_mutex_unlock(&lock);
    return loaded;
}
