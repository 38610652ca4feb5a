/* From a variable's stored numbers to its values. */
#include "harness/formats/netcdf/coding.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/parallel.h"

#include <math.h>
#include <stdlib.h>

static Wide exact_value(const SlabValues *values, size_t i) {
    return (Wide)values->values[i] + (values->rests != NULL ? values->rests[i] : 0);
}

bool has_only(const SlabValues *values, Wide number) {
    size_t i = 0;
    while (i < values->count && exact_value(values, i) == number) {
        i++;
    }
    return i == values->count;
}

static void drop_empty_rests(SlabValues *values) {
    bool any = false;
    for (size_t i = 0; values->rests != NULL && i < values->count; i++) {
        any |= values->rests[i] != 0;
    }
    if (!any) {
        free(values->rests);
        values->rests = NULL;
    }
}

void coding_drop_signs(const Variable *variable, const Coding *coding, SlabValues *values) {
    if (!coding->is_unsigned) {
        return;
    }
    const Wide turn = ldexpl(1.0L, 8 * (int)variable->size);
    if (values->rests == NULL) {
        values->rests = NEW(int16_t, values->count);
    }
    for (size_t i = 0; i < values->count; i++) {
        if (values->values[i] < 0.0) {
            const Wide number = exact_value(values, i) + turn;
            values->values[i] = (double)number;
            values->rests[i] = (int16_t)(number - values->values[i]);
        }
    }
    drop_empty_rests(values);
}

static bool *missing_of(SlabValues *values) {
    if (values->missing == NULL) {
        values->missing = NEW(bool, values->count);
    }
    return values->missing;
}

void mark_all_as_fills(SlabValues *values) {
    memset(missing_of(values), true, values->count);
    for (size_t i = 0; i < values->count; i++) {
        values->values[i] = NAN;
    }
    free(values->rests);
    values->rests = NULL;
}

INLINED bool is_mark(double value, double mark) {
    return (value == mark) | ((isnan(value) != 0) & (isnan(mark) != 0));
}

VECTOR_LOOP size_t count_marks(const double *values, size_t count, double mark) {
    size_t marks = 0;
    for (size_t i = 0; i < count; i++) {
        marks += is_mark(values[i], mark);
    }
    return marks;
}

static void mark_fills(SlabValues *values, Wide mark) {
    const double rounded = (double)mark;
    const int rest = isfinite(rounded) ? (int)(mark - rounded) : 0;
    if (count_marks(values->values, values->count, rounded) == 0) {
        return;
    }
    for (size_t i = 0; i < values->count; i++) {
        if (is_mark(values->values[i], rounded) &&
            (values->rests != NULL ? values->rests[i] : 0) == rest) {
            missing_of(values)[i] = true;
            values->values[i] = NAN;
            if (values->rests != NULL) {
                values->rests[i] = 0;
            }
        }
    }
}

static void mark_invalid(SlabValues *values, const Wide *valid) {
    const double low = (double)valid[0];
    const double high = (double)valid[1];
    if (low == -INFINITY && high == INFINITY) {
        return;
    }
    for (size_t i = 0; i < values->count; i++) {
        if (values->values[i] < low || values->values[i] > high) {
            missing_of(values)[i] = true;
        }
    }
}

void coding_unpack(const Coding *coding, SlabValues *values) {
    for (size_t m = 0; m < coding->mark_count; m++) {
        mark_fills(values, coding->marks[m]);
    }
    drop_empty_rests(values);
    if (!coding->valid_is_unpacked) {
        mark_invalid(values, coding->valid);
    }
    const double scale = (double)coding->scale;
    const double offset = (double)coding->offset;
    for (size_t i = 0; coding->scales > 0 && i < values->count; i++) {
        values->values[i] *= scale;
    }
    for (size_t i = 0; coding->offsets > 0 && i < values->count; i++) {
        values->values[i] += offset;
    }
    if (coding->valid_is_unpacked) {
        mark_invalid(values, coding->valid);
    }
}

#endif
