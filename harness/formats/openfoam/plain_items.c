#include "harness/formats/openfoam/stream.h"

/* The functions that read one item return its end, or NULL. */

INLINED bool ends_word(const char *at) {
    return is_blank(*at) || *at == ')';
}

INLINED const char *read_mark(const char *at, char mark) {
    at = *at == mark ? at : past_blanks(at);
    return *at == mark ? at + 1 : NULL;
}

INLINED const char *read_scalar(const char *at, const char *limit, double *value) {
    at = decimal_read_plain(past_blanks(at), limit, false, value);
    return at != NULL && ends_word(at) ? at : NULL;
}

INLINED const char *read_tuple(const char *at, const char *limit, size_t count, double *values) {
    at = read_mark(at, '(');
    for (size_t i = 0; at != NULL && i < count; i++) {
        at = read_scalar(at, limit, &values[i]);
    }
    return at != NULL ? read_mark(at, ')') : NULL;
}

size_t foam_plain_values(FoamStream *s, const ValueType *type, Numbers *values) {
    const size_t size = type->components;
    const bool bare = type == &FOAM_VALUES[FOAM_SCALAR];
    const size_t most =
        notation_is_settled(&values->notation) ? (values->room - values->count) / size : 0;
    double *added = values->values + values->count;
    const char *at = s->at;
    size_t count = 0;
    for (; count < most; count++, added += size) {
        const char *end =
            bare ? read_scalar(at, s->end, added) : read_tuple(at, s->end, size, added);
        if (end == NULL) {
            break;
        }
        at = end;
    }
    s->at = at;
    values->count += count * size;
    return count;
}

INLINED const char *read_label(const char *at, const char *limit, uint32_t *label) {
    uint64_t value = 0;
    at = past_blanks(at);
    const char *end = scan_digits(at, limit, &value);
    *label = (uint32_t)value;
    return end > at && end - at <= EXACT_DIGITS && value <= INT32_MAX && ends_word(end) ? end
                                                                                        : NULL;
}

size_t foam_plain_labels(FoamStream *s, Labels *labels) {
    const size_t most = labels->room - labels->count;
    uint32_t *added = labels->items + labels->count;
    const char *at = s->at;
    size_t count = 0;
    for (const char *end; count < most && (end = read_label(at, s->end, &added[count])) != NULL;) {
        at = end;
        count++;
    }
    s->at = at;
    labels->count += count;
    return count;
}

/* As in 4(1 7 8 2). */
INLINED const char *read_face(const char *at, const char *limit, Labels *nodes) {
    enum { MOST_NODES = 999 };
    uint64_t count = 0;
    const char *start = past_blanks(at);
    at = scan_digits_singly(start, limit, &count);
    if (at == start || at - start > EXACT_DIGITS || count > MOST_NODES) {
        return NULL;
    }
    labels_make_room(nodes, count);
    at = read_mark(at, '(');
    for (size_t i = 0; at != NULL && i < count; i++) {
        at = read_label(at, limit, &nodes->items[nodes->count + i]);
    }
    at = at != NULL ? read_mark(at, ')') : NULL;
    nodes->count += at != NULL ? count : 0;
    return at;
}

void foam_plain_faces(FoamStream *s, Labels *nodes, Labels *ends) {
    for (const char *end; !s->binary && (end = read_face(s->at, s->end, nodes)) != NULL;) {
        s->at = end;
        labels_add(ends, (uint32_t)nodes->count);
    }
}
