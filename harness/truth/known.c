/* An entry of the catalogue while a check is judged. */
#include "harness/truth/known.h"

#include "harness/base/hash.h"

const char *known_name(Judging *j) {
    const cJSON *with = json_get(against_known(j->check), "with");
    return worded(j, "known solution %s%s%s", json_text(against_known(j->check), "known"),
                  with != NULL ? " with " : "", as_written(j, with));
}

const char *known_citation(Judging *j) {
    AUTO(known_free) Known k = {0};
    Error ignored;
    const bool cited =
        against_known(j->check) != NULL &&
        known_open(&k, json_text(against_known(j->check), "known"), j->c->folder, &ignored) &&
        known_is_table(&k) && json_text(k.root, "citation")[0] != '\0';
    return cited ? worded(j, " The values are published (%s).", json_text(k.root, "citation")) : "";
}

void known_note_settings(Judging *j) {
    for (size_t i = 0; against_known(j->check) != NULL && i < j->run_count; i++) {
        AUTO(known_free) Known k = {0};
        const cJSON *blamed = NULL;
        Error ignored;
        if (!known_of_run(j->check, j->runs[i], &k, &blamed, &ignored)) {
            continue;
        }
        cJSON *numbers = json_get(j->extents[i], "numbers");
        JSON_EACH(setting, json_get(k.root, "settings")) {
            json_put_number(numbers, worded(j, "against.with.%s", setting->string),
                            known_setting(&k, setting->string));
        }
        if (ends_with(k.name, ".json")) {
            AUTO_FREE char *content = json_line(k.root);
            json_printf(numbers, "against.known", "#%s", hash_text(content).text);
        }
    }
}

static unsigned uses_of(Known *k, unsigned parts) {
    unsigned uses = 0;
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        uses |= parts >> f & 1U ? known_uses(k, (KnownField)f) : 0;
    }
    return uses;
}

static bool has_its_axes(const Judging *j, Known *k, const char *name, const Support *on,
                         Error *error) {
    const ViewKeys view = view_keys(j->check, NULL);
    const unsigned needed = uses_of(k, known_parts(k, name) | known_parts(k, "velocity"));
    const unsigned idle = support_box(on).idle;
    const size_t dimensions = known_dimensions(k);
    for (size_t a = 0; a < 3; a++) {
        const bool spanned = !(idle >> a & 1U);
        const bool excused = json_flag(against_known(j->check), "extruded") ||
                             (!known_is_table(k) && json_get(view.cut.node, AXIS_NAMES[a]) != NULL);
        /* Points on a line or a plane are judged where they say that they are. */
        const bool placed = on->mesh == NULL && a < on->dimensions && !(on->unstated >> a & 1U) &&
                            !on->on_grid && on->count > 1;
        if (needed >> a & 1U && !spanned && !placed) {
            return fail(error, "%s varies along %s, and the result has no such axis", k->name,
                        AXIS_NAMES[a]);
        }
        if (a >= dimensions && spanned && !excused) {
            return fail(error, "%s has %zu dimension%s, and the result extends along %s too%s",
                        k->name, dimensions, dimensions > 1 ? "s" : "", AXIS_NAMES[a],
                        known_is_table(k) ? "" : "; if that is meant, add \"extruded\": true");
        }
    }
    return true;
}

/* So that a solver cannot pass by leaving a component out. */
static bool has_its_components(Known *k, const char *name, Field result, Error *error) {
    const char *const *names = vector_parts(name);
    if (names == NULL || result.count > 3) {
        return result.count == 1 ||
               fail(error,
                    "%s has %zu components, and that of %s has fewer; map a vector to \"velocity\"",
                    name, result.count, k->name);
    }
    /* An entry whose dimensions are a setting has components for the most. */
    const bool fixed = cJSON_IsNumber(json_get(k->root, "dimensions"));
    for (size_t a = result.count; a < (fixed ? 3 : known_dimensions(k)) && a < 3; a++) {
        if (known_has(k, (KnownField)(KNOWN_U + a))) {
            return fail(error, "%s has %s, and the result does not", k->name, names[a]);
        }
    }
    return true;
}

bool known_suits(Judging *j, const Run *run, Known *k, const char *name, Error *error) {
    const Snapshot *snapshot = judge_snapshot(j, run, &MAIN_SOLVE, check_time_index(j->check, run));
    Field whole;
    return view_whole(j, run, snapshot, name, false, &whole, error) &&
           has_its_axes(j, k, name, whole.parts[0].on, error) &&
           has_its_components(k, name, whole, error);
}

typedef struct {
    const Known *k;
    unsigned factors; /* the fields whose product is wanted, or none for 0 */
    size_t dimensions;
    double time;
} Product;

static void evaluate(const void *context, const double *const *positions, size_t count,
                     double *values) {
    const Product *product = context;
    AUTO(arena_free) Arena arena = {0};
    double *times = TAKE(&arena, double, count);
    double *factor = TAKE(&arena, double, count);
    const double *places[TIME_SLOT + 1] = {[TIME_SLOT] = times};
    for (size_t a = 0; a < 3; a++) {
        places[a] = a < product->dimensions ? positions[a] : TAKE(&arena, double, count);
    }
    for (size_t i = 0; i < count; i++) {
        times[i] = product->time;
        values[i] = product->factors != 0;
    }
    for (size_t f = 0; f < KNOWN_FIELDS; f++) {
        if (product->factors >> f & 1U) {
            known_evaluate(product->k, (KnownField)f, places, count, factor);
            for (size_t i = 0; i < count; i++) {
                values[i] *= factor[i];
            }
        }
    }
}

bool known_function(Judging *j, const Run *run, Known *k, const char *name, Function *function,
                    Error *error) {
    Product *product = TAKE(&j->arena, Product, 1);
    const char *const *vector = vector_parts(name); /* whose one component has its name */
    *product = (Product){k, known_parts(k, vector != NULL ? vector[0] : name), known_dimensions(k)};
    const unsigned uses = uses_of(k, product->factors);
    *function = (Function){evaluate, product, uses & USES_SPACE};
    if (product->factors == 0 && component_axis(name) < 0) {
        return fail(error, "the result has %s, and %s does not", name, k->name);
    }
    return !(uses & USES_TIME) || view_time(j, run, k->name, &product->time, error);
}
