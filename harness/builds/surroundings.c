#include "harness/builds/surroundings.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"

#include <ctype.h>
#include <stdlib.h>
#include <unistd.h>

static const char VARIABLES[] = "variables";
static const char PROGRAMS[] = "programs";
static const char ALL_PROGRAMS[] = "all programs"; /* a digest of the names that PATH leads to */

/* In these lists of names, a * stands for any text. */

/* Compilers and build tools read these by themselves. */
static const char TOOL_VARIABLES[] =
    "CC CXX CPP FC F77 F90 LD AR CUDACXX CUDAHOSTCXX *FLAGS LIBS LDLIBS CPATH *_INCLUDE_PATH "
    "*LIBRARY_PATH LD_RUN_PATH PKG_CONFIG_* CMAKE_* OMPI_CC OMPI_CXX OMPI_FC MPICH_CC MPICH_CXX "
    "MPICH_FC I_MPI_CC I_MPI_CXX I_MPI_FC LOADEDMODULES PYTHONPATH";

/* These differ from one shell or job to the next, and do not change what is built. */
static const char PASSING_VARIABLES[] =
    "_ PATH PWD OLDPWD SHLVL TERM COLUMNS LINES DISPLAY SSH_* HOSTNAME TMPDIR SLURM_* MAKEFLAGS "
    "MAKELEVEL MFLAGS CTEST_* CMAKE_CONFIG_TYPE CMAKE_BUILD_PARALLEL_LEVEL";

/* The folders in these hold far more than a build uses. */
static const char WIDE_VARIABLES[] = "HOME LD_LIBRARY_PATH PYTHONPATH PKG_CONFIG_* CMAKE_*";

/* A build may run these without naming them. */
static const char TOOLS[] = "cc c++ gcc g++ gfortran f77 f95 clang clang++ flang icx icpx ifx "
                            "ifort nvc nvc++ nvcc nvfortran "
                            "hipcc mpicc mpicxx mpif90 mpifort as ld ar make ninja pkg-config";

static bool matches_one_of(const char *list, const char *name) {
    AUTO(words_free) Words patterns = words_between(list, " ");
    return matches_any(&patterns, name);
}

static Hash variable_digest(const char *name) {
    const char *value = getenv(name);
    return value != NULL ? hash_text(value) : (Hash){""};
}

/* The recipe's PATH, or else ours. */
static Words search_path(const Update *u) {
    const char *search = getenv("PATH");
    for (size_t i = 0; i < u->recipe->environment.count; i++) {
        const char *setting = u->recipe->environment.items[i];
        search = starts_with(setting, "PATH=") ? setting + strlen("PATH=") : search;
    }
    return words_between(search != NULL ? search : "", ":");
}

/* The real path, size and time of the program that PATH leads to, or NULL. The caller frees it. */
static char *program_called(const Update *u, const Words *folders, const char *name) {
    for (size_t i = 0; i < folders->count; i++) {
        AUTO_FREE char *path = path_join(folders->items[i], name);
        struct stat status;
        if (path[0] == '/' && path_within(u->folder, path) == NULL && stat(path, &status) == 0 &&
            S_ISREG(status.st_mode) && access(path, X_OK) == 0) {
            AUTO_FREE char *real = path_absolute(path);
            return formatted("%s %lld %lld", real, (long long)status.st_size,
                             (long long)status.st_mtim.tv_sec);
        }
    }
    return NULL;
}

/* Sorted. A name may stand more than once. */
static Words names_on_path(const Words *folders) {
    Words all = {0};
    for (size_t i = 0; i < folders->count; i++) {
        AUTO(words_free) Words names = {0};
        list_folder(folders->items[i], &names, IGNORED_ERROR);
        words_extend(&all, &names);
    }
    words_sort(&all);
    return all;
}

/* Any word may be a program, as in CC=gcc-13 or "ccache gcc". A makefile names machgate only to
 * run its tests. */
static void add_programs_in(const Update *u, const char *text) {
    cJSON *programs = json_get(u->now.surroundings, PROGRAMS);
    AUTO(words_free) Words folders = search_path(u);
    AUTO(words_free) Words words = words_between(text, " \t\r\n;,:=|&<>()[]`@'\"");
    words_sort(&words);
    for (size_t i = 0; i < words.count; i++) {
        const char *name = words.items[i];
        if ((i > 0 && same_text(name, words.items[i - 1])) || is_one_of('/', name) ||
            same_text(name, "machgate") || json_get(programs, name) != NULL) {
            continue;
        }
        AUTO_FREE char *program = program_called(u, &folders, name);
        if (program != NULL) {
            json_put(programs, name, cJSON_CreateString(program));
        }
    }
}

static void add_variable(const Update *u, const char *name) {
    cJSON *variables = json_get(u->now.surroundings, VARIABLES);
    const char *value = getenv(name);
    if (json_get(variables, name) == NULL && !matches_one_of(PASSING_VARIABLES, name)) {
        json_put_text(variables, name, variable_digest(name).text);
        add_programs_in(u, value != NULL ? value : "");
    }
}

void surroundings_begin(Update *u) {
    u->now.surroundings = cJSON_CreateObject();
    json_put_object(u->now.surroundings, VARIABLES);
    json_put_object(u->now.surroundings, PROGRAMS);
    for (char **variable = environ; *variable != NULL; variable++) {
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(*variable, "="), *variable);
        if (matches_one_of(TOOL_VARIABLES, name)) {
            add_variable(u, name);
        }
    }
    AUTO(words_free) Words folders = search_path(u);
    AUTO(words_free) Words names = names_on_path(&folders);
    AUTO_FREE char *listed = words_joined(&names, "/");
    json_put_text(u->now.surroundings, ALL_PROGRAMS, hash_text(listed).text);
    AUTO_FREE char *recipe = recipe_text(u->recipe);
    add_programs_in(u, recipe);
    add_programs_in(u, TOOLS);
}

/* A variable is named as in $NAME, $(NAME), ${NAME}, $ENV{NAME}, environ["NAME"],
 * environ.get("NAME"), getenv("NAME"), and make's ifdef NAME. */
void surroundings_finish(const Update *u, const char *scripts) {
    static const char *const LEADS[] = {"$",       "ENV{",   "environ[", "environ.get(",
                                        "getenv(", "ifdef ", "ifndef ",  NULL};
    for (const char *const *lead = LEADS; *lead != NULL; lead++) {
        for (const char *at = scripts; (at = strstr(at, *lead)) != NULL;) {
            at += strlen(*lead);
            at += strspn(at, "({\"'");
            size_t length = 0;
            while (isalnum((unsigned char)at[length]) || at[length] == '_') {
                length++;
            }
            AUTO_FREE char *name = formatted("%.*s", (int)length, at);
            if (isupper((unsigned char)name[0]) || getenv(name) != NULL) {
                add_variable(u, name);
            }
        }
    }
    add_programs_in(u, scripts);
}

Words surroundings_values(const Update *u) {
    Words values = {0};
    JSON_EACH(variable, json_get(u->now.surroundings, VARIABLES)) {
        const char *value = getenv(variable->string);
        if (value != NULL && !matches_one_of(WIDE_VARIABLES, variable->string)) {
            words_add(&values, value);
        }
    }
    return values;
}

/* The name of one that is there now, and that the old record lacks, or NULL. */
static const char *newcomer(const Update *u, const char *kind) {
    JSON_EACH(item, json_get(u->now.surroundings, kind)) {
        if (json_get(json_get(u->old.surroundings, kind), item->string) == NULL) {
            return item->string;
        }
    }
    return NULL;
}

char *surroundings_change(const Update *u) {
    const char *variable = newcomer(u, VARIABLES);
    JSON_EACH(old, json_get(u->old.surroundings, VARIABLES)) {
        if (!same_text(json_string(old), variable_digest(old->string).text)) {
            variable = old->string;
        }
    }
    if (variable != NULL) {
        return formatted("the variable %s has changed", variable);
    }
    /* A script may have looked for a program that was not there then. */
    if (!same_text(json_text(u->old.surroundings, ALL_PROGRAMS),
                   json_text(u->now.surroundings, ALL_PROGRAMS))) {
        AUTO_FREE char *scripts = scripts_in_copy(u, &u->old.sources);
        add_programs_in(u, scripts);
    }
    AUTO(words_free) Words folders = search_path(u);
    const char *program = newcomer(u, PROGRAMS);
    JSON_EACH(old, json_get(u->old.surroundings, PROGRAMS)) {
        AUTO_FREE char *now = program_called(u, &folders, old->string);
        if (!same_text(json_string(old), now)) {
            program = old->string;
        }
    }
    return program != NULL ? formatted("PATH leads to another %s", program) : NULL;
}
