#include "harness/case/fields.h"

#include "harness/case/plug_in.h"

const NamedField *named_field(const char *name) {
    for (const NamedField *field = PLUG_IN->fields; field->name != NULL; field++) {
        if (same_text(field->name, name)) {
            return field;
        }
    }
    return NULL;
}

/* Any other name has none of the properties. */
static const NamedField *properties_of(const char *name) {
    static const NamedField PLAIN = {0};
    const NamedField *field = named_field(name);
    return field != NULL ? field : &PLAIN;
}

const char *const *vector_parts(const char *name) {
    return properties_of(name)->parts;
}

int component_axis(const char *name) {
    for (const NamedField *field = PLUG_IN->fields; field->name != NULL; field++) {
        if (field->parts != NULL && position_in(field->parts, name) >= 0) {
            return position_in(field->parts, name);
        }
    }
    return -1;
}

bool has_free_constant(const char *name) {
    return properties_of(name)->has_free_constant;
}

bool is_derived_by_mean(const Snapshot *snapshot, const char *name) {
    return properties_of(name)->deviation_of != NULL && snapshot_part(snapshot, name) == NULL;
}

void field_name_read(Case *c, const cJSON *node) {
    const char *name = json_string(node);
    const NamedField *named = properties_of(name);
    const int axis = component_axis(name);
    if (c->own_names.any_field || json_get(c->own_names.fields[0], name) != NULL ||
        json_get(c->own_names.fields[1], name) != NULL) {
        return; /* the solver may write it */
    }
    if (c->dimensions > 0 && axis >= (int)c->dimensions) {
        case_problem(c, node, "the case has no %s axis, so it has no %s", AXIS_NAMES[axis], name);
    } else if (named->require != NULL) {
        named->require(c, node);
    }
}

void frame_read(Case *c, List frame, const char *field) {
    const bool fits_axes = c->dimensions == 0 || json_count(frame.node) == c->dimensions;
    if (!frame.given || (properties_of(field)->takes_frame && fits_axes)) {
        return;
    }
    AUTO(text_free) Text takers = {0};
    for (const NamedField *named = PLUG_IN->fields; named->name != NULL; named++) {
        if (named->takes_frame) {
            text_join(&takers, " or ", named->name);
        }
    }
    case_problem(c, frame.node,
                 "a frame is for the field %s, and is a list of one number for each axis",
                 text_string(&takers));
}

Observer observer_of(const Run *run, List frame, bool raw) {
    Observer observer = {.run = run, .raw = raw};
    for (size_t a = 0; a < frame.count && a < 3; a++) {
        observer.frame[a] = list_number(frame, a);
    }
    return observer;
}

const Component *require_part(const Snapshot *snapshot, const char *name, Error *error) {
    const Component *part = snapshot_part(snapshot, name);
    if (part == NULL && snapshot->source != NULL) {
        snapshot_lacks(snapshot, name, error);
    } else if (part == NULL) {
        describe(error, "the output %s.npy is missing", name);
    }
    return part;
}

bool require_together(const Component *a, const Component *b, Error *error) {
    return a->on->on_grid || same_points(a->on, b->on) ||
           fail(error, "%s and %s are not at the same points", a->name, b->name);
}

size_t component_count(const Snapshot *snapshot, const char *const *names) {
    const size_t dimensions = snapshot->count > 0 ? snapshot->parts[0].on->dimensions : 0;
    size_t count = dimensions > 1 ? dimensions : 1;
    while (count < 3 && snapshot_part(snapshot, names[count]) != NULL) {
        count++;
    }
    return count;
}

/* A deviation that the solver wrote must be the whole less a constant, to what six digits show. */
static bool check_deviation(Arena *arena, const Component *deviation, const Component *whole,
                            Error *error) {
    if (!require_together(whole, deviation, error)) {
        return false;
    }
    Component gap = field_difference(arena, field_of(whole), field_of(deviation)).parts[0];
    Spot spot;
    remove_mean(gap.on, component_edit(arena, &gap));
    const double miss = field_norm(field_of(&gap), NORM_LINF, &spot);
    return miss <= 1e-5 * field_norm(field_of(whole), NORM_LINF, NULL) ||
           fail(error, "%s contradicts %s, by %.3g in the %s", deviation->name, whole->name, miss,
                support_place(whole->on, spot.index).text);
}

static bool find_part(Arena *arena, const Snapshot *snapshot, const char *name,
                      const Observer *observer, Component *part, Error *error) {
    const NamedField *named = properties_of(name);
    const bool is_written = snapshot_part(snapshot, name) != NULL;
    if (!is_written && named->derive != NULL) {
        return named->derive(arena, snapshot, name, observer, part, error);
    }
    const bool from_whole = is_derived_by_mean(snapshot, name);
    const Component *stored =
        require_part(snapshot, from_whole ? named->deviation_of : name, error);
    if (stored == NULL) {
        return false;
    }
    const Component *whole = is_written && named->deviation_of != NULL
                                 ? snapshot_part(snapshot, named->deviation_of)
                                 : NULL;
    if (whole != NULL && !check_deviation(arena, stored, whole, error)) {
        return false;
    }
    *part = *stored;
    if (from_whole || (named->has_free_constant && !observer->raw)) {
        component_remove_mean(arena, part);
    }
    return true;
}

bool find_field(Arena *arena, const Snapshot *snapshot, const char *name, const Observer *observer,
                Field *field, Error *error) {
    *field = snapshot_field(arena, snapshot, name);
    const bool is_vector = field->count > 0 && same_text(field->parts[0].field, name);
    if (field->count > 0 &&
        (named_field(name) == NULL || (snapshot->source != NULL && is_vector))) {
        return true;
    }
    const char *const *names = vector_parts(name);
    const size_t count = names != NULL ? component_count(snapshot, names) : 1;
    Component *parts = TAKE(arena, Component, count);
    *field = (Field){count, parts};
    for (size_t p = 0; p < count; p++) {
        const char *own = names != NULL ? names[p] : name;
        if (!find_part(arena, snapshot, own, observer, &parts[p], error)) {
            return false;
        }
        parts[p].name = own;
        parts[p].at_walls = properties_of(own)->at_walls;
        if (component_axis(own) >= 0) {
            parts[p].at_walls = NORMAL_VANISHES;
            parts[p].normal = (size_t)component_axis(own);
        }
    }
    return true;
}
