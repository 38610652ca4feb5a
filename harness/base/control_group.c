/* /proc/self/cgroup gives the process's group in each hierarchy, and /proc/self/mountinfo says
 * where that hierarchy, or a part of it, can be seen. */
#include "harness/base/control_group.h"

#include "harness/base/files.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The kernel's files have no size, so read_file cannot read them. */
static Words lines_of(const char *folder, const char *name) {
    AUTO_FREE char *path = formatted("%s/%s", folder, name);
    AUTO_FREE char *content = read_to_end(open(path, O_RDONLY | O_CLOEXEC));
    return words_between(content, "\n");
}

/* A number of the line that starts so, counting its words from 0. NaN for "max" or no such line. */
static double number_in(const char *folder, const char *name, const char *start, size_t word) {
    AUTO(words_free) Words lines = lines_of(folder, name);
    double number = NAN;
    for (size_t i = 0; i < lines.count; i++) {
        AUTO(words_free) Words words = split_at(lines.items[i], " ");
        if (starts_with(lines.items[i], start) && word < words.count) {
            char *end = NULL;
            const double value = strtod(words.items[word], &end);
            number = end != words.items[word] ? value : NAN;
        }
    }
    return number;
}

/* Version 1 writes −1 for no limit. */
static void lower(double *limit, double value) {
    *limit = value > 0.0 ? fmin(*limit, value) : *limit;
}

static void read_group(const char *folder, bool own, GroupLimits *limits) {
    lower(&limits->memory, number_in(folder, "memory.max", "", 0));
    lower(&limits->cores,
          number_in(folder, "cpu.max", "", 0) / number_in(folder, "cpu.max", "", 1));
    lower(&limits->cores, number_in(folder, "cpu.cfs_quota_us", "", 0) /
                              number_in(folder, "cpu.cfs_period_us", "", 0));
    /* In version 1, a group can keep its memory limit to itself. */
    if (own || number_in(folder, "memory.use_hierarchy", "", 0) != 0.0) {
        lower(&limits->memory, number_in(folder, "memory.limit_in_bytes", "", 0));
        /* This one counts the groups above that a container cannot see. */
        lower(&limits->memory, number_in(folder, "memory.stat", "hierarchical_memory_limit ", 1));
    }
}

/* mountinfo writes a space or a backslash in a path as \ and three octal digits. */
static char *unescaped(const char *path) {
    Text text = {0};
    while (*path != '\0') {
        const bool escape = path[0] == '\\' && strspn(path + 1, "01234567") >= 3;
        const int byte =
            escape ? 64 * (path[1] - '0') + 8 * (path[2] - '0') + path[3] - '0' : *path;
        text_printf(&text, "%c", byte);
        path += escape ? 4 : 1;
    }
    return text_take(&text);
}

/* Whether it shows the hierarchy of these controllers, and that can hold a limit. Version 2 has one
 * hierarchy, and names no controllers. */
static bool shows_hierarchy(const Words *mount, const char *controllers) {
    const char *type = mount->items[mount->count - 3];
    if (controllers[0] == '\0' || !same_text(type, "cgroup")) {
        return controllers[0] == '\0' && same_text(type, "cgroup2");
    }
    AUTO(words_free) Words mounted = split_at(mount->items[mount->count - 1], ",");
    AUTO(words_free) Words wanted = split_at(controllers, ",");
    return words_have(&mounted, wanted.items[0]) &&
           (words_have(&wanted, "memory") || words_have(&wanted, "cpu"));
}

/* From the group up to the top of the mount, if the mounted part holds the group. */
static void climb(const char *root, const Words *mount, const char *group, GroupLimits *limits) {
    AUTO_FREE char *part = unescaped(mount->items[3]);
    const size_t hidden = same_text(part, "/") ? 0 : strlen(part);
    if (starts_with(group, part) && (group[hidden] == '/' || group[hidden] == '\0') &&
        !starts_with(group + hidden, "/..")) {
        AUTO_FREE char *place = unescaped(mount->items[4]);
        AUTO_FREE char *folder = formatted("%s%s%s", root, place, group + hidden);
        const char *below_top = folder + strlen(root) + strlen(place);
        read_group(folder, true, limits);
        while (*below_top != '\0') {
            *strrchr(folder, '/') = '\0';
            read_group(folder, false, limits);
        }
    }
}

/* A mount is "id parent device part place options… - type source controllers". A group is
 * "id:controllers:path", where the path may have colons of its own. */
static void read_mount(const char *root, const char *line, const Words *groups,
                       GroupLimits *limits) {
    AUTO(words_free) Words mount = split_at(line, " ");
    for (size_t g = 0; mount.count >= 10 && g < groups->count; g++) {
        AUTO(words_free) Words group = split_at(groups->items[g], ":");
        if (group.count >= 3 && shows_hierarchy(&mount, group.items[1])) {
            const size_t before = strlen(group.items[0]) + strlen(group.items[1]) + 2;
            climb(root, &mount, groups->items[g] + before, limits);
        }
    }
}

GroupLimits control_group_limits(const char *root) {
    GroupLimits limits = {INFINITY, INFINITY};
    AUTO(words_free) Words groups = lines_of(root, "proc/self/cgroup");
    AUTO(words_free) Words mounts = lines_of(root, "proc/self/mountinfo");
    for (size_t m = 0; m < mounts.count; m++) {
        if (strstr(mounts.items[m], " - cgroup") != NULL) {
            read_mount(root, mounts.items[m], &groups, &limits);
        }
    }
    /* A sandbox may show its own group at the usual place, and not list it. */
    AUTO_FREE char *usual = formatted("%s/sys/fs/cgroup", root);
    read_group(usual, false, &limits);
    return limits;
}
