/* The `if` of a GitLab rule, worked out for a pipeline that comes before a merge. */
#include "harness/commands/gitlab.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>
#include <string.h>

static const char SOME_BRANCH[] = "a-change";
static const char DEFAULT_BRANCH[] = "(the default branch)";

/* GitLab's predefined variables for an ordinary change. NULL is a variable that is not set. */
static const struct {
    const char *name;
    const char *values[PIPELINE_KINDS];
    bool varies; /* from one change to another */
} PREDEFINED[] = {{"CI", {"true", "true"}},
                  {"CI_PIPELINE_SOURCE", {"merge_request_event", "push"}},
                  {"CI_DEFAULT_BRANCH", {DEFAULT_BRANCH, DEFAULT_BRANCH}},
                  {"CI_COMMIT_TAG", {NULL, NULL}},
                  {"CI_PIPELINE_TRIGGERED", {NULL, NULL}},
                  {"CI_EXTERNAL_PULL_REQUEST_IID", {NULL, NULL}},
                  {"CI_OPEN_MERGE_REQUESTS", {"group/project!1", "group/project!1"}},
                  {"CI_MERGE_REQUEST_ID", {"1", NULL}},
                  {"CI_MERGE_REQUEST_IID", {"1", NULL}},
                  {"CI_COMMIT_BRANCH", {NULL, SOME_BRANCH}, .varies = true},
                  {"CI_COMMIT_REF_NAME", {SOME_BRANCH, SOME_BRANCH}, .varies = true},
                  {"CI_COMMIT_REF_SLUG", {SOME_BRANCH, SOME_BRANCH}, .varies = true},
                  {"CI_COMMIT_REF_PROTECTED", {"false", "false"}, .varies = true},
                  {"CI_COMMIT_MESSAGE", {"A change", "A change"}, .varies = true},
                  {"CI_COMMIT_TITLE", {"A change", "A change"}, .varies = true},
                  {"CI_MERGE_REQUEST_TITLE", {"A change", NULL}, .varies = true},
                  {"CI_MERGE_REQUEST_LABELS", {"", NULL}, .varies = true},
                  {"CI_MERGE_REQUEST_DRAFT", {"false", NULL}, .varies = true},
                  {"CI_MERGE_REQUEST_EVENT_TYPE", {"detached", NULL}, .varies = true},
                  {"CI_MERGE_REQUEST_SOURCE_BRANCH_NAME", {SOME_BRANCH, NULL}, .varies = true},
                  {"CI_MERGE_REQUEST_TARGET_BRANCH_NAME", {DEFAULT_BRANCH, NULL}, .varies = true}};

typedef struct {
    const char *text; /* NULL if it is not set */
    bool unknown;
    bool is_other_branch; /* it is set, and is not the default branch, whatever else is unknown */
} Operand;

typedef struct {
    const char *at;
    const Scenario *scenario;
    Arena arena;
    int depth;
    bool broken;
} Parser;

static Operand variable_named(const Scenario *s, const char *name) {
    for (size_t i = 0; i < COUNT(PREDEFINED); i++) {
        const char *value = PREDEFINED[i].values[s->kind];
        if (same_text(PREDEFINED[i].name, name)) {
            return (Operand){.text = value == DEFAULT_BRANCH ? s->default_branch : value,
                             .unknown = PREDEFINED[i].varies && value != NULL && !s->ordinary,
                             .is_other_branch = value == SOME_BRANCH && s->kind == BRANCH_PIPELINE};
        }
    }
    if (s->kind == BRANCH_PIPELINE && starts_with(name, "CI_MERGE_REQUEST_")) {
        return (Operand){.text = NULL};
    }
    const cJSON *own = json_get(s->variables, name);
    const char *text = cJSON_GetStringValue(cJSON_IsObject(own) ? json_get(own, "value") : own);
    const bool predefined =
        own == NULL && (starts_with(name, "CI_") || starts_with(name, "GITLAB_"));
    return (Operand){.text = text, .unknown = predefined || !s->ordinary};
}

static bool take(Parser *p, const char *token) {
    p->at += strspn(p->at, " \t\r\n");
    const bool there = starts_with(p->at, token);
    p->at += there ? strlen(token) : 0;
    return there;
}

static const char *take_text(Parser *p, size_t length) {
    const char *text = arena_keep(&p->arena, formatted("%.*s", (int)length, p->at));
    p->at += length;
    return text;
}

/* A regular expression keeps its slashes and flags, as it does in a variable. */
static Operand take_operand(Parser *p) {
    static const char NAME[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_";
    if (take(p, "null")) {
        return (Operand){.text = NULL};
    }
    if (take(p, "$")) {
        const size_t length = strspn(p->at, NAME);
        p->broken = p->broken || length == 0;
        return variable_named(p->scenario, take_text(p, length));
    }
    const char opening = *p->at;
    size_t length = opening == '"' || opening == '\'' || opening == '/';
    while (length > 0 && p->at[length] != '\0' && p->at[length] != opening) {
        length += opening == '/' && p->at[length] == '\\' && p->at[length + 1] != '\0' ? 2 : 1;
    }
    if (length == 0 || p->at[length] == '\0') {
        p->broken = true;
        return (Operand){.unknown = true};
    }
    if (opening == '/') {
        return (Operand){.text = take_text(p, length + 1 + strspn(p->at + length + 1, "ismU"))};
    }
    p->at++;
    const char *text = take_text(p, length - 1);
    p->at++;
    return (Operand){.text = text};
}

static Truth truth_of(bool holds) {
    return holds ? ALWAYS : NEVER;
}

static Truth negated(Truth truth) {
    return truth == SOMETIMES ? SOMETIMES : truth_of(truth == NEVER);
}

static bool is_no_other_branch(const Parser *p, Operand operand) {
    return !operand.unknown &&
           (operand.text == NULL || same_text(operand.text, p->scenario->default_branch));
}

static Truth equals(const Parser *p, Operand a, Operand b) {
    if ((a.is_other_branch && is_no_other_branch(p, b)) ||
        (b.is_other_branch && is_no_other_branch(p, a))) {
        return NEVER;
    }
    return a.unknown || b.unknown ? SOMETIMES
                                  : truth_of(a.text == b.text || same_text(a.text, b.text));
}

/* GitLab's expressions are RE2's, which PCRE2 reads alike. */
static Truth matches(Operand subject, Operand pattern) {
    const char *end =
        pattern.text != NULL && pattern.text[0] == '/' ? strrchr(pattern.text + 1, '/') : NULL;
    if (subject.unknown || pattern.unknown || end == NULL) {
        return SOMETIMES;
    }
    int problem = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code *code =
        pcre2_compile((PCRE2_SPTR)pattern.text + 1, (size_t)(end - pattern.text - 1),
                      strchr(end, 'i') != NULL ? PCRE2_CASELESS : 0, &problem, &offset, NULL);
    if (code == NULL) {
        return SOMETIMES;
    }
    pcre2_match_data *match = pcre2_match_data_create(1, NULL);
    const int found = pcre2_match(code, (PCRE2_SPTR)(subject.text != NULL ? subject.text : ""),
                                  PCRE2_ZERO_TERMINATED, 0, 0, match, NULL);
    pcre2_match_data_free(match);
    pcre2_code_free(code);
    return truth_of(found >= 0);
}

static Truth take_alternatives(Parser *p);

static Truth take_comparison(Parser *p) {
    enum { MOST_LEVELS = 100 };
    if (p->depth < MOST_LEVELS && take(p, "(")) {
        p->depth++;
        const Truth inner = take_alternatives(p);
        p->depth--;
        p->broken = !take(p, ")") || p->broken;
        return inner;
    }
    const Operand left = take_operand(p);
    if (take(p, "==")) {
        return equals(p, left, take_operand(p));
    }
    if (take(p, "!=")) {
        return negated(equals(p, left, take_operand(p)));
    }
    if (take(p, "=~")) {
        return matches(left, take_operand(p));
    }
    if (take(p, "!~")) {
        return negated(matches(left, take_operand(p)));
    }
    return left.unknown && !left.is_other_branch
               ? SOMETIMES
               : truth_of(left.text != NULL && left.text[0] != '\0');
}

static Truth take_conjunction(Parser *p) {
    Truth all = take_comparison(p);
    while (take(p, "&&")) {
        const Truth next = take_comparison(p);
        all = next < all ? next : all;
    }
    return all;
}

static Truth take_alternatives(Parser *p) {
    Truth any = take_conjunction(p);
    while (take(p, "||")) {
        const Truth next = take_conjunction(p);
        any = next > any ? next : any;
    }
    return any;
}

bool gitlab_evaluate(const char *condition, const Scenario *scenario, Truth *truth) {
    Parser p = {.at = condition, .scenario = scenario};
    const Truth found = take_alternatives(&p);
    const bool parsed = !p.broken && *p.at == '\0' && strstr(condition, "$[[") == NULL;
    *truth = parsed ? found : SOMETIMES;
    arena_free(&p.arena);
    return parsed;
}
