/* No trace shows which variables of the environment a build reads. So all of them count, but for
 * those that are known to differ between shells and between jobs. */
#include "harness/builds/update.h"

#include <ctype.h>
#include <unistd.h>

/* These never count, though configure scripts and makefiles name them. */
static const char OF_THE_MOMENT[] =
    "_ PWD OLDPWD SHLVL TERM COLUMNS LINES DISPLAY HOSTNAME TMPDIR MAKELEVEL MAKEOVERRIDES MFLAGS "
    "MAKE_TERMOUT MAKE_TERMERR";

/* These count only if a command, a script or a makefile names them. A * is any text. */
static const char OF_THE_SESSION[] =
    /* terminals and desktops */
    "COLORTERM LS_COLORS TERM_* TMUX* STY WINDOW WINDOWID VTE_VERSION ALACRITTY_* GNOME_* KITTY_* "
    "KONSOLE_* VSCODE_* WT_* WSL_INTEROP WAYLAND_DISPLAY XAUTHORITY XDG_SESSION_* XDG_RUNTIME_DIR "
    "XDG_VTNR DBUS_* SESSION_MANAGER SSH_* GPG_* INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID "
    /* pipelines, and what starts machgate */
    "CI CI_* GITHUB_* GITLAB_* ACTIONS_* RUNNER_* FF_* ImageVersion BUILD_ID BUILD_NUMBER "
    "BUILD_TAG BUILD_URL GIT_* CTEST_* *_TEST_FROM_* CMAKE_CONFIG_TYPE CMAKE_BUILD_PARALLEL_LEVEL "
    "PYTEST_CURRENT_TEST HYPERFINE_* MACHGATE_* *TOKEN* *SECRET* *PASSWORD* "
    /* batch systems, and settings for runs */
    "SLURM* SRUN_* PBS_* LSB_* PMI* OMPI_MCA_* *_VISIBLE_DEVICES *_NUM_THREADS OMP_PLACES "
    "OMP_PROC_BIND GCOV_PREFIX";

static const char ALL[] = "all";
static const char EACH[] = "each";

static bool is_part_of_name(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

static bool names(const char *text, const char *name) {
    for (const char *at = text; (at = strstr(at, name)) != NULL; at++) {
        if ((at == text || !is_part_of_name(at[-1])) && !is_part_of_name(at[strlen(name)])) {
            return true;
        }
    }
    return false;
}

static char *name_in(const char *setting) {
    return formatted("%.*s", (int)strcspn(setting, "="), setting);
}

/* Its options differ from one `make test` to the next, but the variables in it override those of
 * every makefile. */
static void add_variables_of_make(const char *flags, Words *settings) {
    AUTO(words_free) Words words = words_between(flags, " ");
    AUTO(text_free) Text variables = {0};
    for (size_t i = 0; i < words.count; i++) {
        if (variables.length > 0 || (words.items[i][0] != '-' && is_one_of('=', words.items[i]))) {
            text_join(&variables, " ", words.items[i]);
        }
    }
    if (variables.length > 0) {
        words_adopt(settings, formatted("MAKEFLAGS=%s", variables.data));
    }
}

/* Sorted, as NAME=VALUE. One that the recipe sets does not reach the commands. */
static Words settings_that_count(const Update *u, const char *scripts) {
    AUTO(words_free) Words never = words_between(OF_THE_MOMENT, " ");
    AUTO(words_free) Words unless_named = words_between(OF_THE_SESSION, " ");
    for (size_t i = 0; i < u->recipe->environment.count; i++) {
        words_adopt(&never, name_in(u->recipe->environment.items[i]));
    }
    Words settings = {0};
    for (char **setting = environ; *setting != NULL; setting++) {
        AUTO_FREE char *name = name_in(*setting);
        if (words_have(&never, name)) {
            continue;
        }
        if (starts_with(*setting, "MAKEFLAGS=")) {
            add_variables_of_make(*setting + strlen("MAKEFLAGS="), &settings);
        } else if (!matches_any(&unless_named, name) || names(scripts, name)) {
            words_add(&settings, *setting);
        }
    }
    words_sort(&settings);
    return settings;
}

/* A value may be a secret. So one digest stands for all the values, and the two digits for each are
 * only enough to say which has changed. */
cJSON *variables_digest(const Update *u, const char *scripts) {
    AUTO(words_free) Words settings = settings_that_count(u, scripts);
    AUTO_FREE char *lines = words_joined(&settings, "\n");
    cJSON *digest = cJSON_CreateObject();
    json_put_text(digest, ALL, hash_text(lines).text);
    cJSON *each = json_put_object(digest, EACH);
    for (size_t i = 0; i < settings.count; i++) {
        AUTO_FREE char *name = name_in(settings.items[i]);
        const Hash hash = hash_text(settings.items[i]);
        json_put_text(each, name, strchr(hash.text, '\0') - 2);
    }
    return digest;
}

static const char *first_that_differs(const cJSON *digest, const cJSON *other) {
    JSON_EACH(variable, json_get(digest, EACH)) {
        if (!same_text(json_string(variable), json_text(json_get(other, EACH), variable->string))) {
            return variable->string;
        }
    }
    return NULL;
}

char *variables_change(const Update *u, const char *scripts) {
    AUTO_JSON cJSON *now = variables_digest(u, scripts);
    if (same_text(json_text(now, ALL), json_text(u->old.variables, ALL))) {
        return NULL;
    }
    const char *name = first_that_differs(now, u->old.variables);
    name = name != NULL ? name : first_that_differs(u->old.variables, now);
    return name != NULL ? formatted("the variable %s has changed", name)
                        : copy_of("a variable of the environment has changed");
}
