/* The limits that Slurm, systemd or a container put on this process through its control groups. */
#ifndef HARNESS_BASE_CONTROL_GROUP_H
#define HARNESS_BASE_CONTROL_GROUP_H

/* Each is infinite where there is no limit. */
typedef struct {
    double memory; /* bytes */
    double cores;  /* processor time for each second, so perhaps a fraction */
} GroupLimits;

/* The least over the process's own groups and all above them, in version 1 and version 2. `root` is
 * put before every path, and is "" for this machine. */
GroupLimits control_group_limits(const char *root);

#endif
