#include "harness/running/builds.h"

#include "harness/base/paths.h"
#include "harness/builds/build_folder.h"

#include <ctype.h>
#include <stdlib.h>

/* False if the solve needs no build. */
static bool recipe_of(const Solve *solve, const BuildPlace *place, Recipe *recipe) {
    if (solve->driver->recipe == NULL || !solve->driver->recipe(solve, place, recipe)) {
        return false;
    }
    const BuildSettings *settings = &solve->run->c->settings->builds;
    const char *rest =
        settings->replaced != NULL ? path_within(settings->replaced, recipe->source) : NULL;
    if (rest != NULL) {
        AUTO_FREE char *other = path_join(settings->replacement, rest);
        free(recipe->source);
        recipe->source = path_resolved(other);
    }
    return true;
}

/* The digest tells it from all others. The source's name is for a person. */
static char *name_of(const Recipe *recipe) {
    char *name =
        formatted("%.24s-%.12s", path_name(recipe->source), recipe_digest(recipe).text + 4);
    for (char *c = name; *c != '\0'; c++) {
        *c = isalnum((unsigned char)*c) || (*c == '-' && c > name) ? *c : '_';
    }
    return name;
}

Build *builds_add(Builds *builds, const Solve *solve) {
    AUTO(recipe_free) Recipe recipe = {0};
    if (!recipe_of(solve, NULL, &recipe)) {
        return NULL;
    }
    AUTO_FREE char *name = name_of(&recipe);
    for (size_t i = 0; i < builds->count; i++) {
        Build *known = builds->items[i];
        if (same_text(known->name, name)) {
            known->recipe.timeout =
                recipe.timeout > known->recipe.timeout ? recipe.timeout : known->recipe.timeout;
            return known;
        }
    }
    const char *given = solve->run->c->settings->builds.folder;
    AUTO_FREE char *all = path_resolved(given != NULL ? given : DEFAULT_BUILDS);
    Build *build = *APPEND(builds->items, builds->count) = NEW(Build, 1);
    *build = (Build){.recipe = recipe,
                     .solve = *solve,
                     .name = copy_of(name),
                     .folder = path_join(all, name),
                     .copy = formatted("%s/%s/%s", all, name, BUILD_COPY),
                     .turn = NO_LOCK,
                     .use = NO_LOCK};
    recipe = (Recipe){0};
    return build;
}

void builds_add_case(Builds *builds, Case *c) {
    for (Case *each = c; each != NULL; each = each->prerequisite) {
        Plan *plan = each == c ? plan_for_checks(c) : plan_for_prerequisite(each, true);
        for (size_t i = 0; i < plan->job_count; i++) {
            builds_add(builds, &plan->jobs[i]->solution.solve);
        }
        plan_free(plan);
    }
}

Recipe build_filled_recipe(const Build *build, size_t cores) {
    Recipe recipe = {0};
    recipe_of(&build->solve, &(BuildPlace){.copy = build->copy, .cores = cores}, &recipe);
    return recipe;
}

void builds_free(Builds *builds) {
    for (size_t i = 0; i < builds->count; i++) {
        Build *build = builds->items[i];
        build_unlock(&build->use);
        build_unlock(&build->turn);
        recipe_free(&build->recipe);
        dataset_free(&build->job.solution.dataset);
        free(build->name);
        free(build->folder);
        free(build->copy);
        free(build->failure);
        free(build);
    }
    free(builds->items);
    *builds = (Builds){0};
}
