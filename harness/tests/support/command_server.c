/* Lets a test in Python run many of machgate's commands in one process. calling.py is its client.
 *
 * Each line of the input is a command, as a JSON list of its words. The answer is a line with a
 * JSON list of the exit code, the length of the output and that of the errors, and then those
 * bytes. */
#include "harness/base/json.h"
#include "harness/tests/support/calling.h"

#include <stdlib.h>

static void answer(const cJSON *command) {
    AUTO(words_free) Words words = {0};
    JSON_EACH(word, command) {
        words_add(&words, json_string(word));
    }
    AUTO_FREE char *output = NULL;
    AUTO_FREE char *errors = NULL;
    size_t output_length = 0;
    size_t errors_length = 0;
    FILE *output_stream = open_memstream(&output, &output_length);
    FILE *errors_stream = open_memstream(&errors, &errors_length);
    const int code = call_machgate(&words, output_stream, errors_stream);
    fclose(output_stream);
    fclose(errors_stream);

    printf("[%d, %zu, %zu]\n", code, output_length, errors_length);
    fwrite(output, 1, output_length, stdout);
    fwrite(errors, 1, errors_length, stdout);
    fflush(stdout);
}

int main(void) {
    AUTO_FREE char *line = NULL;
    size_t capacity = 0;
    json_init();
    while (getline(&line, &capacity, stdin) > 0) {
        AUTO_JSON cJSON *command = cJSON_Parse(line);
        answer(command);
    }
    return 0;
}
