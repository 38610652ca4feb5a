/* Libraries that are loaded on first use. Linking them would slow down the start of every worker:
 * libzip and ICU by a millisecond each, and libhdf5 and libnetcdf by far more. */
#ifndef HARNESS_BASE_LOADING_H
#define HARNESS_BASE_LOADING_H

#include "harness/base/text.h"

typedef struct {
    const char *name;
    void *pointer; /* the address of the pointer that is set to it */
} Symbol;

typedef struct {
    const char *name;    /* "libhdf5" */
    const char *soname;  /* NULL if machgate was built without it */
    const Symbol *wants; /* the list ends in {0} */
    bool loaded;
} Library;

/* Declares a pointer that has a function's name and type, as a member of a struct. */
#define POINTER_TO(function) __typeof__(function) *(function);
#define NAME_OF(function) #function

/* Sets the pointers, unless that is done. Any thread may call it. `path` is the file that needs the
 * library, for the message. */
bool library_load(Library *library, const char *path, Error *error);

#endif
