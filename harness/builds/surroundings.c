#include "harness/builds/surroundings.h"

#include "harness/base/files.h"
#include "harness/base/paths.h"

#include <ctype.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const char VARIABLES[] = "variables";
static const char PROGRAMS[] = "programs";
static const char FILES[] = "files";

/* In these lists of names, a * stands for any text. */

/* Compilers and build tools read these by themselves. */
static const char TOOL_VARIABLES[] =
    "CC CXX CPP FC F77 F90 LD AR CUDACXX CUDAHOSTCXX *FLAGS LIBS LDLIBS PATH CPATH *_INCLUDE_PATH "
    "*LIBRARY_PATH LD_RUN_PATH PKG_CONFIG_* CMAKE_* OMPI_CC OMPI_CXX OMPI_FC MPICH_CC MPICH_CXX "
    "MPICH_FC I_MPI_CC I_MPI_CXX I_MPI_FC LOADEDMODULES PYTHONPATH";

/* These differ from one shell or job to the next, and do not change what is built. */
static const char PASSING_VARIABLES[] =
    "_ PWD OLDPWD SHLVL TERM COLUMNS LINES DISPLAY SSH_* HOSTNAME TMPDIR SLURM_* MAKEFLAGS "
    "MAKELEVEL MFLAGS CTEST_* CMAKE_CONFIG_TYPE CMAKE_BUILD_PARALLEL_LEVEL";

/* The folders in these hold far more than a build uses. */
static const char WIDE_VARIABLES[] = "HOME PATH LD_LIBRARY_PATH PYTHONPATH PKG_CONFIG_* CMAKE_*";

static const char COMPILERS[] =
    "cc c++ gcc g++ gfortran clang clang++ flang icx icpx ifx ifort nvc "
    "nvc++ nvcc nvfortran hipcc mpicc mpicxx mpif90 mpifort";

/* What stands between the names and the paths in an option, or in a line for a shell. */
static const char SEPARATORS[] = " \t\n;,:=|&<>()'\"";

static bool matches_one_of(const char *list, const char *name) {
    AUTO(words_free) Words patterns = words_between(list, " ");
    return matches_any(&patterns, name);
}

static Hash variable_digest(const char *name) {
    const char *value = getenv(name);
    return value != NULL ? hash_text(value) : (Hash){""};
}

static void add_variable(cJSON *surroundings, const char *name) {
    cJSON *variables = json_get(surroundings, VARIABLES);
    if (json_get(variables, name) == NULL && !matches_one_of(PASSING_VARIABLES, name)) {
        json_put_text(variables, name, variable_digest(name).text);
    }
}

/* An installed program is known by its real path, its size and its time. */
static void add_program(cJSON *surroundings, const char *name) {
    const char *search = getenv("PATH");
    AUTO(words_free) Words folders = words_between(search != NULL ? search : "", ":");
    for (size_t i = 0; i < folders.count; i++) {
        AUTO_FREE char *path = path_join(folders.items[i], name);
        struct stat status;
        if (path[0] == '/' && stat(path, &status) == 0 && S_ISREG(status.st_mode)) {
            AUTO_FREE char *real = path_absolute(path);
            json_printf(json_get(surroundings, PROGRAMS), name, "%s %lld %lld", real,
                        (long long)status.st_size, (long long)status.st_mtim.tv_sec);
            return;
        }
    }
}

/* Any word of the text may be a program, as in CC=gcc-13 or "ccache gcc". */
static void add_programs_in(cJSON *surroundings, const char *text) {
    AUTO(words_free) Words words = words_between(text, SEPARATORS);
    for (size_t i = 0; i < words.count; i++) {
        if (!is_one_of('/', words.items[i])) {
            add_program(surroundings, words.items[i]);
        }
    }
}

static void add_compilers(cJSON *surroundings) {
    add_programs_in(surroundings, COMPILERS);
    for (const char *const *name = WORD_LIST("CC", "CXX", "FC"); *name != NULL; name++) {
        const char *value = getenv(*name);
        if (value != NULL && value[0] == '/') {
            add_program(surroundings, value);
        } else if (value != NULL) {
            add_programs_in(surroundings, value);
        }
    }
}

/* A file's size and digest, or "" if nothing is there. */
static void add_file(cJSON *surroundings, const char *path, const char *copy) {
    struct stat status;
    if (path[0] != '/' || path_within(copy, path) != NULL) {
        return;
    }
    if (stat(path, &status) != 0) {
        json_put_text(json_get(surroundings, FILES), path, "");
    } else if (S_ISREG(status.st_mode)) {
        json_printf(json_get(surroundings, FILES), path, "%lld %s", (long long)status.st_size,
                    hash_file(path).text);
    }
}

/* A word may be a path, an option with one, or a line for a shell. What a shell's line writes to is
 * no input. */
static void add_files_in(cJSON *surroundings, const char *word, const char *copy) {
    const char *equals = strchr(word, '=');
    add_file(surroundings, word, copy);
    add_file(surroundings, equals != NULL ? equals + 1 : "", copy);
    for (const char *at = word; *at != '\0';) {
        const size_t gap = strspn(at, SEPARATORS);
        const size_t length = strcspn(at + gap, SEPARATORS);
        AUTO_FREE char *part = formatted("%.*s", (int)length, at + gap);
        if (memchr(at, '>', gap) == NULL) {
            add_file(surroundings, part, copy);
        }
        at += gap + length;
    }
}

cJSON *surroundings_of(const Recipe *recipe, const char *copy) {
    cJSON *surroundings = cJSON_CreateObject();
    json_put_object(surroundings, VARIABLES);
    json_put_object(surroundings, PROGRAMS);
    json_put_object(surroundings, FILES);
    for (char **variable = environ; *variable != NULL; variable++) {
        AUTO_FREE char *name = formatted("%.*s", (int)strcspn(*variable, "="), *variable);
        if (matches_one_of(TOOL_VARIABLES, name)) {
            add_variable(surroundings, name);
        }
    }
    add_compilers(surroundings);
    for (size_t i = 0; i < recipe->command_count; i++) {
        const Words *command = &recipe->commands[i];
        for (size_t w = 0; w < command->count; w++) {
            add_programs_in(surroundings, command->items[w]);
            add_files_in(surroundings, command->items[w], copy);
        }
    }
    for (size_t i = 0; i < recipe->environment.count; i++) {
        add_programs_in(surroundings, recipe->environment.items[i]);
        add_files_in(surroundings, recipe->environment.items[i], copy);
    }
    return surroundings;
}

/* Any other change may be the user's edit, which the next invocation must see. */
static bool was_made_or_added_to(const char *path, const char *before) {
    char *digest = NULL;
    const size_t size = strtoull(before, &digest, 10);
    struct stat status;
    if (stat(path, &status) != 0 || (before[0] != '\0' && (size_t)status.st_size <= size)) {
        return false;
    }
    AUTO(text_free) Text start = read_head(path, size);
    return before[0] == '\0' || same_text(hash_bytes(start.data, start.length).text, digest + 1);
}

void surroundings_drop_outputs(cJSON *surroundings) {
    const cJSON *files = json_get(surroundings, FILES);
    cJSON *kept = cJSON_CreateObject();
    JSON_EACH(file, files) {
        if (cJSON_IsString(file) && !was_made_or_added_to(file->string, json_string(file))) {
            json_put_copy(kept, file->string, file);
        }
    }
    json_put(surroundings, FILES, kept);
}

/* As in $NAME, $(NAME), ${NAME}, $ENV{NAME}, environ["NAME"], environ.get("NAME"), getenv("NAME"),
 * and make's ifdef NAME. */
void surroundings_add_variables(cJSON *surroundings, const char *script) {
    static const char *const LEADS[] = {"$",       "ENV{",   "environ[", "environ.get(",
                                        "getenv(", "ifdef ", "ifndef ",  NULL};
    for (const char *const *lead = LEADS; *lead != NULL; lead++) {
        for (const char *at = script; (at = strstr(at, *lead)) != NULL;) {
            at += strlen(*lead);
            at += strspn(at, "({\"'");
            size_t length = 0;
            while (isalnum((unsigned char)at[length]) || at[length] == '_') {
                length++;
            }
            AUTO_FREE char *name = formatted("%.*s", (int)length, at);
            if (isupper((unsigned char)name[0]) || getenv(name) != NULL) {
                add_variable(surroundings, name);
            }
        }
    }
}

Words surroundings_values(const cJSON *surroundings) {
    Words values = {0};
    JSON_EACH(variable, json_get(surroundings, VARIABLES)) {
        const char *value = getenv(variable->string);
        if (value != NULL && !matches_one_of(WIDE_VARIABLES, variable->string)) {
            words_add(&values, value);
        }
    }
    return values;
}

char *surroundings_change(const cJSON *before, const cJSON *now) {
    JSON_EACH(variable, json_get(before, VARIABLES)) {
        if (!same_text(json_string(variable), variable_digest(variable->string).text)) {
            return formatted("the variable %s has changed", variable->string);
        }
    }
    JSON_EACH(variable, json_get(now, VARIABLES)) {
        if (json_get(json_get(before, VARIABLES), variable->string) == NULL) {
            return formatted("the variable %s has changed", variable->string);
        }
    }
    JSON_EACH(file, json_get(before, FILES)) {
        if (!json_equal(file, json_get(json_get(now, FILES), file->string))) {
            return formatted("%s has changed", file->string);
        }
    }
    return json_equal(json_get(before, PROGRAMS), json_get(now, PROGRAMS))
               ? NULL
               : copy_of("a compiler or a build tool has changed");
}
