#include "harness/running/provenance.h"

#include "harness/base/stamp.h"

#include <cholmod.h>
#include <fftw3.h>
#include <png.h>
#include <string.h>

void provenance_add(cJSON *results, const char *folder) {
    AUTO_FREE char *here = commit_of(".");
    AUTO_FREE char *commit = same_text(here, "unknown") ? commit_of(folder) : copy_of(here);
    json_put_text(results, "version", VERSION);
    json_put_text(results, "commit", commit);
    json_put_text(results, "started", time_stamp().text);
    json_put_text(results, "compiler", MACHGATE_COMPILER);
    json_put_text(results, "audit", MACHGATE_AUDIT);

    /* CHOLMOD's version is that of its headers, since this process does not load it. */
    cJSON *libraries = json_put_object(results, "libraries");
    json_printf(libraries, "CHOLMOD", "%d.%d.%d", CHOLMOD_MAIN_VERSION, CHOLMOD_SUB_VERSION,
                CHOLMOD_SUBSUB_VERSION);
    json_put_text(libraries, "FFTW", fftw_version + strspn(fftw_version, "ftw-"));
    json_put_text(libraries, "cJSON", cJSON_Version());
    json_put_text(libraries, "libpng", png_get_libpng_ver(NULL));
}
