/* The list of a file's variables, and what the CF conventions say of each. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
#include "harness/base/files.h"
#include "harness/base/size_limits.h"

#include <ctype.h>
#include <stdlib.h>

Netcdf nc;

#define SYMBOL(name) {"nc_" #name, &nc.name},
static const Symbol SYMBOLS[] = {NETCDF_SYMBOLS(SYMBOL){0}};
static Library library = {"libnetcdf", MACHGATE_NETCDF_SONAME, SYMBOLS};

bool netcdf_succeeded(int status, const char *place, Error *error) {
    return status == NC_NOERR ||
           fail(error, "%s: libnetcdf cannot read it (%s)", place, nc.strerror(status));
}

/* A variable that has the name of a dimension, and is not its coordinate, is stored by another. */
static void apply_survey(const Survey *survey, const char *prefix, const char *name, Variable *v) {
    AUTO_FREE char *other = formatted("%s_nc4_non_coord_%s", prefix, name);
    v->has_gaps = words_have(&survey->unwritten, v->name) || words_have(&survey->unwritten, other);
    for (size_t i = 0; i < survey->unreadable.count; i++) {
        const char *stored = survey->unreadable.items[i];
        if (same_text(stored, v->name) || same_text(stored, other)) {
            v->problem = survey->reasons.items[i];
        }
    }
}

static bool add_variable(const char *path, const Survey *survey, const char *prefix, Variable *v,
                         Error *error) {
    char name[NC_MAX_NAME + 1];
    int rank = 0;
    if (!netcdf_succeeded(nc.inq_varndims(v->group, v->id, &rank), path, error) ||
        !(rank <= MAX_RANK || fail(error, "%s: a variable has %d dimensions", path, rank)) ||
        !netcdf_succeeded(nc.inq_var(v->group, v->id, name, &v->type, NULL, v->dimensions, NULL),
                          path, error)) {
        return false;
    }
    v->name = formatted("%s%s", prefix, name);
    v->place = formatted("%s: %s", path, v->name);
    v->extent.rank = (size_t)rank;
    apply_survey(survey, prefix, name, v);
    int status = nc.inq_type(v->group, v->type, NULL, &v->size);
    if (status == NC_NOERR && v->type > NC_MAX_ATOMIC_TYPE) {
        nc_type base = NC_NAT;
        int kind = 0;
        status = nc.inq_user_type(v->group, v->type, NULL, NULL, &base, NULL, &kind);
        v->type = kind == NC_ENUM ? base : v->type;
    }
    for (int a = 0; status == NC_NOERR && a < rank; a++) {
        char dimension[NC_MAX_NAME + 1] = "";
        status = nc.inq_dim(v->group, v->dimensions[a], dimension, &v->extent.sizes[a]);
        v->is_coordinate = rank == 1 && is_numeric(v->type) && same_text(dimension, name);
    }
    return netcdf_succeeded(status, v->place, error);
}

/* A list of numbers from one of the library's functions that give a count, or that too. */
static int *list_of(int (*ask)(int, int *, int *), int group, int *count, int *status) {
    *count = 0;
    *status = *status != NC_NOERR ? *status : ask(group, count, NULL);
    int *list = NEW(int, (size_t)*count);
    *status = *status != NC_NOERR ? *status : ask(group, count, list);
    return list;
}

static bool add_group(const char *path, const Survey *survey, int group, const char *prefix,
                      Variables *all, Error *error) {
    int count = 0;
    int groups = 0;
    int unlimited = 0;
    int status = nc.inq_nvars(group, &count);
    AUTO_FREE int *children = list_of(nc.inq_grps, group, &groups, &status);
    AUTO_FREE int *dimensions = list_of(nc.inq_unlimdims, group, &unlimited, &status);
    bool good = netcdf_succeeded(status, path, error) &&
                (all->count + (size_t)count <= MAX_COLUMNS ||
                 fail(error, "%s: it has over %d variables", path, MAX_COLUMNS));
    const size_t first = all->count;
    for (int id = 0; good && id < count; id++) {
        Variable *variable = APPEND(all->items, all->count);
        *variable = (Variable){.group = group, .id = id};
        good = add_variable(path, survey, prefix, variable, error);
        for (size_t i = first; good && i + 1 < all->count; i++) {
            good = !same_text(all->items[i].name, variable->name) ||
                   fail(error, "%s: it has two variables named %s", path, variable->name);
        }
    }
    for (int g = 0; good && g < groups; g++) {
        char name[NC_MAX_NAME + 1] = "";
        good = netcdf_succeeded(nc.inq_grpname(children[g], name), path, error);
        AUTO_FREE char *inner = formatted("%s%s/", prefix, name);
        good = good && add_group(path, survey, children[g], inner, all, error);
    }
    for (size_t i = first; good && i < all->count; i++) {
        Variable *v = &all->items[i];
        for (int d = 0; v->extent.rank > 0 && d < unlimited; d++) {
            v->starts_unlimited = v->starts_unlimited || v->dimensions[0] == dimensions[d];
        }
    }
    return good;
}

/* A real path starts with a slash and has no two together, so it is no URL. The library rewrites
 * backslashes and drops control characters, which could make it another path. */
bool variables_open(const char *path, const Survey *survey, Variables *all, Error *error) {
    AUTO_FREE char *real = realpath(path, NULL);
    if (real == NULL) {
        return fail(error, "%s: it is missing", path);
    }
    for (const char *at = real; *at != '\0'; at++) {
        if (*at == '\\' || iscntrl((unsigned char)*at)) {
            return fail(error, "%s: libnetcdf misreads a path with a backslash or a control code",
                        path);
        }
    }
    all->open = library_load(&library, path, error) &&
                netcdf_succeeded(nc.open(real, NC_NOWRITE, &all->root), path, error);
    return all->open && add_group(path, survey, all->root, "", all, error);
}

void variables_free(Variables *all) {
    for (size_t i = 0; i < all->count; i++) {
        free(all->items[i].name);
        free(all->items[i].place);
    }
    free(all->items);
    if (all->open) {
        nc.close(all->root);
    }
}

char *variable_text(const Variable *variable, const char *name) {
    nc_type type = NC_NAT;
    size_t length = 0;
    char *string = NULL;
    nc.inq_att(variable->group, variable->id, name, &type, &length);
    if (type == NC_STRING && length == 1 &&
        nc.get_att(variable->group, variable->id, name, &string) == NC_NOERR) {
        char *text = copy_of(string != NULL ? string : "");
        nc.free_string(1, &string);
        return text;
    }
    char *text = NEW(char, type == NC_CHAR ? length + 1 : 1);
    if (type == NC_CHAR) {
        nc.get_att(variable->group, variable->id, name, text);
    }
    return text;
}

char variable_axis(const Variable *variable) {
    static const char *const MEANINGS[][10] = {
        {"longitude", "grid_longitude", "projection_x_coordinate", "degrees_east", "degree_east",
         "degrees_E", "degree_E", "degreesE", "degreeE"},
        {"latitude", "grid_latitude", "projection_y_coordinate", "degrees_north", "degree_north",
         "degrees_N", "degree_N", "degreesN", "degreeN"},
        {"depth", "height", "altitude", "air_pressure", "model_level_number", "up", "down"}};
    static const char *const ATTRIBUTES[] = {"standard_name", "units", "positive"};
    AUTO_FREE char *axis = variable_text(variable, "axis");
    const int given = position_in((const char *const[]){"X", "Y", "Z", "x", "y", "z", NULL}, axis);
    if (given >= 0) {
        return "xyz"[given % 3];
    }
    for (size_t i = 0; i < COUNT(ATTRIBUTES); i++) {
        AUTO_FREE char *text = variable_text(variable, ATTRIBUTES[i]);
        for (size_t a = 0; a < COUNT(MEANINGS); a++) {
            if (position_in(MEANINGS[a], text) >= 0) {
                return "xyz"[a];
            }
        }
    }
    return axis_by_name(path_name(variable->name));
}

/* A bare t may be a temperature, so its standard_name overrules it. */
int variable_timeliness(const Variable *variable) {
    AUTO_FREE char *axis = variable_text(variable, "axis");
    AUTO_FREE char *meaning = variable_text(variable, "standard_name");
    const char *name = path_name(variable->name);
    if (!is_numeric(variable->type)) {
        return 0;
    }
    if (same_text(axis, "T") || same_text(axis, "t") || same_text(meaning, "time")) {
        return 3;
    }
    if (same_text(name, "time") || same_text(name, "Time")) {
        return 2;
    }
    return same_text(name, "t") && axis[0] == '\0' && meaning[0] == '\0';
}

#endif
