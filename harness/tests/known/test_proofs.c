/* Every entry of the catalogue proves itself, and its proof fails once a constant is 1% off. The
 * entries and their constants are found here, so a new file needs no new test. */
#include "harness/known/proof.h"
#include "harness/tests/support.h"

#include <ctype.h>
#include <stdio.h>

Test(proofs, every_entry_holds_and_says_where_it_is_from) {
    AUTO(words_free) Words names = known_names();
    cr_assert_geq(names.count, 29);
    for (size_t i = 0; i < names.count; i++) {
        AUTO(known_free) Known k = {0};
        Error error;
        cr_assert(known_open(&k, names.items[i], ".", &error), "%s", error.text);
        cr_expect_eq(known_refute(&k, &error), NOT_REFUTED, "%s: %s", k.name, error.text);
        AUTO_JSON cJSON *own = known_file(k.name);
        cr_expect(json_number(own, "format") == 1.0 && *json_text(own, "title") != '\0' &&
                      *json_text(own, "description") != '\0' &&
                      *json_text(k.root, "citation") != '\0',
                  "%s needs a format, a title, a description and a citation", k.name);
    }
}

static const char *const PROOF_NAMES[] = {
    [BY_FORM] = "the rules of its file",     [BY_RESIDUAL] = "the residual",
    [BY_JUMP] = "the jump conditions",       [BY_INTEGRAL] = "an integral",
    [BY_OTHER_TABLE] = "independent values", [BY_RELATION] = "a relation between columns",
    [BY_STATED_VALUE] = "a stated value",    [BY_DIGEST] = "the digest alone"};

static void print_tally(const char *what, const size_t *tally) {
    for (size_t r = 0; r < NOT_REFUTED; r++) {
        if (tally[r] > 0) {
            printf("%s: %zu caught by %s\n", what, tally[r], PROOF_NAMES[r]);
        }
    }
}

/* Takes the root. */
static Refutation refutation_of(const char *name, cJSON *root, Error *error) {
    AUTO(known_free) Known k = {0};
    return known_adopt(&k, name, root, error) ? known_refute(&k, error) : BY_FORM;
}

typedef struct {
    size_t skip; /* so many literals come before the one to change */
    double factor;
    char *change; /* in words, once it is made */
} Slip;

/* No factor changes 0, so it becomes 1% of the unit. */
static double slipped(double value, double factor) {
    return value != 0.0 ? value * factor : 0.01;
}

static void slip_in_text(cJSON *node, Slip *slip) {
    const char *text = node->valuestring;
    for (const char *at = text; *at != '\0';) {
        if (!isdigit((unsigned char)*at)) {
            const bool named = isalpha((unsigned char)*at++);
            while (named && (isalnum((unsigned char)*at) || *at == '_')) {
                at++;
            }
            continue;
        }
        char *end = NULL;
        const double value = strtod(at, &end);
        if (slip->skip-- == 0) {
            slip->change =
                formatted("%.*s%.15g%s", (int)(at - text), text, slipped(value, slip->factor), end);
            cJSON_SetValuestring(node, slip->change);
            return;
        }
        at = end;
    }
}

/* `counts` says that the node is under one of the keys. Where a value is stated is free to move. */
static void slip_in(cJSON *node, const char *const *keys, bool counts, Slip *slip) {
    if (counts && cJSON_IsString(node)) {
        slip_in_text(node, slip);
    } else if (counts && cJSON_IsNumber(node) && slip->skip-- == 0) {
        node->valuedouble = slipped(node->valuedouble, slip->factor);
        slip->change = formatted("%s = %.15g", node->string != NULL ? node->string : "an item",
                                 node->valuedouble);
    }
    JSON_EACH(child, node) {
        const bool is_place = same_text(child->string, "at") && cJSON_IsObject(child) &&
                              json_get(child, "means") == NULL;
        if (slip->change == NULL && !is_place) {
            slip_in(child, keys, counts || position_in(keys, child->string) >= 0, slip);
        }
    }
}

/* If the slip is in one of the proofs, the others would only cost time. */
static void drop_unchanged_proofs(cJSON *root, const cJSON *right) {
    const cJSON *original = json_first(json_get(right, "proofs"));
    const cJSON *proof = json_first(json_get(root, "proofs"));
    while (proof != NULL && original != NULL && json_equal(proof, original)) {
        proof = proof->next;
        original = original->next;
    }
    if (proof != NULL) {
        cJSON *alone = cJSON_CreateArray();
        json_put_copy(alone, NULL, proof);
        json_put(root, "proofs", alone);
    }
}

/* Changes each literal under some keys, in some sections, both ways. It is tallied under the
 * weaker of the two proofs that catch it. */
static size_t slip_each(const char *name, const char *const *sections, const char *const *keys,
                        size_t *tally) {
    /* What a proof states is held alike from both sides, and costs a whole proof to try. */
    const int first_sign = position_in(sections, "proofs") >= 0 ? 1 : -1;
    Error error;
    AUTO_JSON cJSON *right = known_file(name);
    for (size_t literal = 0;; literal++) {
        Refutation weakest = BY_FORM;
        for (int sign = first_sign; sign <= 1; sign += 2) {
            cJSON *root = known_file(name);
            Slip slip = {literal, 1.0 + 0.01 * sign};
            for (const char *const *key = sections; *key != NULL && slip.change == NULL; key++) {
                slip_in(json_get(root, *key), keys, position_in(keys, *key) >= 0, &slip);
            }
            if (slip.change == NULL) {
                cJSON_Delete(root);
                return literal;
            }
            drop_unchanged_proofs(root, right);
            const Refutation found = refutation_of(name, root, &error);
            cr_expect_neq(found, NOT_REFUTED, "%s still holds with %s", name, slip.change);
            free(slip.change);
            weakest = found > weakest ? found : weakest;
        }
        tally[weakest]++;
    }
}

static void slip_everywhere(const char *what, const char *const *sections, const char *const *keys,
                            size_t least) {
    AUTO(words_free) Words names = known_names();
    size_t tally[NOT_REFUTED + 1] = {0};
    size_t count = 0;
    for (size_t i = 0; i < names.count; i++) {
        count += slip_each(names.items[i], sections, keys, tally);
    }
    print_tally(what, tally);
    cr_assert_geq(count, least, "only %zu literals were found", count);
}

Test(proofs, no_literal_of_a_formula_can_be_off) {
    static const char *const KEYS[] = {"fields", "define", "equations", NULL};
    slip_everywhere("formulas", KEYS, KEYS, 100);
}

Test(proofs, no_default_or_named_state_can_be_off) {
    slip_everywhere("defaults", (const char *const[]){"settings", "with", NULL},
                    (const char *const[]){"default", "with", NULL}, 80);
}

Test(proofs, no_published_number_can_be_off) {
    static const char *const KEYS[] = {"rows", "profiles", "own_error", NULL};
    slip_everywhere("tables", KEYS, KEYS, 200);
}

Test(proofs, no_stated_value_can_be_off) {
    slip_everywhere("statements", (const char *const[]){"conditions", "integrals", "proofs", NULL},
                    (const char *const[]){"conditions", "integrals", "values", "jumps", NULL}, 150);
}

/* A solver that is right but for one of the numbers that it makes, such as a star pressure. */
static struct {
    const KnownSolver *right;
    size_t number;
    double factor;
    bool changed;
} tampering;

static void solve_wrongly(const Known *k, void *solved) {
    double *number = (double *)solved + tampering.number;
    tampering.right->solve(k, solved);
    tampering.changed = tampering.changed || *number != 0.0;
    *number *= tampering.factor;
}

static Refutation refute_tampered(Known *k, size_t number, double factor) {
    KnownSolver wrong = *k->solver;
    Error error;
    tampering.right = k->solver;
    tampering.number = number;
    tampering.factor = factor;
    tampering.changed = false;
    wrong.solve = solve_wrongly;
    k->solver = &wrong;
    const Refutation found = known_refute(k, &error);
    k->solver = tampering.right;
    return found;
}

Test(proofs, no_number_that_a_solver_makes_can_be_off) {
    AUTO(words_free) Words names = known_names();
    size_t tally[NOT_REFUTED + 1] = {0};
    for (size_t i = 0; i < names.count; i++) {
        AUTO(known_free) Known k = {0};
        Error error;
        cr_assert(known_open(&k, names.items[i], ".", &error));
        for (size_t n = 0; k.solver != NULL && n < k.solver->numbers; n++) {
            const Refutation below = refute_tampered(&k, n, 0.99);
            const Refutation above = refute_tampered(&k, n, 1.01);
            const Refutation weakest = below > above ? below : above;
            cr_expect(weakest != NOT_REFUTED || !tampering.changed,
                      "%s still holds with its number %zu off", k.name, n);
            tally[weakest] += tampering.changed;
        }
    }
    print_tally("solvers", tally);
    cr_assert_gt(tally[BY_JUMP], 0);
    cr_assert_gt(tally[BY_INTEGRAL], 0, "Sedov's alpha shows in the energy");
}

static void is_refuted(Refutation wanted, const char *cause, const char *entry) {
    AUTO_FREE char *text = formatted("{`format`: 1, `dimensions`: 1, `box`: {`x`: [-1, 1.1], `t`: "
                                     "[0.5, 1]}, %s}",
                                     entry);
    for (char *quote; (quote = strchr(text, '`')) != NULL;) {
        *quote = '"';
    }
    Error error = {""};
    cr_assert_eq(refutation_of("mine", cJSON_Parse(text), &error), wanted, "%s", error.text);
    HAS(error.text, cause);
}

#define BURGERS "`equations`: {`u`: `diff(u, t) + diff(u^2/2, x)`}, "

Test(proofs, a_shock_must_have_the_right_speed_and_compress) {
    is_refuted(NOT_REFUTED, "",
               BURGERS "`fields`: {`u`: `x < t/2`}, `proofs`: [{`jumps`: [`t/2`]}]");
    is_refuted(BY_JUMP, "misses the condition for u",
               BURGERS "`fields`: {`u`: `x < t/3`}, `proofs`: [{`jumps`: [`t/3`]}]");
    is_refuted(
        BY_JUMP, "misses the condition for u",
        "`equations`: {`u`: `diff(u, t) + diff(u*u, x)/2`}, `fields`: {`u`: `x < 0.5001*t`}, "
        "`proofs`: [{`jumps`: [`0.5001*t`]}]");
    is_refuted(BY_JUMP, "is an expansion",
               BURGERS "`fields`: {`u`: `x > t/2`}, `proofs`: [{`jumps`: [`t/2`]}]");
    is_refuted(BY_JUMP, "1 jumps along x, and states 0",
               BURGERS "`fields`: {`u`: `x < t/2`}, `proofs`: [{}]");
}

Test(proofs, a_proof_that_cannot_be_carried_out_fails) {
    is_refuted(BY_FORM, "needs \"equations\" and \"proofs\"", BURGERS "`fields`: {`u`: 1}");
    is_refuted(BY_FORM, "needs \"equations\"", "`fields`: {`u`: 1}, `proofs`: [{}]");
    is_refuted(BY_FORM, "box.x", BURGERS "`fields`: {`u`: 1}, `proofs`: [{`box`: {`x`: [1, 1]}}]");
    is_refuted(BY_RESIDUAL, "nan", BURGERS "`fields`: {`u`: `x/t + 0*sqrt(x)`}, `proofs`: [{}]");
    is_refuted(BY_RESIDUAL, "\"gamma\" is no setting",
               "`equations`: `euler`, `fields`: {`rho`: 1}, `proofs`: [{}]");
    is_refuted(BY_FORM, "unknown key \"U\"",
               BURGERS "`fields`: {`u`: 1}, `proofs`: [{`values`: [{`U`: 1}]}]");
    is_refuted(BY_FORM, "no \"own_error\"", "`rows`: [{`a`: 1}]");
    is_refuted(BY_OTHER_TABLE, "no value in common",
               "`rows`: [{`a`: 1}], `own_error`: 1, `agrees_with`: `paper_text`");
    is_refuted(BY_RELATION, "no row has",
               "`rows`: [{`a`: 1}], `own_error`: 1, `relations`: [{`zero`: `b`, `within`: 1}]");
}
