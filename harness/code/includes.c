#include "harness/code/includes.h"

#include "harness/base/encoding.h"
#include "harness/base/files.h"
#include "harness/base/name_index.h"
#include "harness/base/size_limits.h"
#include "harness/code/statements.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* A name that a file has: its own without the folder, or that of a module that it defines or uses.
 */
typedef struct {
    const char *name;
    size_t file;
    size_t next; /* the place of another with the same name, or NOT_INDEXED */
} Name;

typedef struct {
    Name *items;
    size_t count;
    NameIndex first; /* of those with each name */
} Names;

typedef struct {
    const char *root;
    const Words *files;
    IncludeGraph graph;
    bool *scanned;
    Names file_names; /* one for each file, in their order */
    Names modules_defined;
    Names modules_used;
} Scanner;

static void names_add(Names *names, const char *name, size_t file) {
    const size_t place = names->count;
    *APPEND(names->items, names->count) = (Name){name, file, NOT_INDEXED};
    const size_t first = name_index_add(&names->first, name, place);
    if (first != place) {
        names->items[place].next = names->items[first].next;
        names->items[first].next = place;
    }
}

static void names_free(Names *names) {
    name_index_free(&names->first);
    free(names->items);
}

static const char *past_blanks(const char *at) {
    return at + strspn(at, " \t");
}

static size_t word_length(const char *at) {
    size_t length = 0;
    while (isalnum((unsigned char)at[length]) || at[length] == '_') {
        length++;
    }
    return length;
}

/* What follows a word at the start of a text, in either letter case, or NULL. */
static const char *after_word(const char *at, const char *word) {
    const size_t length = strlen(word);
    return word_length(at) == length && strncasecmp(at, word, length) == 0
               ? past_blanks(at + length)
               : NULL;
}

static void add_module(Scanner *s, Names *modules, const char *at, size_t file) {
    char *name = arena_printf(&s->graph.arena, "%.*s", (int)word_length(at), at);
    for (char *c = name; *c != '\0'; c++) {
        *c = (char)tolower((unsigned char)*c);
    }
    names_add(modules, name, file);
}

/* `module a`, `use a`, `use, non_intrinsic :: a` or `submodule (a) b`. */
static void scan_fortran(Scanner *s, size_t file, const char *line) {
    const char *rest = NULL;
    if ((rest = after_word(line, "module")) != NULL) {
        add_module(s, &s->modules_defined, rest, file);
    } else if ((rest = after_word(line, "submodule")) != NULL) {
        add_module(s, &s->modules_used, rest + strspn(rest, "( \t"), file);
    } else if ((rest = after_word(line, "use")) != NULL) {
        const char *colons = strchr(",:", *rest) != NULL ? strstr(rest, "::") : NULL;
        add_module(s, &s->modules_used, colons != NULL ? past_blanks(colons + 2) : rest, file);
    }
}

static bool is_that_file(const char *path, const struct stat *file) {
    struct stat status;
    return stat(path, &status) == 0 && status.st_dev == file->st_dev &&
           status.st_ino == file->st_ino;
}

static void scan_file(Scanner *s, size_t file);

/* The compiler's search path is not known, so a name may mean any file whose path ends with it. One
 * beside the including file comes first, if the name is in quotes. */
static void scan_include(Scanner *s, size_t file, const char *quoted, bool conditional) {
    AUTO_FREE char *name = formatted("%.*s", (int)strcspn(quoted + 1, "\"'>"), quoted + 1);
    AUTO_FREE char *includer = path_join(s->root, s->files->items[file]);
    AUTO_FREE char *folder = path_folder(includer);
    AUTO_FREE char *joined = path_join(folder, name);
    struct stat beside;
    const bool is_beside = quoted[0] != '<' && stat(joined, &beside) == 0;
    const char *tail = name;
    for (const char *dots; (dots = strstr(tail, "./")) != NULL;) {
        tail = dots + 2;
    }
    AUTO_FREE char *ending = path_join("/", tail);
    Includes *includes = &s->graph.of[file];
    const size_t first = includes->count;
    for (size_t i = name_index_find(&s->file_names.first, path_name(name)); i != NOT_INDEXED;
         i = s->file_names.items[i].next) {
        AUTO_FREE char *path = path_join(s->root, s->files->items[i]);
        if (is_beside ? same_text(path, joined) || is_that_file(path, &beside)
                      : ends_with(path, ending)) {
            APPEND(includes->items, includes->count)->file = i;
        }
    }
    const bool may_be_the_systems = quoted[0] == '<' && strchr(name, '/') == NULL;
    for (size_t i = first; i < includes->count; i++) {
        includes->items[i].certain =
            !conditional && !may_be_the_systems && includes->count == first + 1;
        scan_file(s, includes->items[i].file);
    }
}

static void scan_file(Scanner *s, size_t file) {
    if (s->scanned[file]) {
        return;
    }
    s->scanned[file] = true;
    AUTO_FREE char *path = path_join(s->root, s->files->items[file]);
    AUTO(text_free) Text content = {0};
    read_file(path, MAX_DATA_BYTES, &content, IGNORED_ERROR);
    int open_conditions = 0;
    size_t directives = 0;
    drop_byte_order_mark(&content);
    char *rest = content.data;
    for (const char *line; (line = strsep(&rest, "\n")) != NULL;) {
        line = past_blanks(line);
        const bool is_directive = *line == '#';
        line = past_blanks(line + is_directive);
        const char *included = after_word(line, "include");
        if (included != NULL && *included != '\0' && strchr("\"'<", *included) != NULL) {
            scan_include(s, file, included, open_conditions > 0);
        } else if (!is_directive) {
            scan_fortran(s, file, line);
        } else if (included != NULL) {
            s->graph.of[file].computed = true;
        } else if (starts_with(line, "if")) {
            const bool is_guard = directives == 0 && starts_with(line, "ifndef") && rest != NULL &&
                                  starts_with(rest + strspn(rest, "# \t\r\n"), "define");
            open_conditions += !is_guard;
        } else if (starts_with(line, "endif")) {
            open_conditions -= open_conditions > 0;
        }
        directives += is_directive;
    }
}

static void link_modules(Scanner *s) {
    const Names *defined = &s->modules_defined;
    for (size_t u = 0; u < s->modules_used.count; u++) {
        const Name *use = &s->modules_used.items[u];
        Includes *includes = &s->graph.of[use->file];
        for (size_t i = name_index_find(&defined->first, use->name); i != NOT_INDEXED;
             i = defined->items[i].next) {
            if (defined->items[i].file != use->file) {
                *APPEND(includes->items, includes->count) =
                    (Include){.file = defined->items[i].file, .module = use->name};
            }
        }
    }
}

IncludeGraph include_graph(const char *root, const Words *files) {
    AUTO_FREE bool *scanned = NEW(bool, files->count);
    Scanner s = {.root = root,
                 .files = files,
                 .graph = {NEW(Includes, files->count), files->count},
                 .scanned = scanned};
    for (size_t f = 0; f < files->count; f++) {
        names_add(&s.file_names, path_name(files->items[f]), f);
    }
    for (size_t f = 0; f < files->count; f++) {
        if (language_of(files->items[f]) != OTHER_LANGUAGE) {
            scan_file(&s, f);
        }
    }
    link_modules(&s);
    names_free(&s.file_names);
    names_free(&s.modules_defined);
    names_free(&s.modules_used);
    return s.graph;
}

void include_graph_free(IncludeGraph *graph) {
    for (size_t f = 0; f < graph->count; f++) {
        free(graph->of[f].items);
    }
    free(graph->of);
    arena_free(&graph->arena);
}
