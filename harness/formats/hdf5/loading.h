/* libhdf5 and libnetcdf bring dozens of others with them, so they are loaded on first use. */
#ifndef HARNESS_FORMATS_HDF5_LOADING_H
#define HARNESS_FORMATS_HDF5_LOADING_H

#include "harness/base/text.h"

typedef struct {
    const char *name;
    void *pointer; /* the address of the pointer that is set to it */
} Symbol;

typedef struct Library {
    const char *name;    /* "libhdf5" */
    const char *soname;  /* NULL if machgate was built without it */
    const Symbol *wants; /* the list ends in {0} */
    void (*tidy)(void);  /* once it is loaded, this is called whenever the lock is given up */
    bool loaded;
    struct Library *next;
} Library;

/* Neither library is safe in threads, and one calls the other, so they have one lock. This holds it
 * until the scope ends. */
#define HOLD_LIBRARIES                                                                             \
    __attribute__((unused)) AUTO(libraries_unlock) const bool held = libraries_lock()
bool libraries_lock(void);
void libraries_unlock(const bool *locked);

/* Under the lock. `path` is the file that needs it. */
bool library_load(Library *library, const char *path, Error *error);

#endif
