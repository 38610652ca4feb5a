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

char *commit_of(const char *folder) {
    AUTO_FREE char *head = git_line(folder, WORD_LIST("rev-parse", "--verify", "HEAD"));
    AUTO_FREE char *changes =
        head == NULL
            ? NULL
            : git_output(folder, WORD_LIST("status", "--porcelain", "--untracked-files=no"));
    return changes == NULL ? copy_of("unknown")
                           : formatted("%s%s", head, changes[0] != '\0' ? "-dirty" : "");
}

Numeral time_stamp(void) {
    Numeral stamp = {""};
    const time_t now = time(NULL);
    struct tm parts;
    strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    return stamp;
}
