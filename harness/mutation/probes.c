#include "harness/mutation/probes.h"

#include "harness/base/files.h"
#include "harness/base/size_limits.h"
#include "harness/code/blocks.h"
#include "harness/code/statements.h"
#include "harness/mutation/controls.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A probe gives its empty file a length. With a name of its own for `truncate`, it needs no header
 * and clashes with none. If the file is out of reach, as in a container, the case fails. */
static const char DECLARATION[] =
    "extern int machgate_mark(const char *, long) __asm__(\"truncate\");\n";
#define PROBE_FORMAT                                                                               \
    " { static volatile char machgate_seen; if (!machgate_seen) {"                                 \
    " if (machgate_mark(\"%s\", 1) != 0) { __builtin_trap(); } machgate_seen = 1; } } "

static const char BYTE_ORDER_MARK[] = "\xEF\xBB\xBF";

typedef struct {
    char *folder;
    Mutants planted;      /* one, with an edit for each file */
    const char **mark_of; /* for each mutant of the campaign, its probe's file or NULL */
    size_t count;         /* of probes */
} Probes;

static void probes_free(Probes *probes) {
    free(probes->mark_of);
    mutants_free(&probes->planted);
    free(probes->folder);
}

/* A named mutant may be any text, and so may reach beyond its block. */
static bool wants_probe(const Mutant *mutant, const char *file) {
    return mutant->name == NULL && mutant->outcome == NULL && same_text(mutant->edits->file, file);
}

static char *as_c_string(const char *text) {
    Text escaped = {0};
    for (const unsigned char *c = (const unsigned char *)text; *c != '\0'; c++) {
        text_printf(&escaped, isalnum(*c) ? "%c" : "\\%03o", *c);
    }
    return text_take(&escaped);
}

/* `mark_at` has the file of the probe that goes before each byte, or NULL. */
static char *with_probes(const Text *content, const char *const *mark_at) {
    const size_t first = starts_with(content->data, BYTE_ORDER_MARK) ? strlen(BYTE_ORDER_MARK) : 0;
    Text probed = {0};
    text_add(&probed, DECLARATION);
    for (size_t at = first; at < content->length; at++) {
        if (mark_at[at] != NULL) {
            AUTO_FREE char *literal = as_c_string(mark_at[at]);
            text_printf(&probed, PROBE_FORMAT, literal);
        }
        text_add_bytes(&probed, content->data + at, 1);
    }
    return text_take(&probed);
}

static bool place_probes(Probes *probes, const Campaign *campaign, const MutatedFile *mutated,
                         Error *error) {
    AUTO_FREE char *path = path_join(campaign->tree->snapshot, mutated->affected.items[0]);
    AUTO(text_free) Text content = {0};
    if (!read_file(path, MAX_DATA_BYTES, &content, error)) {
        return false;
    }
    const CodeBlocks blocks = find_code_blocks(text_string(&content));
    AUTO_FREE const char **mark_at = NEW(const char *, content.length + 1);
    const size_t count_before = probes->count;
    bool good = true;
    for (size_t m = 0; good && m < campaign->mutants->count; m++) {
        const Mutant *mutant = &campaign->mutants->items[m];
        const Edit *edit = mutant->edits;
        const size_t block = wants_probe(mutant, mutated->file)
                                 ? block_around(&blocks, edit->offset, edit->offset + edit->length)
                                 : blocks.count;
        if (block == blocks.count) {
            continue;
        }
        const char **mark = &mark_at[blocks.items[block].start];
        if (*mark == NULL) {
            *mark = arena_printf(&probes->planted.arena, "%s/%zu", probes->folder, probes->count++);
            good = write_file(*mark, "", 0, error);
        }
        probes->mark_of[m] = *mark;
    }
    if (probes->count > count_before) {
        AUTO_FREE char *probed = with_probes(&content, mark_at);
        mutants_add_edit(&probes->planted, mutated->file, content.data, 0, content.length, probed);
    }
    free(blocks.items);
    return good;
}

/* A file that the cases open may be data to them, and not only code. But `run` itself opens the
 * sources of the cases' builds, to see whether those are up to date. */
static bool may_be_data(const Rebuilder *r, const char *file) {
    AUTO(words_free) Words in_builds = duplicates_of(&r->sites, file);
    return in_builds.count == 0 && words_have(&r->sources[CASES], file);
}

static bool make_probes(Probes *probes, const Rebuilder *r, Error *error) {
    const Campaign *campaign = r->bench->campaign;
    probes->folder = path_join(campaign->scratch, "probes");
    probes->mark_of = NEW(const char *, campaign->mutants->count);
    mutants_add(&probes->planted, NULL, "probes");
    bool good = make_folders(probes->folder, error);
    for (size_t i = 0; good && i < campaign->dependents.count; i++) {
        const MutatedFile *mutated = &campaign->dependents.files[i];
        const Language language = language_of(mutated->file);
        if ((language == C_LIKE || language == HEADER) &&
            !may_be_data(r, mutated->affected.items[0])) {
            good = place_probes(probes, campaign, mutated, error);
        }
    }
    return good;
}

static bool is_unmarked(const char *mark) {
    struct stat status;
    return mark != NULL && stat(mark, &status) == 0 && status.st_size == 0;
}

/* What the build has run, such as a program that writes a table, may matter to every case. */
static void drop_marked_probes(Probes *probes, size_t mutant_count) {
    for (size_t m = 0; m < mutant_count; m++) {
        if (!is_unmarked(probes->mark_of[m])) {
            probes->mark_of[m] = NULL;
        }
    }
}

/* A mark that cannot be emptied stays, which only has more cases run. */
static void empty_marks(const Probes *probes, size_t mutant_count) {
    for (size_t m = 0; m < mutant_count; m++) {
        if (probes->mark_of[m] != NULL && !is_unmarked(probes->mark_of[m])) {
            const int ignored = truncate(probes->mark_of[m], 0);
            (void)ignored;
        }
    }
}

/* A group that fails because of the probes does so again. One that does not is flaky. */
static bool confirm_fails_again(Bench *bench, const CaseGroups *groups, size_t group,
                                Error *error) {
    AUTO_FREE char *first_output = read_tail(bench->log, 2500);
    if (!run_groups(bench, groups, &group, 1, error)) {
        return false;
    }
    bench->fails_unchanged = bench->status == 0;
    return !bench->fails_unchanged ||
           fail(error,
                "a case failed and then passed with no mutant, so no failure could be put down to "
                "a mutant; the output ends with:\n%s",
                first_output);
}

static bool run_each_group(Bench *bench, const Probes *probes, const CaseGroups *groups,
                           CaseOrder *order, bool *all_passed, Error *error) {
    const size_t mutant_count = bench->campaign->mutants->count;
    *all_passed = true;
    for (size_t group = 0; group < groups->count; group++) {
        if (!run_groups(bench, groups, &group, 1, error)) {
            return false;
        }
        const bool passed = bench->status == 0;
        if (!passed && !confirm_fails_again(bench, groups, group, error)) {
            return false;
        }
        for (size_t m = 0; passed && m < mutant_count; m++) {
            if (is_unmarked(probes->mark_of[m])) {
                order_note_unreached(order, m, group);
            }
        }
        *all_passed = *all_passed && passed;
        empty_marks(probes, mutant_count);
    }
    return true;
}

static bool run_with_probes(Rebuilder *r, Probes *probes, const CaseGroups *groups,
                            CaseOrder *order, bool *all_passed, Error *error) {
    bool good = rebuilder_build(r, probes->planted.items, error);
    if (good && r->bench->status == 0) {
        drop_marked_probes(probes, r->bench->campaign->mutants->count);
        good = run_each_group(r->bench, probes, groups, order, all_passed, error);
    } else if (good) {
        print_line(stdout, "the source does not build with the probes that show which cases reach "
                           "a mutant, so no case is left out");
    }
    return good && rebuilder_build(r, NULL, error);
}

bool probe_cases(Rebuilder *r, const CaseGroups *groups, CaseOrder *order, Error *error) {
    AUTO(probes_free) Probes probes = {0};
    bool all_passed = false;
    return make_probes(&probes, r, error) &&
           (probes.count == 0 || run_with_probes(r, &probes, groups, order, &all_passed, error)) &&
           (all_passed || confirm_passes_again(r->bench, 1, error));
}
