#include "harness/case/distribution.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define ENDS(type) "{\"type\": \"array\", \"items\": {" type "}, \"minItems\": 2, \"maxItems\": 2}"

const Key DISTRIBUTION_KEYS[] = {
    {"between", KEY_OWN, "Any number between these two.", .schema = ENDS("\"type\": \"number\"")},
    {"log_between", KEY_OWN, "The same for two numbers above 0, with each decade as likely.",
     .schema = ENDS("\"type\": \"number\", \"exclusiveMinimum\": 0")},
    {"whole_between", KEY_OWN, "A whole number from the one to the other.",
     .schema = ENDS("\"type\": \"integer\"")},
    {"one_of", KEY_OWN, "One item of this list: a number, a string, or an object like this one.",
     .schema = "{\"type\": \"array\", \"minItems\": 1, \"items\": {\"anyOf\": [{\"type\": "
               "[\"number\", \"string\"]}, {\"$ref\": \"#/definitions/drawn\"}]}}"},
    {"simplest", KEY_OWN, "What shrinking moves it towards. By default the first value written.",
     .schema = "{\"type\": [\"number\", \"string\"]}"},
    {"means", KEY_TEXT, "For a finding: what any other value means, such as \"z stretched\".",
     .range = POSITIVE},
    {0}};

typedef enum { BETWEEN, LOG_BETWEEN, WHOLE_BETWEEN, ONE_OF, CONSTANT } Form;

/* A draw is rounded by at most this share of its range, and shrinking stops at the second. */
static const double DRAWN_GRAIN = 1e-5;
static const double SHRUNK_GRAIN = 1.0 / 512.0;

static Form form_of(const cJSON *node) {
    Form form = BETWEEN;
    while (form < CONSTANT && json_get(node, DISTRIBUTION_KEYS[form].name) == NULL) {
        form++;
    }
    return form;
}

static cJSON *items_of(const cJSON *node) {
    return json_get(node, DISTRIBUTION_KEYS[form_of(node)].name);
}

static double end_of(const cJSON *range, int which) {
    return json_value(cJSON_GetArrayItem(items_of(range), which));
}

static void read_range(Document *document, const cJSON *range) {
    static const char *const WANTED[] = {[BETWEEN] = "finite numbers",
                                         [LOG_BETWEEN] = "finite numbers above 0",
                                         [WHOLE_BETWEEN] = "whole numbers of at most 15 digits"};
    const Form form = form_of(range);
    bool good = cJSON_IsArray(items_of(range)) && json_count(items_of(range)) == 2;
    JSON_EACH(item, items_of(range)) {
        const double end = json_value(item);
        good = good && isfinite(end) && (form != LOG_BETWEEN || end > 0.0) &&
               (form != WHOLE_BETWEEN || (end == floor(end) && fabs(end) < 1e15));
    }
    if (!good) {
        document_problem(document, items_of(range), "expected a list of two %s", WANTED[form]);
    }
}

static void read_options(Document *document, const cJSON *options) {
    if (!cJSON_IsArray(options) || options->child == NULL) {
        document_problem(document, options, "expected a list of at least one value, in [ ]");
        return;
    }
    JSON_EACH(option, options) {
        if (cJSON_IsObject(option)) {
            distribution_read(document, option);
        } else if (*json_string(option) == '\0' && !isfinite(json_value(option))) {
            document_problem(
                document, option,
                "expected a finite number, a string that is not empty, or an object to draw from");
        }
    }
}

/* A value reaches a worker, and a repeat command, as the text of a --set. */
static void check_texts(Document *document, const cJSON *distribution) {
    AUTO_JSON cJSON *constants = distribution_constants(distribution);
    JSON_EACH(value, constants) {
        const char *text = json_string(value);
        char *end = NULL;
        const cJSON number = {.type = cJSON_Number, .valuedouble = strtod(text, &end)};
        AUTO_FREE char *shown = printable(text);
        if (!same_text(shown, text) || strpbrk(text, "\t\n") != NULL) {
            document_problem(document, distribution,
                             "a drawn string cannot have a control character");
        } else if (end > text && *end == '\0' && distribution_has(distribution, &number)) {
            document_problem(document, distribution,
                             "the string \"%s\" is also drawn as a number; keep one", text);
        }
    }
}

bool distribution_read(Document *document, cJSON *distribution) {
    const size_t before = document->refusals;
    size_t forms = 0;
    keys_read(&(KeyReader){.document = document}, distribution, DISTRIBUTION_KEYS);
    for (Form form = BETWEEN; form < CONSTANT; form++) {
        forms += json_get(distribution, DISTRIBUTION_KEYS[form].name) != NULL;
    }
    if (forms != 1) {
        document_problem(document, distribution,
                         "a drawn parameter has one of between, log_between, whole_between and "
                         "one_of");
    } else if (form_of(distribution) == ONE_OF) {
        read_options(document, items_of(distribution));
    } else {
        read_range(document, distribution);
    }
    const cJSON *simplest = json_get(distribution, "simplest");
    if (document->refusals == before && simplest != NULL &&
        !distribution_has(distribution, simplest)) {
        document_problem(document, simplest, "it must be a value that can be drawn");
    }
    if (document->refusals == before) {
        check_texts(document, distribution);
    }
    return document->refusals == before;
}

/* SplitMix64 (Steele, Lea and Flood, 2014), as a number in [0, 1). */
static double next_fraction(uint64_t *state) {
    uint64_t bits = *state += UINT64_C(0x9e3779b97f4a7c15);
    bits = (bits ^ bits >> 30) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ bits >> 27) * UINT64_C(0x94d049bb133111eb);
    return ldexp((double)((bits ^ bits >> 31) >> 11), -53);
}

/* The point at a fraction of the way. Square roots stand in for exp and log, whose last bits depend
 * on the library. */
static double point_at(Form form, double from, double to, double fraction) {
    if (form != LOG_BETWEEN) {
        return from * (1.0 - fraction) + to * fraction;
    }
    for (int bit = 0; bit < 48; bit++) {
        const double middle = sqrt(from) * sqrt(to);
        fraction *= 2.0;
        if (fraction >= 1.0) {
            fraction -= 1.0;
            from = middle;
        } else {
            to = middle;
        }
    }
    return from;
}

static bool lies_between(double value, double a, double b) {
    return value >= fmin(a, b) && value <= fmax(a, b);
}

/* The number of fewest digits between two fractions of the way. */
static double shortest_at(Form form, double from, double to, double least, double most) {
    const double middle = point_at(form, from, to, 0.5 * (least + most));
    const double ends[] = {point_at(form, from, to, least), point_at(form, from, to, most)};
    for (int digits = 1; digits < 17; digits++) {
        const double rounded = strtod(numeral(middle, digits).text, NULL);
        if (lies_between(rounded, ends[0], ends[1])) {
            return rounded;
        }
    }
    return middle;
}

cJSON *distribution_draw(const cJSON *distribution, uint64_t lot) {
    const Form form = form_of(distribution);
    const double fraction = next_fraction(&lot);
    if (form == CONSTANT) {
        return cJSON_Duplicate(distribution, false);
    }
    if (form == ONE_OF) {
        const double count = (double)json_count(items_of(distribution));
        return distribution_draw(
            cJSON_GetArrayItem(items_of(distribution), (int)(fraction * count)), lot);
    }
    const double low = fmin(end_of(distribution, 0), end_of(distribution, 1));
    const double high = fmax(end_of(distribution, 0), end_of(distribution, 1));
    const double value = form == WHOLE_BETWEEN
                             ? low + floor(fraction * (high - low + 1.0))
                             : shortest_at(form, low, high, fraction * (1.0 - DRAWN_GRAIN),
                                           fraction * (1.0 - DRAWN_GRAIN) + DRAWN_GRAIN);
    return cJSON_CreateNumber(fmin(high, fmax(low, value)));
}

bool distribution_has(const cJSON *distribution, const cJSON *value) {
    const Form form = form_of(distribution);
    if (form == CONSTANT) {
        return json_equal(distribution, value);
    }
    if (form != ONE_OF) {
        const double number = json_value(value);
        return lies_between(number, end_of(distribution, 0), end_of(distribution, 1)) &&
               (form != WHOLE_BETWEEN || number == floor(number));
    }
    bool found = false;
    JSON_EACH(option, items_of(distribution)) {
        found = found || distribution_has(option, value);
    }
    return found;
}

static void add_constants(const cJSON *distribution, cJSON *list) {
    JSON_EACH(option, json_get(distribution, "one_of")) {
        if (cJSON_IsObject(option)) {
            add_constants(option, list);
        } else {
            json_put_copy(list, NULL, option);
        }
    }
}

cJSON *distribution_constants(const cJSON *distribution) {
    cJSON *list = cJSON_CreateArray();
    add_constants(distribution, list);
    return list;
}

const cJSON *distribution_simplest(const cJSON *distribution) {
    if (json_get(distribution, "simplest") != NULL) {
        return json_get(distribution, "simplest");
    }
    return form_of(distribution) == CONSTANT ? distribution
                                             : distribution_simplest(items_of(distribution)->child);
}

/* Of a list, the items that were written before the value's own are simpler. */
bool distribution_add_simpler(const cJSON *distribution, const cJSON *value, cJSON *list) {
    if (json_equal(distribution_simplest(distribution), value)) {
        return false;
    }
    json_put_copy(list, NULL, distribution_simplest(distribution));
    JSON_EACH(option, json_get(distribution, "one_of")) {
        if (!distribution_add_simpler(option, value, list)) {
            return false;
        }
    }
    return !distribution_has(distribution, value);
}

double distribution_halfway(const cJSON *distribution, const cJSON *from, const cJSON *to) {
    const Form form = form_of(distribution);
    const double a = json_value(from);
    const double b = json_value(to);
    double found = NAN;
    JSON_EACH(option, json_get(distribution, "one_of")) {
        found = isnan(found) ? distribution_halfway(option, from, to) : found;
    }
    if (form >= ONE_OF || !distribution_has(distribution, to) ||
        !lies_between(a, json_value(distribution_simplest(distribution)), b)) {
        return found;
    }
    if (form == WHOLE_BETWEEN) {
        return fabs(b - a) > 1.0 ? a + trunc(0.5 * (b - a)) : NAN;
    }
    const double first = end_of(distribution, 0);
    const double grain = point_at(form, first, end_of(distribution, 1), SHRUNK_GRAIN);
    const bool apart = form == BETWEEN ? fabs(b - a) > fabs(grain - first)
                                       : fmax(a / b, b / a) > fmax(grain / first, first / grain);
    const double middle = shortest_at(form, a, b, 0.35, 0.65);
    return apart && middle != a && middle != b ? middle : NAN;
}
