#include "harness/case/extends.h"

#include "harness/base/files.h"
#include "harness/case/case.h"
#include "harness/case/inherited_paths.h"

#include <stdlib.h>

bool is_base_file(const char *path) {
    return ends_with(path, ".base.json");
}

/* One link of the chain of files that leads from the case to a base. */
typedef struct Link {
    const Document *document;
    const struct Link *extended_by;
} Link;

/* A case's bases in the order in which they are laid, each after its own bases. */
typedef struct {
    Document *items;
    size_t count;
    size_t opened;
} Bases;

static bool is_same_file(const Document *a, const Document *b) {
    return same_text(a->files[0].folder, b->files[0].folder) &&
           same_text(path_name(a->path), path_name(b->path));
}

static void add_chain(Text *text, const Link *link) {
    if (link != NULL) {
        add_chain(text, link->extended_by);
        text_printf(text, "%s extends ", link->document->path);
    }
}

static bool closes_a_cycle(const Link *link, const Document *base) {
    return link != NULL &&
           (is_same_file(link->document, base) || closes_a_cycle(link->extended_by, base));
}

static bool is_listed(const Bases *bases, const Document *base) {
    bool listed = false;
    for (size_t i = 0; i < bases->count; i++) {
        listed = listed || is_same_file(&bases->items[i], base);
    }
    return listed;
}

static bool add_bases_of(Bases *bases, Document *document, const Link *extended_by);

/* A base that is reached twice is laid once, so that it does not undo what was laid over it. */
static bool add_base(Bases *bases, Document *document, const cJSON *name, const Link *link) {
    AUTO_FREE char *folder = path_folder(document->path);
    AUTO_FREE char *path = path_join(folder, without_own_folder(name->valuestring));
    if (!path_exists(path) || is_folder(path)) {
        document_problem(document, name, "there is no file %s", path);
        return false;
    }
    Document base;
    document_read(&base, path);
    bool good = false;
    if (closes_a_cycle(link, &base)) {
        AUTO(text_free) Text chain = {0};
        add_chain(&chain, link);
        document_problem(document, name, "the files make a cycle: %s%s", chain.data, path);
    } else if (is_listed(bases, &base)) {
        good = true;
    } else if (++bases->opened > MAX_BASES) {
        document_problem(document, name, "the case's bases are over the limit of %d", MAX_BASES);
    } else {
        good = add_bases_of(bases, &base, link);
        *APPEND(bases->items, bases->count) = base;
        return good;
    }
    document_free(&base);
    return good;
}

static bool add_bases_of(Bases *bases, Document *document, const Link *extended_by) {
    const Link link = {document, extended_by};
    bool good = true;
    EACH_OF(name, json_get(document->root, "extends")) {
        if (json_string(name)[0] == '\0') {
            document_problem(document, name, "expected the name of a file, or a list of them");
            good = false;
        } else {
            good = add_base(bases, document, name, &link) && good;
        }
    }
    return good;
}

/* Checks what cannot wait for the merge, and takes out the keys that are about this file alone. */
static bool prepare_base(Document *base) {
    if (!cJSON_IsObject(base->root)) {
        if (base->root != NULL) {
            document_problem(base, base->root, "a base is an object, in { }");
        }
        return false;
    }
    if (!format_is_readable(base)) {
        return false;
    }
    for (const char *const *key = WORD_LIST("extends", "name", "$schema"); *key != NULL; key++) {
        document_retire(base, base->root, json_get(base->root, *key));
    }
    return true;
}

static void warn_of_idle_nulls(Document *document, const cJSON *below, const cJSON *patch) {
    JSON_EACH(member, patch) {
        if (cJSON_IsNull(member) && json_get(below, member->string) == NULL) {
            document_warning(document, member, "null removes nothing, since no base has this key");
        } else if (cJSON_IsObject(member)) {
            warn_of_idle_nulls(document, json_get(below, member->string), member);
        }
    }
}

/* Makes the object `patch` the result of laying it over `below`, which may be anything or NULL.
 * Keys keep the order of the file that first had them, since labels follow that of parameters. */
static void lay_over(Document *document, cJSON *below, cJSON *patch) {
    for (cJSON *member = patch->child; member != NULL; member = member->next) {
        if (cJSON_IsObject(member)) {
            lay_over(document, json_get(below, member->string), member);
        }
    }
    AUTO_JSON cJSON *merged = cJSON_CreateArray();
    for (cJSON *old = cJSON_IsObject(below) ? json_first(below) : NULL, *next = NULL; old != NULL;
         old = next) {
        next = old->next;
        cJSON *newer = json_get(patch, old->string);
        json_put(merged, NULL,
                 newer != NULL ? cJSON_DetachItemViaPointer(patch, newer)
                               : cJSON_DetachItemViaPointer(below, old));
    }
    while (patch->child != NULL) {
        json_put(merged, NULL, cJSON_DetachItemViaPointer(patch, patch->child));
    }
    while (merged->child != NULL) {
        if (cJSON_IsNull(merged->child)) {
            document_retire(document, merged, merged->child);
        } else {
            json_put(patch, NULL, cJSON_DetachItemViaPointer(merged, merged->child));
        }
    }
}

/* Takes the bases. With one missing, the case would seem to have mistakes that it has not, so it is
 * then left with no root. */
static void merge(Document *document, Bases *bases, bool complete) {
    cJSON *below = NULL;
    for (size_t i = 0; i < bases->count; i++) {
        complete = prepare_base(&bases->items[i]) && complete;
        cJSON *root = document_absorb(document, &bases->items[i]);
        if (complete) {
            lay_over(document, below, root);
            below = root;
        }
    }
    free(bases->items);
    if (!complete) {
        document_retire_root(document);
    } else if (cJSON_IsObject(document->root)) {
        document_retire(document, document->root, json_get(document->root, "extends"));
        if (below != NULL) {
            warn_of_idle_nulls(document, below, document->root);
            lay_over(document, below, document->root);
        }
        rewrite_inherited_paths(document);
    }
}

void extends_read(Document *document, const char *path) {
    Bases bases = {0};
    document_read(document, path);
    const bool complete = add_bases_of(&bases, document, NULL);
    merge(document, &bases, complete);
}

void extends_reread(Document *document, const DocumentFile *files, size_t count) {
    Bases bases = {0};
    document_parse(document, &files[0]);
    for (size_t i = 1; i < count; i++) {
        document_parse(APPEND(bases.items, bases.count), &files[i]);
    }
    merge(document, &bases, true);
}
