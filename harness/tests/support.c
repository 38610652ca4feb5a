#include "harness/tests/support.h"

#include "harness/base/process.h"

#include <sys/wait.h>
#include <unistd.h>

static char *sandbox;
static Words kept;
static cJSON *documents;
static const char *last_output = "";

void enter_sandbox(void) {
    Error error;
    sandbox = make_unique_folder("/tmp/machgate-test-", &error);
    cr_assert(sandbox != NULL && chdir(sandbox) == 0);
    cr_assert(make_folders(".bin", &error) && symlink(MACHGATE_PROGRAM, ".bin/machgate") == 0);
    char *path = formatted("%s/.bin:%s", sandbox, getenv("PATH"));
    setenv("PATH", path, 1);
    free(path);
    documents = cJSON_CreateArray();
}

void leave_sandbox(void) {
    remove_tree(sandbox);
    free(sandbox);
    words_free(&kept);
    cJSON_Delete(documents);
}

static void write_text(const char *path, Text *text) {
    Error error;
    char *folder = path_folder(path);
    cr_assert(make_folders(folder, &error) &&
                  write_file(path, text_string(text), text->length, &error),
              "%s", error.text);
    free(folder);
    text_free(text);
}

void put(const char *path, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    write_text(path, &text);
}

void put_json(const char *path, const char *format, ...) {
    Text text = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&text, format, arguments);
    va_end(arguments);
    for (char *tick = strchr(text.data, '`'); tick != NULL; tick = strchr(tick, '`')) {
        *tick = '"';
    }
    write_text(path, &text);
}

const char *contents(const char *path) {
    Text text;
    Error error;
    cr_assert(read_file(path, 1 << 30, &text, &error), "%s", error.text);
    words_adopt(&kept, text.data);
    return text.data;
}

const cJSON *results_in(const char *folder) {
    Error error;
    char *path = path_join(folder, "results.json");
    cJSON *results = json_read(path, &error);
    free(path);
    cr_assert_not_null(results, "%s\n%s", error.text, last_output);
    return json_put(documents, NULL, results);
}

int shell(const char *format, ...) {
    Text command = {0};
    va_list arguments;
    va_start(arguments, format);
    text_vprintf(&command, format, arguments);
    va_end(arguments);
    Words words = {0};
    words_add_all(&words, (const char *const[]){"bash", "-c", command.data, NULL});
    unlink(".output");
    Child child;
    Error error;
    int status = 0;
    cr_assert(child_start(&(Launch){.arguments = &words, .log = ".output"}, &child, &error), "%s",
              error.text);
    cr_assert_eq(waitpid(child.pid, &status, 0), child.pid);
    words_free(&words);
    text_free(&command);
    last_output = contents(".output");
    LACKS(last_output, "Sanitizer");
    LACKS(last_output, "runtime error");
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

const char *printed(void) {
    return last_output;
}

const cJSON *check_number_of(int index) {
    return cJSON_GetArrayItem(
        json_get(json_first(json_get(results_in("machgate-out"), "cases")), "checks"), index);
}

double measured(int check, int measurement) {
    return json_number(
        cJSON_GetArrayItem(json_get(check_number_of(check), "measurements"), measurement), "value");
}

static const char *or_else(const char *given, const char *usual) {
    return given != NULL ? given : usual;
}

void write_script(Script s) {
    put("solver.sh",
        "n=$1 eps=$2\n"
        "awk -v n=$n -v eps=$eps 'BEGIN { OFMT = \"%%.17g\"; pi = atan2(0, -1); eps += 0\n"
        "  print \"x rho u\" > \"result.txt\"\n"
        "  for (i = 0; i < n; i++) { x = (i + 0.5) / n; print x, (%s), (%s) > \"result.txt\" }\n"
        "  print \"time E least\" > \"stats.txt\"\n"
        "  for (k = 0; k <= 10; k++) { t = k / 10; print t, (%s), (%s) > \"stats.txt\" } }'\n%s\n",
        or_else(s.rho, "1 + eps^2 * cos(2*pi*x)"), or_else(s.u, "sin(2*pi*x) + 1/n"),
        or_else(s.energy, "2 - t"), or_else(s.rho_min, "0.5"), or_else(s.then, ""));
    put_json(
        "case.json",
        "{`name`: `scripted`, %s `parameters`: {%s}, `time`: {%s}, `exact`: {`u`: `sin(2*pi*x)`},\n"
        " `solver`: {`command`: [`sh`, `{case_dir}/solver.sh`, `{n}`, `{eps}`],\n"
        "   `result`: {`file`: `result.txt`},\n"
        "   `history`: {`file`: `stats.txt`, `columns`: {`t`: `time`, `energy`: `E`, `rho_min`: "
        "`least`}}},\n"
        " `checks`: [%s]}",
        or_else(s.more, ""), or_else(s.parameters, "`n`: 8, `eps`: 0.1"),
        or_else(s.time, "`end`: 1"), s.checks);
}

void write_vortex(const char *path, const char *parameters, const char *checks) {
    put_json(path,
             "{`parameters`: {`gamma`: 1.4, %s},\n"
             " `grid`: {`x`: {`range`: [0, `2*pi`], `cells`: `n`}, `y`: {`range`: [0, `2*pi`], "
             "`cells`: `n/2`}},\n"
             " `initial`: {`rho`: 1, `u`: `0.5 - sin(x)*cos(y)`, `v`: `cos(x)*sin(y)`},\n"
             " `exact`: {`u`: `0.5 - sin(x - t/2)*cos(y)`, `v`: `cos(x - t/2)*sin(y)`, "
             "`vorticity`: `-2*sin(x - t/2)*sin(y)`, `divergence`: 0},\n"
             " `time`: {`end`: 0.2, `outputs`: [0.1]},\n `checks`: [%s]}",
             parameters, checks);
}
