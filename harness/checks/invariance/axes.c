/* The axes that a check mirrors, exchanges or shifts. */
#include "harness/case/manufactured/manufactured.h"
#include "harness/checks/invariance/invariance.h"

const Key AXES_KEYS[] = {
    {"axes", KEY_CHOICES, "The axes that take part. By default those of the case.",
     .choices = AXIS_NAMES, INTO(AxesKeys, axes)},
    {"together", KEY_FLAG,
     "Mirror or exchange all those axes at once, in place of each axis or pair by itself.",
     INTO(AxesKeys, together)},
    {0}};

SHARED_TYPED_KEYS(AxesKeys, axes_keys, AXES_KEYS)

static bool exchanges_axes(Symmetry symmetry) {
    return symmetry == SWAP_AXES || symmetry == ROTATION;
}

/* Those that have ends in the grid or the domain, or else those that "exact" depends on. */
static unsigned axes_of_case(const Case *c) {
    unsigned with_ends = (1U << c->dimensions) - 1;
    unsigned periodic = 0;
    for (size_t a = 0; a < 3; a++) {
        with_ends |= c->domain.axes[a] != NULL ? 1U << a : 0;
        periodic |= json_has_string(c->domain.periodic, AXIS_NAMES[a]) ? 1U << a : 0;
    }
    return periodic | (with_ends != 0 ? with_ends : c->manufactured->live & USES_SPACE);
}

static unsigned chosen_axes(const Check *check, Symmetry symmetry) {
    enum { X_AND_Y = 3 };
    const List listed = axes_keys(check, NULL).axes;
    if (!listed.given) {
        const unsigned axes = axes_of_case(check->c);
        return axes == 0 && exchanges_axes(symmetry) ? X_AND_Y : axes;
    }
    unsigned axes = 0;
    for (size_t a = 0; a < 3; a++) {
        axes |= json_has_string(listed.node, AXIS_NAMES[a]) ? 1U << a : 0;
    }
    return axes;
}

AxisGroups axis_groups(const Check *check, Symmetry symmetry, bool together_by_default) {
    const Flag together = axes_keys(check, NULL).together;
    const unsigned axes = chosen_axes(check, symmetry);
    if (symmetry == SHIFT || (together.given ? together.value : together_by_default)) {
        return (AxisGroups){.count = 1, .axes = {axes}};
    }
    AxisGroups groups = {0};
    for (unsigned some = 1; some <= USES_SPACE; some++) {
        if ((some & axes) == some && __builtin_popcount(some) == (symmetry == MIRROR ? 1 : 2)) {
            groups.axes[groups.count++] = some;
        }
    }
    return groups;
}

const char *axes_words(Judging *j, unsigned axes, const char *separator) {
    Text words = {0};
    for (size_t a = 0; a < 3; a++) {
        if (axes >> a & 1U) {
            text_join(&words, separator, AXIS_NAMES[a]);
        }
    }
    return arena_keep(&j->arena, text_take(&words));
}

/* A change that moves nothing would pass for any solver. */
void require_axes(const Check *check, const Run *run, Symmetry symmetry, const cJSON *under) {
    static const char *const NEEDED[] = {[MIRROR] = "an axis",
                                         [SWAP_AXES] = "two axes",
                                         [ROTATION] = "just two axes",
                                         [SHIFT] = "a periodic axis"};
    Case *c = check->c;
    const List listed = axes_keys(check, NULL).axes;
    const unsigned axes = chosen_axes(check, symmetry);
    size_t usable = 0;
    for (size_t a = 0; a < 3; a++) {
        if (!(axes >> a & 1U)) {
            continue;
        }
        const bool exists = c->dimensions == 0 || a < c->dimensions;
        const bool is_usable = exists && (symmetry != SHIFT || run->periodic[a]);
        usable += is_usable;
        if (listed.given && !is_usable) {
            case_problem(c, listed.node, "the %s has no %s%s axis",
                         c->grid.node != NULL ? "grid" : "domain",
                         symmetry == SHIFT ? "periodic " : "", AXIS_NAMES[a]);
        } else if (is_usable && symmetry == SHIFT && stated_period(run, a) == 0.0) {
            case_problem(c, under, "a shift needs the period; give its ends in domain.%s",
                         AXIS_NAMES[a]);
        }
    }
    if (usable < (exchanges_axes(symmetry) ? 2U : 1U) || (symmetry == ROTATION && usable > 2)) {
        case_problem(c, under, "it needs %s%s", NEEDED[symmetry],
                     symmetry != SHIFT      ? "; give the \"axes\""
                     : c->grid.node == NULL ? "; list those in domain.periodic"
                                            : "");
    }
}
