#include "harness/base/files.h"
#include "harness/formats/amrex/plotfile.h"

static void plotfile_free(Plotfile *plot) {
    arena_free(&plot->arena);
    words_free(&plot->variables);
    words_free(&plot->files);
}

static bool read_displacements(DataFile *file, Plotfile *plot, PlotLevel *level, Error *error) {
    if (!plot_read_multifab(file, plot, &level->displacements, level->box_count, error)) {
        return false;
    }
    for (size_t box = 0; box < level->box_count; box++) {
        IndexBox nodes = level->cells.fabs[box].valid;
        for (size_t a = 0; a < plot->dimensions && a < 3; a++) {
            nodes.shape[a]++;
            nodes.nodal |= 1U << a;
        }
        if (!same_indices(&nodes, &level->displacements.fabs[box].valid)) {
            return fail(error, "%s: box %zu does not have the nodes of box %zu in %s",
                        level->displacements.path, box, box, level->cells.path);
        }
    }
    return true;
}

static bool read_level(DataFile *file, Plotfile *plot, PlotLevel *level, Error *error) {
    return plot_read_multifab(file, plot, &level->cells, level->box_count, error) &&
           plot_boxes_fit_header(plot, level, error) &&
           (level->displacements.name == NULL || read_displacements(file, plot, level, error));
}

static bool read_plotfile(Text *bytes, DataFile *file, Error *error) {
    (void)bytes;
    if (!folder_has(file->path, "Header")) {
        return fail(error, "%s: an AMReX plotfile is a folder with a Header, and this has none",
                    file->path);
    }
    AUTO(plotfile_free) Plotfile plot = {0};
    size_t chosen = 0;
    bool good = plot_read_header(file, &plot, error) &&
                data_file_choose_time(file, &plot.time, 1, &chosen, error);
    if (file->wants_only_times) {
        return good;
    }
    for (size_t l = 0; good && l < plot.level_count; l++) {
        good = read_level(file, &plot, &plot.levels[l], error);
    }
    return good && plot_find_covered(&plot, error) && plot_hand_over(file, &plot, error) &&
           plot_name_other_files(file, &plot, error);
}

/* Either sign will do, so that a plotfile which lacks the other is named as a broken one. Codes may
 * also put a version of their own in the Header. */
static bool recognises_folder(const char *path) {
    AUTO_FREE char *header = path_join(path, "Header");
    AUTO(text_free) Text head = read_head(header, 16);
    return starts_with(text_string(&head), "HyperCLaw-V") || folder_has(path, "Level_0/Cell_H");
}

static bool is_piece(const char *name) {
    (void)name;
    return false;
}

const Format AMREX_FORMAT = {.noun = "an AMReX plotfile",
                             .content = A_MESH,
                             .endings = (const char *const[]){NULL},
                             .read = read_plotfile,
                             .name = "amrex",
                             .opens_itself = true,
                             .recognises_folder = recognises_folder,
                             .is_piece = is_piece,
                             .use_of = plot_use_of};
