/* The findings on a terminal. Each has its sentence, the details of the check that leads it, as
 * much of its other checks as there is room for, and the command that repeats it. */
#include "reports/render/render.h"
#include "reports/render/review.h"
#include "reports/render/terminal.h"

#include <string.h>

/* A finding is not worth showing in fewer lines, and a long list of its checks says no more. */
enum { LEAST_LINES = 4, MOST_LISTED = 3 };

void add_detail_lines(Words *lines, const cJSON *entry, const cJSON *check, size_t most) {
    AUTO_FREE char *details = failure_details(entry, check, most);
    for (const char *line = details; *line != '\0';) {
        const size_t length = strcspn(line, "\n");
        words_adopt(lines, formatted("        %.*s", (int)length, line));
        line += length + (line[length] != '\0');
    }
}

static char *heading_of(Located at) {
    return formatted("  %s %s › %s", same_text(status_of(at.check), "error") ? "ERROR" : "FAIL ",
                     json_text(at.entry, "name"), json_text(at.check, "name"));
}

static void add_details(Words *lines, Located at, size_t measurements) {
    words_adopt(lines, heading_of(at));
    add_detail_lines(lines, NULL, at.check, measurements);
}

static char *one_line(Located at, Located lead) {
    AUTO_FREE char *heading = heading_of(at);
    const char *message =
        same_key(at.check, lead.check, "message") ? "as above" : json_text(at.check, "message");
    return formatted("%s: %.*s", heading, (int)strcspn(message, "\n"), message);
}

/* One failed run makes the same error in each of its checks, which is given once. */
static Words in_full(const CaseIndex *index, const cJSON *checks, size_t room) {
    Words lines = {0};
    const Located lead = finding_check(index, json_first(checks));
    for (const cJSON *item = json_first(checks); item != NULL && lines.count <= room;
         item = item->next) {
        const Located at = finding_check(index, item);
        if (at.check != lead.check && same_key(at.check, lead.check, "message")) {
            words_adopt(&lines, one_line(at, lead));
        } else {
            add_details(&lines, at, 5);
        }
    }
    return lines;
}

/* Details that are too long lose their middle: a log says most at its end. */
static Words in_brief(const CaseIndex *index, const cJSON *checks, size_t room) {
    const Located lead = finding_check(index, json_first(checks));
    const size_t others = json_count(checks) - 1;
    AUTO(words_free) Words details = {0};
    Words lines = {0};
    add_details(&details, lead, 2);
    const size_t most = room - (others > 0 && room > 2);
    for (size_t i = 0; i < details.count; i++) {
        if (details.count <= most || i < (most > 3 ? 3 : most) || i + most > details.count + 3) {
            words_add(&lines, details.items[i]);
        } else if (i == 3 && most > 3) {
            words_adopt(&lines,
                        formatted("        (%zu lines are left out)", details.count - most + 1));
        }
    }
    size_t listed = 0;
    for (const cJSON *item = json_first(checks)->next; item != NULL && lines.count < room;
         item = item->next, listed++) {
        if (item->next != NULL && (listed == MOST_LISTED || lines.count + 1 == room)) {
            words_adopt(&lines, formatted("  and %zu more checks", others - listed));
            break;
        }
        words_adopt(&lines, one_line(finding_check(index, item), lead));
    }
    return lines;
}

void terminal_findings(FILE *stream, const cJSON *results, size_t room) {
    const cJSON *findings = json_get(results, "findings");
    AUTO(case_index_free) CaseIndex index = case_index(results);
    size_t left = json_count(findings);
    bool cut = false;
    room--; /* for the last line */
    for (const cJSON *finding = json_first(findings); finding != NULL && room >= LEAST_LINES;
         finding = finding->next, left--) {
        const char *command = json_text(finding, "command");
        const size_t own = 1 + (command[0] != '\0');
        const size_t share = (room / left > LEAST_LINES ? room / left : LEAST_LINES) - own;
        AUTO(words_free) Words lines = in_full(&index, json_get(finding, "checks"), share);
        if (lines.count > share) {
            words_free(&lines);
            lines = in_brief(&index, json_get(finding, "checks"), share);
            cut = true;
        }
        print_line(stream, "finding: %s", json_text(finding, "text"));
        print_lines(stream, &lines);
        if (command[0] != '\0') {
            print_line(stream, "  %s: %s",
                       finding_is_shrunk(&index, finding) ? SHRUNK_REPEAT : "repeat", command);
        }
        room -= own + lines.count;
    }
    if (left > 0) {
        print_line(stream, "and %zu more finding%s; --verbose shows every failure", left,
                   plural(left));
    } else if (cut) {
        print_line(stream, "--verbose shows every failure");
    }
}
