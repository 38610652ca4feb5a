/* What a plotfile's inner folders hold beside the values on its cells, such as particles or values
 * on faces. Each is named as a field that cannot be used, so `compare` goes by its bytes. */
#include "harness/base/files.h"
#include "harness/base/hash.h"
#include "harness/formats/amrex/plotfile.h"
#include "harness/formats/mesh_builder.h"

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

/* A rank that has no box may leave an empty file. */
static bool has_content(const char *path) {
    AUTO(text_free) Text head = read_head(path, 1);
    return head.length > 0;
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
        } else if (plot_use_of(file->path, walk.relative) == FILE_IS_READ &&
                   has_content(walk.path)) {
            words_add(names, walk.relative);
        }
    }
    return good;
}

bool plot_name_other_files(DataFile *file, Plotfile *plot, Error *error) {
    AUTO(words_free) Words names = {0};
    if (!list_other_files(file, plot, &names, error)) {
        return false;
    }
    AUTO(text_free) Text digests = {0};
    for (size_t i = 0; i < names.count; i++) {
        AUTO_FREE char *path = path_join(file->path, names.items[i]);
        AUTO_FREE char *group = group_of(names.items[i]);
        AUTO_FREE char *next = i + 1 < names.count ? group_of(names.items[i + 1]) : NULL;
        text_printf(&digests, "%s %s\n", names.items[i],
                    file->wants_all ? hash_file(path).text : "");
        if (!same_text(group, next)) {
            piece_add_unread_field(file, group, "of a plotfile, only the values on cells are read",
                                   digests.data, digests.length);
            text_free(&digests);
        }
    }
    return true;
}
