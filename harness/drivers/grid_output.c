#include "harness/drivers/grid_output.h"

#include "harness/base/files.h"
#include "harness/case/plug_in.h"
#include "harness/formats/grid_files.h"

static const char *file_for(Arena *arena, const char *folder, const char *name) {
    const char *path = arena_printf(arena, "%s/%s.npy", folder, name);
    return path_exists(path) ? path : NULL;
}

bool grid_output_read(Arena *arena, const char *folder, const Grid *grid, Snapshot *snapshot,
                      Error *error) {
    const Support *cells = support_on_grid(arena, grid, 0);
    bool has_whole_velocity = true;
    for (size_t a = 0; a < grid->dimensions; a++) {
        has_whole_velocity &= file_for(arena, folder, VELOCITY_NAMES[a]) != NULL;
    }
    *snapshot = (Snapshot){.grid = grid, .on_grid = true};
    bool good = grid_files_check_edges(folder, grid, error);
    for (const NamedField *named = PLUG_IN->fields; good && named->name != NULL; named++) {
        const int axis = component_axis(named->name);
        const char *path = named->in_grid_files ? file_for(arena, folder, named->name) : NULL;
        if (path == NULL || axis >= (int)grid->dimensions) {
            continue;
        }
        Component part = {.name = named->name, .on = cells};
        if (axis >= 0) {
            part.on = support_on_grid(arena, grid, 1U << axis);
            part.field = has_whole_velocity ? "velocity" : NULL;
        }
        good = grid_files_read(arena, path, grid, &part, error);
        snapshot_add(arena, snapshot, part);
    }
    return good;
}
