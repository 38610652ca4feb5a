/* `machgate init`. */
#include "harness/base/files.h"
#include "harness/commands/commands.h"

/* The name and the content of assets/starter.json. */
extern const char *const STARTER_CASE[];

int init_command(Options *options, Error *error) {
    if (option_given(options, OPT_CI)) {
        return write_pipeline(options, error) ? 0 : REFUSED;
    }
    if (option_given(options, OPT_FROM) || option_given(options, OPT_BUILD)) {
        return refusal(error,
                       "--from and --build are for a pipeline; add --ci github or --ci gitlab");
    }
    const char *given = options->operands.count > 0 ? options->operands.items[0] : ".";
    AUTO_FREE char *path = ends_with(given, ".json") && !is_folder(given)
                               ? copy_of(given)
                               : path_join(given, "case.json");
    AUTO_FREE char *folder = path_folder(path);
    if (path_exists(path)) {
        return refusal(error, "%s exists already; give another name", path);
    }
    if (!make_folders(folder, error) || !write_file_in(".", path, STARTER_CASE[1], error)) {
        return REFUSED;
    }
    AUTO(text_free) Text command = {0};
    text_add_shell_word(&command, options->program);
    text_add(&command, " run ");
    text_add_shell_word(&command, path);
    print_line(stdout, "wrote %s; run it with: %s", path, command.data);
    return 0;
}
