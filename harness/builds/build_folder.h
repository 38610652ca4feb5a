/* The folder of one build. It holds the copy of the source, the record of what was built there, and
 * two locks by which invocations share it.
 *
 * The turn is held by one invocation at a time, while it looks at the copy or changes it. The use
 * is shared by all that run the program, and is held alone by one that changes the copy. */
#ifndef HARNESS_BUILDS_BUILD_FOLDER_H
#define HARNESS_BUILDS_BUILD_FOLDER_H

#include "harness/base/text.h"

/* Where builds are kept unless --builds says otherwise. */
extern const char DEFAULT_BUILDS[];

/* In a build's folder. */
extern const char BUILD_COPY[];
extern const char BUILD_RECORD[];
extern const char BUILD_LOG[];

/* Makes the folder. It refuses one that has a copy which machgate did not make. */
bool build_folder_claim(const char *folder, Error *error);
bool is_build_folder(const char *path);
bool is_output_folder(const char *path); /* of a build, or of any other command */
/* Removes the copy, and whatever the commands made beside it, such as ../build. */
bool build_folder_clear(const char *folder, Error *error);

typedef enum { THE_TURN, SHARED_USE, SOLE_USE } BuildLock;
enum { NO_LOCK = -1 };

/* Sets `descriptor` to one that holds the lock until it is closed, or to NO_LOCK if another process
 * is in the way. It waits only for the shared use, which may be asked for only with the turn. */
bool build_lock(const char *folder, BuildLock which, int *descriptor, Error *error);
void build_unlock(int *descriptor);

#endif
