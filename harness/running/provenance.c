#include "harness/running/provenance.h"

#include "harness/running/process.h"

#include <cholmod.h>
#include <fftw3.h>
#include <muParserDLL.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

const char VERSION[] = MACHGATE_VERSION;

/* A file system monitor would start a daemon, which keeps files in the repository. */
char *git_output(const char *folder, const char *const *arguments) {
    Words words = {0};
    words_add_all(&words, (const char *const[]){"git", "--no-optional-locks", "--literal-pathspecs",
                                                "-c", "core.fsmonitor=", "-C", folder, NULL});
    words_add_all(&words, arguments);
    char *output = command_output(&words);
    words_free(&words);
    return output;
}

char *commit_of(const char *folder) {
    char *head = git_output(folder, (const char *const[]){"rev-parse", "--verify", "HEAD", NULL});
    char *changes = head == NULL
                        ? NULL
                        : git_output(folder, (const char *const[]){"status", "--porcelain",
                                                                   "--untracked-files=no", NULL});
    char *commit = changes == NULL ? copy_of("unknown")
                                   : formatted("%.*s%s", (int)strcspn(head, "\n"), head,
                                               changes[0] != '\0' ? "-dirty" : "");
    free(changes);
    free(head);
    return commit;
}

Numeral time_stamp(void) {
    Numeral stamp = {""};
    const time_t now = time(NULL);
    struct tm parts;
    strftime(stamp.text, sizeof stamp.text, "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&now, &parts));
    return stamp;
}

void provenance_add(cJSON *results, const char *folder) {
    char *commit = commit_of(".");
    if (same_text(commit, "unknown")) {
        free(commit);
        commit = commit_of(folder);
    }
    json_put_text(results, "version", VERSION);
    json_put_text(results, "commit", commit);
    json_put_text(results, "started", time_stamp().text);
    json_put_text(results, "compiler", MACHGATE_COMPILER);
    free(commit);

    int cholmod[3];
    cholmod_version(cholmod);
    muParserHandle_t parser = mupCreate(muBASETYPE_FLOAT);
    cJSON *libraries = json_put_object(results, "libraries");
    json_printf(libraries, "CHOLMOD", "%d.%d.%d", cholmod[0], cholmod[1], cholmod[2]);
    json_put_text(libraries, "FFTW", fftw_version + strspn(fftw_version, "ftw-"));
    json_put_text(libraries, "cJSON", cJSON_Version());
    json_put_text(libraries, "muParser", mupGetVersion(parser));
    json_put_text(libraries, "libpng", png_get_libpng_ver(NULL));
    mupRelease(parser);
}
