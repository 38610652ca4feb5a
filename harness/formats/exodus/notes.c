/* What a file says beside its mesh and the fields on it. */
#include "harness/formats/exodus/handing.h"

#ifdef MACHGATE_NETCDF_SONAME

/* These differ between right runs. They say who wrote the file and how, how it numbers its nodes
 * and elements, and how the mesh was split among the ranks. */
static const char *const OF_THE_RUN[] = {
    "qa_records",         "info_records",    "@title",
    "@version",           "@api*version",    "@floating*word*size",
    "@file_size",         "@int64_status",   "@maximum_name_length",
    "@last_written_time", "@processor_info", "@nemesis_*",
    "node_num_map",       "edge_num_map",    "face_num_map",
    "elem_num_map",       "elem_map",        "node_mapi*",
    "node_mapb*",         "node_mape*",      "elem_mapi*",
    "elem_mapb*",         "*_ids_global",    "*_cnt_global",
    "nem_ftype",          "comm_map",        "n_comm_*",
    "e_comm_*",           "*_n_stat",        "*_e_stat"};

static bool is_of_the_run(const Handing *h, const char *name) {
    for (size_t i = 0; i < COUNT(OF_THE_RUN); i++) {
        if (matches_pattern(OF_THE_RUN[i], name)) {
            words_add_once(&h->file->not_compared, name);
            return true;
        }
    }
    return false;
}

static bool hand_over_numbers(Handing *h, const Quantity *quantity, Error *error) {
    const size_t first = h->file->arrays.count;
    const Extent *extent = &quantity->slab.extent;
    const size_t of_step = quantity->in_time && extent->rank > 0;
    const ShapeText shape = shape_unless_list(extent->rank - of_step, extent->sizes + of_step);
    bool good = true;
    for (size_t turn = 0; good && turn < turn_count(h, quantity); turn++) {
        AUTO(numbers_free) Numbers numbers = {0};
        good = quantity_read(h->db, h->file, quantity, step_in_turn(h, quantity, turn), &numbers,
                             error) &&
               data_file_add_shaped(h->file, name_in_turn(h, quantity->name, quantity, turn),
                                    numbers.values, numbers.count, shape.text, error);
    }
    if (quantity->holds_ids) {
        mark_as_ids(&h->file->arrays, first);
    }
    return good;
}

static bool hand_over_text(const Handing *h, const Variable *variable, Error *error) {
    AUTO(words_free) Words rows = {0};
    if (!variable_rows(h->file, variable, &rows, error)) {
        return false;
    }
    AUTO_FREE char *text = words_joined(&rows, ", ");
    if (same_text(variable->name, "coor_names")) {
        data_file_add_text(h->file, "", variable->name, text);
    } else {
        data_file_add_unread(h->file, variable->name, "it holds text", text, strlen(text));
    }
    return true;
}

/* A variable that has been given no meaning keeps its netCDF name, and is matched by its order.
 * Such are the blocks and sets of edges and faces, assemblies and blobs. */
static bool hand_over_other(Handing *h, const Variable *variable, Error *error) {
    const bool is_text = variable->type == NC_CHAR; /* which is left unwritten where it is blank */
    const char *problem = variable->problem;
    if (problem == NULL && !is_text && variable->has_gaps) {
        problem = "some or all of it was never written";
    } else if (problem == NULL && !is_text && !is_numeric(variable->type)) {
        problem = "it holds neither numbers nor letters";
    }
    if (problem != NULL) {
        data_file_add_unread(h->file, variable->name, problem, NULL, 0);
        return true;
    }
    if (is_text) {
        return !h->file->wants_all || hand_over_text(h, variable, error);
    }
    const bool in_time = variable->extent.rank > 0 && variable->extent.sizes[0] == h->db->steps &&
                         same_text(variable->dimension_names[0], "time_step");
    Quantity all = quantity_of_all(variable->name, variable);
    all = in_time ? quantity_in_time(all) : all;
    return hand_over_numbers(h, &all, error);
}

/* These have been read with their blocks and properties. */
static bool is_understood(const char *attribute) {
    return matches_pattern("connect*@elem_type", attribute) ||
           matches_pattern("*_prop*@name", attribute);
}

static void hand_over_attribute(const Handing *h, const NamedArray *item) {
    const char *mark = strrchr(item->name, '@');
    AUTO_FREE char *owner = formatted("%.*s", (int)(mark - item->name), item->name);
    const size_t first = h->file->attributes.count;
    data_file_copy_attribute(h->file, owner, mark + 1, item);
    const bool is_id_of_assembly = same_text(mark, "@_id");
    if (is_id_of_assembly || item->array.notation.ids) {
        mark_as_ids(&h->file->attributes, first);
    }
}

bool hand_over_notes(Handing *h, Error *error) {
    const Database *db = h->db;
    bool good = true;
    for (size_t q = 0; good && q < db->globals.count; q++) {
        good = hand_over_numbers(h, &db->globals.items[q], error);
    }
    for (size_t i = 0; good && i < db->netcdf.variables.count; i++) {
        const Variable *variable = &db->netcdf.variables.items[i];
        good = db->understood[i] || is_of_the_run(h, variable->name) ||
               hand_over_other(h, variable, error);
    }
    for (size_t i = 0; i < db->store.attributes.count; i++) {
        const NamedArray *item = &db->store.attributes.items[i];
        if (!is_understood(item->name) && !is_of_the_run(h, item->name)) {
            hand_over_attribute(h, item);
        }
    }
    return good;
}

#endif
