/* An entry of the catalogue that is a closed form, or that a solver computes. */
#include "harness/truth/known/entry.h"
#include "harness/truth/known/forcing.h"

static unsigned if_present(const Known *k, int field) {
    return field >= 0 && known_has(k, (KnownField)field) ? 1U << field : 0;
}

unsigned known_parts(const Entry *entry, const char *name) {
    const Known *k = &entry->known;
    const bool is_vector = vector_parts(name) != NULL;
    const bool of_momentum =
        starts_with(name, "momentum") && (is_vector || component_axis(name) >= 0);
    const int axis = component_axis(name);
    unsigned parts = axis < 0 ? if_present(k, position_in(KNOWN_FIELD_NAMES, name)) : 0;
    for (size_t a = 0; a < 3; a++) {
        const bool wanted = is_vector || axis == (int)a;
        parts |= wanted ? if_present(k, KNOWN_U + (int)turned_axis(entry, a)) : 0;
    }
    if (of_momentum) {
        return parts != 0 && known_has(k, KNOWN_RHO) && !known_is_table(k) ? parts | 1U << KNOWN_RHO
                                                                           : 0;
    }
    return has_free_constant(name) ? if_present(k, KNOWN_P) : parts;
}

/* From a bit for each of some axes of the entry, to the same for the result. */
static unsigned turned_axes(const Entry *entry, unsigned axes) {
    unsigned turned = 0;
    for (size_t a = 0; a < 3; a++) {
        for (size_t b = 0; b < 3; b++) {
            turned |= axes >> a & 1U && turned_axis(entry, a) == b ? 1U << b : 0;
        }
    }
    return turned;
}

static bool has_its_axes(const Check *check, const Known *k, const Support *on, Error *error) {
    const Entry *entry = check->reference_data;
    const Position cut = view_keys(check, NULL).cut;
    const unsigned parts =
        known_parts(entry, check->subject.field.text) | known_parts(entry, "velocity");
    const unsigned needed = turned_axes(entry, known_uses(k, parts));
    const unsigned idle = support_box(on).idle;
    for (size_t a = 0; a < 3; a++) {
        const bool spanned = !(idle >> a & 1U);
        const bool excused = entry->extruded || (!known_is_table(k) && cut.has[a]);
        /* Points on a line or a plane are judged where they say that they are. */
        const bool placed = states_axis(on, a) && on->count > 1;
        if (needed >> a & 1U && !spanned && !placed) {
            return fail(error, "%s varies along %s, and the result has no such axis", k->name,
                        AXIS_NAMES[a]);
        }
        if (turned_axis(entry, a) >= k->dimensions && spanned && !excused) {
            return fail(error, "%s has %zu dimension%s, and the result extends along %s too%s",
                        k->name, k->dimensions, k->dimensions > 1 ? "s" : "", AXIS_NAMES[a],
                        known_is_table(k) ? "" : "; if that is meant, add \"extruded\": true");
        }
    }
    return true;
}

/* A solver cannot pass by leaving out a component. */
static bool has_its_components(const Check *check, const Known *k, Field result, Error *error) {
    const char *name = check->subject.field.text;
    const char *const *names = vector_parts(name);
    if (names == NULL || result.count > 3) {
        return result.count == 1 ||
               fail(error,
                    "%s has %zu components, and that of %s has fewer; map a vector to \"velocity\"",
                    name, result.count, k->name);
    }
    /* If its dimensions are a setting, an entry has three components and uses only so many. */
    const size_t used = cJSON_IsNumber(json_get(k->root, "dimensions")) ? 3 : k->dimensions;
    for (size_t a = result.count; a < 3; a++) {
        const size_t own = turned_axis(check->reference_data, a);
        if (own < used && known_has(k, (KnownField)(KNOWN_U + own))) {
            return fail(error, "%s has %s, and the result does not", k->name, names[a]);
        }
    }
    return true;
}

/* A cut or a probe hides the result's axes, so the whole field is looked at. */
bool entry_fits(Judging *j, const Run *run, Field viewed) {
    (void)viewed;
    const Known *k = &settled_for(j->check, run)->known;
    const char *name = j->check->subject.field.text;
    Field whole;
    Error error;
    if (!view_whole(j, run, judged_snapshot(j, run), name, false, &whole, &error) ||
        !has_its_axes(j->check, k, whole.parts[0].on, &error) ||
        !has_its_components(j->check, k, whole, &error)) {
        return judge_error(j, run, "%s", error.text);
    }
    return require_no_sources(j, run, k->name, whole.parts[0].on);
}

typedef struct {
    const Entry *entry;
    const Known *k;   /* with the run's settings */
    unsigned factors; /* the fields whose product is wanted, or none for 0 */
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
        places[a] = a < product->k->dimensions ? positions[turned_axis(product->entry, a)]
                                               : TAKE(&arena, double, count);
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

static bool sample(Judging *j, const Run *run, const Component *part, Function *function) {
    const Known *k = &settled_for(j->check, run)->known;
    const Entry *entry = j->check->reference_data;
    /* A vector with one component gives that its own name. */
    const char *const *vector = vector_parts(part->name);
    Product *product = TAKE(&j->arena, Product, 1);
    *product = (Product){.entry = entry,
                         .k = k,
                         .factors = known_parts(entry, vector != NULL ? vector[0] : part->name)};
    if (product->factors == 0 && component_axis(part->name) < 0) {
        return judge_error(j, run, "the result has %s, and %s does not", part->name, k->name);
    }
    const unsigned uses = known_uses(k, product->factors);
    *function = (Function){.at = evaluate, .context = product, .axes = turned_axes(entry, uses)};
    Error error;
    return !(uses & USES_TIME) || view_time(j, run, k->name, &product->time, &error) ||
           judge_error(j, run, "%s", error.text);
}

const Reference KNOWN_REFERENCE = {
    .name = "known solution",
    .keys = KNOWN_KEYS,
    .sample = sample,
    .read = entry_read,
    .resolve = entry_resolve,
    .fits = entry_fits,
    .has_quantities = true,
    .details = entry_details,
    .add_settings = entry_add_settings,
    .add_digests = entry_add_digests,
};
