/* The limits of a control group, on made-up trees of /proc and /sys. */
#include "harness/base/control_group.h"
#include "harness/tests/support.h"

SANDBOXED(control_group);

static const char UNIFIED[] = "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
                              "30 22 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw\n";

static void limits_are(double memory, double cores) {
    const GroupLimits limits = control_group_limits(".");
    cr_assert(limits.memory == memory && limits.cores == cores, "%g bytes and %g cores",
              limits.memory, limits.cores);
}

Test(control_group, the_least_limit_of_its_own_group_and_those_above_holds) {
    put("proc/self/mountinfo", "%s", UNIFIED);
    put("proc/self/cgroup", "0::/slurm/job:7/step\n");
    put("sys/fs/cgroup/slurm/job:7/step/memory.max", "max\n");
    put("sys/fs/cgroup/slurm/job:7/step/cpu.max", "150000 100000\n");
    put("sys/fs/cgroup/slurm/job:7/memory.max", "2000000\n");
    put("sys/fs/cgroup/slurm/job:7/cpu.max", "max 100000\n");
    put("sys/fs/cgroup/slurm/memory.max", "9000000\n");
    put("sys/fs/cgroup/slurm/job:8/memory.max", "5\n");
    limits_are(2e6, 1.5);
}

Test(control_group, version_1_has_a_tree_for_each_controller) {
    put("proc/self/mountinfo",
        "31 25 0:27 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n"
        "32 25 0:28 / /sys/fs/cgroup/cpuset rw - cgroup cgroup rw,cpuset\n"
        "33 25 0:29 / /sys/fs/cgroup/cpu,cpuacct rw shared:9 - cgroup cgroup rw,cpu,cpuacct\n"
        "34 25 0:30 / /my\\040groups rw - cgroup cgroup rw,memory\n");
    put("proc/self/cgroup", "5:cpuset:/other\n4:memory:/a/b\n3:cpu,cpuacct:/c/d\n0::/\n");
    put("my groups/a/b/memory.limit_in_bytes", "9223372036854771712\n");
    put("my groups/a/memory.limit_in_bytes", "4096\n");
    put("my groups/memory.limit_in_bytes", "1024\n");
    put("my groups/memory.use_hierarchy", "0\n");
    static const char *const QUOTAS[][2] = {{"c/d", "-1"}, {"c", "150000"}, {"other", "1"}};
    for (size_t i = 0; i < COUNT(QUOTAS); i++) {
        EXITS(0,
              "d=sys/fs/cgroup/cpu,cpuacct/%s; mkdir -p $d; echo %s > $d/cpu.cfs_quota_us;"
              "echo 50000 > $d/cpu.cfs_period_us",
              QUOTAS[i][0], QUOTAS[i][1]);
    }
    limits_are(4096.0, 3.0);
}

Test(control_group, a_container_sees_only_a_part_of_the_tree) {
    put("proc/self/mountinfo",
        "34 25 0:30 /docker/ab /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory\n"
        "35 25 0:30 /docker/a /elsewhere ro - cgroup cgroup rw,memory\n");
    put("proc/self/cgroup", "4:memory:/docker/ab/inner\n");
    put("elsewhere/memory.limit_in_bytes", "1\n");
    put("sys/fs/cgroup/memory/inner/memory.limit_in_bytes", "8192\n");
    limits_are(8192.0, INFINITY);
    put("sys/fs/cgroup/memory/inner/memory.stat", "cache 0\nhierarchical_memory_limit 4096\n");
    limits_are(4096.0, INFINITY);
}

Test(control_group, what_cannot_be_read_is_no_limit) {
    limits_are(INFINITY, INFINITY);
    put("proc/self/mountinfo", "\nnonsense\n1 2 3 - \n%s", UNIFIED);
    put("proc/self/cgroup", "\n0\n0:\n0::/../outside\n");
    put("sys/fs/outside/memory.max", "1\n");
    put("sys/fs/cgroup/cpu.max", "100000 0\n");
    limits_are(INFINITY, INFINITY);
    put("sys/fs/cgroup/memory.max", "4096\n");
    EXITS(0, "rm -r proc");
    limits_are(4096.0, INFINITY);
}
