#include "harness/builds/build_folder.h"

#include "harness/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

const char DEFAULT_BUILDS[] = "machgate-builds";
const char BUILD_COPY[] = "copy";
const char BUILD_RECORD[] = "record.json";
const char BUILD_LOG[] = "build.log";

/* The first has the name of an output folder's lock, so that whatever passes over those folders
 * passes over this one. Neither is ever removed, or two processes could lock two different files.
 */
static const char TURN_FILE[] = ".machgate-lock";
static const char USE_FILE[] = ".machgate-build";

bool is_build_folder(const char *path) {
    return folder_has(path, USE_FILE);
}

bool is_output_folder(const char *path) {
    return folder_has(path, TURN_FILE);
}

static int open_lock(const char *folder, const char *name, Error *error) {
    AUTO_FREE char *path = path_join(folder, name);
    const int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC | O_NOFOLLOW, 0666);
    if (descriptor < 0) {
        describe(error, "%s: cannot write it: %s", path, strerror(errno));
    }
    return descriptor;
}

bool build_folder_claim(const char *folder, Error *error) {
    if (folder_has(folder, BUILD_COPY) && !is_build_folder(folder)) {
        return fail(error,
                    "%s: machgate did not make this folder; move it, or give another --builds",
                    folder);
    }
    const int mark = make_folders(folder, error) ? open_lock(folder, USE_FILE, error) : -1;
    if (mark < 0) {
        return false;
    }
    close(mark);
    return folder_has(folder, ".gitignore") || write_file_in(folder, ".gitignore", "*\n", error);
}

bool build_folder_clear(const char *folder, Error *error) {
    AUTO(words_free) Words own = {0};
    AUTO(words_free) Words names = {0};
    words_add_all(&own, WORD_LIST(TURN_FILE, USE_FILE, BUILD_LOG, ".gitignore"));
    bool good = list_folder(folder, &names, error);
    for (size_t i = 0; good && i < names.count; i++) {
        if (!words_have(&own, names.items[i])) {
            AUTO_FREE char *path = path_join(folder, names.items[i]);
            remove_tree(path);
            good = !path_exists(path) || fail(error, "%s: cannot remove it", path);
        }
    }
    return good;
}

bool build_lock(const char *folder, BuildLock which, int *descriptor, Error *error) {
    *descriptor = open_lock(folder, which == THE_TURN ? TURN_FILE : USE_FILE, error);
    if (*descriptor < 0) {
        return false;
    }
    if (flock(*descriptor, which == SHARED_USE ? LOCK_SH : LOCK_EX | LOCK_NB) == 0) {
        return true;
    }
    const int reason = errno;
    build_unlock(descriptor);
    return reason == EWOULDBLOCK ||
           fail(error, "%s: cannot lock it: %s; give --builds a folder on a file system with locks",
                folder, strerror(reason));
}

void build_unlock(int *descriptor) {
    if (*descriptor != NO_LOCK) {
        close(*descriptor);
    }
    *descriptor = NO_LOCK;
}
