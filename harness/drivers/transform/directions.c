#include "harness/drivers/transform/directions.h"

#include "harness/case/manufactured/manufactured.h"

#include <string.h>

static const char LISTS_SCHEMA[] = "{\"type\": \"array\", \"items\": {\"type\": \"array\", "
                                   "\"items\": {\"type\": [\"string\", \"null\"]}}}";

const Key DIRECTION_KEYS[] = {
    {"vectors", KEY_OWN,
     "Lists of fields, equations or constants that are one vector's components along x, y and z.",
     .schema = LISTS_SCHEMA},
    {"not_vectors", KEY_TEXTS, "Fields that are scalars, though they are named like components.",
     .required = false},
    {"axial", KEY_TEXTS, "Fields whose sign a reflection changes once more, as the vorticity's.",
     .required = false},
    {"per_axis", KEY_OWN, "Lists of constants for x, y and z, which are exchanged with the axes.",
     .schema = LISTS_SCHEMA},
    {0}};

typedef enum { OF_VECTOR, OF_AXES, LIST_KINDS } ListKind;

static const char *const LIST_KEYS[] = {"vectors", "per_axis"};

/* The list that some name was found in. */
typedef struct {
    ListKind kind;
    const char *names[3]; /* NULL where it has none */
    size_t place;         /* of that name */
} NameList;

static void read_list(Case *c, ListKind kind, const cJSON *list, Words *seen) {
    if (!cJSON_IsArray(list) || json_count(list) == 0 || json_count(list) > 3) {
        case_problem(c, list, "expected a list of 1 to 3 names, as in [[\"a\", \"b\"]]");
        return;
    }
    JSON_EACH(item, list) {
        const char *name = json_string(item);
        if (cJSON_IsNull(item)) {
            continue;
        }
        if (name[0] == '\0') {
            case_problem(c, item, "expected a name, or null for an axis that has none");
        } else if (words_have(seen, name)) {
            case_problem(c, item, "%s is listed twice", name);
        } else if (kind != OF_VECTOR && !is_users_name(c, name)) {
            case_problem(c, item, "%s is no parameter and no define", name);
        }
        words_add(seen, name);
    }
}

void directions_read(Case *c) {
    AUTO(words_free) Words seen = {0};
    for (ListKind kind = 0; kind < LIST_KINDS; kind++) {
        const cJSON *lists = case_get(c, LIST_KEYS[kind], NULL);
        if (lists != NULL && !cJSON_IsArray(lists)) {
            case_problem(c, lists, "expected lists of names, as in [[\"a\", \"b\"]]");
            continue;
        }
        JSON_EACH(list, lists) {
            read_list(c, kind, list, &seen);
        }
    }
}

static bool find_place(NameList *list, const char *name) {
    for (list->place = 0; list->place < 3; list->place++) {
        if (same_text(list->names[list->place], name)) {
            return true;
        }
    }
    return false;
}

static bool find_listed(const Case *c, ListKind kind, const char *name, NameList *found) {
    JSON_EACH(list, case_get(c, LIST_KEYS[kind], NULL)) {
        *found = (NameList){.kind = kind};
        for (int i = 0; i < 3; i++) {
            found->names[i] = cJSON_GetStringValue(cJSON_GetArrayItem(list, i));
        }
        if (find_place(found, name)) {
            return true;
        }
    }
    return false;
}

/* The constant that a value of the case consists of, as "nx" or "{side}" does, or NULL. */
static const char *bare_constant(const Case *c, const cJSON *node) {
    AUTO_FREE char *placeholder = placeholder_name(node);
    const char *name = placeholder != NULL ? placeholder : json_string(node);
    const Parameter *parameter = case_parameter(c, name);
    const cJSON *define = json_get(c->defines, name);
    return parameter != NULL ? parameter->name : define != NULL ? define->string : NULL;
}

/* A list counts only if two axes have different names in it. */
static bool find_in_geometry(const Case *c, const char *name, NameList *found) {
    for (size_t what = 0; what < 4; what++) {
        *found = (NameList){.kind = OF_AXES};
        size_t others = 0;
        for (size_t a = 0; a < 3; a++) {
            const AxisSection *axis = &c->grid.axes[a];
            const cJSON *ends = axis->range != NULL ? axis->range : c->domain.axes[a];
            const cJSON *const values[] = {axis->cells, axis->boundary, cJSON_GetArrayItem(ends, 0),
                                           cJSON_GetArrayItem(ends, 1)};
            found->names[a] = bare_constant(c, values[what]);
            others += found->names[a] != NULL && !same_text(found->names[a], name);
        }
        if (others > 0 && find_place(found, name)) {
            return true;
        }
    }
    return false;
}

static bool find_vector(const Case *c, const char *name, NameList *found) {
    if (find_listed(c, OF_VECTOR, name, found)) {
        return true;
    }
    *found = (NameList){OF_VECTOR, {VELOCITY_NAMES[0], VELOCITY_NAMES[1], VELOCITY_NAMES[2]}};
    return find_place(found, name);
}

/* A constant called u or w may be anything, unless a named set takes its velocity from them. */
static bool find_constant(const Case *c, const char *name, NameList *found) {
    const bool velocity_is_given =
        c->manufactured->set != NULL && exact_field(c, "u") == NULL && exact_field(c, "v") == NULL;
    return find_listed(c, OF_AXES, name, found) ||
           (velocity_is_given ? find_vector(c, name, found)
                              : find_listed(c, OF_VECTOR, name, found));
}

bool describes_an_axis(const Case *c, const char *name) {
    NameList list;
    return find_listed(c, OF_AXES, name, &list) || json_has_string(c->grid.node, name) ||
           json_has_string(c->domain.node, name);
}

static NameImage image_in_list(const Transform *transform, const NameList *list) {
    const size_t axis = list->place % 3;
    return (NameImage){list->names[transform->target[axis]],
                       list->kind == OF_VECTOR ? axis_sign(transform, axis) : 1.0};
}

NameImage constant_image(const Case *c, const Transform *transform, const char *name) {
    NameList list;
    if (find_constant(c, name, &list)) {
        return image_in_list(transform, &list);
    }
    const NameImage image =
        find_in_geometry(c, name, &list) ? image_in_list(transform, &list) : (NameImage){0};
    return image.name != NULL ? image : (NameImage){name, 1.0};
}

/* What comes before the last _ of a name, or all of it. */
static char *stem_of(const char *name) {
    const char *mark = strrchr(name, '_');
    return mark != NULL ? formatted("%.*s", (int)(mark - name), name) : copy_of(name);
}

/* What comes after that _, or "". */
static const char *ending_of(const char *name) {
    const char *mark = strrchr(name, '_');
    return mark != NULL ? mark + 1 : "";
}

static bool is_listed(const Case *c, const char *key, const char *name, const char *stem) {
    JSON_EACH(item, case_get(c, key, NULL)) {
        if (same_text(json_string(item), name) || same_text(json_string(item), stem)) {
            return true;
        }
    }
    return false;
}

/* Of U_x or S_xy. */
static NameImage image_by_letters(Arena *arena, const Transform *transform, const char *name,
                                  const Words *present) {
    char *image = arena_printf(arena, "%s", name);
    char *letters = strrchr(image, '_') + 1;
    double sign = 1.0;
    for (char *letter = letters; *letter != '\0'; letter++) {
        const size_t axis = (size_t)(*letter - 'x');
        sign *= axis_sign(transform, axis);
        *letter = AXIS_NAMES[transform->target[axis]][0];
    }
    if (strlen(letters) == 2 && !words_have(present, image)) {
        const char first = letters[0];
        letters[0] = letters[1];
        letters[1] = first;
    }
    return (NameImage){image, sign};
}

/* Of S_0 to S_5, a symmetric tensor in VTK's order, or of S_0 to S_8, a whole one by its rows. */
static NameImage image_by_number(Arena *arena, const Transform *transform, const char *stem,
                                 size_t index, const Words *present) {
    static const size_t SYMMETRIC[] = {0, 3, 5, 3, 1, 4, 5, 4, 2};
    size_t count = 0;
    while (count <= 9 && words_have(present, arena_printf(arena, "%s_%zu", stem, count))) {
        count++;
    }
    double sign = 1.0;
    if ((count == 6 || count == 9) && index < count) {
        size_t whole = count == 9 ? index : 0;
        while (count == 6 && SYMMETRIC[whole] != index) {
            whole++;
        }
        sign = axis_sign(transform, whole / 3) * axis_sign(transform, whole % 3);
        whole = 3 * transform->target[whole / 3] + transform->target[whole % 3];
        index = count == 9 ? whole : SYMMETRIC[whole];
    }
    return (NameImage){arena_printf(arena, "%s_%zu", stem, index), sign};
}

/* −1 for a reflection, and 1 for a rotation. */
static double handedness(const Transform *transform) {
    const bool cyclic = transform->target[1] == (transform->target[0] + 1) % 3;
    return (cyclic ? 1.0 : -1.0) * axis_sign(transform, 0) * axis_sign(transform, 1) *
           axis_sign(transform, 2);
}

NameImage component_image(Arena *arena, const Case *c, const Transform *transform, const char *name,
                          const Words *present) {
    AUTO_FREE char *stem = stem_of(name);
    const char *ending = ending_of(name);
    const size_t length = strlen(ending);
    NameImage image = {name, 1.0};
    NameList list;
    if (is_listed(c, "not_vectors", name, stem)) {
        return image;
    }
    if (find_vector(c, name, &list)) {
        image = image_in_list(transform, &list);
    } else if ((length == 1 || length == 2) && strspn(ending, "xyz") == length) {
        image = image_by_letters(arena, transform, name, present);
    } else if (length == 1 && is_one_of(ending[0], "012345678")) {
        image = image_by_number(arena, transform, stem, (size_t)(ending[0] - '0'), present);
    }
    const bool is_vorticity = same_text(stem, "vorticity") && strspn(ending, "xyz") == length;
    if (is_vorticity || is_listed(c, "axial", name, stem)) {
        image.sign *= handedness(transform);
    }
    return image;
}

bool has_direction(const Case *c, const char *name) {
    AUTO(arena_free) Arena arena = {0};
    const Transform turn = {.target = {1, 2, 0}, .mirrored = {true}}; /* which moves every axis */
    const NameImage image = component_image(&arena, c, &turn, name, &(Words){0});
    return !same_text(image.name, name) || image.sign != 1.0;
}

static void add_listed(Words *names, const NameList *list) {
    for (size_t i = 0; i < 3; i++) {
        if (list->names[i] != NULL) {
            words_add_once(names, list->names[i]);
        }
    }
}

Words names_with_constant(const Case *c, const char *name) {
    Words names = {0};
    NameList list;
    words_add(&names, name);
    if (find_constant(c, name, &list)) {
        add_listed(&names, &list);
    }
    return names;
}

Words vector_components(const Case *c, const char *name) {
    AUTO_FREE char *stem = stem_of(name);
    Words names = {0};
    NameList list;
    if (is_listed(c, "not_vectors", name, stem)) {
        return names;
    }
    if (find_vector(c, name, &list)) {
        add_listed(&names, &list);
    }
    for (size_t a = 0; position_in(AXIS_NAMES, ending_of(name)) >= 0 && a < 3; a++) {
        words_adopt(&names, formatted("%s_%s", stem, AXIS_NAMES[a]));
    }
    return names;
}

Words names_with_component(const Case *c, const char *name) {
    const char *ending = ending_of(name);
    AUTO(words_free) Words components = vector_components(c, name);
    Words names = {0};
    words_add(&names, name);
    if (ending[0] != '\0' && ending[strspn(ending, "xyz0123456789")] == '\0') {
        words_adopt(&names, stem_of(name));
    }
    words_extend(&names, &components);
    if (position_in(VELOCITY_NAMES, name) >= 0) {
        words_add(&names, "velocity");
    }
    return names;
}
