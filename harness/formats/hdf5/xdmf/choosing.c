/* Chooses the grids of one time from the index. */
#include "harness/base/sorting.h"
#include "harness/formats/hdf5/xdmf/xdmf.h"
#include "harness/formats/mesh_series.h"

#include <stdlib.h>

typedef struct {
    const Leaf **items; /* in the file's order */
    size_t count;
} Chosen;

/* Of a series' steps at one time, the last counts. */
static void drop_replaced_steps(Chosen *chosen) {
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < chosen->count; first = end) {
        const size_t series = chosen->items[first]->series;
        while (end < chosen->count && chosen->items[end]->series == series) {
            end++;
        }
        const size_t last_step = chosen->items[end - 1]->step;
        for (size_t i = first; i < end; i++) {
            if (series == 0 || chosen->items[i]->step == last_step) {
                chosen->items[kept++] = chosen->items[i];
            }
        }
    }
    chosen->count = kept;
}

static int by_number(const void *a, const void *b) {
    return ORDER_OF(*(const size_t *)a, *(const size_t *)b);
}

/* A series that has nothing then may be another field, or else a missing piece of the mesh. */
static bool note_absent_fields(const Xdmf *x, const GridIndex *index, const Chosen *chosen) {
    AUTO(name_index_free) NameIndex present = {0};
    AUTO_FREE size_t *running = NEW(size_t, chosen->count);
    AUTO_FREE char *reason = formatted("the file has nothing of it at t = %.9g", x->file->time);
    for (size_t i = 0; i < chosen->count; i++) {
        AUTO(elements_free) Elements attributes = {0};
        if (!xdmf_children(x, chosen->items[i]->grid, "Attribute", &attributes)) {
            return false;
        }
        for (size_t a = 0; a < attributes.count; a++) {
            name_index_add(&present, xml_attribute(attributes.items[a], "Name", ""), 0);
        }
        running[i] = chosen->items[i]->series;
    }
    qsort(running, chosen->count, sizeof *running, by_number);
    for (size_t i = 0; i < index->field_count; i++) {
        const SeriesField *field = &index->fields[i];
        const size_t series = field->first->series;
        if (name_index_find(&present, field->name) == NOT_INDEXED) {
            data_file_add_unread(x->file, field->name, reason, "", 0);
        } else if (series > 0 &&
                   bsearch(&series, running, chosen->count, sizeof series, by_number) == NULL) {
            return xdmf_fail(x, field->first->grid,
                             "this series has a piece of %s, and none at t = %.9g", field->name,
                             x->file->time);
        }
    }
    return true;
}

static bool hand_over_notes(Xdmf *x, const GridIndex *index, const Chosen *chosen) {
    AUTO(elements_free) Elements notes = {0};
    for (size_t i = 0; i < index->notes.count; i++) {
        *APPEND(notes.items, notes.count) = index->notes.items[i];
    }
    for (size_t i = 0; i < chosen->count; i++) {
        const Element *around = chosen->items[i]->grid->parent;
        if (i > 0 && around == chosen->items[i - 1]->grid->parent) {
            continue;
        }
        for (; same_text(around->name, "Grid") && !is_temporal(around); around = around->parent) {
            add_notes(around, &notes);
        }
    }
    bool good = true;
    for (size_t i = 0; good && i < notes.count; i++) {
        good = note_hand_over(x, notes.items[i], "");
    }
    return good;
}

bool xdmf_choose_grids(Xdmf *x, const GridIndex *index, Elements *grids) {
    const size_t timed = index->count - index->untimed;
    size_t first = 0;
    size_t end = 0;
    if (timed > 0 && !series_choose_time(x->file, index->times, timed, &first, &end, x->error)) {
        return false;
    }
    const size_t count = index->untimed + end - first;
    AUTO_FREE const Leaf **leaves = NEW(const Leaf *, count);
    for (size_t i = 0; i < count; i++) {
        leaves[i] = index->sorted[i < index->untimed ? i : i + first];
    }
    qsort((void *)leaves, count, sizeof *leaves, leaves_by_place);
    Chosen chosen = {leaves, count};
    drop_replaced_steps(&chosen);
    for (size_t i = 0; i < chosen.count; i++) {
        *APPEND(grids->items, grids->count) = chosen.items[i]->grid;
    }
    return note_absent_fields(x, index, &chosen) && hand_over_notes(x, index, &chosen);
}
