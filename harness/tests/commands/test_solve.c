/* `machgate solve` writes fields, and loses no earlier ones and no file of the user's. */
#include "harness/formats/format.h"
#include "harness/tests/support.h"

SANDBOXED(solve);

Test(solve, solve_writes_the_fields_and_the_history) {
    write_vortex("case.json", "`eps`: [0.1, 0.01], `n`: 8", "");
    EXITS(0, "machgate solve case.json --out sweep && test -s sweep/eps=0.01/at_1/rho.npy && test "
             "-s sweep/eps=0.1/fields.vtk");
    EXITS(0, "echo mine > sweep/notes.txt; machgate solve case.json --set eps=0.1 --out sweep && "
             "test -s sweep/notes.txt && test ! -e sweep/eps=0.1");
    Array u;
    Error error;
    cr_assert(array_read("sweep/u.npy", &u, &error));
    cr_assert(u.rank == 2 && u.shape[0] == 9 && u.shape[1] == 4 && u.values[8] == u.values[0]);
    free(u.values);
    cr_assert(starts_with(contents("sweep/history.csv"),
                          "steps,t,dt,mass,energy,kinetic_energy,rho_min,rho_max,eta_min,eta_max,"
                          "acoustic_courant,iterations,rejected_steps\n0,0,0,"));
    EXITS(0, "mkdir other; echo mine > other/history.csv; machgate solve case.json --set eps=0.1 "
             "--out other");
    cr_assert_str_eq(contents("other/history.csv.kept-1"), "mine\n");
    EXITS(2, "machgate run case.json");
    PRINTS("needs at least one");
}

static const char DECAY[] = "{`kind`: `energy_decay`}";

Test(solve, a_solve_that_does_not_finish_leaves_the_earlier_fields) {
    static const char SAME[] = "diff -r -x machgate-runs before out";
    write_script((Script){.checks = DECAY});
    EXITS(0, "machgate solve case.json --out out && cp -r out before");
    write_script((Script){.checks = DECAY, .u = "2", .then = "exit 1"});
    EXITS(1, "machgate solve case.json --out out");
    EXITS(0, "%s", SAME);
    write_script((Script){.checks = DECAY, .then = "echo > \"$(dirname \"$0\")/up\"; sleep 600"});
    EXITS(1, "machgate solve case.json --out out --timeout 0.2");
    EXITS(0, "%s", SAME);
    EXITS(1, "rm -f up; machgate solve case.json --out out & until [ -s up ]; do sleep 0.02; done;"
             "kill $!; wait $!");
    EXITS(0, "%s", SAME);
    write_script((Script){.checks = DECAY, .u = "2"});
    EXITS(0, "machgate solve case.json --out out && ! cmp -s before/result.txt out/result.txt");
}

Test(solve, a_solve_that_was_killed_among_its_moves_does_not_stop_the_next) {
    write_script(
        (Script){.checks = DECAY, .then = "for i in $(seq 1000 4000); do echo $n > f$i; done"});
    for (int n = 4; n < 6; n++) {
        EXITS(0,
              "machgate solve case.json --out out --set n=%d & until read -r v < out/f1000 && "
              "[ $v = %d ]; do :; done 2> /dev/null; kill -KILL $!; wait",
              n, n);
        EXITS(0, "machgate solve case.json --out out --set n=8 && test $(sort -u out/f*) = 8");
    }
}

Test(solve, each_run_of_a_sweep_replaces_only_its_own_fields_until_all_are_done) {
    write_script((Script){"`n`: [4, 8, 16], `eps`: 1", DECAY, .then = "echo > extra"});
    EXITS(0, "machgate solve case.json --out out && cp -r out before");
    write_script((Script){"`n`: [4, 8], `eps`: 1", DECAY, .u = "2", .then = "[ $n = 4 ]"});
    EXITS(1, "machgate solve case.json --out out");
    PRINTS("an earlier solve");
    EXITS(0, "diff -r {before,out}/n=8 && diff -r {before,out}/n=16 && test ! -e out/n=4/extra &&"
             "! cmp -s {before,out}/n=4/result.txt");
    EXITS(0, "echo mine >> out/n=16/extra; machgate solve case.json --set n=4 --out out");
    EXITS(0, "test -s out/result.txt -a ! -e out/n=8 -a $(ls out/n=16) = extra");
}

static const char SMALL[] = "`eps`: 0.1, `n`: 8";

Test(solve, a_field_that_the_user_changed_is_kept) {
    write_vortex("case.json", SMALL, DECAY);
    EXITS(0, "machgate solve case.json --out out");
    is_moved_aside("out/history.csv", "echo mine > $f",
                   "machgate solve case.json --out out --set n=4");
    is_moved_aside("out/at_1/u.npy", "cp -p out/u.npy $f",
                   "machgate solve case.json --out out --set n=4");
    EXITS(0, "machgate solve case.json --out out --set n=4");
    EXITS(0, "mkdir copy; cp -r out/* copy; machgate solve case.json --out copy --set n=4");
    EXITS(0, "test -z \"$(find out copy -name '*.kept-*')\"");
}

Test(solve, a_folder_where_a_file_goes_and_a_file_where_a_folder_goes_are_kept) {
    write_vortex("case.json", SMALL, DECAY);
    put("out/rho.npy/notes", "in a folder");
    put("out/at_1", "a file");
    EXITS(0, "machgate solve case.json --out out && test -f out/rho.npy -a -s out/at_1/u.npy");
    cr_assert_str_eq(contents("out/rho.npy.kept-1/notes"), "in a folder");
    cr_assert_str_eq(contents("out/at_1.kept-1"), "a file");
}

Test(solve, solve_moves_a_link_and_not_what_it_leads_to) {
    put("mesh/points", "mine");
    write_script((Script){.checks = DECAY, .then = "ln -s \"$(dirname \"$0\")/mesh\" mesh"});
    EXITS(0, "machgate solve case.json --out out && machgate solve case.json --out out --set n=4");
    EXITS(0, "test -s mesh/points -a -L out/mesh");
}

Test(solve, a_list_of_files_is_not_trusted_blindly) {
    write_vortex("case.json", SMALL, DECAY);
    put_json("out/.machgate-files", "{`format`: 3, `files`: []}");
    EXITS(2, "machgate solve case.json --out out");
    PRINTS("format 3 is newer");
    EXITS(0, "rm -r out; machgate solve case.json --out out && cp out/rho.npy . &&"
             "sed -i 's|\"rho.npy|\"../rho.npy|' out/.machgate-files &&"
             "machgate solve case.json --out out && test -s rho.npy");
    put_json("out/.machgate-files", "{`format`: 1, `files`: [`../case.json`, ``, 3]}");
    EXITS(0, "machgate solve case.json --out out && test -s case.json");
}

Test(solve, solve_does_not_adopt_and_then_remove_the_files_that_it_copied) {
    static const char CASE[] =
        "{`solver`: {`command`: [`sh`, `-c`, `echo x u 0 %d 1 0 | xargs -n 2 "
        "> r`], %s `result`: {`file`: `r`}}}";
    put("deck/mesh", "mine");
    put_json("one.json", CASE, 1, "`copy`: `deck`,");
    put_json("two.json", CASE, 2, "");
    EXITS(0, "machgate solve one.json --out deck && machgate solve two.json --out deck");
    cr_assert_str_eq(contents("deck/mesh"), "mine");
}

Test(solve, nothing_is_written_or_removed_through_a_link_in_the_output) {
    write_vortex("case.json", "`eps`: 0.1, `n`: [8, 12]", "{`kind`: `energy_decay`}");
    EXITS(0, "machgate solve case.json --out out && mv out/n=8 archive && ln -s ../archive out/n=8 "
             "&& cp -r archive before");
    EXITS(0, "cp -a out other && machgate solve case.json --out out --set eps=0.2");
    EXITS(0, "test -L out/n=8.kept-1 -a ! -L out/n=8 && diff <(ls out/n=8) <(ls archive)");
    EXITS(0, "machgate solve case.json --out other --set n=12 && diff -r archive before");
    EXITS(2, "mkdir o && ln -s ../made o/.machgate-lock && machgate run case.json --out o");
    cr_assert_not(path_exists("made"));
}
