#include "harness/running/provenance.h"

#include "harness/base/stamp.h"

#include <cholmod.h>
#include <fftw3.h>
#include <png.h>
#include <stdlib.h>
#include <string.h>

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
    cJSON *libraries = json_put_object(results, "libraries");
    json_printf(libraries, "CHOLMOD", "%d.%d.%d", cholmod[0], cholmod[1], cholmod[2]);
    json_put_text(libraries, "FFTW", fftw_version + strspn(fftw_version, "ftw-"));
    json_put_text(libraries, "cJSON", cJSON_Version());
    json_put_text(libraries, "libpng", png_get_libpng_ver(NULL));
}
