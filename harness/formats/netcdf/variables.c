/* The list of a file's variables and groups. */
#include "harness/formats/netcdf/variables.h"

#ifdef MACHGATE_NETCDF_SONAME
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
static void note_faults(const Archive *faulty, const char *prefix, const char *name, Variable *v) {
    AUTO_FREE char *other = formatted("%s_nc4_non_coord_%s", prefix, name);
    const NamedArray *const faults[] = {archive_find(faulty, other), archive_find(faulty, v->name)};
    for (size_t i = 0; i < COUNT(faults); i++) {
        if (faults[i] != NULL && faults[i]->problem != NULL) {
            v->problem = faults[i]->problem;
        } else if (faults[i] != NULL) {
            v->has_gaps = true;
        }
    }
}

nc_type plain_type(int group, nc_type type) {
    nc_type base = NC_NAT;
    int kind = 0;
    if (type > NC_MAX_ATOMIC_TYPE) {
        nc.inq_user_type(group, type, NULL, NULL, &base, NULL, &kind);
    }
    return kind == NC_ENUM ? base : type;
}

/* To find the length of an unlimited dimension, libnetcdf goes through all the variables. So it is
 * asked once for each dimension. */
static int set_dimension(DataFile *file, Variables *all, Variable *v, size_t index) {
    size_t known = 0;
    while (known < all->dimension_count && all->dimensions[known].id != v->dimensions[index]) {
        known++;
    }
    int status = NC_NOERR;
    if (known == all->dimension_count) {
        char name[NC_MAX_NAME + 1] = "";
        NetcdfDimension *added = APPEND(all->dimensions, all->dimension_count);
        added->id = v->dimensions[index];
        status = nc.inq_dim(v->group, added->id, name, &added->length);
        added->name = arena_printf(&file->arena, "%s", name);
    }
    v->extent.sizes[index] = all->dimensions[known].length;
    v->dimension_names[index] = all->dimensions[known].name;
    return status;
}

static bool add_variable(DataFile *file, const Archive *faulty, const char *prefix, Variables *all,
                         Variable *v, Error *error) {
    const char *path = file->path;
    char name[NC_MAX_NAME + 1];
    int rank = 0;
    if (!netcdf_succeeded(nc.inq_varndims(v->group, v->id, &rank), path, error) ||
        !(rank <= MAX_RANK || fail(error, "%s: a variable has %d dimensions", path, rank)) ||
        !netcdf_succeeded(nc.inq_var(v->group, v->id, name, &v->type, NULL, v->dimensions, NULL),
                          path, error)) {
        return false;
    }
    v->name = arena_printf(&file->arena, "%s%s", prefix, name);
    v->place = arena_printf(&file->arena, "%s: %s", path, v->name);
    v->extent.rank = (size_t)rank;
    note_faults(faulty, prefix, name, v);
    int status = nc.inq_type(v->group, v->type, NULL, &v->size);
    v->type = plain_type(v->group, v->type);
    for (int a = 0; status == NC_NOERR && a < rank; a++) {
        status = set_dimension(file, all, v, (size_t)a);
        v->is_coordinate =
            rank == 1 && is_numeric(v->type) && same_text(v->dimension_names[a], name);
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

static bool add_group(DataFile *file, const Archive *faulty, int group, const char *prefix,
                      Variables *all, Error *error) {
    const char *path = file->path;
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
    *APPEND(all->groups, all->group_count) =
        (Variable){.name = arena_printf(&file->arena, "%.*s",
                                        (int)strlen(prefix) - (prefix[0] != '\0'), prefix),
                   .place = arena_printf(&file->arena, "%s: /%s", path, prefix),
                   .group = group,
                   .id = NC_GLOBAL};
    for (int id = 0; good && id < count; id++) {
        Variable *variable = APPEND(all->items, all->count);
        *variable = (Variable){.group = group, .id = id};
        good = add_variable(file, faulty, prefix, all, variable, error) &&
               (name_index_add(&all->index, variable->name, all->count - 1) == all->count - 1 ||
                fail(error, "%s: it has two variables named %s", path, variable->name));
    }
    for (int g = 0; good && g < groups; g++) {
        char name[NC_MAX_NAME + 1] = "";
        good = netcdf_succeeded(nc.inq_grpname(children[g], name), path, error);
        AUTO_FREE char *inner = formatted("%s%s/", prefix, name);
        good = good && add_group(file, faulty, children[g], inner, all, error);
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
bool variables_open(DataFile *file, const Archive *faulty, Variables *all, Error *error) {
    const char *path = file->path;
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
    return all->open && add_group(file, faulty, all->root, "", all, error);
}

void variables_free(Variables *all) {
    free(all->items);
    free(all->groups);
    free(all->dimensions);
    name_index_free(&all->index);
    if (all->open) {
        nc.close(all->root);
    }
}

const Variable *variable_named(const Variables *all, const Variable *from, const char *name) {
    for (size_t length = name[0] == '/' ? 0 : strlen(from->name);; length--) {
        if (length == 0 || from->name[length - 1] == '/') {
            AUTO_FREE char *path =
                formatted("%.*s%s", (int)length, from->name, name + (name[0] == '/'));
            const size_t place = name_index_find(&all->index, path);
            if (place != NOT_INDEXED || length == 0) {
                return place != NOT_INDEXED ? &all->items[place] : NULL;
            }
        }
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

#endif
