#include "harness/formats/component_csv.h"

#include "harness/formats/result.h"

bool component_csv_write(const Component *part, const char *path, Error *error) {
    AUTO(text_free) Text csv = {0};
    for (size_t a = 0; a < part->on->dimensions; a++) {
        text_printf(&csv, "%s,", AXIS_NAMES[a]);
    }
    text_printf(&csv, "%s\n", part->name);
    for (size_t i = 0; i < part->on->count; i++) {
        double position[3];
        support_position(part->on, i, position);
        for (size_t a = 0; a < part->on->dimensions && a < 3; a++) {
            text_add(&csv, exact_numeral(position[a]).text);
            text_add(&csv, ",");
        }
        text_add(&csv, exact_numeral(part->values[i]).text);
        text_add(&csv, "\n");
    }
    return write_file(path, csv.data, csv.length, error);
}

bool component_csv_read(Arena *arena, const char *path, const char *column, size_t dimensions,
                        Component *part, Error *error) {
    AUTO_JSON cJSON *keys = cJSON_Parse("{\"mapped_only\": true, \"equal_weights\": true}");
    cJSON *fields = json_put_object(keys, "fields");
    for (size_t a = 0; a < dimensions; a++) {
        json_put_text(fields, AXIS_NAMES[a], AXIS_NAMES[a]);
    }
    json_put_text(fields, "value", column);
    AUTO_FREE char *folder = path_folder(path);
    AUTO(words_free) Words files = {0};
    words_add(&files, path_name(path));
    Snapshot read;
    if (!result_read(arena, &(ResultSource){.folder = folder, .files = &files, .keys = keys}, &read,
                     error)) {
        return false;
    }
    part->on = read.parts[0].on;
    part->values = read.parts[0].values;
    return true;
}
