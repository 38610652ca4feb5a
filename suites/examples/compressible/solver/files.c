#include "files.h"

#include <errno.h>
#include <string.h>

static FILE *open_file(const char *path, const char *mode) {
    FILE *file = fopen(path, mode);
    if (file == NULL) {
        stop("cannot open %s: %s", path, strerror(errno));
    }
    return file;
}

static void close_file(FILE *file, const char *path) {
    const bool failed = ferror(file) != 0;
    if (fclose(file) != 0 || failed) {
        stop("cannot write %s", path);
    }
}

FILE *history_open(void) {
    FILE *history = open_file("history.txt", "w");
    fputs("steps t mass momentum_x momentum_y total_energy\n", history);
    return history;
}

void history_add(FILE *history, const Flow *flow) {
    fprintf(history, "%d %.16e", flow->steps, flow->t);
    for (int k = 0; k < VARIABLES; k++) {
        double sum = 0.0;
        for (int j = 0; j < flow->settings->cells[Y]; j++) {
            for (int i = 0; i < flow->settings->cells[X]; i++) {
                sum += flow->q[cell_at(flow, i, j)].of[k];
            }
        }
        fprintf(history, " %.16e", sum * flow->h[X] * flow->h[Y]);
    }
    fputs("\n", history);
}

void history_close(FILE *history) {
    close_file(history, "history.txt");
}

void fields_write(const Flow *flow) {
    const Gas *gas = &flow->settings->gas;
    FILE *file = open_file("fields.txt", "w");
    fprintf(file, "# time = %.16e\nx y rho u v T p\n", flow->t);
    for (int j = 0; j < flow->settings->cells[Y]; j++) {
        for (int i = 0; i < flow->settings->cells[X]; i++) {
            const Primitive w = to_primitive(gas, flow->q[cell_at(flow, i, j)]);
            fprintf(file, "%.16e %.16e %.16e %.16e %.16e %.16e %.16e\n", centre(flow, X, i),
                    centre(flow, Y, j), w.of[RHO], w.of[U], w.of[V], w.of[T], pressure(gas, w));
        }
    }
    close_file(file, "fields.txt");
}

enum { CHECKPOINT_VERSION = 1 };

typedef struct {
    int version;
    int cells[AXES];
    int steps;
    double t;
} CheckpointHead;

void checkpoint_write(const Flow *flow) {
    const CheckpointHead head = {.version = CHECKPOINT_VERSION,
                                 .cells = {flow->settings->cells[X], flow->settings->cells[Y]},
                                 .steps = flow->steps,
                                 .t = flow->t};
    FILE *file = open_file("checkpoint.bin", "wb");
    fwrite(&head, sizeof head, 1, file);
    fwrite(flow->q, sizeof(Conserved), flow->size, file);
    close_file(file, "checkpoint.bin");
}

void checkpoint_read(Flow *flow, const char *path) {
    const int *cells = flow->settings->cells;
    FILE *file = open_file(path, "rb");
    CheckpointHead head;
    const bool fits = fread(&head, sizeof head, 1, file) == 1 &&
                      head.version == CHECKPOINT_VERSION && head.cells[X] == cells[X] &&
                      head.cells[Y] == cells[Y] &&
                      fread(flow->q, sizeof(Conserved), flow->size, file) == flow->size;
    fclose(file);
    if (!fits) {
        stop("%s is no checkpoint of %d by %d cells", path, cells[X], cells[Y]);
    }
    flow->steps = head.steps;
    flow->t = head.t;
}
