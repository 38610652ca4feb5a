/* --help and the manual page. */
#include "harness/base/stamp.h"
#include "harness/commands/commands.h"

#include <string.h>

static const char PURPOSE[] =
    "verify flow solvers: energy, positivity, orders of convergence and the low-Mach limit";

static const char *const EXIT_CODES[] = {
    "At least one check ran, and all passed.", "A check failed, or could not be judged.",
    "The request is wrong: usage, an invalid case, nothing selected, or unwritable output."};

static char *synopsis_of(const Option *option) {
    return formatted("%s%s%s%s%s", option->letter != NULL ? option->letter : "",
                     option->letter != NULL ? ", " : "", option->name,
                     option->value != NULL ? " " : "", option->value != NULL ? option->value : "");
}

/* A term and its text, wrapped to 80 columns. */
static void print_entry(const char *term, int indent, const char *text) {
    int column = printf("  %-*s", indent - 2, term);
    for (const char *word = text; *word != '\0'; word += strspn(word, " ")) {
        const int length = (int)strcspn(word, " ");
        if (column + length >= 80 || (word == text && column > indent)) {
            column = printf("\n%*s", indent, "") - 1;
        }
        column += printf(" %.*s", length, word);
        word += length;
    }
    putchar('\n');
}

static bool is_listed(const Command *command, OptionId id) {
    return option_is_listed(id, command->options) && OPTION_TABLE[id].help != NULL;
}

void print_help(const Command *command) {
    if (command != NULL && command->help != NULL) {
        printf("usage: machgate %s %s%s\n%s\n\n", command->name, command->operands,
               command->options[0] != OPT_HELP ? " [OPTION...]" : "", command->help);
        for (OptionId id = 0; id < OPTIONS; id++) {
            AUTO_FREE char *synopsis = synopsis_of(&OPTION_TABLE[id]);
            if (is_listed(command, id)) {
                print_entry(synopsis, 24, OPTION_TABLE[id].help);
            }
        }
        return;
    }
    printf("machgate: %s\n\nusage: machgate COMMAND [OPTION...]\n\n", PURPOSE);
    for (const Command *listed = COMMANDS; listed->help != NULL; listed++) {
        print_entry(listed->name, 12, listed->help);
    }
    printf("\n`machgate COMMAND --help` lists a command's options, and `machgate --version` "
           "gives\nthe version. The exit codes are:\n\n");
    for (size_t code = 0; code < 3; code++) {
        print_entry(numeral((double)code, 1).text, 4, EXIT_CODES[code]);
    }
}

static void print_roff(const char *request, const char *text) {
    fputs(request, stdout);
    for (; *text != '\0'; text++) {
        if (*text == '-' || *text == '"') {
            fputs(*text == '-' ? "\\-" : "\\(dq", stdout);
        } else {
            putchar(*text);
        }
    }
    putchar('\n');
}

void print_manual_page(void) {
    printf(".TH MACHGATE 1 \"\" \"machgate %s\"\n.SH NAME\n", VERSION);
    print_roff("machgate \\- ", PURPOSE);
    puts(".SH SYNOPSIS\n.B machgate\n.I COMMAND\n.RI [ OPTION ...]\n.SH DESCRIPTION\n"
         "machgate solves the problems in JSON case files, with its own solver or with yours, "
         "judges their checks,\n"
         "and writes results.json, junit.xml, index.html and summary.md.\n"
         "A PATH is a case file, or a folder that is searched for *.json.\n.SH COMMANDS");
    for (const Command *command = COMMANDS; command->help != NULL; command++) {
        printf(".SS \"%s %s\"\n", command->name, command->operands);
        print_roff("", command->help);
        for (OptionId id = 0; id < OPTIONS; id++) {
            AUTO_FREE char *synopsis = synopsis_of(&OPTION_TABLE[id]);
            if (is_listed(command, id) && id != OPT_HELP) {
                print_roff(".TP\n.B ", synopsis);
                print_roff("", OPTION_TABLE[id].help);
            }
        }
    }
    puts(".SH EXIT STATUS");
    for (size_t code = 0; code < 3; code++) {
        printf(".TP\n.B %zu\n%s\n", code, EXIT_CODES[code]);
    }
    puts(".SH SEE ALSO\nThe manual, in share/doc/machgate under the installation prefix.");
}
