/* `machgate known`. An entry is described as JSON, and the text is made from that. */
#include "harness/commands/commands.h"
#include "harness/known/proof.h"

#include <math.h>

static const char *kind_of(const Known *k) {
    if (known_is_table(k)) {
        return "published";
    }
    return k->solver != NULL ? "computed" : "closed form";
}

static double largest_own_error(const Known *k) {
    double largest = NAN;
    JSON_EACH(row, json_get(k->root, "rows")) {
        JSON_EACH(cell, row) {
            largest = fmax(largest, table_own_error(k->root, row, cell->string));
        }
    }
    return known_is_table(k) ? largest : 0.0;
}

static cJSON *summary_of(const Known *k) {
    cJSON *entry = cJSON_CreateObject();
    json_put_text(entry, "name", k->name);
    json_put_text(entry, "kind", kind_of(k));
    json_put_text(entry, "title", json_text(k->root, "title"));
    AUTO(words_free) Words fields = known_fields(k);
    AUTO(words_free) Words quantities = table_quantities(k->root);
    json_put_words(entry, "fields", &fields);
    json_put_words(entry, "quantities", &quantities);
    json_put_text(entry, "source", json_text(k->root, "citation"));
    json_put_number(entry, "own_error", largest_own_error(k));
    return entry;
}

static cJSON *description_of(const Known *k) {
    cJSON *entry = summary_of(k);
    json_put_number(entry, "format", 1.0);
    json_put_copy(entry, "setup", json_get(k->root, "description"));
    json_put_copy(entry, "dimensions", json_get(k->root, "dimensions"));
    json_put_copy(entry, "equations_title", json_get(k->set, "title"));
    json_put_copy(entry, "equations", known_equations(k));
    json_put_copy(entry, "equations_define", json_get(k->set, "define"));
    json_put_copy(entry, "settings", json_get(k->root, "settings"));
    json_put_copy(entry, "requires", json_get(k->root, "requires"));
    json_put_copy(entry, "formulas", json_get(k->root, "fields"));
    json_put_copy(entry, "define", json_get(k->root, "define"));
    json_put_copy(entry, "profiles", json_get(k->root, "profiles"));
    json_put_copy(entry, "rows", json_get(k->root, "rows"));
    return entry;
}

static char *plain(const cJSON *node) {
    return cJSON_IsString(node) ? copy_of(node->valuestring) : json_line(node);
}

static void print_value(const char *label, const cJSON *node) {
    AUTO(words_free) Words items = json_words(node);
    AUTO_FREE char *own =
        node == NULL || cJSON_IsArray(node) ? words_joined(&items, ", ") : plain(node);
    if (own[0] != '\0') {
        print_line(stdout, "%s: %s", label, own);
    }
}

static void print_members(const cJSON *object, const char *joint, const char *end) {
    JSON_EACH(member, object) {
        AUTO_FREE char *value = plain(member);
        print_line(stdout, "  %s%s%s%s", member->string, joint, value, end);
    }
}

static void print_settings(const cJSON *entry) {
    puts(json_get(entry, "settings") != NULL ? "settings:" : "settings: none");
    JSON_EACH(setting, json_get(entry, "settings")) {
        const cJSON *fallback = json_get(setting, "default");
        AUTO_FREE char *value = fallback != NULL ? plain(fallback) : copy_of("required");
        print_line(stdout, "  %-10s %-9s %s", setting->string, value, json_text(setting, "means"));
    }
    JSON_EACH(rule, json_get(entry, "requires")) {
        print_line(stdout, "  It needs %s.", rule->string);
    }
}

static void print_entry(const cJSON *entry) {
    print_line(stdout, "%s (%s): %s\n", json_text(entry, "name"), json_text(entry, "kind"),
               json_text(entry, "title"));
    print_value("set-up", json_get(entry, "setup"));
    print_value("dimensions", json_get(entry, "dimensions"));
    if (json_get(entry, "equations") != NULL) {
        const char *title = json_text(entry, "equations_title");
        print_line(stdout, "equations:%s%s", title[0] != '\0' ? " " : "", title);
        print_members(json_get(entry, "equations"), ": ", " = 0");
        print_members(json_get(entry, "equations_define"), " = ", "");
    }
    print_settings(entry);
    print_value("fields", json_get(entry, "fields"));
    print_members(json_get(entry, "formulas"), " = ", "");
    print_members(json_get(entry, "define"), " = ", "");
    print_members(json_get(entry, "profiles"), " at ", "");
    print_value("quantities", json_get(entry, "quantities"));
    JSON_EACH(row, json_get(entry, "rows")) {
        puts("row:");
        print_members(row, " = ", "");
    }
    print_value("source", json_get(entry, "source"));
    const double own_error = json_number(entry, "own_error");
    if (own_error > 0.0) {
        print_line(stdout, "own error: up to %g", own_error);
    } else {
        puts(own_error == 0.0 ? "own error: round-off" : "own error: not stated");
    }
}

static int list_entries(bool as_json, Error *error) {
    AUTO(words_free) Words names = known_names();
    AUTO_JSON cJSON *json = cJSON_Parse("{\"format\": 1, \"entries\": []}");
    for (size_t i = 0; i < names.count; i++) {
        AUTO(known_free) Known k = {0};
        if (!known_open(&k, names.items[i], ".", error)) {
            return REFUSED;
        }
        json_put(json_get(json, "entries"), NULL, summary_of(&k));
        if (!as_json) {
            print_line(stdout, "%-22s  %-11s  %s", k.name, kind_of(&k), json_text(k.root, "title"));
        }
    }
    if (as_json) {
        print_json(json);
    }
    return 0;
}

int known_command(Options *options, Error *error) {
    if (options->operands.count == 0) {
        return list_entries(option_given(options, OPT_JSON), error);
    }
    AUTO(known_free) Known k = {0};
    if (!known_open(&k, options->operands.items[0], ".", error)) {
        return REFUSED;
    }
    AUTO_JSON cJSON *entry = description_of(&k);
    const bool proved = known_refute(&k, error) == NOT_REFUTED;
    json_put_flag(entry, "proved", proved);
    json_printf(entry, "proof", "%s%s", proved ? "holds" : "fails: ", proved ? "" : error->text);
    if (option_given(options, OPT_JSON)) {
        print_json(entry);
    } else {
        print_entry(entry);
        print_value("proof", json_get(entry, "proof"));
    }
    return proved ? 0 : 1;
}
