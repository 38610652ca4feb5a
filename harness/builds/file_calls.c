#include "harness/builds/file_calls.h"

#include "harness/base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

enum { NONE = -1, SMALLEST_PAGE = 4096 };

/* The last three are places among the call's arguments, or NONE. */
typedef struct {
    unsigned number;
    Use use;
    int folder; /* the descriptor from which a relative path starts */
    int path;
    int open_flags; /* which say what the use is */
} FileCall;

/* A call with two paths has two rows. */
static const FileCall CALLS[] = {
    {SYS_openat, READS, 0, 1, 2},           {SYS_newfstatat, LOOKS, 0, 1, NONE},
    {SYS_statx, LOOKS, 0, 1, NONE},         {SYS_faccessat, LOOKS, 0, 1, NONE},
    {SYS_chdir, LOOKS, NONE, 0, NONE},      {SYS_getdents64, LISTS, 0, NONE, NONE},
    {SYS_execve, RUNS, NONE, 0, NONE},      {SYS_execveat, RUNS, 0, 1, NONE},
    {SYS_truncate, WRITES, NONE, 0, NONE},  {SYS_utimensat, TOUCHES, 0, 1, NONE},
    {SYS_readlinkat, LOOKS, 0, 1, NONE},    {SYS_mkdirat, REPLACES, 0, 1, NONE},
    {SYS_unlinkat, REPLACES, 0, 1, NONE},   {SYS_symlinkat, REPLACES, 1, 2, NONE},
    {SYS_linkat, READS, 0, 1, NONE},        {SYS_linkat, REPLACES, 2, 3, NONE},
    {SYS_renameat2, REPLACES, 0, 1, NONE},  {SYS_renameat2, MOVES_IN, 2, 3, NONE},
    {SYS_faccessat2, LOOKS, 0, 1, NONE},    {SYS_openat2, READS, 0, 1, 2},
#ifdef SYS_renameat
    {SYS_renameat, REPLACES, 0, 1, NONE},   {SYS_renameat, MOVES_IN, 2, 3, NONE},
#endif
#ifdef SYS_open /* the newer processors have only the calls above */
    {SYS_open, READS, NONE, 0, 1},          {SYS_creat, WRITES, NONE, 0, NONE},
    {SYS_stat, LOOKS, NONE, 0, NONE},       {SYS_lstat, LOOKS, NONE, 0, NONE},
    {SYS_access, LOOKS, NONE, 0, NONE},     {SYS_getdents, LISTS, 0, NONE, NONE},
    {SYS_readlink, LOOKS, NONE, 0, NONE},   {SYS_mkdir, REPLACES, NONE, 0, NONE},
    {SYS_rmdir, REPLACES, NONE, 0, NONE},   {SYS_unlink, REPLACES, NONE, 0, NONE},
    {SYS_symlink, REPLACES, NONE, 1, NONE}, {SYS_link, READS, NONE, 0, NONE},
    {SYS_link, REPLACES, NONE, 1, NONE},    {SYS_rename, REPLACES, NONE, 0, NONE},
    {SYS_rename, MOVES_IN, NONE, 1, NONE},
#endif
};

/* The C library makes fstat, which is very common, from newfstatat with AT_EMPTY_PATH. We have seen
 * the opening of that file, so the process need not stop again. */
bool stop_at_file_calls(void) {
    enum { FIRST_ROW = 4, ALLOW = FIRST_ROW + COUNT(CALLS), STOP = ALLOW + 1 };
    enum { LOW_HALF = __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? sizeof(uint32_t) : 0 };
    /* A jump says how many steps to skip. */
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_newfstatat, 0, 2),
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, args[3]) + LOW_HALF),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, AT_EMPTY_PATH, ALLOW - FIRST_ROW, STOP - FIRST_ROW),
        [ALLOW] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
        [STOP] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRACE)};
    for (size_t i = 0; i < COUNT(CALLS); i++) {
        const uint8_t to_stop = (uint8_t)(COUNT(CALLS) - i);
        steps[FIRST_ROW + i] =
            (struct sock_filter)BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, CALLS[i].number, to_stop, 0);
    }
    /* Without the flag, older kernels slow the process down as if it were untrusted. */
    return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
           syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, SECCOMP_FILTER_FLAG_SPEC_ALLOW,
                   &(struct sock_fprog){COUNT(steps), steps}) == 0;
}

static bool read_memory(pid_t process, uint64_t address, void *bytes, size_t count) {
    /* NOLINTNEXTLINE(performance-no-int-to-ptr): the address is another process's */
    const struct iovec theirs = {(void *)address, count};
    return process_vm_readv(process, &(struct iovec){bytes, count}, 1, &theirs, 1, 0) >= 0;
}

/* It goes page by page, since the memory may end after the text. A bad address is the process's
 * own mistake, and gives an empty text. */
static bool read_text_at(pid_t process, uint64_t address, char text[static PATH_MAX]) {
    for (size_t length = 0; length < PATH_MAX;) {
        const size_t to_page_end = SMALLEST_PAGE - (address + length) % SMALLEST_PAGE;
        const size_t count = to_page_end < PATH_MAX - length ? to_page_end : PATH_MAX - length;
        if (!read_memory(process, address + length, text + length, count)) {
            text[0] = '\0';
            return errno == EFAULT || errno == ESRCH;
        }
        if (memchr(text + length, '\0', count) != NULL) {
            return true;
        }
        length += count;
    }
    text[0] = '\0';
    return true;
}

/* Empty unless the descriptor is that of a file or a folder. */
static void read_path_of(pid_t process, int descriptor, char path[static PATH_MAX]) {
    const Phrase link = descriptor == AT_FDCWD ? phrase("/proc/%d/cwd", process)
                                               : phrase("/proc/%d/fd/%d", process, descriptor);
    const ssize_t length = readlink(link.text, path, PATH_MAX - 1);
    path[length > 0 && path[0] == '/' ? length : 0] = '\0';
}

/* openat2 has them at the start of a structure. */
static int open_flags_of(pid_t process, const FileCall *call, const uint64_t *arguments) {
    uint64_t flags = arguments[call->open_flags];
    return call->number != SYS_openat2 || read_memory(process, flags, &flags, sizeof flags)
               ? (int)flags
               : O_RDONLY;
}

static void show_opening(FileUse use, int flags, const Observer *observer) {
    const bool keeps_content = (flags & (O_TRUNC | O_EXCL)) == 0;
    if ((flags & (O_PATH | O_DIRECTORY)) != 0) {
        use.use = LOOKS;
        observer->see(observer->context, &use);
        return;
    }
    if ((flags & O_ACCMODE) != O_WRONLY && keeps_content) {
        use.use = READS;
        observer->see(observer->context, &use);
    }
    if ((flags & (O_ACCMODE | O_CREAT)) != O_RDONLY) {
        use.use = WRITES;
        observer->see(observer->context, &use);
    }
}

static bool show_row(pid_t process, const FileCall *call, const uint64_t *arguments,
                     const Observer *observer) {
    char name[PATH_MAX] = "";
    char folder[PATH_MAX] = "";
    if (call->path != NONE && !read_text_at(process, arguments[call->path], name)) {
        return false;
    }
    if (name[0] == '\0' && call->use == LOOKS) {
        return true; /* this is fstat, of a file whose opening we have seen */
    }
    static const char OWN_FOLDER[] = "/proc/self/cwd/"; /* which would lead us to ours */
    const bool names_own_folder = starts_with(name, OWN_FOLDER);
    const char *rest = names_own_folder ? name + strlen(OWN_FOLDER) : name;
    if (rest[0] != '/') {
        const int descriptor =
            call->folder == NONE || names_own_folder ? AT_FDCWD : (int)arguments[call->folder];
        read_path_of(process, descriptor, folder);
        if (folder[0] == '\0') {
            return true;
        }
    }
    AUTO_FREE char *path = rest[0] != '\0' ? path_join(folder, rest) : copy_of(folder);
    const FileUse use = {process, call->use, path};
    if (call->open_flags != NONE) {
        show_opening(use, open_flags_of(process, call, arguments), observer);
    } else {
        observer->see(observer->context, &use);
    }
    return true;
}

bool show_file_call(pid_t process, uint64_t number, const uint64_t *arguments,
                    const Observer *observer) {
    bool good = true;
    for (size_t i = 0; good && i < COUNT(CALLS); i++) {
        good = CALLS[i].number != number || show_row(process, &CALLS[i], arguments, observer);
    }
    return good;
}
