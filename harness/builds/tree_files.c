#include "harness/builds/tree_files.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/builds/build_folder.h"
#include "harness/case/extends.h"
#include "harness/code/statements.h"

#include <elf.h>
#include <errno.h>
#include <fcntl.h>
#include <stddef.h>
#include <sys/sendfile.h>
#include <unistd.h>

/* A larger file is taken for data, and is not searched for paths. */
enum { MAX_REDIRECTED_BYTES = 16 << 20 };

/* Not 0, which some build tools take for a missing file. */
const struct timespec BEFORE_EVERY_SOURCE = {.tv_sec = 86400};

CompiledKind compiled_kind(const char *path) {
    AUTO(text_free) Text head = read_head(path, sizeof(Elf32_Ehdr));
    if (head.length == sizeof(Elf32_Ehdr) && starts_with(head.data, ELFMAG)) {
        Elf32_Half type = 0;
        memcpy(&type, head.data + offsetof(Elf32_Ehdr, e_type), sizeof type);
        return type == ET_REL ? OBJECT_FILE : PROGRAM_FILE;
    }
    const bool is_binary = strlen(head.data) < head.length;
    const bool is_module = has_ending(path, ".mod") || has_ending(path, ".smod");
    return starts_with(head.data, "!<arch>\n") || has_ending(path, ".o") ||
                   has_ending(path, ".gch") || (is_binary && is_module)
               ? OBJECT_FILE
               : NOT_COMPILED;
}

bool has_one_ending_of(const char *name, const char *const *endings) {
    while (*endings != NULL && !has_ending(name, *endings)) {
        endings++;
    }
    return *endings != NULL;
}

bool is_code(const char *name) {
    return language_of(name) != OTHER_LANGUAGE;
}

bool is_library(const char *name) {
    return has_one_ending_of(name, WORD_LIST(".a", ".so")) ||
           strstr(path_name(name), ".so.") != NULL;
}

bool is_makefile(const char *name) {
    return strcasestr(path_name(name), "makefile") != NULL ||
           starts_with(path_name(name), "Make.") ||
           has_one_ending_of(name, WORD_LIST(".mk", ".mak"));
}

bool is_build_tools_own(const char *name) {
    return starts_with(path_name(name), ".ninja_") ||
           starts_with(path_name(name), "compiler_depend.");
}

bool is_of_no_use_to_builds(const char *path) {
    static const char *const PATTERNS[] = {
        DEFAULT_BUILDS, "machgate-runs", ".machgate*", "__pycache__", "CMakeCache.txt",
        "CMakeFiles", "nohup.out", "slurm-*.out",
        /* what editors and file systems keep beside a file */
        "*~", ".*.swp", ".*.swo", "#*#", ".#*", ".DS_Store", ".nfs0*"};
    const char *name = path_name(path);
    for (size_t i = 0; i < COUNT(PATTERNS); i++) {
        if (matches_pattern(PATTERNS[i], name)) {
            return true;
        }
    }
    return (ends_with(name, ".golden") && folder_has(path, "golden.json")) ||
           (same_text(name, "machgate-out") && is_folder(path));
}

bool is_case_in(const char *folder, const char *name) {
    if (!has_ending(name, ".json")) {
        return false;
    }
    AUTO_FREE char *path = path_join(folder, name);
    AUTO(text_free) Text content = read_head(path, MAX_CASE_BYTES);
    return is_base_file(name) || strstr(content.data, "\"checks\"") != NULL ||
           strstr(content.data, "\"extends\"") != NULL;
}

bool copy_bytes(const char *from, const char *to, Error *error) {
    const int source = open(from, O_RDONLY | O_CLOEXEC);
    const int target = source >= 0 ? open(to, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600) : -1;
    ssize_t sent = target >= 0 ? 1 : -1;
    while (sent > 0) {
        sent = sendfile(target, source, NULL, MAX_DATA_BYTES);
    }
    const bool copied =
        sent == 0 || fail(error, "%s: cannot copy it to %s: %s", from, to, strerror(errno));
    close(source);
    close(target);
    return copied;
}

/* Only text is redirected: a longer path would break any other file. */
bool copy_redirected(const Tree *tree, const char *from, const char *copy, const char *to,
                     Error *error) {
    AUTO(text_free) Text content = {0};
    if (!read_file(from, MAX_REDIRECTED_BYTES, &content, IGNORED_ERROR) ||
        strlen(content.data) < content.length) {
        return copy_bytes(from, to, error);
    }
    AUTO_FREE char *redirected = tree_redirect(tree, content.data, copy);
    return write_file(to, redirected, strlen(redirected), error);
}

bool set_mode_and_time(const char *path, mode_t mode, struct timespec time, Error *error) {
    const struct timespec times[] = {{.tv_nsec = UTIME_OMIT}, time};
    return (chmod(path, mode & 0777) == 0 && utimensat(AT_FDCWD, path, times, 0) == 0) ||
           fail(error, "%s: cannot write it: %s", path, strerror(errno));
}
