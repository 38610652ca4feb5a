#include "harness/checks/golden/batch.h"

#include "harness/base/paths.h"
#include "harness/base/process.h"

#include <stdlib.h>

static bool is_same_folder(const char *a, const char *b) {
    AUTO_FREE char *first = path_resolved(a);
    AUTO_FREE char *second = path_resolved(b);
    return same_text(first, second);
}

bool is_to_be_blessed(const Check *check) {
    if (!check->kind->is_golden) {
        return false;
    }
    AUTO_FREE char *folder = golden_folder(check);
    const Case *c = check->c;
    for (const Check *other = c->checks; other < c->checks + c->check_count; other++) {
        AUTO_FREE char *its = other->kind->is_golden ? golden_folder(other) : NULL;
        if (its != NULL && !other->unselected && is_same_folder(its, folder)) {
            return true;
        }
    }
    return false;
}

/* Checks whose goldens are in one folder share a blessing. This finds the check's, or begins it. */
static Blessing *blessing_for(GoldenBatch *batch, const Check *check, const char *reason,
                              Error *error) {
    AUTO_FREE char *folder = golden_folder(check);
    for (size_t i = 0; i < batch->count; i++) {
        Blessing *b = &batch->items[i];
        if (!is_same_folder(b->folder, folder)) {
            continue;
        }
        const bool is_ours =
            b->c == check->c ||
            fail(error, "%s is also the golden of %s; give this case's check another \"path\"",
                 folder, b->c->document.path);
        return is_ours ? b : NULL;
    }
    Blessing *b = APPEND(batch->items, batch->count);
    return blessing_begin(b, check->c, folder, reason, error) ? b : NULL;
}

int golden_batch_add(GoldenBatch *batch, const Case *c, Solution *const *solutions,
                     const char *reason, Interruption interruption, Error *error) {
    for (const Check *check = c->checks; check < c->checks + c->check_count; check++) {
        if (!is_to_be_blessed(check)) {
            continue;
        }
        Blessing *blessing = blessing_for(batch, check, reason, error);
        if (blessing == NULL) {
            return EXIT_WRONG_REQUEST;
        }
        for (size_t r = 0; r < c->run_count; r++) {
            if (interruption_reason(interruption) != NULL) {
                describe(error, "%s", interruption_reason(interruption));
                return EXIT_CHECK_FAILED;
            }
            if (check_selects(check, &c->runs[r]) &&
                !blessing_add(blessing, check, solution_find(solutions[r], &MAIN_SOLVE), error)) {
                return blessing->unwritable ? EXIT_WRONG_REQUEST : EXIT_CHECK_FAILED;
            }
        }
    }
    return 0;
}

bool golden_batch_commit(GoldenBatch *batch, Error *error) {
    size_t done = 0;
    while (done < batch->count && blessing_commit(&batch->items[done], error)) {
        done++;
    }
    if (done == batch->count) {
        return true;
    }
    while (done-- > 0) {
        if (!blessing_undo(&batch->items[done])) {
            describe(error, "%s; and %s could not be put back as it was", error->text,
                     batch->items[done].folder);
        }
    }
    return false;
}

void golden_batch_free(GoldenBatch *batch) {
    for (size_t i = 0; i < batch->count; i++) {
        blessing_free(&batch->items[i]);
    }
    free(batch->items);
    *batch = (GoldenBatch){0};
}
