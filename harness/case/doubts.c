#include "harness/case/doubts.h"

const char *const DOUBT_WORDS[] = {[DOUBT_ALL_ZERO] = "all_zero",
                                   [DOUBT_DIFFERENT_SPACES] = "different_spaces",
                                   [DOUBT_ERROR_GROWS] = "error_grows",
                                   [DOUBT_INTERPOLATION_ERROR] = "interpolation_error",
                                   [DOUBT_REFERENCE_ERROR] = "reference_error",
                                   [DOUBT_SAME_AS_LIMIT] = "same_as_limit",
                                   [DOUBT_SAME_INPUT] = "same_input",
                                   [DOUBT_TIME_ZERO] = "time_zero",
                                   [DOUBT_UNCHANGED_OUTPUT] = "unchanged_output",
                                   [DOUBT_UNFORCED_REFERENCE] = "unforced_reference",
                                   [DOUBT_UNIFORM] = "uniform",
                                   [DOUBT_WALL_AT_REST] = "wall_at_rest",
                                   [DOUBT_ZERO_INSIDE] = "zero_inside",
                                   NULL};

bool require_accepted(const Case *c, Doubt doubt, Error *error, const char *format, ...) {
    EACH_OF(word, c->accepted) {
        if (same_text(json_string(word), DOUBT_WORDS[doubt])) {
            return true;
        }
    }
    AUTO(text_free) Text reason = {0};
    TEXT_ADD_ARGUMENTS(&reason, format);
    return fail(error, "%s; if that is meant, add \"accept\": [\"%s\"] to the case",
                text_string(&reason), DOUBT_WORDS[doubt]);
}

bool require_values_inside(const Case *c, const Snapshot *snapshot, const char *name,
                           Error *error) {
    const Component *part = snapshot_part(snapshot, name);
    const char *field = part != NULL && part->field != NULL ? part->field : name;
    const cJSON *alias = json_get(json_get(c->result, "fields"), field);
    const char *stem = alias != NULL ? json_string(alias) : field;
    AUTO(words_free) Words patches = snapshot_only_on_patches(snapshot, name, stem);
    AUTO_FREE char *names = words_joined(&patches, ", ");
    return patches.count == 0 ||
           require_accepted(c, DOUBT_ZERO_INSIDE, error,
                            "%s is 0 in every cell, and its values are on the boundary; name "
                            "those: %.400s",
                            name, names);
}
