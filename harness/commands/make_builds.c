/* `machgate make-builds` brings the builds of some cases up to date, one after another, and runs no
 * case. `mutate` and `coverage` call it, since they must tell what a build does from what a run
 * does. It stops at the first failure. */
#include "harness/builds/build_folder.h"
#include "harness/builds/making.h"
#include "harness/commands/case_builds.h"

#include <math.h>
#include <unistd.h>

enum { WAIT_MICROSECONDS = 100000 };

/* BUILD_IN_USE if another invocation is in the way. When the build's time is up the alarm ends this
 * process, and its keeper then ends the commands. */
static BuildResult try_making(const Build *build, const Request *request, Error *error) {
    AUTO(build_unlock) int turn = NO_LOCK;
    if (!build_folder_claim(build->folder, error) ||
        !build_lock(build->folder, THE_TURN, &turn, error)) {
        return BUILD_FAILED;
    }
    if (turn == NO_LOCK) {
        return BUILD_IN_USE;
    }
    const size_t cores = build->recipe.cores > 0 ? build->recipe.cores : request->pool.cores;
    AUTO(recipe_free) Recipe recipe = build_filled_recipe(build, cores);
    alarm((unsigned)ceil(fmin(build->recipe.timeout, 1e9)));
    const BuildSettings *settings = &request->settings.builds;
    const BuildResult result = build_make(
        &recipe, build->folder, (Invocation){settings->invoked, settings->rebuild}, error);
    alarm(0);
    return result;
}

static bool make(const Build *build, const Request *request, Error *error) {
    BuildResult result;
    while ((result = try_making(build, request, error)) == BUILD_IN_USE) {
        usleep(WAIT_MICROSECONDS);
    }
    return result != BUILD_FAILED ||
           fail(error, "the build \"%s\" failed: %s", build->recipe.title, error->text);
}

int make_builds_command(Options *options, Error *error) {
    AUTO(request_free) Request request = {0};
    bool good = request_gather(options, TO_JUDGE, &request, error);
    AUTO(builds_free) Builds builds = builds_of_cases(&request.collection);
    for (size_t i = 0; good && i < builds.count; i++) {
        good = make(builds.items[i], &request, error);
    }
    return good ? 0 : REFUSED;
}
