#include "harness/formats/number_pattern.h"

#include "harness/formats/pattern_parts.h"
#include "harness/formats/table/cells.h"
#include "harness/formats/table/numbers.h"
#include "harness/formats/text_pattern.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 64 };

/* The three that are made from the user's pattern may be NULL. */
struct NumberPattern {
    pcre2_code *as_written;
    pcre2_code *label;     /* what comes before the group, without which no line needs more work */
    pcre2_code *any_word;  /* with any word, or none, in the group's place */
    pcre2_code *cut_short; /* the label, and no digit from there to the end of the line */
    bool picks_start; /* it spells out what comes before the group in a number, as e-(\d+) does */
    bool picks_end;
    Matcher matcher;
    Excerpts found;
    bool stepped; /* on this line, over a broken number */
};

bool pattern_check(const char *source, Error *error) {
    pcre2_code *code = pattern_compile(source, error);
    uint32_t groups = 0;
    if (code == NULL) {
        return false;
    }
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &groups);
    pcre2_code_free(code);
    return groups == 1 ||
           fail(error,
                "the pattern has %u groups, and needs one ( ) around the number; (?: ) is no group",
                groups);
}

/* The label, then `group`, and then `rest` or else the parentheses that the label left open. */
static pcre2_code *compile_variant(const char *source, const PatternParts *parts, const char *group,
                                   const char *rest) {
    AUTO(text_free) Text text = {0};
    text_add_bytes(&text, source, parts->label_end);
    for (size_t i = 0; i < parts->closed; i++) {
        text_add(&text, ")");
    }
    text_printf(&text, "%s%s", group, rest != NULL ? rest : "");
    for (size_t i = 0; rest == NULL && i < parts->depth; i++) {
        text_add(&text, ")");
    }
    return pattern_compile(text_string(&text), IGNORED_ERROR);
}

NumberPattern *pattern_create(const char *source) {
    NumberPattern *p = NEW(NumberPattern, 1);
    PatternParts parts;
    p->as_written = pattern_compile(source, IGNORED_ERROR);
    p->matcher = matcher_create(2);
    if (!pattern_parts(source, &parts)) {
        return p;
    }
    const char *rest = source + parts.rest;
    p->picks_start = parts.open > 0 && is_one_of(source[parts.open - 1], "-.,eEdD0123456789");
    p->picks_end = is_one_of(rest[0], ",eEdD0123456789") || starts_with(rest, "\\.") ||
                   starts_with(rest, "\\d") || starts_with(rest, "[eE");
    if (parts.has_words) {
        p->label = compile_variant(source, &parts, "", NULL);
        p->any_word = compile_variant(source, &parts, "\\h*+([^\\s,;]*)", rest);
        p->cut_short = compile_variant(source, &parts, "\\h*+([^\\s\\d]*)\\h*$", NULL);
    }
    return p;
}

void pattern_destroy(NumberPattern *p) {
    pcre2_code_free(p->as_written);
    pcre2_code_free(p->label);
    pcre2_code_free(p->any_word);
    pcre2_code_free(p->cut_short);
    matcher_free(&p->matcher);
    free(p->found.items);
    free(p);
}

static bool is_number(const char *from, const char *to) {
    return read_number(from, (size_t)(to - from), &(Reading){0});
}

static bool is_in_a_word(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

/* Whether = or : is the last thing before `at`. */
static bool is_assigned(const Text *line, const char *at) {
    while (at > line->data && isblank((unsigned char)at[-1])) {
        at--;
    }
    return at > line->data && is_one_of(at[-1], "=:");
}

static const char NUMBER_CHARACTERS[] = "0123456789.+-eEdDqQ";

static const char *start_of_number(const Text *line, const char *start, const char *end) {
    const char *from = start;
    while (from > line->data && start - from < LONGEST_NUMBER &&
           is_one_of(from[-1], NUMBER_CHARACTERS)) {
        from--;
    }
    const bool in_a_word = from > line->data && is_in_a_word(from[-1]);
    return from < start && !in_a_word && is_number(from, end) ? from : start;
}

/* A comma between digits belongs to a number that has a label of its own, and not to a row of CSV.
 * A second point shows a version or a date, of which the pattern may well want a part. */
static const char *end_of_number(const Text *line, const char *start, const char *end) {
    if (end[0] == ',' && isdigit((unsigned char)end[1]) &&
        start + strspn(start, "+-0123456789") == end && is_assigned(line, start)) {
        end += strspn(end, ",0123456789");
        end -= end[-1] == ',';
    }
    const char *to = end;
    while (to - end < LONGEST_NUMBER && is_one_of(*to, NUMBER_CHARACTERS)) {
        to++;
    }
    while (to > end && !is_number(start, to)) {
        to--;
    }
    return to[0] == '.' && isdigit((unsigned char)to[1]) ? end : to;
}

/* The whole of the number, or of the NaN, that a group has a part of. */
static Excerpt whole_number(const NumberPattern *p, const LogLine *log_line, const Text *line,
                            size_t from, size_t to) {
    const char *start = line->data + from;
    const char *end = line->data + to;
    start += strspn(start, " \t") < (size_t)(end - start) ? strspn(start, " \t") : 0;
    while (end > start && isblank((unsigned char)end[-1])) {
        end--;
    }
    for (size_t i = 0; line == log_line->shown && i < log_line->broken.count; i++) {
        const Excerpt broken = log_line->broken.items[i];
        if (broken.text < end && start < broken.text + broken.length) {
            return broken;
        }
    }
    if (end > start) {
        end = p->picks_end ? end : end_of_number(line, start, end);
        start = p->picks_start ? start : start_of_number(line, start, end);
    }
    return (Excerpt){.text = start, .length = (size_t)(end - start)};
}

/* Whether what follows the label was meant as its number. In "residual history written" it was not,
 * and nor is the 5 of 1E5 a value of E, or 5ms a time in seconds. */
static bool stands_for_a_number(const LogLine *log_line, Excerpt word, bool rest_matches) {
    const Text *line = log_line->shown;
    const bool assigned = is_assigned(line, word.text);
    const bool apart =
        assigned || (word.text > line->data && isblank((unsigned char)word.text[-1]));
    switch (cell_kind((Span){word.text, word.length})) {
    case CELL_LOST:
        return assigned || !log_line->is_banner;
    case CELL_NUMBER:
        return apart;
    case CELL_MISSING:
        return apart && (assigned || word.length > 0 || *word.text == '\0');
    default:
        return assigned && rest_matches && !is_one_of(*word.text, "0123456789=:>");
    }
}

static void add_excerpt(Excerpts *found, Excerpt excerpt) {
    size_t at = found->count;
    while (at > 0 && found->items[at - 1].text >= excerpt.text + excerpt.length &&
           found->items[at - 1].text > excerpt.text) {
        at--;
    }
    const Excerpt *before = at > 0 ? &found->items[at - 1] : NULL;
    if (before != NULL &&
        (before->text == excerpt.text || excerpt.text < before->text + before->length)) {
        return;
    }
    (void)APPEND(found->items, found->count);
    memmove(&found->items[at + 1], &found->items[at], (found->count - 1 - at) * sizeof excerpt);
    found->items[at] = excerpt;
}

static int match_from(NumberPattern *p, pcre2_code *code, const Text *subject, size_t from) {
    return matcher_run(&p->matcher, code, text_string(subject), subject->length, from);
}

/* Offsets in a line. */
typedef struct {
    size_t start;
    size_t group;
    size_t group_end;
} Match;

/* Whether the group would have been at a broken word, had that been a number like the one that it
 * did take. */
static bool would_take(NumberPattern *p, const Text *line, Match match, Excerpt broken) {
    const size_t at = (size_t)(broken.text - line->data);
    const bool needs_blank =
        broken.text[0] == '*' && at > 0 && !isblank((unsigned char)broken.text[-1]);
    AUTO(text_free) Text sound = {0};
    text_add_bytes(&sound, line->data, at);
    text_add(&sound, needs_blank ? " " : "");
    text_add_bytes(&sound, line->data + match.group, match.group_end - match.group);
    const size_t after = sound.length;
    text_add_bytes(&sound, broken.text + broken.length, line->length - at - broken.length);
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(p->matcher.match);
    return match_from(p, p->as_written, &sound, match.start) >= 2 && ends[2] < after &&
           ends[3] > at;
}

/* The broken word that a pattern such as Cd.*?([0-9.]+) stepped over on its way to a later number,
 * or NULL. In "error in the inf norm = 2" the word is a part of the label. */
static const Excerpt *stepped_over(NumberPattern *p, const LogLine *log_line, Match match) {
    enum { MOST_TRIED = 64 };
    const Text *line = log_line->shown;
    const char *group = line->data + match.group;
    size_t tried = 0;
    for (size_t i = 0; i < log_line->broken.count && tried < MOST_TRIED; i++) {
        const Excerpt *word = &log_line->broken.items[i];
        if (word->text < line->data + match.start || word->text + word->length > group) {
            continue;
        }
        const char *end = word->text + word->length;
        const bool names_a_norm = strncasecmp(word->text + (word->text[0] == '-'), "inf", 3) == 0 &&
                                  !is_assigned(line, word->text) &&
                                  (strncasecmp(end + strspn(end, " -"), "norm", 4) == 0 ||
                                   strncasecmp(end + strspn(end, " -"), "err", 3) == 0 ||
                                   is_one_of(end[strspn(end, " )]")], "=:"));
        tried++;
        if (!names_a_norm && would_take(p, line, match, *word)) {
            return word;
        }
    }
    return NULL;
}

/* Adds every match of `code` in `subject`, which is `line` or has its layout. */
static bool search(NumberPattern *p, pcre2_code *code, const LogLine *log_line, const Text *line,
                   const Text *subject) {
    const PCRE2_SIZE *ends = pcre2_get_ovector_pointer(p->matcher.match);
    for (size_t from = 0; code != NULL && from <= subject->length;) {
        const int groups = match_from(p, code, subject, from);
        if (groups < 0) {
            return groups == PCRE2_ERROR_NOMATCH;
        }
        from = ends[1] > from ? ends[1] : from + 1;
        if (groups < 2 || ends[3] < ends[2]) {
            continue;
        }
        Excerpt excerpt = code == p->as_written
                              ? whole_number(p, log_line, line, ends[2], ends[3])
                              : (Excerpt){line->data + ends[2], ends[3] - ends[2]};
        if (code == p->as_written && subject == log_line->shown) {
            const Excerpt *broken = stepped_over(p, log_line, (Match){ends[0], ends[2], ends[3]});
            excerpt = broken != NULL ? *broken : excerpt;
            p->stepped = p->stepped || broken != NULL;
        }
        excerpt.inferred = code != p->as_written || subject != line;
        if (code == p->as_written ? excerpt.length > 0 || p->found.count == 0
                                  : stands_for_a_number(log_line, excerpt, code == p->any_word)) {
            add_excerpt(&p->found, excerpt);
        }
    }
    return true;
}

bool pattern_find(NumberPattern *p, const LogLine *log_line, Excerpts *found) {
    const Text *line = log_line->shown;
    const bool has_broken = log_line->broken.count > 0;
    const bool labelled =
        p->label == NULL || match_from(p, p->label, line, 0) != PCRE2_ERROR_NOMATCH;
    p->found.count = 0;
    p->stepped = false;
    bool good = !labelled || search(p, p->as_written, log_line, line, line);
    if (good && p->found.count == 0 && line != &log_line->raw) { /* it may spell out the colours */
        good = search(p, p->as_written, log_line, &log_line->raw, &log_line->raw);
        *found = p->found;
        if (p->found.count > 0) {
            return good;
        }
    }
    /* The variants would step over the same broken number. */
    const bool doubtful = labelled && !p->stepped && (p->found.count == 0 || has_broken);
    for (size_t i = 0; good && has_broken && i < COUNT(log_line->repaired); i++) {
        good = search(p, p->as_written, log_line, line, &log_line->repaired[i]);
    }
    if (good && doubtful) { /* a variant that takes too many steps is not the user's mistake */
        search(p, p->any_word, log_line, line, line);
        search(p, p->cut_short, log_line, line, line);
    }
    *found = p->found;
    return good;
}
