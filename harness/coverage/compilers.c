/* A makefile may set its own CFLAGS, and CMake or a configure script adds -O2 after those of the
 * environment. All of them find the compiler on PATH, though, and so does mpicc. So the flags are
 * added there, by a script that has the compiler's name. */
#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/builds/build_folder.h"
#include "harness/coverage/coverage.h"

#include <errno.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* As in gcc, gcc-13, x86_64-conda-linux-gnu-gfortran and mpicxx.mpich. */
static const char COMPILER_NAME[] =
    "^(.+-linux-.+-)?(cc|c\\+\\+|gcc|g\\+\\+|gfortran|f77|f95|clang|clang\\+\\+|"
    "mpi(cc|CC|cxx|c\\+\\+|f77|f90|fort))(-[0-9.]+|\\.mpich|\\.openmpi)?$";

/* The C library warns of _FORTIFY_SOURCE without optimisation, which -Werror would make fatal. */
static const char FLAGS[] = "-O0 --coverage -U_FORTIFY_SOURCE";

/* The compiler gets the earlier PATH, or one that is itself a wrapper would find this script again.
 * A run may compile too, but its notes would be gone before the counts are read. The compiler's
 * size and date are there so that the script changes with it, and the builds then start afresh. */
static char *script_for(const char *compiler, const struct stat *status, const char *search,
                        const char *builds) {
    Text script = {0};
    text_printf(&script,
                "#!/bin/sh\n# By `machgate coverage`, for a compiler of %lld bytes from %lld.\n",
                (long long)status->st_size, (long long)status->st_mtim.tv_sec);
    text_add(&script, "PATH=");
    text_add_shell_word(&script, search);
    text_add(&script, "\ncase \" $* \" in\n*' --coverage '*) ;;\n*) case $(pwd -P) in ");
    text_add_shell_word(&script, builds);
    text_printf(&script, "/*) set -- \"$@\" %s ;; esac ;;\nesac\nexec ", FLAGS);
    text_add_shell_word(&script, compiler);
    text_add(&script, " \"$@\"\n");
    return text_take(&script);
}

/* One that is right already keeps its date, or every build would start afresh. */
static bool write_script(const char *path, const char *script, Error *error) {
    AUTO(text_free) Text old = read_head(path, MAX_CASE_BYTES);
    return (same_text(old.data, script) || write_file(path, script, strlen(script), error)) &&
           (chmod(path, 0755) == 0 ||
            fail(error, "%s: cannot write it: %s", path, strerror(errno)));
}

/* The first of each name on the search path. */
static void find_compilers(const char *search, Words *names, Words *paths) {
    regex_t pattern;
    regcomp(&pattern, COMPILER_NAME, REG_EXTENDED | REG_NOSUB);
    AUTO(words_free) Words folders = words_between(search, ":");
    for (size_t f = 0; f < folders.count; f++) {
        AUTO(words_free) Words programs = {0};
        list_folder(folders.items[f], &programs, IGNORED_ERROR);
        for (size_t i = 0; folders.items[f][0] == '/' && i < programs.count; i++) {
            AUTO_FREE char *path = path_join(folders.items[f], programs.items[i]);
            if (regexec(&pattern, programs.items[i], 0, NULL, 0) == 0 &&
                !words_have(names, programs.items[i]) && access(path, X_OK) == 0 &&
                !is_folder(path)) {
                words_add(names, programs.items[i]);
                words_add(paths, path);
            }
        }
    }
    regfree(&pattern);
}

static void remove_other_scripts(const char *folder, const Words *wanted) {
    AUTO(words_free) Words names = {0};
    list_folder(folder, &names, IGNORED_ERROR);
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        if (names.items[i][0] != '.' && !words_have(wanted, names.items[i])) {
            unlink(path);
        }
    }
}

bool instrument_compilers(const char *builds, Error *error) {
    AUTO_FREE char *folder = path_join(builds, "compilers");
    const char *variable = getenv("PATH");
    AUTO_FREE char *search = copy_of(variable != NULL ? variable : "/usr/bin:/bin");
    if (is_one_of(':', folder)) {
        return fail(error, "%s cannot be on PATH, since it has a colon; give another --builds",
                    folder);
    }
    /* With a build's lock files, the folder is passed over wherever a build's is. */
    AUTO(build_unlock) int turn = NO_LOCK;
    bool good = build_folder_claim(folder, error) && build_lock(folder, THE_TURN, &turn, error);
    AUTO(words_free) Words names = {0};
    AUTO(words_free) Words paths = {0};
    find_compilers(search, &names, &paths);
    for (size_t i = 0; good && i < names.count; i++) {
        struct stat status = {0};
        stat(paths.items[i], &status);
        AUTO_FREE char *script = script_for(paths.items[i], &status, search, builds);
        AUTO_FREE char *path = path_join(folder, names.items[i]);
        good = write_script(path, script, error);
    }
    if (good) {
        AUTO_FREE char *longer = formatted("%s:%s", folder, search);
        remove_other_scripts(folder, &names);
        setenv("PATH", longer, 1);
    }
    return good;
}
