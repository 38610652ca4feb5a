/* The worst of the ways in which one bound was loosened, among all of a check's runs. */
#include "reports/baseline/changes.h"

#include <math.h>
#include <stdlib.h>

static void replace(Loosening *kept, Loosening by, const char *text) {
    free(kept->text);
    *kept = (Loosening){.share = by.share, .amount = by.amount, .text = copy_of(text)};
}

void worst_offer(Worst *worst, Loosening loosening, const char *text) {
    const Loosening *share = &worst->by_share;
    if (share->text == NULL || loosening.share > share->share ||
        (loosening.share == share->share && loosening.amount > share->amount)) {
        replace(&worst->by_share, loosening, text);
    }
    if (worst->by_amount.text == NULL || loosening.amount > worst->by_amount.amount) {
        replace(&worst->by_amount, loosening, text);
    }
}

bool worst_note(const Comparison *c, const Worst *worst) {
    if (worst->by_share.text == NULL) {
        return false;
    }
    const bool two = worst->by_amount.amount > worst->by_share.amount;
    cJSON *change = note_change(c, LOOSENED, "%s%s%s", worst->by_share.text, two ? "; " : "",
                                two ? worst->by_amount.text : "");
    json_put_number(change, "weight", fmin(HEAVIEST, worst->by_share.share));
    return true;
}

void worst_free(Worst *worst) {
    free(worst->by_share.text);
    free(worst->by_amount.text);
}
