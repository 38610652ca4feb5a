#include "harness/diagnosis/doubts.h"

bool is_inferred(const Failure *f) {
    const cJSON *diagnosis = diagnosis_in(f);
    return diagnosis != NULL && !json_flag(diagnosis, "observed") &&
           (is_in(f, IN_BOUNDARY) || is_in(f, IN_TIME_STEPPING) || is_in(f, IN_SPACE));
}

static bool is_sure_inference(const Failure *f) {
    return is_inferred(f) && !is_a_guess(diagnosis_in(f));
}

/* A right solver has no error of its own at a place inside the domain, so that needs no defence. */
static bool is_placed_inside(const Failure *f) {
    return same_text(json_text(diagnosis_in(f), "zone"), "inside");
}

static bool has_a_place(const cJSON *entry) {
    JSON_EACH(check, json_get(entry, "checks")) {
        if (same_text(json_text(json_get(check, "diagnosis"), "stage"),
                      GENERAL_STAGES[IN_BOUNDARY].name)) {
            return true;
        }
    }
    return false;
}

/* If the error in the case with no walls is at its seam, then all ghost cells may share the bug. */
static bool clears_the_walls(const Failure *other, const Failure *f) {
    return same_text(json_text(diagnosis_in(f), "zone"), "wall") &&
           json_flag(other->entry, "periodic") && !has_a_place(other->entry) &&
           kind_in_results(other->check)->cause == WRONG_ORDER &&
           same_text(status_of(other->check), "failed") && !is_inconclusive(other->check);
}

/* The spatial terms are blamed only if the boundary and the time stepping are ruled out. Those two
 * agree with each other, since boundary values can be taken at the wrong time. */
static bool disagree(const Failure *a, const Failure *b) {
    return is_sure_inference(a) && is_sure_inference(b) && is_in(a, IN_SPACE) != is_in(b, IN_SPACE);
}

static bool is_cleared_wall(const Failure *f, const Failure *failures, size_t count) {
    for (const Failure *other = failures; other < failures + count; other++) {
        if (have_same_solver(f->entry, other->entry) && clears_the_walls(other, f)) {
            return true;
        }
    }
    return false;
}

static void raise_doubt(Failure *f, const Failure *failures, size_t count) {
    for (const Failure *other = failures; other < failures + count; other++) {
        if (!have_same_solver(f->entry, other->entry)) {
            continue;
        }
        /* Ranks make an error of any kind where their pieces meet, which may be at the ends too. */
        const bool is_outweighed = is_in(other, IN_A_SETTING) && !is_inconclusive(other->check);
        if (clears_the_walls(other, f)) {
            demote(f, other, BEHIND_EVERY_GUESS);
            return;
        }
        if (is_outweighed || (disagree(f, other) && !is_cleared_wall(other, failures, count))) {
            demote(f, other, TO_A_GUESS);
        }
    }
}

void raise_doubts(Failure *failures, size_t count) {
    for (Failure *f = failures; f < failures + count; f++) {
        if (is_inferred(f) && !is_placed_inside(f)) {
            raise_doubt(f, failures, count);
        }
    }
}
