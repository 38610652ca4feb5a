#include "reports/render/studies.h"

#include <math.h>

/* The first columns of a table of orders. */
enum { RUN, SPACING, ERROR, ORDER };

static cJSON *item_at(const cJSON *list, int place) {
    return cJSON_IsArray(list) ? cJSON_GetArrayItem(list, place) : NULL;
}

bool is_order_table(const cJSON *figure) {
    return same_text(json_text(figure, "type"), "table") &&
           same_text(json_string(item_at(json_get(figure, "columns"), ORDER)), "order");
}

char *table_cell(const cJSON *cell) {
    if (cJSON_IsString(cell)) {
        return copy_of(cell->valuestring);
    }
    return copy_of(isnan(json_value(cell)) ? "–" : numeral(json_value(cell), 6).text);
}

/* A table that does not say which sweep it is of stands alone. */
static bool are_of_one_study(const cJSON *a, const cJSON *b) {
    return a == b || (is_order_table(a) && is_order_table(b) && json_get(a, "sweep") != NULL &&
                      json_equal(json_get(a, "sweep"), json_get(b, "sweep")) &&
                      json_count(json_get(a, "rows")) == json_count(json_get(b, "rows")));
}

/* Adds a column's name, and returns the study's first row. `series` may be "". */
static cJSON *begin_column(cJSON *study, const char *series, const char *name) {
    json_printf(json_get(study, "columns"), NULL, "%s%s%s", series, series[0] != '\0' ? " " : "",
                name);
    return json_first(json_get(study, "rows"));
}

static void copy_column(cJSON *study, const cJSON *part, int place, const char *series) {
    cJSON *row =
        begin_column(study, series, json_string(item_at(json_get(part, "columns"), place)));
    for (const cJSON *own = json_first(json_get(part, "rows")); own != NULL && row != NULL;
         own = own->next, row = row->next) {
        const cJSON *cell = item_at(own, place);
        json_put(row, NULL, cell != NULL ? cJSON_Duplicate(cell, false) : cJSON_CreateNull());
    }
}

/* The published errors, and the orders that follow from them. */
static void add_published(cJSON *study, const cJSON *part, const char *series) {
    begin_column(study, series, "published");
    cJSON *row = begin_column(study, series, "order of published");
    double coarser_error = NAN;
    double coarser_h = NAN;
    for (int place = 0; row != NULL; row = row->next, place++) {
        const double error = json_value(item_at(json_get(part, "published"), place));
        const double h = json_value(item_at(row, SPACING));
        json_put_number(row, NULL, error);
        json_put_number(row, NULL, log(coarser_error / error) / log(coarser_h / h));
        coarser_error = error;
        coarser_h = h;
    }
    JSON_EACH(name, json_get(part, "published_in")) {
        json_put_copy(json_get(study, "published_in"), NULL, name);
    }
}

static void add_part(cJSON *study, const cJSON *part, const char *series) {
    for (size_t place = ERROR; place < json_count(json_get(part, "columns")); place++) {
        copy_column(study, part, (int)place, series);
    }
    if (json_get(part, "published") != NULL) {
        add_published(study, part, series);
    }
}

/* `first` is the study's first figure. With one norm, its title says which that is. */
static void add_study(cJSON *studies, const cJSON *first) {
    size_t parts = 0;
    for (const cJSON *part = first; part != NULL; part = part->next) {
        parts += are_of_one_study(first, part);
    }
    const char *sweep = json_text(first, "sweep");
    cJSON *study = json_put_object(studies, NULL);
    json_put_text(study, "type", "table");
    if (parts > 1) {
        json_printf(study, "title", "errors and orders%s%s", sweep[0] != '\0' ? ", " : "", sweep);
    } else {
        json_put_text(study, "title", json_text(first, "title"));
    }
    json_put_array(study, "published_in");
    json_put_array(study, "columns");
    cJSON *rows = json_put_array(study, "rows");
    for (size_t left = json_count(json_get(first, "rows")); left > 0; left--) {
        json_put_array(rows, NULL);
    }
    copy_column(study, first, RUN, "");
    copy_column(study, first, SPACING, "");
    for (const cJSON *part = first; part != NULL; part = part->next) {
        if (are_of_one_study(first, part)) {
            add_part(study, part, parts > 1 ? json_text(part, "series") : "");
        }
    }
}

cJSON *study_tables(const cJSON *check) {
    cJSON *studies = cJSON_CreateArray();
    const cJSON *before = NULL; /* a study's tables follow each other, but for plots between them */
    JSON_EACH(figure, json_get(check, "figures")) {
        if (is_order_table(figure) && (before == NULL || !are_of_one_study(before, figure))) {
            add_study(studies, figure);
            before = figure;
        }
    }
    return studies;
}
