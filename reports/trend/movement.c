#include "reports/trend/movement.h"

#include "harness/base/sorting.h"
#include "reports/baseline/values.h"

#include <math.h>
#include <stdlib.h>

/* A move matters if it spans OF_ROOM or, unless it is round-off, this share of the value. */
static const double OF_VALUE = 0.01;

/* A step is so many times the median move. Normal noise gives one in ten million commits. */
static const double STANDS_OUT = 8.0;

/* A drift's slope is so many times its standard error. */
static const double SURE_SLOPE = 5.0;

enum { NEIGHBOURS = 5, LEAST_MOVES = 3, RECENT_COMMITS = 10 };

/* A track with a sample for each commit. moves[i] leads to point i, and moves[0] is 0. */
typedef struct {
    Sample *points;
    size_t count;
    double *moves;
    bool *steps;
} Timeline;

bool is_within_bound(const Sample *s) {
    return isfinite(s->value) && !(s->value < s->min) && !(s->value > s->max);
}

/* A bound with one end has the room of its own size, or of its distance if that is more. */
static double weight_of(const Sample *at, double change) {
    const double end = fmin(at->min, at->max);
    const double room = isnan(at->min) || isnan(at->max) ? fmax(fabs(end), fabs(end - at->value))
                                                         : 0.5 * (at->max - at->min);
    return fabs(change) / (room > 0.0 && end != 0.0 ? room : fmax(room, ROUND_OFF));
}

static bool matters(const Sample *end, double change) {
    const double size = fmax(fabs(end->value), fabs(end->value - change));
    return weight_of(end, change) >= OF_ROOM ||
           (size > ROUND_OFF && fabs(change) >= OF_VALUE * size);
}

static bool crosses(const Timeline *p, size_t i) {
    return is_within_bound(&p->points[i]) != is_within_bound(&p->points[i - 1]) ||
           isnan(p->points[i].value) != isnan(p->points[i - 1].value);
}

/* The lower median. It sorts the values. */
static double median(double *values, size_t count) {
    qsort(values, count, sizeof *values, by_rising_value);
    return count > 0 ? values[(count - 1) / 2] : 0.0;
}

/* The median size of the other moves within `reach` commits of this one. */
static double usual_move(const Timeline *p, size_t at, size_t reach) {
    AUTO_FREE double *sizes = NEW(double, 2 * reach + 1);
    size_t count = 0;
    for (size_t i = at > reach ? at - reach : 1; i < p->count && i <= at + reach; i++) {
        sizes[count] = fabs(p->moves[i]);
        count += i != at;
    }
    return median(sizes, count);
}

static void mark_steps(const Timeline *p) {
    double overall = NAN;
    for (size_t i = 1; i < p->count; i++) {
        if (matters(&p->points[i], p->moves[i])) {
            overall = isnan(overall) && p->count > 2 * (size_t)NEIGHBOURS
                          ? usual_move(p, 0, p->count)
                          : overall;
            p->steps[i] = !(fabs(p->moves[i]) <= STANDS_OUT * overall) &&
                          fabs(p->moves[i]) > STANDS_OUT * usual_move(p, i, NEIGHBOURS);
        }
    }
}

/* The bound that a value heads for, or NaN if it has none that way or is nearer to the other. */
static double bound_ahead(const Sample *s, double direction) {
    const double ahead = direction > 0.0 ? s->max : s->min;
    const double behind = direction > 0.0 ? s->min : s->max;
    return direction * (ahead - s->value) > direction * (s->value - behind) ? NAN : ahead;
}

/* Most commits leave a value alone, so a slow drift looks like a stair: many steps of a similar
 * size, all in one direction. Those are not counted as steps. */
static void unmark_stair(const Timeline *p) {
    AUTO_FREE double *sizes = NEW(double, p->count);
    size_t count = 0;
    double net = 0.0;
    double gross = 0.0;
    for (size_t i = 1; i < p->count; i++) {
        if (p->steps[i] && fabs(p->moves[i]) < 0.1 * fabs(p->points[i].value)) {
            sizes[count++] = fabs(p->moves[i]);
            net += p->moves[i];
            gross += fabs(p->moves[i]);
        }
    }
    const double usual = median(sizes, count);
    const bool stair = count > LEAST_MOVES && fabs(net) >= 0.8 * gross &&
                       !isnan(bound_ahead(&p->points[p->count - 1], net));
    for (size_t i = 1; stair && i < p->count; i++) {
        p->steps[i] = p->steps[i] && !(p->moves[i] * net > 0.0 && fabs(p->moves[i]) <= 3.0 * usual);
    }
}

/* The least-squares slope of the timeline from `first` on, with its steps taken out, or 0 if noise
 * could have made it. It is in units of the largest move, so that no square overflows. */
static double sure_slope(const Timeline *p, size_t first) {
    const double n = (double)(p->count - first);
    double unit = 0.0;
    for (size_t i = first + 1; i < p->count; i++) {
        unit = p->steps[i] || fabs(p->moves[i]) < unit ? unit : fabs(p->moves[i]);
    }
    double level = 0.0;
    double sum_y = 0.0; /* y is the level, and x the commit, counted from the middle one */
    double sum_xy = 0.0;
    double sum_yy = 0.0;
    for (size_t i = first + 1; i < p->count; i++) {
        level += p->steps[i] ? 0.0 : p->moves[i] / unit;
        sum_y += level;
        sum_xy += ((double)(i - first) - 0.5 * (n - 1.0)) * level;
        sum_yy += level * level;
    }
    const double sum_xx = n * (n * n - 1.0) / 12.0;
    const double slope = sum_xy / sum_xx;
    const double left = fmax(0.0, sum_yy - sum_y * sum_y / n - slope * sum_xy);
    /* A few points fit a line by chance, so they must fit it far better. */
    const double needed = SURE_SLOPE * (1.0 + 40.0 / ((n - 2.0) * (n - 2.0)));
    return fabs(slope) >= needed * sqrt(left / (n - 2.0) / sum_xx) ? slope * unit : 0.0;
}

/* Returns where a drift of this slope starts, or 0 for one that has too few moves or has ended. */
static size_t first_move(const Timeline *p, size_t first, double slope) {
    size_t count = 0;
    size_t start = 0;
    size_t last = 0;
    for (size_t i = first + 1; i < p->count; i++) {
        if (!p->steps[i] && p->moves[i] / slope > 0.1) {
            start = count++ == 0 ? i : start;
            last = i;
        }
    }
    const size_t quiet = p->count - 1 - last;
    return count >= LEAST_MOVES && (quiet < RECENT_COMMITS || 4 * quiet < last - start) ? start : 0;
}

/* Fits a slope to the whole timeline, and then to ever fewer of the latest commits. The steepest
 * sure slope is the drift's. A later sure slope in the other direction means that the drift has
 * ended. */
static void find_drift(const Timeline *p, Movement *m) {
    const Sample *end = &p->points[p->count - 1];
    double steepest = 0.0;
    double direction = 0.0;
    for (size_t length = p->count; length > LEAST_MOVES; length = 2 * length / 3) {
        const double slope = sure_slope(p, p->count - length);
        if (slope * direction < 0.0 && matters(end, slope * (double)(length - 1))) {
            m->drifts = false;
            steepest = 0.0;
        }
        const size_t start = fabs(slope) > steepest ? first_move(p, p->count - length, slope) : 0;
        const double change = slope * (double)(length - 1);
        /* A step that takes it back ends it too. */
        const bool stands = start > 0 && (end->value - p->points[start - 1].value) / change > 0.25;
        if (stands && matters(end, change) && !isnan(bound_ahead(end, slope))) {
            steepest = fabs(slope);
            direction = copysign(1.0, slope);
            m->commits_left = (bound_ahead(end, slope) - end->value) / slope;
            m->drift =
                m->drifts ? m->drift : (Move){p->points[start - 1], *end, weight_of(end, change)};
            m->drifts = true;
        }
    }
}

static Timeline timeline_of(const Track *track) {
    Timeline p = {0};
    for (const Sample *s = track->samples; s < track->samples + track->count; s++) {
        for (size_t commit = s->first; commit <= s->last; commit++) {
            *APPEND(p.points, p.count) = (Sample){commit, commit, s->value, s->min, s->max};
        }
    }
    p.moves = NEW(double, p.count);
    p.steps = NEW(bool, p.count);
    for (size_t i = 1; i < p.count; i++) {
        const double move = p.points[i].value - p.points[i - 1].value;
        p.moves[i] = isfinite(move) ? move : 0.0;
    }
    return p;
}

Movement movement_of(const Track *track) {
    Movement m = {0};
    if (track->count < 2) {
        return m;
    }
    const Timeline p = timeline_of(track);
    mark_steps(&p);
    unmark_stair(&p);
    find_drift(&p, &m);
    if (!m.drifts) {
        mark_steps(&p); /* a stair that has ended is steps after all */
    }
    for (size_t i = 1; i < p.count; i++) {
        if (p.steps[i] || crosses(&p, i)) {
            *APPEND(m.steps, m.step_count) = (Move){
                p.points[i - 1], p.points[i],
                fmin(1e300, weight_of(&p.points[i], p.moves[i]) + (crosses(&p, i) ? 1.0 : 0.0))};
        }
    }
    free(p.points);
    free(p.moves);
    free(p.steps);
    return m;
}

void movement_free(Movement *movement) {
    free(movement->steps);
}
