/* Neighbouring faces of a closed surface turn the same way if they run along their common edge in
 * opposite directions. */
#include "harness/base/sorting.h"
#include "harness/formats/mesh_builder.h"

#include <stdlib.h>

typedef struct {
    uint64_t ends; /* the lower node first */
    uint32_t face;
    bool rising;
} Edge;

static int by_ends(const void *a, const void *b) {
    return ORDER_OF(((const Edge *)a)->ends, ((const Edge *)b)->ends);
}

static Edge edge_of(const uint32_t *face, size_t i, uint32_t number) {
    const uint64_t from = face[1 + i];
    const uint64_t to = face[i + 1 < face[0] ? i + 2 : 1];
    return (Edge){from < to ? from << 32 | to : to << 32 | from, number, from < to};
}

/* The hashes of the edges cancel, which is the usual case and needs no sorting. */
static bool is_oriented(const uint32_t *faces, size_t length) {
    uint64_t sum = 0;
    for (size_t at = 0; at < length; at += faces[at] + 1) {
        for (size_t i = 0; i < faces[at]; i++) {
            const Edge edge = edge_of(faces + at, i, 0);
            uint64_t hash = edge.ends * UINT64_C(0x9e3779b97f4a7c15);
            hash = (hash ^ hash >> 29) * UINT64_C(0xbf58476d1ce4e5b9);
            hash = edge.ends >> 32 != (uint32_t)edge.ends ? hash ^ hash >> 32 : 0;
            sum += edge.rising ? hash : 0 - hash;
        }
    }
    return sum == 0;
}

/* A forest of faces. Each knows whether it turns against its parent. */
typedef struct {
    uint32_t parent;
    uint32_t size;
    bool contrary;
} Link;

static uint32_t root_of(const Link *links, uint32_t face, bool *contrary) {
    for (; links[face].parent != face; face = links[face].parent) {
        *contrary = *contrary != links[face].contrary;
    }
    return face;
}

static void join(Link *links, const Edge *pair) {
    bool contrary = pair[0].rising == pair[1].rising;
    const uint32_t roots[] = {root_of(links, pair[0].face, &contrary),
                              root_of(links, pair[1].face, &contrary)};
    const size_t smaller = links[roots[1]].size <= links[roots[0]].size;
    if (roots[0] != roots[1]) {
        links[roots[1 - smaller]].size += links[roots[smaller]].size;
        links[roots[smaller]] = (Link){roots[1 - smaller], 0, contrary};
    }
}

bool orient_faces(uint32_t *faces, size_t length) {
    if (is_oriented(faces, length)) {
        return true;
    }
    AUTO_FREE Edge *edges = NEW(Edge, length);
    AUTO_FREE Link *links = NEW(Link, length);
    size_t count = 0;
    for (uint32_t at = 0; at < length; at += faces[at] + 1) {
        links[at] = (Link){at, 1, false};
        for (size_t i = 0; i < faces[at]; i++) {
            edges[count++] = edge_of(faces + at, i, at);
        }
    }
    qsort(edges, count, sizeof *edges, by_ends);
    for (size_t i = 1; i < count; i++) {
        if (edges[i - 1].ends == edges[i].ends) {
            join(links, &edges[i - 1]);
        }
    }
    for (uint32_t at = 0; at < length; at += faces[at] + 1) {
        bool contrary = false;
        root_of(links, at, &contrary);
        for (size_t low = at + 1, high = at + faces[at]; contrary && low < high; low++, high--) {
            const uint32_t node = faces[low];
            faces[low] = faces[high];
            faces[high] = node;
        }
    }
    return is_oriented(faces, length);
}
