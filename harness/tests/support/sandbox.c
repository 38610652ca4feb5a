#include "harness/tests/support.h"
#include "reports/results/packing.h"

#include <unistd.h>

static char *sandbox;
static Words kept;
static cJSON *documents;

/* Criterion starts libgit2 in the process of each test, and that reads all of the system's
 * certificates, which takes as long as most tests do. Criterion needs it only to show the
 * difference of two texts in cr_assert(eq(...)), which no test uses. So these take the place of
 * libgit2's. */
int git_libgit2_init(void) {
    return 1;
}

int git_libgit2_shutdown(void) {
    return 0;
}

void enter_sandbox(void) {
    Error error;
    sandbox = make_unique_folder("/tmp/machgate-test-", &error);
    cr_assert(sandbox != NULL && chdir(sandbox) == 0);
    cr_assert(make_folders(".bin", &error) && symlink(MACHGATE_PROGRAM, ".bin/machgate") == 0);
    char *path = formatted("%s/.bin:%s", sandbox, getenv("PATH"));
    setenv("PATH", path, 1);
    free(path);
    json_init();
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
    cr_assert(results != NULL && results_unpack(results, folder, &error), "%s\n%s", error.text,
              printed());
    return json_put(documents, NULL, results);
}

const cJSON *first_case(void) {
    return json_first(json_get(results_in("machgate-out"), "cases"));
}

const cJSON *check_number_of(int index) {
    return cJSON_GetArrayItem(json_get(first_case(), "checks"), index);
}

double measured(int check, int measurement) {
    return json_number(
        cJSON_GetArrayItem(json_get(check_number_of(check), "measurements"), measurement), "value");
}

size_t warning_count(void) {
    return json_count(json_get(results_in("machgate-out"), "warnings"));
}

void is_moved_aside(const char *path, const char *edit, const char *command) {
    EXITS(0, "f=%s; cp $f original; %s; ! cmp -s $f original", path, edit);
    EXITS(0, "cp %s edited; %s", path, command);
    AUTO_FREE char *notice = formatted("so it is kept as %s.kept-1", path);
    PRINTS(notice);
    EXITS(0, "f=%s; cmp edited $f.kept-1 && rm $f.kept-1 && test -s $f && ! cmp -s edited $f",
          path);
}

const char *const REPORT_EDITS[] = {"echo 'my notes' >> $f", "sed -i '1i my notes' $f",
                                    "sed -i '$d' $f", "cat $f $f > twice; mv twice $f"};

double random_double(unsigned short *seed) {
    return ldexp(erand48(seed) + erand48(seed) * 0x1p-40 - 0.5, (int)(nrand48(seed) % 240) - 120);
}
