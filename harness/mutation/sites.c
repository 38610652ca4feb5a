#include "harness/mutation/sites.h"

#include "harness/base/files.h"
#include "harness/builds/build_folder.h"
#include "harness/builds/record.h"
#include "harness/case/file_digests.h"

#include <stdlib.h>
#include <string.h>

static void add_build(Sites *sites, const Bench *bench, const char *name,
                      const Words *affected_names) {
    AUTO_FREE char *folder = path_join(bench->builds, name);
    AUTO(build_record_free) BuildRecord record = {0};
    if (!build_record_read(folder, &record)) {
        return;
    }
    char *prefix = formatted("%s/%s/%s/", path_name(bench->builds), name, BUILD_COPY);
    *APPEND(sites->items, sites->count) = (Site){.prefix = prefix, .phase = CASE_BUILDS};
    for (size_t i = 0; i < record.sources.count; i++) {
        const Entry *entry = &record.sources.items[i];
        if (entry->was_read && sorted_words_have(affected_names, path_name(entry->name))) {
            words_adopt(&sites->duplicates, formatted("%s%s", prefix, entry->name));
        }
    }
}

Sites sites_find(const Bench *bench) {
    const Words *affected = &bench->campaign->dependents.affected;
    AUTO(words_free) Words affected_names = {0};
    for (size_t i = 0; i < affected->count; i++) {
        words_add(&affected_names, path_name(affected->items[i]));
    }
    words_sort(&affected_names);
    Sites sites = {0};
    *APPEND(sites.items, sites.count) = (Site){.prefix = copy_of(""), .phase = BUILD};
    AUTO(words_free) Words builds = {0};
    list_folder(bench->builds, &builds, IGNORED_ERROR);
    for (size_t i = 0; i < builds.count; i++) {
        add_build(&sites, bench, builds.items[i], &affected_names);
    }
    words_sort(&sites.duplicates);
    return sites;
}

void sites_free(Sites *sites) {
    for (size_t i = 0; i < sites->count; i++) {
        Site *site = &sites->items[i];
        free(site->prefix);
        words_free(&site->programs);
        words_free(&site->other_programs);
        words_free(&site->in_other_programs);
        words_free(&site->to_link);
    }
    free(sites->items);
    words_free(&sites->duplicates);
    *sites = (Sites){0};
}

Words duplicates_of(const Sites *sites, const char *file) {
    Words found = {0};
    for (size_t i = 0; i < sites->duplicates.count; i++) {
        if (same_text(path_name(sites->duplicates.items[i]), path_name(file))) {
            words_add(&found, sites->duplicates.items[i]);
        }
    }
    return found;
}

void sites_add_program(Sites *sites, const char *file, bool is_run) {
    Site *site = &sites->items[sites->count - 1];
    while (!starts_with(file, site->prefix)) {
        site--;
    }
    words_add(is_run ? &site->programs : &site->other_programs, file);
}

static Hash last_write(const char *path) {
    struct stat status = {0};
    stat(path, &status);
    AUTO_FREE char *text = formatted("%ju %jd %ld", (uintmax_t)status.st_ino,
                                     (intmax_t)status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
    return hash_text(text);
}

/* A number that changes when `describe_file` changes for any of the files. */
static uint64_t state_of(const Bench *bench, const Words *files,
                         Hash (*describe_file)(const char *)) {
    uint64_t bits = HASH_START;
    for (size_t i = 0; i < files->count; i++) {
        AUTO_FREE char *path = path_join(bench->copy, files->items[i]);
        const Hash hash = describe_file(path);
        bits = hash_more(bits, hash.text, strlen(hash.text));
    }
    return bits;
}

uint64_t state_of_copy(const Bench *bench, const Words *files) {
    AUTO_FREE char *builds = formatted("%s/", path_name(bench->builds));
    AUTO(words_free) Words outside_builds = {0};
    for (size_t i = 0; i < files->count; i++) {
        if (!starts_with(files->items[i], builds)) {
            words_add(&outside_builds, files->items[i]);
        }
    }
    words_sort(&outside_builds);
    return state_of(bench, &outside_builds, last_write);
}

void sites_expect_links(Sites *sites, const Bench *bench, const Words *outdated) {
    for (size_t k = 0; k < sites->count; k++) {
        Site *site = &sites->items[k];
        const Words *changed = &outdated[site->phase];
        words_free(&site->to_link);
        for (size_t i = 0; site->programs.count > 0 && i < changed->count; i++) {
            if (starts_with(changed->items[i], site->prefix) &&
                !words_have(&site->in_other_programs, changed->items[i])) {
                words_add(&site->to_link, changed->items[i]);
            }
        }
        site->written = state_of(bench, &site->programs, last_write);
        site->others_written = state_of(bench, &site->other_programs, last_write);
    }
}

bool sites_have_linked(Sites *sites, const Bench *bench) {
    bool all = true;
    for (size_t i = 0; i < sites->count; i++) {
        Site *site = &sites->items[i];
        if (site->written != state_of(bench, &site->programs, last_write)) {
            words_free(&site->to_link);
        }
        if (site->to_link.count > 0) {
            site->content = state_of(bench, &site->programs, file_digest);
            site->linked_others =
                site->others_written != state_of(bench, &site->other_programs, last_write);
            all = false;
        }
    }
    return all;
}

bool sites_were_right(Sites *sites, const Bench *bench) {
    bool all = true;
    for (size_t i = 0; i < sites->count; i++) {
        Site *site = &sites->items[i];
        if (site->to_link.count == 0) {
            continue;
        }
        if (site->linked_others && site->content == state_of(bench, &site->programs, file_digest)) {
            words_extend(&site->in_other_programs, &site->to_link);
        } else {
            all = false;
        }
    }
    return all;
}
