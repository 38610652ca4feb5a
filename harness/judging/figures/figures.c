#include "harness/judging/figures/figures.h"

enum { MOST_FIGURES = 8, MOST_SERIES = 6 };

enum { MOST_DRAWN_FIGURES = 2 };

bool needs_few_figures(const Judging *j) {
    return j->c->draws > 0 && j->outcome <= MET;
}

cJSON *figure_add(Judging *j, const char *type, const char *title) {
    cJSON *figures = json_get(j->result, "figures");
    const size_t usual = needs_few_figures(j) ? MOST_DRAWN_FIGURES : MOST_FIGURES;
    if (json_count(figures) >= (j->outcome > MET ? 2 * (size_t)MOST_FIGURES : usual)) {
        return NULL;
    }
    cJSON *figure = json_put_object(figures, NULL);
    json_put_text(figure, "type", type);
    json_put_text(figure, "title", title);
    return figure;
}

cJSON *plot_add(Judging *j, const char *title, const char *x_label, const char *y_label) {
    cJSON *plot = figure_add(j, "plot", title);
    if (plot != NULL) {
        json_put_text(json_put_object(plot, "x"), "label", x_label);
        json_put_text(json_put_object(plot, "y"), "label", y_label);
        json_put_array(plot, "series");
        json_put_array(plot, "marks");
    }
    return plot;
}

cJSON *plot_shared(Judging *j, const char *title, const char *x_label, const char *y_label) {
    cJSON *last = NULL;
    JSON_EACH(figure, json_get(j->result, "figures")) {
        last = same_text(json_text(figure, "title"), title) ? figure : last;
    }
    const bool has_room = last != NULL && json_count(json_get(last, "series")) < MOST_SERIES;
    return has_room ? last : plot_add(j, title, x_label, y_label);
}

void plot_logarithmic(cJSON *plot, const char *axis) {
    if (plot != NULL) {
        json_put_flag(json_get(plot, axis), "log", true);
    }
}

static void array_point(void *context, size_t index, double *xy) {
    const double *const *arrays = context;
    xy[0] = arrays[0][index];
    xy[1] = arrays[1][index];
}

void plot_arrays(cJSON *plot, const char *name, const char *style, const double *x, const double *y,
                 size_t count) {
    const double *arrays[] = {x, y};
    plot_curve(plot, &(Curve){name, style, count, array_point, arrays});
}

static void trace_point(void *context, size_t index, double *xy) {
    const Trace *trace = context;
    xy[0] = series_at(trace->series.history->time, trace->first_row + index);
    xy[1] = (series_at(trace->series, trace->first_row + index) - trace->offset) / trace->unit;
}

void plot_trace(cJSON *plot, const char *name, const Trace *trace) {
    Trace copy = *trace;
    plot_curve(plot, &(Curve){name, "line", trace->rows - trace->first_row, trace_point, &copy});
}

void plot_mark(cJSON *plot, double x, double y, const char *label) {
    if (plot != NULL) {
        cJSON *mark = json_put_object(json_get(plot, "marks"), NULL);
        json_put_number(mark, "x", x);
        json_put_number(mark, "y", y);
        json_put_text(mark, "label", label);
    }
}

void plot_mark_row(cJSON *plot, const Trace *trace, size_t row) {
    Trace copy = *trace;
    double xy[2];
    trace_point(&copy, row - trace->first_row, xy);
    plot_mark(plot, xy[0], xy[1], history_row_name(trace->series.history, row).text);
}

cJSON *table_add(Judging *j, const char *subject, const char *const *columns) {
    cJSON *table = figure_add(j, "table", titled(j, subject, j->label));
    if (table != NULL) {
        cJSON *header = json_put_array(table, "columns");
        for (; *columns != NULL; columns++) {
            json_put_text(header, NULL, *columns);
        }
        json_put_array(table, "rows");
    }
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

void table_row_of_words(cJSON *table, const char *const *cells) {
    cJSON *row = table != NULL ? json_put_array(json_get(table, "rows"), NULL) : NULL;
    for (; row != NULL && *cells != NULL; cells++) {
        json_put_text(row, NULL, *cells);
    }
}

cJSON *intervals_add(Judging *j, const char *subject, double centre, double allowed) {
    cJSON *figure = figure_add(j, "intervals", titled(j, subject, j->label));
    if (figure != NULL) {
        json_put_number(figure, "centre", centre);
        json_put_number(figure, "allowed", allowed);
        json_put_array(figure, "rows");
    }
    return figure;
}

void intervals_row(cJSON *figure, const char *label, double value, double uncertainty,
                   const char *status) {
    if (figure != NULL) {
        cJSON *row = json_put_object(json_get(figure, "rows"), NULL);
        json_put_text(row, "label", label);
        json_put_number(row, "value", value);
        json_put_number(row, "uncertainty", uncertainty);
        json_put_text(row, "status", status);
    }
}

const char *run_name(const Run *run) {
    return run->label[0] != '\0' ? run->label : "result";
}

const char *titled(Judging *j, const char *title, const char *label) {
    return label[0] != '\0' ? worded(j, "%s, %s", title, label) : title;
}
