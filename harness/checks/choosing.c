#include "harness/checks/choosing.h"

#include "harness/checks/bounds.h"

static const char PINNED[] = "pinned";
static const char SCHEME[] = "scheme";

bool choice_is_sound(const CheckChoice *choice, Error *error) {
    AUTO(words_free) Words known = {0};
    for (const CheckKind *const *kind = CHECK_KINDS; *kind != NULL; kind++) {
        words_add(&known, (*kind)->name);
    }
    words_add_all(&known, WORD_LIST(PINNED, SCHEME));
    for (size_t i = 0; i < choice->without.count; i++) {
        const char *word = choice->without.items[i];
        if (!words_have(&known, word)) {
            AUTO_FREE char *hint = suggestion(word, &known);
            return fail(error, "--without: unknown kind of check \"%s\"; %s", word, hint);
        }
    }
    return true;
}

static bool is_chosen(const Check *check, const CheckChoice *choice) {
    return check->name == NULL || contains_all(check->name, &choice->name_parts);
}

bool has_chosen_check(const Case *c, const CheckChoice *choice) {
    bool found = choice->name_parts.count == 0;
    for (size_t i = 0; !found && i < c->check_count; i++) {
        found = is_chosen(&c->checks[i], choice);
    }
    return found;
}

bool refuse_check_names(Case *const *cases, size_t count, const CheckChoice *choice, Error *error) {
    AUTO(words_free) Words names = {0};
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < cases[i]->check_count; k++) {
            words_add_once(&names, cases[i]->checks[k].name);
        }
    }
    AUTO_FREE char *wanted = words_joined(&choice->name_parts, "\" and \"");
    AUTO_FREE char *known = words_joined(&names, "; ");
    return fail(error, "--check: no check has \"%s\" in its name\n  the names are: %.1500s", wanted,
                known);
}

/* The word of --without that leaves the check out, or NULL. */
static const char *word_against(const Check *check, const CheckChoice *choice) {
    if (check->kind == NULL || (check->kind->is_golden && choice->is_for_blessing)) {
        return NULL;
    }
    if (words_have(&choice->without, check->kind->name)) {
        return check->kind->name;
    }
    if (choice->keeps_plain_values && bound_plain_value(check) != NULL) {
        return NULL;
    }
    if (check->pinned && words_have(&choice->without, PINNED)) {
        return PINNED;
    }
    const bool is_tied = check->pinned || check->kind->is_tied_to_scheme;
    return is_tied && words_have(&choice->without, SCHEME) ? SCHEME : NULL;
}

void skip_unwanted_checks(const Case *c, const CheckChoice *choice) {
    for (Check *check = c->checks; check < c->checks + c->check_count; check++) {
        check->left_out = word_against(check, choice);
        check->unselected = !is_chosen(check, choice);
        check->skipped = check->skipped || choice->skips_all || check->left_out != NULL ||
                         (check->unselected && !choice->is_for_blessing);
    }
}
