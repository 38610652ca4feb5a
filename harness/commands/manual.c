/* `machgate reference`, which the build calls: docs/keys.md from the key tables, or the manual
 * page. */
#include "harness/case/distribution.h"
#include "harness/checks/bounds.h"
#include "harness/checks/case_file.h"
#include "harness/commands/commands.h"
#include "harness/truth/reference.h"

static void print_choices(const Key *key) {
    AUTO(words_free) Words choices = {0};
    if (key->choices != NULL && key->naming == NAMES_A_CHOICE) {
        words_add_all(&choices, key->choices);
        AUTO_FREE char *all = words_joined(&choices, "`, `");
        printf(" (`%s`%s)", all, key->by_parameter ? ", or `{name}` for a parameter's value" : "");
    }
}

/* The keys of `shared` are described elsewhere. With `nested`, an object's keys follow it. */
static void print_keys(const Key *table, const char *prefix, const Key *shared, bool nested) {
    const Key *keys[MAX_KEYS];
    const Key *others[MAX_KEYS];
    const size_t count = keys_flatten(table, keys);
    const size_t other_count = shared != NULL ? keys_flatten(shared, others) : 0;
    for (size_t k = 0; k < count; k++) {
        const Key *key = keys[k];
        if (k < other_count && key == others[k]) {
            continue;
        }
        const char *quote = key->fallback != NULL ? "`" : "";
        const char *no_default = key->required ? "required" : "";
        printf("| `%s%s` | %s%s%s | %s", prefix, key->name, quote,
               key->fallback != NULL ? key->fallback : no_default, quote, key->help);
        print_choices(key);
        puts(" |");
        if (key->keys != NULL && nested && !same_text(key->name, "y") &&
            !same_text(key->name, "z")) {
            AUTO_FREE char *inner = formatted("%s%s.", prefix, key->name);
            print_keys(key->keys, inner, NULL, true);
        }
        if (key->element != NULL && key->element->keys != NULL && nested) {
            AUTO_FREE char *inner =
                formatted("%s%s%s.", prefix, key->name, key->type == KEY_MAP ? ".NAME" : "[]");
            print_keys(key->element->keys, inner, NULL, true);
        }
    }
}

static void print_table(const char *heading, const char *lead, const Key *table, const Key *shared,
                        bool nested) {
    printf("\n%s\n\n%s\n\n| key | default | meaning |\n|---|---|---|\n", heading, lead);
    print_keys(table, "", shared, nested);
}

static void print_nested(const Key *table, const char *name, const char *lead) {
    const Key *keys[MAX_KEYS];
    for (size_t k = keys_flatten(table, keys); k-- > 0;) {
        if (same_text(keys[k]->name, name)) {
            AUTO_FREE char *heading = formatted("## `%s` as an object", name);
            print_table(heading, lead, keys[k]->keys, NULL, true);
        }
    }
}

int manual_command(Options *options, Error *error) {
    (void)error;
    if (same_text(options->operands.items[0], "man")) {
        print_manual_page();
        return 0;
    }
    puts("# Every key\n\nThis page is made from the tables that machgate reads case files with; "
         "`machgate reference keys` prints it.\n"
         "[Writing a case](cases.md) and [the checks](checks.md) say what the keys are for.");
    print_table("## The case", "`grid.y` and `grid.z` have the keys of `grid.x`.", CASE_KEYS, NULL,
                true);
    print_table("## A drawn parameter", "It has one of the first four.", DISTRIBUTION_KEYS, NULL,
                false);
    print_table("## Every check", "Each kind below has these too.", COMMON_CHECK_KEYS, NULL, false);
    for (const CheckKind *const *kind = CHECK_KINDS; *kind != NULL; kind++) {
        AUTO_FREE char *heading = formatted("### `%s`", (*kind)->name);
        print_table(heading, (*kind)->summary, (*kind)->keys, COMMON_CHECK_KEYS, false);
    }
    print_nested(
        AGAINST_KEYS, "against",
        "It has one key that names a kind of reference, and any of those that follow that one.");
    print_nested(BOUND_KEYS, "value", "It names a published number.");
    return 0;
}
