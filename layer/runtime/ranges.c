/* Maps from disjoint ranges to rows: a treap, whose nodes lie densely in one block and refer to each other by position.
 *
 * A node's start never changes, so its priority is a hash of that. As in containers.c, racing writers leave nonsense
 * but stay inside the block: every position is checked, and every walk is bounded. */
#include "records.h"

#define DEEPEST 256

static pv_range *node(const pv_block *map, const pv_shape *element, uint32_t link) {
    return link ? pv_element(map, element->words, link - 1) : NULL;
}

static uint64_t priority(uint64_t start) {
    start = (start ^ start >> 30) * 0xbf58476d1ce4e5b9u;
    start = (start ^ start >> 27) * 0x94d049bb133111ebu;
    return start ^ start >> 31;
}

pv_range *pv_range_after(const pv_block *map, const pv_shape *element, uint64_t point) {
    pv_range *found = NULL, *range = map ? node(map, element, map->root) : NULL;
    for (int depth = 0; range && depth < DEEPEST; depth++) {
        if (range->end > point) found = range;
        if (range->end > point && range->start <= point) break;
        range = node(map, element, range->children[range->end <= point]);
    }
    return found;
}

pv_range *pv_range_at(const pv_block *map, const pv_shape *element, uint64_t point) {
    pv_range *range = pv_range_after(map, element, point);
    return range && range->start <= point ? range : NULL;
}

/* The link to the node with this start, or else the place that its priority gives it. */
static uint32_t *link_to(pv_block *map, const pv_shape *element, uint64_t start) {
    uint32_t *link = &map->root;
    pv_range *range;
    for (int depth = 0; depth < DEEPEST && (range = node(map, element, *link)); depth++) {
        if (priority(range->start) <= priority(start)) break;
        link = &range->children[range->start < start];
    }
    return link;
}

/* Adds a zeroed range where there is none. */
static pv_range *insert(pv_block **field, const pv_shape *element, uint64_t start, uint64_t end) {
    pv_range *added = pv_list_add(field, element), *range;
    if (!added) return NULL;
    pv_block *map = *field;
    added->start = start;
    added->end = end;
    uint32_t *link = link_to(map, element, start), rest = *link, *sides[] = {&added->children[0], &added->children[1]};
    *link = (uint32_t)map->count;
    for (int depth = 0; depth < DEEPEST && (range = node(map, element, rest)); depth++) {
        bool above = range->start > start;
        *sides[above] = rest;
        sides[above] = &range->children[!above];
        rest = *sides[above];
    }
    *sides[0] = *sides[1] = 0;
    return added;
}

/* The last node takes its place in the block. */
static void delete(pv_block *map, const pv_shape *element, const pv_range *doomed) {
    uint32_t *link = link_to(map, element, doomed->start), hole = *link, last = (uint32_t)map->count;
    uint32_t sides[] = {doomed->children[0], doomed->children[1]};
    for (int depth = 0; depth < DEEPEST; depth++) {
        pv_range *low = node(map, element, sides[0]), *high = node(map, element, sides[1]);
        if (!low || !high) break;
        bool above = priority(high->start) > priority(low->start);
        *link = sides[above];
        link = &(above ? high : low)->children[!above];
        sides[above] = *link;
    }
    *link = sides[0] ? sides[0] : sides[1];
    const pv_range *moved = node(map, element, last);
    if (!moved || !hole || hole > last) return;
    if (hole != last) *link_to(map, element, moved->start) = hole;
    pv_swap(map, element, hole - 1, last - 1);
    map->count = last - 1;
}

/* Makes a point a boundary. */
static bool split(pv_block **field, const pv_shape *element, uint64_t point) {
    pv_range *whole = pv_range_at(*field, element, point);
    if (!whole || whole->start == point) return true;
    pv_range *upper = insert(field, element, point, whole->end);
    if (!upper) return false;
    pv_range head = *upper; /* until the lower part is shortened, only a search below the point is sure to find it */
    if (!(whole = pv_range_at(*field, element, point - 1))) return false;
    pv_copy_row((uint64_t *)upper, (const uint64_t *)whole, element);
    *upper = head;
    whole->end = point;
    return true;
}

pv_range *pv_range_carve(pv_block **field, const pv_shape *element, uint64_t start, uint64_t end) {
    pv_range *range = pv_range_after(*field, element, start);
    if (!range || range->start > start) return insert(field, element, start, range && range->start < end ? range->start : end);
    if (range->start == start && range->end <= end) return range;
    if (range->end > end && !split(field, element, end)) return NULL;
    return split(field, element, start) ? pv_range_at(*field, element, start) : NULL;
}

void pv_range_merge(pv_block *map, const pv_shape *element, uint64_t point) {
    if (!point || pv_count(map) < 2) return;
    pv_range *upper = pv_range_at(map, element, point), *lower = upper ? pv_range_at(map, element, point - 1) : NULL;
    if (!lower || lower == upper || !pv_rows_equal((uint64_t *)lower, (uint64_t *)upper, element, PV_RANGE_WORDS)) return;
    lower->end = upper->end;
    delete(map, element, upper);
}

bool pv_range_stretch(pv_block *map, const pv_shape *element, uint64_t start, uint64_t end) {
    pv_range *lower = start && start < end ? pv_range_at(map, element, start - 1) : NULL;
    const pv_range *upper = lower ? pv_range_after(map, element, start) : NULL;
    if (!lower || (upper && upper->start < end)) return false;
    lower->end = end;
    if (upper) pv_range_merge(map, element, end);
    return true;
}

bool pv_range_erase(pv_block **field, const pv_shape *element, uint64_t start, uint64_t end) {
    if (start >= end) return true;
    if (!split(field, element, start) || !split(field, element, end)) return false;
    pv_block *map = *field;
    pv_range *range;
    for (uint64_t left = pv_count(map); left && (range = pv_range_after(map, element, start)) && range->start < end; left--)
        delete(map, element, range);
    return true;
}
