/* Chooses the grids of one time from the index. */
#include "harness/base/sorting.h"
#include "harness/formats/hdf5/xdmf/xdmf.h"

#include <stdlib.h>

/* Of a series' steps at one time, the last counts. */
static void drop_replaced_steps(Leaves *chosen) {
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < chosen->count; first = end) {
        const size_t series = chosen->items[first].series;
        while (end < chosen->count && chosen->items[end].series == series) {
            end++;
        }
        const size_t last_step = chosen->items[end - 1].step;
        for (size_t i = first; i < end; i++) {
            if (series == 0 || chosen->items[i].step == last_step) {
                chosen->items[kept++] = chosen->items[i];
            }
        }
    }
    chosen->count = kept;
}

/* A series that has nothing then may be another field, or else a missing piece of the mesh. */
static bool note_absent_fields(const Xdmf *x, const GridIndex *index, const Leaves *chosen) {
    AUTO(name_index_free) NameIndex present = {0};
    AUTO_FREE bool *running = NEW(bool, index->series_count + 1);
    AUTO_FREE char *reason = formatted("the file has nothing of it at t = %.9g", x->file->time);
    for (size_t i = 0; i < chosen->count; i++) {
        AUTO(elements_free) Elements attributes = {0};
        if (!xdmf_children(x, chosen->items[i].grid, "Attribute", &attributes)) {
            return false;
        }
        for (size_t a = 0; a < attributes.count; a++) {
            name_index_add(&present, xml_attribute(attributes.items[a], "Name", ""), 0);
        }
        running[chosen->items[i].series] = true;
    }
    for (size_t i = 0; i < index->field_count; i++) {
        const SeriesField *field = &index->fields[i];
        if (name_index_find(&present, field->name) == NOT_INDEXED) {
            data_file_add_unread(x->file, field->name, reason, "", 0);
        } else if (field->first.series > 0 && !running[field->first.series]) {
            return xdmf_fail(x, field->first.grid,
                             "this series has a piece of %s, and none at t = %.9g", field->name,
                             x->file->time);
        }
    }
    return true;
}

static bool hand_over_notes(Xdmf *x, const GridIndex *index, const Leaves *chosen) {
    AUTO(elements_free) Elements notes = {0};
    for (size_t i = 0; i < index->notes.count; i++) {
        *APPEND(notes.items, notes.count) = index->notes.items[i];
    }
    for (size_t i = 0; i < chosen->count; i++) {
        const Element *around = chosen->items[i].grid->parent;
        if (i > 0 && around == chosen->items[i - 1].grid->parent) {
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

static int by_place(const void *a, const void *b) {
    return ORDER_OF(((const Leaf *)a)->place, ((const Leaf *)b)->place);
}

bool xdmf_choose_grids(Xdmf *x, const GridIndex *index, Leaves *chosen) {
    const size_t untimed = index->untimed.count;
    Timeline now;
    if (!timeline_choose(&index->timeline, x->file, &now, x->error)) {
        return false;
    }
    chosen->count = untimed + now.count;
    chosen->items = NEW(Leaf, chosen->count);
    for (size_t i = 0; i < chosen->count; i++) {
        chosen->items[i] =
            i < untimed ? index->untimed.items[i] : index->timed.items[now.steps[i - untimed]];
    }
    qsort(chosen->items, chosen->count, sizeof *chosen->items, by_place);
    drop_replaced_steps(chosen);
    return note_absent_fields(x, index, chosen) && hand_over_notes(x, index, chosen);
}
