/* What a plotfile's inner folders hold beside the values on its cells, such as particles or values
 * on faces. Each is named as a field that cannot be used, so `compare` goes by its bytes. */
#include "harness/base/files.h"
#include "harness/base/hash.h"
#include "harness/formats/amrex/plotfile.h"
#include "harness/formats/mesh_builder.h"

#include <sys/stat.h>

/* Files beside the Header, such as job_info, and hidden ones are left to be compared as any are. */
FileUse plot_use_of(const char *folder, const char *name) {
    (void)folder;
    const bool hidden = name[0] == '.' || strstr(name, "/.") != NULL;
    return same_text(name, "Header") || (strchr(name, '/') != NULL && !hidden) ? FILE_IS_READ
                                                                               : FILE_IS_UNREAD;
}

/* The MultiFab that a file of a level belongs to, or else the outermost folder that it is in. */
static char *group_of(const char *name) {
    size_t length = strcspn(name, "/");
    if (starts_with(name, "Level_")) {
        const char *values = strstr(name, "_D_");
        length = values != NULL ? (size_t)(values - name)
                                : strlen(name) - (ends_with(name, "_H") ? strlen("_H") : 0);
    }
    return formatted("%.*s", (int)length, name);
}

/* A rank that has no box may leave an empty file. One that cannot be read is not known to be so. */
static bool is_empty(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) && status.st_size == 0;
}

/* Empty if it cannot be read. A pipe or a device is not opened, since it might never end. */
static Hash digest_of(const char *path) {
    AUTO(text_free) Text head = read_head(path, 1);
    return head.length > 0 ? hash_file(path) : UNKNOWN_CONTENT;
}

static bool list_other_files(const DataFile *file, Plotfile *plot, Words *names, Error *error) {
    words_add(&plot->files, "Header");
    words_sort(&plot->files);
    AUTO(walk_free) Walk walk = {file->path};
    bool good = walk_enter(&walk, error);
    while (good && walk_next(&walk)) {
        if (sorted_words_have(&plot->files, walk.relative)) {
            continue;
        }
        if (is_folder(walk.path)) {
            good = data_file_may_read(file, walk.path, error) && walk_enter(&walk, error);
        } else if (plot_use_of(file->path, walk.relative) == FILE_IS_READ && !is_empty(walk.path)) {
            words_add(names, walk.relative);
        }
    }
    return good;
}

/* A group with a file that cannot be read is the same as no other. */
static void add_group(DataFile *file, const char *group, const Text *digests,
                      const char *unreadable) {
    AUTO_FREE char *reason = unreadable != NULL
                                 ? formatted("%s/%s cannot be read", file->path, unreadable)
                                 : copy_of("of a plotfile, only the values on cells are read");
    data_file_add_unread(file, group, reason, unreadable != NULL ? NULL : digests->data,
                         digests->length);
    data_file_mark_field(file, group, UNREAD_FIELD);
}

bool plot_name_other_files(DataFile *file, Plotfile *plot, Error *error) {
    AUTO(words_free) Words names = {0};
    if (!list_other_files(file, plot, &names, error)) {
        return false;
    }
    AUTO(text_free) Text digests = {0};
    const char *unreadable = NULL;
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(file->path, names.items[i]);
        AUTO_FREE char *group = group_of(names.items[i]);
        AUTO_FREE char *next = i + 1 < names.count ? group_of(names.items[i + 1]) : NULL;
        const Hash digest = file->wants_all ? digest_of(path) : hash_text("");
        text_printf(&digests, "%s %s\n", names.items[i], digest.text);
        unreadable = digest.text[0] == '\0' ? names.items[i] : unreadable;
        if (!same_text(group, next)) {
            add_group(file, group, &digests, unreadable);
            text_free(&digests);
            unreadable = NULL;
        }
    }
    return true;
}
