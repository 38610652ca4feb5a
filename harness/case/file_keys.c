#include "harness/case/file_keys.h"

#include "harness/formats/format.h"

#include <math.h>

const Key NONEMPTY_TEXT = {.type = KEY_TEXT, .range = POSITIVE};

const char FILE_LIST_SCHEMA[] =
    "{\"type\": [\"string\", \"array\"], \"items\": {\"type\": \"string\"}}";

const Key HEADER_KEYS[] = {
    {"header", KEY_OWN, "The line of a table's names, or none, in place of the guess.",
     .schema = "{\"anyOf\": [{\"type\": \"integer\", \"minimum\": 1}, {\"const\": \"none\"}]}"},
    {0}};

const Key FILE_TIME_KEYS[] = {
    {"time", KEY_TEXT,
     "The column, variable or attribute that holds the file's time, in place of the guess.",
     .range = POSITIVE},
    {0}};

const Key FILE_KEYS[] = {
    {"fields", KEY_MAP,
     "From our names to the file's. With no mesh, x, y, z and volume give the points.",
     .element = &NONEMPTY_TEXT},
    {"format", KEY_TEXT, "In place of the guess from the content.", .range = POSITIVE},
    {"pieces", KEY_FLAG, "The files that a pattern matches are parts of one mesh or table.",
     .required = false},
    {"axes", KEY_CHOICES,
     "The axis of each index of its arrays, where their shape does not show it.",
     .choices = AXIS_NAMES},
    {"index", KEY_OWN,
     "From the names of dimensions to the one index of each that is read. It counts from 0, and -1 "
     "is the last.",
     .schema = "{\"type\": \"object\", \"additionalProperties\": {\"type\": \"integer\"}}"},
    {"masked", KEY_FLAG,
     "Leave out the points that have a fill value, and the embedded body of a plotfile.",
     .required = false},
    {"ignore", KEY_TEXTS,
     "Fields that are neither read nor judged, by the file's names, in which * matches anything.",
     .required = false},
    {.keys = FILE_TIME_KEYS},
    {.keys = HEADER_KEYS},
    {0}};

void header_read(Case *c, const cJSON *section) {
    const cJSON *header = json_get(section, "header");
    const double line = json_value(header);
    if (header != NULL && !same_text(json_string(header), "none") &&
        !(line >= 1.0 && line <= 1e9 && line == floor(line))) {
        case_problem(c, header, "expected the number of a line, from 1, or \"none\"");
    }
}

static void index_read(Case *c, const cJSON *indices) {
    if (indices != NULL && !cJSON_IsObject(indices)) {
        case_problem(c, indices, "expected names of dimensions with indices, as in {\"Time\": -1}");
        return;
    }
    JSON_EACH(index, indices) {
        if (json_value(index) != floor(json_value(index))) {
            case_problem(c, index, "expected a whole number, from 0 or back from -1");
        }
    }
}

void file_keys_read(Case *c, const cJSON *section) {
    const cJSON *files = json_get(section, "file");
    const cJSON *format = json_get(section, "format");
    bool named = !cJSON_IsArray(files) || json_count(files) > 0;
    EACH_OF(file, files) {
        named = named && json_string(file)[0] != '\0';
    }
    if (!named) {
        case_problem(c, files, "expected the name of a file, or a list of them");
    }
    if (cJSON_IsString(format) && format_called(format->valuestring) == NULL) {
        AUTO(words_free) Words names = format_names();
        report_choice(&c->document, format, "format", format->valuestring, &names);
    }
    index_read(c, json_get(section, "index"));
    header_read(c, section);
}
