#include "harness/formats/stated_time.h"

#include "harness/data/model/times.h"
#include "harness/formats/numbers.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

/* In small letters, with nothing between the words. */
static const char *const USUAL_NAMES[] = {
    "time",         "timevalue", "solutiontime", "simtime",  "simulationtime", "currenttime",
    "physicaltime", "curtime",   "outputtime",   "flowtime", "modeltime",      NULL};

/* After one of these words, "time" in a title is some other time. */
static const char *const OTHER_TIMES[] = {
    "average", "averaging", "characteristic", "clock", "computing", "cpu",        "creation",
    "decay",   "delta",     "elapsed",        "end",   "execution", "initial",    "max",
    "maximum", "real",      "reference",      "ref",   "run",       "relaxation", "residence",
    "start",   "step",      "stop",           "total", "user",      "wall",       NULL};

/* "time" of "Header@time" and of "state/time". A slash in a unit, as in "u [m/s]", is no group's.
 */
static const char *last_part(const char *name) {
    const char *last = name;
    for (const char *at = name; *at != '\0' && *at != '[' && *at != '('; at++) {
        last = *at == '/' || *at == '@' ? at + 1 : last;
    }
    return last;
}

static char *plain_letters(const char *name, size_t length) {
    Text letters = {0};
    for (size_t i = 0; i < length; i++) {
        if (strchr(" _-", name[i]) == NULL) {
            text_printf(&letters, "%c", tolower((unsigned char)name[i]));
        }
    }
    return text_take(&letters);
}

char *plain_name(const char *name) {
    const char *last = last_part(name);
    return plain_letters(last, strcspn(last, "[("));
}

/* The case may leave out the groups, and may write an attribute's @ as a slash. */
static bool is_named_by(const char *given, const char *name) {
    AUTO_FREE char *as_path = copy_of(name);
    for (char *at = strchr(as_path, '@'); at != NULL; at = strchr(at, '@')) {
        *at = '/';
    }
    return same_text(given, name) || same_text(given, last_part(name)) ||
           same_text(given + (given[0] == '/'), as_path + (as_path[0] == '/'));
}

TimeClaim time_claim(const DataFile *file, const char *name) {
    if (file->time_name != NULL) {
        return is_named_by(file->time_name, name) ? THE_TIME : NOT_THE_TIME;
    }
    if (file->format != NULL && file->format->has_no_usual_time) {
        return NOT_THE_TIME;
    }
    const char *last = last_part(name);
    AUTO_FREE char *letters = plain_name(name);
    const bool bare = last[0] == 't' && same_text(letters, "t");
    if ((!bare && position_in(USUAL_NAMES, letters) < 0) ||
        (file->never_time != NULL &&
         (matches_any(file->never_time, name) || matches_any(file->never_time, last)))) {
        return NOT_THE_TIME;
    }
    return bare ? PERHAPS_THE_TIME : THE_TIME;
}

/* The length of the group or the array that a time is stated on. It is 0 for the file. */
static size_t scope_length(const StatedTime *stated) {
    const size_t length = (size_t)(last_part(stated->name) - stated->name);
    return length > 0 ? length - 1 : 0;
}

bool is_constant(const double *values, size_t count) {
    size_t i = 1;
    while (i < count && values[i] == values[0]) {
        i++;
    }
    return i == count;
}

void data_file_offer_time(DataFile *file, const char *name, double value) {
    if (time_claim(file, name) == NOT_THE_TIME) {
        return;
    }
    const StatedTime stated = {arena_printf(&file->arena, "%s", name), value};
    const char *scope = arena_printf(&file->arena, "%.*s", (int)scope_length(&stated), name);
    name_index_add(&file->stated_scopes, scope, file->stated_count);
    *APPEND(file->stated_times, file->stated_count) = stated;
}

/* The start of the word that ends at `end`. */
static const char *word_before(const char *title, const char *end) {
    while (end > title && (isalnum((unsigned char)end[-1]) || end[-1] == '_')) {
        end--;
    }
    return end;
}

static const char *before_spaces(const char *title, const char *end) {
    while (end > title && (end[-1] == ' ' || end[-1] == '\t')) {
        end--;
    }
    return end;
}

/* The name before a sign, without a unit in brackets. NULL if it is some other time. */
static char *name_before(const char *title, const char *sign) {
    const char *end = before_spaces(title, sign);
    if (end > title && (end[-1] == ']' || end[-1] == ')')) {
        const char *open = memrchr(title, end[-1] == ']' ? '[' : '(', (size_t)(end - title));
        end = before_spaces(title, open != NULL ? open : title);
    }
    const char *start = word_before(title, end);
    const char *gap = start > title && start[-1] == '-' ? start - 1 : before_spaces(title, start);
    const char *earlier = word_before(title, gap);
    AUTO_FREE char *qualifier = plain_letters(earlier, (size_t)(gap - earlier));
    const bool inside_a_word =
        start > title && ((unsigned char)start[-1] > 127 || start[-1] == '/');
    return inside_a_word || position_in(OTHER_TIMES, qualifier) >= 0
               ? NULL
               : formatted("%.*s", (int)(end - start), start);
}

/* A title often has few decimals. If those are the wanted time's, and pin it to 2%, it is meant. */
static double as_wanted(const DataFile *file, double value, const char *numeral) {
    const Spelling spelling = spelling_of(numeral);
    const double half_unit = 0.5 * last_digit_unit(spelling);
    const bool meant = file->timed && spelling.decimals > 0 &&
                       fabs(value - file->time) < half_unit && half_unit <= 0.02 * fabs(file->time);
    return meant ? file->time : value;
}

/* `before` is a sign, or the space in "time 0.3". */
static void offer_number_after(DataFile *file, const char *title, const char *before) {
    const bool has_sign = *before != ' ';
    const char *start = before + 1 + (has_sign ? strspn(before + 1, " \t") : 0);
    if (strspn(start, "+-.0123456789") == 0) {
        return;
    }
    AUTO_FREE char *numeral = formatted("%.*s", (int)strspn(start, "+-.0123456789eEdD"), start);
    for (char *mark = strpbrk(numeral, "dD"); mark != NULL; mark = strpbrk(mark, "dD")) {
        *mark = 'e'; /* Fortran's exponent */
    }
    double value;
    const char *end = decimal_read(numeral, &value);
    const char *rest = start + (end - numeral);
    const bool is_date =
        *rest != '\0' && strchr(":-/.", *rest) != NULL && isdigit((unsigned char)rest[1]) != 0;
    /* With no sign, "Time 0 1 2" heads columns, and "time 2nd order" is prose. */
    const bool goes_on = isdigit((unsigned char)rest[strspn(rest, " \t")]) != 0 ||
                         (isalpha((unsigned char)*rest) != 0 && *rest != 's');
    if (end == numeral || is_date || (goes_on && !has_sign)) {
        return;
    }
    AUTO_FREE char *name = name_before(title, before);
    if (name != NULL && name[0] != '\0') {
        data_file_offer_time(file, name, as_wanted(file, value, numeral));
    }
}

void data_file_offer_title(DataFile *file, const char *title) {
    for (const char *at = strpbrk(title, "=: "); at != NULL; at = strpbrk(at + 1, "=: ")) {
        offer_number_after(file, title, at);
    }
}

/* What is stated of the whole file counts first, and then the surer name. */
static int weight_of(const DataFile *file, const StatedTime *stated) {
    return (scope_length(stated) == 0 ? 2 : 0) + (int)time_claim(file, stated->name);
}

bool settle_stated_time(DataFile *file, size_t first, Error *error) {
    if (first == file->stated_count) {
        return true;
    }
    const StatedTime *best = &file->stated_times[first];
    const StatedTime *rival = NULL;
    for (const StatedTime *other = best + 1; other < file->stated_times + file->stated_count;
         other++) {
        const int lead = weight_of(file, other) - weight_of(file, best);
        if (lead > 0) {
            best = other;
            rival = NULL;
        } else if (lead == 0 && !same_time(other->value, best->value, INFINITY)) {
            rival = other;
        }
    }
    if (rival != NULL) {
        file->time_doubt = arena_printf(
            &file->arena,
            "%s: it states two times, %s = %.9g and %s = %.9g; name the right one in \"time\"",
            file->path, best->name, best->value, rival->name, rival->value);
        return true;
    }
    size_t chosen = 0;
    if (data_file_choose_time(file, &best->value, 1, &chosen, error)) {
        if (file->time_depth == file->depth + 1) { /* and not that of a file which names this one */
            file->time_source = best->name;
        }
        return true;
    }
    return fail(error, "%s, as its \"%s\" says%s", error->text, best->name,
                file->never_time != NULL && file->time_name == NULL
                    ? "; if that is something else, name the time in \"time\", or \"ignore\" it"
                    : "");
}

bool require_clear_time(const DataFile *file, Error *error) {
    if (file->time_doubt != NULL) {
        return fail(error, "%s", file->time_doubt);
    }
    return file->time_name == NULL || file->time_count > 0 ||
           fail(error, "%s: it has no number called \"%s\", which the case's \"time\" names",
                file->path, file->time_name);
}

const StatedTime *stated_time_of(const DataFile *file, const char *array) {
    AUTO_FREE char *scope = copy_of(array);
    for (char *end = scope + strlen(scope); end != NULL; end = strrchr(scope, '/')) {
        *end = '\0';
        const size_t place = name_index_find(&file->stated_scopes, scope);
        if (place != NOT_INDEXED) {
            return &file->stated_times[place];
        }
    }
    return NULL;
}
