/* The commands of a test. A plain command of machgate's is called in the test's own process, also
 * where it is one step of a list such as `a; b && c`. Everything else goes to bash. */
#include "harness/base/process.h"
#include "harness/tests/support.h"
#include "harness/tests/support/calling.h"

#include <ctype.h>
#include <sys/wait.h>
#include <unistd.h>

static const char OUTPUT_FILE[] = ".output";
static const char *last_output = "";

/* How far the text goes on with letters, digits, these marks and parts in single quotes. */
static size_t plain_length(const char *text, const char *marks) {
    const char *at = text;
    while (*at != '\0') {
        const char *closing_quote = *at == '\'' ? strchr(at + 1, '\'') : NULL;
        if (closing_quote != NULL) {
            at = closing_quote + 1;
        } else if (isalnum((unsigned char)*at) || strchr(marks, *at) != NULL) {
            at++;
        } else {
            break;
        }
    }
    return (size_t)(at - text);
}

#define MARKS_IN_WORDS " -_./=,:+"
#define MARKS_IN_STEPS MARKS_IN_WORDS "*<>|!"

/* Whether a step means the same in a shell of its own as it does in its list. */
static bool stands_alone(const char *step) {
    static const char *const SHELL_WORDS[] = {"cd",  "exit",   "export", "for",   "if",
                                              "set", "ulimit", "until",  "while", NULL};
    AUTO_FREE char *first_word = formatted("%.*s", (int)strcspn(step, " "), step);
    return position_in(SHELL_WORDS, first_word) < 0 && strstr(step, "||") == NULL;
}

/* Gives each step of a list, with the ; or && that follows it as an item between them. It is false
 * if the command needs one shell for all of it, as a loop or a variable does. */
static bool split_into_steps(const char *command, Words *steps) {
    for (const char *at = command + strspn(command, " "); *at != '\0'; at += strspn(at, " ")) {
        const size_t length = plain_length(at, MARKS_IN_STEPS);
        words_adopt(steps, formatted("%.*s", (int)length, at));
        at += length;
        const char *separator = starts_with(at, "&&") ? "&&" : *at == ';' ? ";" : "";
        if (!stands_alone(steps->items[steps->count - 1]) || (*separator == '\0' && *at != '\0')) {
            return false;
        }
        words_add(steps, separator);
        at += strlen(separator);
    }
    return true;
}

static int run_in_bash(const char *command) {
    AUTO(words_free) Words words = {0};
    words_add_all(&words, (const char *const[]){"bash", "-c", command, NULL});
    Child child;
    Error error;
    int status = 0;
    cr_assert(child_start(&(Launch){.arguments = &words, .log = OUTPUT_FILE}, &child, &error), "%s",
              error.text);
    cr_assert_eq(waitpid(child.pid, &status, 0), child.pid);
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

/* `mutate` gets a process of its own, because it forks, and its children go on to exit. */
static int run_step(const char *step) {
    if (!starts_with(step, "machgate ") || starts_with(step, "machgate mutate ") ||
        step[plain_length(step, MARKS_IN_WORDS)] != '\0') {
        return run_in_bash(step);
    }
    AUTO(words_free) Words words = {0};
    Error error;
    FILE *output = fopen(OUTPUT_FILE, "ae");
    cr_assert(output != NULL && words_split(&words, step, &error), "%s", step);
    const int code = call_machgate(&words, output, output);
    fclose(output);
    return code;
}

static int run_command(const char *command) {
    AUTO(words_free) Words steps = {0};
    if (!split_into_steps(command, &steps)) {
        return run_in_bash(command);
    }
    int code = 0;
    for (size_t i = 0; i < steps.count; i += 2) {
        const bool follows_a_failure = code != 0 && same_text(steps.items[i - 1], "&&");
        code = follows_a_failure ? code : run_step(steps.items[i]);
    }
    return code;
}

int shell(const char *format, ...) {
    AUTO(text_free) Text command = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&command, format, arguments);
    va_end(arguments);
    unlink(OUTPUT_FILE);
    const int code = run_command(command.data);
    last_output = contents(OUTPUT_FILE);
    LACKS(last_output, "Sanitizer");
    LACKS(last_output, "runtime error");
    return code;
}

const char *printed(void) {
    return last_output;
}
