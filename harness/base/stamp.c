#include "harness/base/stamp.h"

#include "harness/base/process.h"

#include <string.h>
#include <time.h>

const char VERSION[] = MACHGATE_VERSION;

/* A file system monitor would start a daemon, which keeps files in the repository. */
char *git_output(const char *folder, const char *const *arguments) {
    AUTO(words_free) Words words = {0};
    words_add_all(&words, WORD_LIST("git", "--no-optional-locks", "--literal-pathspecs", "-c",
                                    "core.fsmonitor=", "-C", folder));
    words_add_all(&words, arguments);
    return command_output(&words);
}

char *git_line(const char *folder, const char *const *arguments) {
    char *output = git_output(folder, arguments);
    if (output != NULL) {
        output[strcspn(output, "\n")] = '\0';
    }
    return output;
}

/* Git prints headers that start with #, of which one has the commit, and then the changed files. */
char *commit_of(const char *folder) {
    static const char HEADER[] = "# branch.oid ";
    AUTO_FREE char *status =
        git_output(folder, WORD_LIST("status", "--porcelain=v2", "--branch", "--no-ahead-behind",
                                     "--untracked-files=no"));
    AUTO(words_free) Words lines = words_between(status != NULL ? status : "", "\n");
    const char *commit = "(initial)"; /* as git says before the first commit */
    bool dirty = false;
    for (size_t i = 0; i < lines.count; i++) {
        commit = starts_with(lines.items[i], HEADER) ? lines.items[i] + strlen(HEADER) : commit;
        dirty = dirty || lines.items[i][0] != '#';
    }
    return same_text(commit, "(initial)") ? copy_of("unknown")
                                          : formatted("%s%s", commit, dirty ? "-dirty" : "");
}

Numeral time_stamp(void) {
    Numeral stamp = {""};
    const time_t now = time(NULL);
    struct tm parts;
    strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    return stamp;
}
