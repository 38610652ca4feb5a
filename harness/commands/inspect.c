/* `machgate inspect`. The text is made from the JSON, so that the two say the same. */
#include "harness/base/files.h"
#include "harness/commands/commands.h"
#include "harness/data/mesh/levels.h"
#include "harness/data/mesh/shapes.h"
#include "harness/formats/array_summary.h"
#include "harness/formats/matches.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static cJSON *add_field(cJSON *all, const char *name, const char *on, ValueSummary summary) {
    cJSON *field = json_put_object(json_get(all, "fields"), NULL);
    json_put_text(field, "name", name);
    json_put_text(field, "on", on);
    json_put_number(field, "min", summary.least);
    json_put_number(field, "max", summary.greatest);
    json_put_number(field, "not_finite", (double)summary.not_finite);
    json_put_number(field, "precision", summary.precision);
    return field;
}

static void add_unusable(cJSON *all, const char *name, const char *reason) {
    cJSON *field = json_put_object(json_get(all, "fields"), NULL);
    json_put_text(field, "name", name);
    json_put_text(field, "problem", reason);
}

static void add_mesh(cJSON *all, const DataFile *file) {
    const Mesh *mesh = file->mesh;
    size_t counts[UCHAR_MAX + 1] = {0};
    for (size_t cell = 0; cell < mesh->cell_count; cell++) {
        counts[mesh->types[cell]]++;
    }
    cJSON *cells = json_put_object(all, "cells");
    for (size_t type = 0; type < COUNT(counts); type++) {
        if (counts[type] > 0) {
            json_put_number(cells, shape_of((long)type).name, (double)counts[type]);
        }
    }
    cJSON *levels = json_put_array(all, "levels");
    for (size_t level = 0; level < mesh->levels.count; level++) {
        json_put_number(levels, NULL, (double)mesh->levels.cells[level]);
    }
    json_put_number(all, "nodes", (double)mesh->node_count);
    json_put_number(all, "ghosts", (double)file->ghosts);
    json_put_number(all, "repeats", (double)mesh->repeats);
    json_put_number(all, "collapsed", (double)mesh->collapsed);
    json_put_number(all, "dimensions", (double)mesh_span(mesh));
    json_put_number(all, "volume", mesh->volume);
    cJSON *box = json_put_object(all, "box");
    cJSON *idle = json_put_array(all, "idle");
    for (size_t a = 0; a < 3; a++) {
        cJSON *ends = json_put_array(box, AXIS_NAMES[a]);
        json_put_number(ends, NULL, mesh->low[a]);
        json_put_number(ends, NULL, mesh->high[a]);
        if (mesh->idle >> a & 1U) {
            json_put_text(idle, NULL, AXIS_NAMES[a]);
        }
    }
    for (size_t p = 0; p < file->part_count; p++) {
        const Component *part = &file->parts[p];
        cJSON *entry = add_field(all, part->name, part->on->part == OF_NODES ? "nodes" : "cells",
                                 summary_of_values(part->values, part->on->count));
        json_put_text(entry, "field", part->field != NULL ? part->field : part->name);
    }
}

static void add_array(cJSON *all, const NamedArray *item) {
    const Array *array = &item->array;
    AUTO(text_free) Text on = {0};
    text_add(&on, shape_text(array->rank, array->shape).text);
    for (size_t a = 0; a < array->rank; a++) {
        if (item->along[a] != NULL) {
            text_printf(&on, "%s%s", ends_with(on.data, ")") ? " along " : ", ", item->along[a]);
        }
    }
    ValueSummary summary;
    Error why;
    if (!summary_of_array(item, &summary, &why)) {
        add_unusable(all, item->name, why.text);
        return;
    }
    cJSON *entry = add_field(all, item->name, on.data, summary);
    json_put_number(entry, "fill_values", (double)summary.missing);
    const double largest = fmax(-json_number(entry, "min"), json_number(entry, "max"));
    const double packing = largest > 0.0 ? 0.5 * array->notation.step / largest : 0.0;
    json_put_number(entry, "precision", fmax(packing, json_number(entry, "precision")));
}

static void add_attributes(cJSON *all, const Archive *attributes) {
    enum { MOST_SHOWN = 6 };
    cJSON *list = json_put_array(all, "attributes");
    for (size_t n = 0; n < attributes->count; n++) {
        const NamedArray *item = &attributes->items[n];
        AUTO(text_free) Text value = {0};
        for (size_t i = 0; i < item->array.count && i <= MOST_SHOWN; i++) {
            text_join(&value, " ",
                      i < MOST_SHOWN ? exact_numeral(item->array.values[i]).text : "…");
        }
        cJSON *entry = json_put_object(list, NULL);
        json_put_text(entry, "name", item->name);
        json_put_text(entry, "value",
                      item->text != NULL      ? item->text
                      : item->problem != NULL ? item->problem
                                              : value.data);
    }
}

static cJSON *summary_of(const DataFile *file) {
    cJSON *all = cJSON_CreateObject();
    json_put_text(all, "file", file->path);
    json_put_text(all, "kind", file->format->noun);
    cJSON *times = json_put_array(all, "times");
    for (size_t i = 0; i < file->time_count; i++) {
        json_put_number(times, NULL, file->times[i]);
    }
    json_put_number(all, "time", file->time_count > 0 ? file->time : NAN);
    json_put_text(all, "piece_of", file->whole != NULL ? file->whole : "");
    if (file->pieces > 0) {
        json_put_number(all, "pieces", (double)file->pieces);
    }
    json_put_array(all, "fields");
    if (file->mesh != NULL) {
        add_mesh(all, file);
    }
    for (size_t i = 0; i < file->arrays.count; i++) {
        const NamedArray *item = &file->arrays.items[i];
        if (item->problem != NULL) {
            add_unusable(all, item->name, item->problem);
        } else {
            add_array(all, item);
        }
    }
    for (size_t c = 0; c < file->table.column_count; c++) {
        const Phrase rows = phrase("%zu rows", file->table.rows);
        const Column *column = &file->table.columns[c];
        if (column_is_text(column, file->table.rows)) {
            add_unusable(all, file->names.items[c], "it holds text");
        } else {
            add_field(all, file->names.items[c], rows.text,
                      summary_of_values(column->values, file->table.rows));
        }
    }
    add_attributes(all, &file->attributes);
    cJSON *not_compared = json_put_array(all, "not_compared");
    for (size_t i = 0; i < file->not_compared.count; i++) {
        json_put_text(not_compared, NULL, file->not_compared.items[i]);
    }
    return all;
}

static void print_mesh(const cJSON *all) {
    AUTO(text_free) Text cells = {0};
    AUTO(text_free) Text box = {0};
    JSON_EACH(shape, json_get(all, "cells")) {
        text_printf(&cells, "%.0f %s, ", json_value(shape), shape->string);
    }
    text_printf(&cells, "on %zu nodes", json_size(all, "nodes"));
    if (json_size(all, "pieces") > 1) {
        text_printf(&cells, ", in %zu pieces", json_size(all, "pieces"));
    }
    if (json_size(all, "ghosts") > 0) {
        text_printf(&cells, "; %zu ghost cells are left out", json_size(all, "ghosts"));
    }
    if (json_size(all, "repeats") > 0) {
        text_printf(&cells, "; %zu repeat an earlier cell", json_size(all, "repeats"));
    }
    if (json_size(all, "collapsed") > 0) {
        text_printf(&cells, "; %zu have no volume", json_size(all, "collapsed"));
    }
    JSON_EACH(ends, json_get(all, "box")) {
        text_printf(&box, "%s%s from %.9g to %.9g", box.length > 0 ? ", " : "", ends->string,
                    json_value(ends->child), json_value(ends->child->next));
    }
    JSON_EACH(axis, json_get(all, "idle")) {
        text_printf(&box, "; %s counts for nothing", json_string(axis));
    }
    print_line(stdout, "cells   %s", cells.data);
    print_line(stdout, "box     %s", text_string(&box));
    print_line(stdout, "volume  %.9g, in %zu dimensions", json_number(all, "volume"),
               json_size(all, "dimensions"));
}

static void print_field(const cJSON *field, int width) {
    AUTO(text_free) Text line = {0};
    const size_t fills = json_size(field, "fill_values");
    text_printf(&line, "  %-*s  ", width, json_text(field, "name"));
    if (json_get(field, "problem") != NULL) {
        print_line(stdout, "%scannot be used: %s", line.data, json_text(field, "problem"));
        return;
    }
    text_add(&line, json_text(field, "on"));
    if (!isnan(json_number(field, "min"))) {
        text_printf(&line, ", from %.9g to %.9g", json_number(field, "min"),
                    json_number(field, "max"));
    }
    if (fills > 0) {
        text_printf(&line, "; %zu fill values", fills);
    }
    if (json_size(field, "not_finite") > fills) {
        text_printf(&line, "; %zu are no finite number", json_size(field, "not_finite") - fills);
    }
    print_line(stdout, "%s", line.data);
}

static void print_summary(const DataFile *file, const cJSON *all) {
    size_t width = 0;
    print_line(stdout, "%s is %s", file->path, file->format->noun);
    if (file->whole != NULL) {
        print_line(stdout, "it is one piece; the whole is %s", file->whole);
    }
    if (file->time_count > 1) {
        print_line(stdout, "times   %zu, from %.12g to %.12g; this is t = %.12g", file->time_count,
                   file->times[0], file->times[file->time_count - 1], file->time);
    } else if (file->time_count == 1) {
        print_line(stdout, "time    %s", numeral(file->time, 12).text);
    } else {
        print_line(stdout, "time    %s", file->time_doubt != NULL ? file->time_doubt : "none");
    }
    if (file->mesh != NULL) {
        print_mesh(all);
    } else if (file->pieces > 1) {
        print_line(stdout, "pieces  %zu", file->pieces);
    }
    if (file->mesh != NULL && file->mesh->levels.count > 0) {
        AUTO_FREE char *levels = levels_in_words(&file->mesh->levels);
        print_line(stdout, "levels  %s", levels);
    }
    print_line(stdout, "fields%s", json_count(json_get(all, "fields")) > 0 ? "" : "  none");
    JSON_EACH(field, json_get(all, "fields")) {
        const size_t length = strlen(json_text(field, "name"));
        width = length > width && length <= 40 ? length : width;
    }
    JSON_EACH(field, json_get(all, "fields")) {
        print_field(field, (int)width);
    }
    if (json_first(json_get(all, "attributes")) != NULL) {
        print_line(stdout, "attributes");
    }
    JSON_EACH(attribute, json_get(all, "attributes")) {
        const char *value = json_text(attribute, "value");
        const size_t length = strcspn(value, "\n");
        print_line(stdout, "  %s = %.*s", json_text(attribute, "name"),
                   length < 100 ? (int)length : 100, value);
    }
    if (file->not_compared.count > 0) {
        AUTO_FREE char *names = words_joined(&file->not_compared, ", ");
        print_line(stdout, "not compared: %s", names);
    }
}

/* A name is quoted, and kept from starting a spreadsheet's formula. */
static void print_heading(const char *name) {
    AUTO_FREE char *safe = printable(name);
    printf(",\"%s", safe[0] != '\0' && strchr("=+-@", safe[0]) != NULL ? "'" : "");
    for (const char *at = safe; *at != '\0'; at++) {
        printf(*at == '"' ? "%c\"" : "%c", *at);
    }
    putchar('"');
}

static void print_csv(DataFile *file, MeshPart part) {
    const Mesh *mesh = file->mesh;
    const Support *on = support_on_mesh(&file->arena, mesh, part);
    fputs("x,y,z,volume", stdout);
    for (size_t p = 0; p < file->part_count; p++) {
        if (file->parts[p].on->mesh == mesh && file->parts[p].on->part == part) {
            print_heading(file->parts[p].name);
        }
    }
    for (size_t i = 0; i < on->count; i++) {
        for (size_t a = 0; a < 3; a++) {
            const double x = part == OF_NODES ? node_position(mesh, i)[a] : mesh->centres[a][i];
            printf("%c%s", a == 0 ? '\n' : ',', exact_numeral(x).text);
        }
        printf(",%s", exact_numeral(on->measure[i]).text);
        for (size_t p = 0; p < file->part_count; p++) {
            if (file->parts[p].on->mesh == mesh && file->parts[p].on->part == part) {
                printf(",%s", exact_numeral(file->parts[p].values[i]).text);
            }
        }
    }
    putchar('\n');
}

/* Files that a pattern matches at one time are taken for pieces. */
static bool open_named(DataFile *file, Error *error) {
    if (strchr(file->path, '*') == NULL || path_exists(file->path)) {
        file->leaves_arrays = true;
        return data_file_open(file, error);
    }
    const Matches matches = {.folder = ".",
                             .name = file->path,
                             .pieces = true,
                             .only_shows = true,
                             .positions = {"x", "y", "z"}};
    file->wants_one_time = true;
    return matches_open(&matches, file, error);
}

int inspect_command(Options *options, Error *error) {
    const char *csv = option_text(options, OPT_CSV, NULL);
    AUTO(data_file_free) DataFile file = {0};
    file = (DataFile){.path = options->operands.items[0],
                      .hints = &(TableHints){0},
                      .trusts_ending = true,
                      .timed = option_given(options, OPT_TIME),
                      .time = option_number(options, OPT_TIME, 0.0),
                      .wants_all = true,
                      .asks_if_piece = true};
    const bool good =
        open_named(&file, error) &&
        (!file.timed || file.time_count > 0 || fail(error, "%s: it holds no time", file.path)) &&
        (csv == NULL || file.mesh != NULL || fail(error, "%s: it has no mesh", file.path));
    if (!good) {
        return REFUSED;
    }
    AUTO_JSON cJSON *all = summary_of(&file);
    if (csv != NULL) {
        print_csv(&file, same_text(csv, "nodes") ? OF_NODES : OF_CELLS);
    } else if (option_given(options, OPT_JSON)) {
        print_json(all);
    } else {
        print_summary(&file, all);
    }
    return 0;
}
