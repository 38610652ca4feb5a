#include "harness/checks/orders.h"

#include "harness/base/memory.h"
#include "harness/checks/figures/figures.h"

#include <stdlib.h>

static int coarsest_first(const void *a, const void *b) {
    const double first = ((const Level *)a)->h;
    const double second = ((const Level *)b)->h;
    return (first < second) - (first > second);
}

Level *levels_of(Judging *j, double (*h_of)(const Judging *j)) {
    Level *levels = NEW(Level, j->run_count);
    for (size_t i = 0; i < j->run_count; i++) {
        case_bind(j->c, j->runs[i]->index);
        levels[i] = (Level){.run = j->runs[i], .h = h_of(j)};
    }
    qsort(levels, j->run_count, sizeof *levels, coarsest_first);
    for (size_t i = 1; i < j->run_count; i++) {
        if (!(levels[i].h < levels[i - 1].h)) {
            judge_error(j, levels[i].run, "h is %g, as it is with %s, so there is no order",
                        levels[i].h, levels[i - 1].run->label);
            free(levels);
            return NULL;
        }
    }
    return levels;
}

Bound order_band(const Judging *j) {
    const cJSON *low = json_first(json_get(j->check->node, "order"));
    return low != NULL ? between(case_value(j->c, low), case_value(j->c, low->next))
                       : between(NAN, NAN);
}

static char *swept_value(const Judging *j, const Level *level) {
    return value_text(parameter_value(j->check->over, level->run->index));
}

bool judge_fall(Judging *j, const Fall *fall, const char *subject) {
    const Level *coarse = fall->coarse;
    const Level *fine = fall->fine;
    const double noise = check_number(j, "noise");
    const bool coarse_is_noise = coarse->error <= noise * coarse->size;
    const bool fine_is_noise = fine->error <= noise * fine->size;
    if (fine_is_noise &&
        (coarse_is_noise || coarse->error / fall->steepest <= noise * fine->size)) {
        return false;
    }
    char *from = swept_value(j, coarse);
    char *to = swept_value(j, fine);
    char *what =
        formatted("the order of %s from %s=%s to %s", subject, j->check->over->name, from, to);
    char *errors =
        formatted("from %s to %s%s%s", numeral(coarse->error, 4).text, numeral(fine->error, 4).text,
                  fall->remark != NULL ? "; " : "", fall->remark != NULL ? fall->remark : "");
    const Bound band = order_band(j);
    if (coarse_is_noise || fine_is_noise) {
        judge_without_number(
            j, UNSOUND, NULL, "%s is outside [%g, %g]: the error goes %s, %s round-off", what,
            band.min, band.max, errors,
            fine_is_noise ? "and the band does not allow it to reach" : "and so rises out of");
    } else {
        judge_measure(j, &(Measurement){.what = what,
                                        .value = fall->order,
                                        .bound = band,
                                        .place = errors,
                                        .remark = fine->place.text});
    }
    free(errors);
    free(what);
    free(to);
    free(from);
    return true;
}

void judge_inconclusive(Judging *j, const char *subject, const Level *finest) {
    judge_without_number(
        j, UNSOUND, NULL,
        "inconclusive: %s falls to %s, which is round-off in a field of size %s and gives no order",
        subject, numeral(finest->error, 4).text, numeral(finest->size, 4).text);
}

cJSON *table_add(Judging *j, const char *subject, const char *const *columns) {
    char *title = formatted("%s%s%s", subject, j->label[0] != '\0' ? ", " : "", j->label);
    cJSON *table = figure_add(j, "table", title);
    if (table != NULL) {
        cJSON *header = json_put_array(table, "columns");
        for (; *columns != NULL; columns++) {
            json_put_text(header, NULL, *columns);
        }
        json_put_array(table, "rows");
    }
    free(title);
    return table;
}

void table_row(cJSON *table, const char *first, const double *numbers, size_t count) {
    if (table != NULL) {
        cJSON *row = json_put_array(json_get(table, "rows"), NULL);
        json_put_text(row, NULL, first);
        for (size_t i = 0; i < count; i++) {
            json_put_number(row, NULL, numbers[i]);
        }
    }
}

static double expected_error(const Level *level, double order) {
    return pow(level->h, order) - (level->coarser_h > 0.0 ? pow(level->coarser_h, order) : 0.0);
}

void plot_errors(Judging *j, const Level *levels, size_t count, const Sequence *sequence) {
    char *title = formatted("%s against %s%s%s", sequence->y_label, sequence->h_label,
                            j->label[0] != '\0' ? ", " : "", j->label);
    cJSON *plot = plot_shared(j, title, sequence->h_label, sequence->y_label);
    const bool first = json_count(json_get(plot, "series")) == 0;
    plot_logarithmic(plot, "x");
    plot_logarithmic(plot, "y");
    double *h = NEW(double, count);
    double *errors = NEW(double, count);
    for (size_t i = 0; i < count; i++) {
        h[i] = levels[i].h;
        errors[i] = levels[i].error;
    }
    plot_arrays(plot, sequence->legend, "points", h, errors, count);
    const Bound band = order_band(j);
    if (first && count > 1 && !isnan(band.min)) {
        const double slope = 0.5 * (band.min + band.max);
        for (size_t i = 0; i < count; i++) { /* just under the data, so that both can be seen */
            errors[i] = 0.7 * levels[0].error * expected_error(&levels[i], slope) /
                        expected_error(levels, slope);
        }
        char *name = formatted("order %g", slope);
        plot_arrays(plot, name, "slope", h, errors, count);
        free(name);
    }
    free(errors);
    free(h);
    free(title);
}

void judge_orders(Judging *j, const Level *levels, size_t count, const Sequence *sequence) {
    double *orders = NEW(double, count);
    bool conclusive = sequence->pairs == 0;
    orders[0] = NAN;
    case_bind(j->c, levels[count - 1].run->index);
    for (size_t i = 1; i < count; i++) {
        const double refinement = levels[i - 1].h / levels[i].h;
        orders[i] = log(levels[i - 1].error / levels[i].error) / log(refinement);
        const Fall fall = {&levels[i - 1], &levels[i], orders[i],
                           pow(refinement, order_band(j).max), NULL};
        if (i + sequence->pairs >= count) {
            conclusive = judge_fall(j, &fall, sequence->subject) || conclusive;
        }
    }
    if (!conclusive) {
        judge_inconclusive(j, sequence->subject, &levels[count - 1]);
    }
    plot_errors(j, levels, count, sequence);
    cJSON *table = table_add(
        j, sequence->subject,
        (const char *const[]){"run", sequence->h_label, sequence->y_label, "order", NULL});
    for (size_t i = 0; i < count; i++) {
        table_row(table, levels[i].run->label,
                  (const double[]){levels[i].h, levels[i].error, orders[i]}, 3);
    }
    free(orders);
}
