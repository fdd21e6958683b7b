/* Lists, maps and texts. A map is a dense list of elements with a hash index behind it.
 *
 * Two threads may write to one container when the application breaks a threading rule. The contents are then
 * unspecified, but each function reads a count once and bounds every loop, so it stays inside the block. */
#include "runtime.h"

#include <string.h>

#define FIRST_CAPACITY 4
#define SMALL_MAP 8
#define SHORT_RUN 4
#define LARGE_BLOCK 32768
#define ONCE(value) __atomic_load_n(&(value), __ATOMIC_RELAXED)

static uint64_t *at(const pv_block *block, const pv_shape *element, uint64_t position) {
    return (uint64_t *)&block->words[position * element->words];
}

const pv_shape *pv_shape_named(const char *name) {
    const pv_shape *const *shape = pv_shapes;
    while (*shape && strcmp((*shape)->name, name)) shape++;
    return *shape;
}

/* The C library is faster only for longer runs. Like the loops, it writes no aligned word in parts. */
static inline void zero_words(uint64_t *words, size_t count) {
    if (count > SHORT_RUN) memset(words, 0, count * sizeof *words);
    else while (count--) __atomic_store_n(&words[count], 0, __ATOMIC_RELAXED);
}

static inline void copy_words(uint64_t *words, const uint64_t *source, size_t count) {
    if (count > SHORT_RUN) memmove(words, source, count * sizeof *words);
    else while (count--) words[count] = ONCE(source[count]);
}

__attribute__((noinline)) static void reset_with_containers(uint64_t *row, const pv_shape *shape) {
    size_t word = 0;
    for (const struct pv_container_field *each = shape->containers, *end = each + shape->container_count; each < end; each++) {
        size_t container = each->word;
        if (word < container) zero_words(row + word, container - word);
        pv_clear((pv_block *)row[container]);
        word = container + 1;
    }
    zero_words(row + word, shape->words - word);
}

static inline void reset(uint64_t *row, const pv_shape *shape) {
    if (shape->container_count) reset_with_containers(row, shape);
    else zero_words(row, shape->words);
}

void pv_reset(uint64_t *row, const pv_shape *shape) { reset(row, shape); }

void pv_copy_row(uint64_t *row, const uint64_t *source, const pv_shape *shape) {
    size_t word = 0;
    for (const struct pv_container_field *each = shape->containers, *end = each + shape->container_count; each < end; each++) {
        size_t container = each->word;
        copy_words(row + word, source + word, container - word);
        pv_block **field = (pv_block **)&row[container];
        const pv_block *block = (const pv_block *)source[container];
        if (block) pv_copy(field, block, each->element);
        else pv_clear(*field);
        word = container + 1;
    }
    copy_words(row + word, source + word, shape->words - word);
}

/* Elements change places by swapping, so that each nested container keeps exactly one owner. */
void pv_swap(pv_block *block, const pv_shape *element, uint64_t first, uint64_t second) {
    uint64_t *a = at(block, element, first), *b = at(block, element, second);
    for (uint32_t word = 0; word < element->words; word++) {
        uint64_t kept = a[word];
        a[word] = b[word];
        b[word] = kept;
    }
}

static bool is_map(const pv_shape *element) { return element->form >= PV_MAP; }

static bool blocks_equal(const pv_block *first, const pv_block *second, const pv_shape *element) {
    if (pv_count(first) != pv_count(second)) return false;
    for (uint64_t i = 0; i < pv_count(first); i++) {
        const uint64_t *row = at(first, element, i), *other = pv_element(second, element->words, i);
        if (is_map(element)) other = pv_map_find(second, element, *row);
        if (!other || !pv_rows_equal(row, other, element, 0)) return false;
    }
    return true;
}

bool pv_rows_equal(const uint64_t *first, const uint64_t *second, const pv_shape *shape, uint32_t word) {
    for (uint32_t i = 0; word < shape->words; word++) {
        const pv_shape *nested = i < shape->container_count && shape->containers[i].word == word ? shape->containers[i++].element : NULL;
        if (nested ? !blocks_equal((pv_block *)first[word], (pv_block *)second[word], nested) : first[word] != second[word])
            return false;
    }
    return true;
}

static size_t storage_size(const pv_shape *element, uint32_t capacity) {
    return capacity * (element->words * sizeof(uint64_t) + (is_map(element) ? 2 * sizeof(uint32_t) : 0));
}

/* A block is only ever reused for the same shape and capacity, since a reader may still hold it.
 * A large one gives its pages back, or all that a container has outgrown would weigh up to twice what it holds. */
static void retire(pv_block *block, const pv_shape *element) {
    pv_block **spares = &element->spares[__builtin_ctz(block->capacity)];
    size_t size = storage_size(element, block->capacity);
    pv_arena_lock();
    if (!block->next_spare) {
        if (size >= LARGE_BLOCK) os_discard(block->words, size);
        block->next_spare = *spares ? *spares : block;
        *spares = block;
    }
    pv_arena_unlock();
}

static pv_block *new_block(const pv_shape *element, uint32_t capacity) {
    size_t size = storage_size(element, capacity);
    pv_block **spares = &element->spares[__builtin_ctz(capacity)];
    pv_arena_lock();
    pv_block *block = *spares;
    if (block) {
        *spares = block->next_spare == block ? NULL : block->next_spare;
        block->next_spare = NULL;
    }
    pv_arena_unlock();
    if (block) {
        pv_clear(block);
        if (element->container_count) memset(block->words, 0, size); /* the nested containers have moved on */
    } else if ((block = pv_arena_take(sizeof *block + size))) {
        block->capacity = capacity;
    }
    return block;
}

__attribute__((noinline)) static pv_block *grow(pv_block **field, pv_block *old, const pv_shape *element, uint64_t count) {
    if (count > 1u << PV_CAPACITY_BITS) return NULL;
    uint32_t capacity = FIRST_CAPACITY;
    while (capacity < count) capacity *= 2;
    pv_block *block = new_block(element, capacity);
    if (!block) return NULL;
    if (old) {
        memcpy(block->words, old->words, (size_t)old->capacity * element->words * sizeof(uint64_t));
        block->count = old->count;
        block->lost = old->lost;
        block->root = element->form == PV_RANGES ? old->root : 0;
    }
    __atomic_store_n(field, block, __ATOMIC_RELEASE);
    if (old) retire(old, element);
    return block;
}

static inline pv_block *reserve(pv_block **field, const pv_shape *element, uint64_t count) {
    pv_block *block = ONCE(*field);
    return LIKELY(block && count <= block->capacity) ? block : grow(field, block, element, count);
}

bool pv_list_resize(pv_block **field, const pv_shape *element, uint64_t count) {
    pv_block *list = reserve(field, element, count);
    if (!list) return false;
    uint64_t first = ONCE(list->count);
    if (first < count && !element->container_count) memset(at(list, element, first), 0, (count - first) * element->words * sizeof(uint64_t));
    else while (first < count) pv_reset(at(list, element, first++), element);
    list->count = count;
    return true;
}

static inline uint64_t *append(pv_block **field, const pv_shape *element, pv_block **block, uint64_t *position) {
    *position = pv_count(ONCE(*field));
    if (!(*block = reserve(field, element, *position + 1))) return NULL;
    uint64_t *added = at(*block, element, *position);
    reset(added, element);
    (*block)->count = *position + 1;
    return added;
}

void *pv_list_add(pv_block **field, const pv_shape *element) {
    pv_block *block;
    uint64_t position;
    return append(field, element, &block, &position);
}

void pv_list_remove(pv_block *list, const pv_shape *element, uint64_t first, uint64_t count) {
    uint64_t total = list ? ONCE(list->count) : 0;
    if (first >= total) return;
    if (count > total - first) count = total - first;
    for (uint64_t i = first; i + count < total; i++) pv_swap(list, element, i, i + count);
    list->count = total - count;
}

/* The index: open addressing, each slot holding an element's position plus one. */

static uint32_t *index_of(const pv_block *map, const pv_shape *element) {
    return (uint32_t *)at(map, element, map->capacity);
}

static uint32_t home_of(uint64_t key, uint32_t mask) {
    return (uint32_t)((key ^ key >> PV_GENERATION_BITS) * 0x9e3779b97f4a7c15u >> 32) & mask;
}

/* The slot that holds the key, or else the empty one where it would go. */
static inline uint32_t *slot_of(const pv_block *map, const pv_shape *element, uint32_t mask, uint64_t key) {
    uint32_t *index = index_of(map, element), slot = home_of(key, mask);
    for (uint32_t step = 0; step < mask; step++, slot = (slot + 1) & mask) {
        uint32_t entry = ONCE(index[slot]);
        if (!entry || *at(map, element, entry - 1) == key) break;
    }
    return &index[slot];
}

static void rebuild_index(pv_block *map, const pv_shape *element) {
    uint64_t count = ONCE(map->count);
    uint32_t slots = 4 * SMALL_MAP;
    map->index_mask = 0;
    if (count <= SMALL_MAP) return;
    while (slots < 2 * count) slots *= 2;
    memset(index_of(map, element), 0, slots * sizeof(uint32_t));
    for (uint32_t i = 0; i < count; i++) *slot_of(map, element, slots - 1, *at(map, element, i)) = i + 1;
    map->index_mask = slots - 1;
}

static void vacate(pv_block *map, const pv_shape *element, uint32_t mask, uint32_t hole) {
    uint32_t *index = index_of(map, element), slot = hole;
    for (uint32_t step = 0; step < mask; step++) {
        slot = (slot + 1) & mask;
        uint32_t entry = ONCE(index[slot]);
        if (!entry) break;
        if (((slot - home_of(*at(map, element, entry - 1), mask)) & mask) < ((slot - hole) & mask)) continue;
        index[hole] = entry;
        hole = slot;
    }
    index[hole] = 0;
}

__attribute__((noinline)) static void *find_by_index(const pv_block *map, const pv_shape *element, uint64_t key, uint32_t mask) {
    uint32_t entry = ONCE(*slot_of(map, element, mask, key));
    return entry ? at(map, element, entry - 1) : NULL;
}

static inline void *find_in_order(const pv_block *map, const pv_shape *element, uint64_t key) {
    const uint64_t *entry = map->words;
    for (uint64_t left = ONCE(map->count); left; left--, entry += element->words)
        if (*entry == key) return (void *)entry;
    return NULL;
}

void *pv_map_find(const pv_block *map, const pv_shape *element, uint64_t key) {
    if (!map) return NULL;
    uint32_t mask = ONCE(map->index_mask);
    return mask ? find_by_index(map, element, key, mask) : find_in_order(map, element, key);
}

/* Called on a full map. It grows as well unless half is now free, which keeps this amortised. */
static void drop_destroyed_keys(pv_block **field, pv_block *map, const pv_shape *element) {
    uint64_t kept = 0, count = ONCE(map->count);
    for (uint64_t i = 0; i < count; i++)
        if (pv_deref(*at(map, element, i))) pv_swap(map, element, kept++, i);
    map->lost += count - kept;
    map->count = kept;
    if (kept > count / 2) map = reserve(field, element, count + 1);
    if (map) rebuild_index(map, element);
}

__attribute__((noinline)) static void *add_key(pv_block **field, pv_block *map, const pv_shape *element, uint64_t key) {
    uint64_t position, *entry;
    if (map && element->form == PV_OBJECT_MAP && map->count == map->capacity) drop_destroyed_keys(field, map, element);
    if (!(entry = append(field, element, &map, &position))) return NULL;
    *entry = key;
    uint32_t mask = ONCE(map->index_mask);
    if (2 * position < mask) *slot_of(map, element, mask, key) = (uint32_t)position + 1;
    else if (position >= SMALL_MAP) rebuild_index(map, element);
    return entry;
}

__attribute__((noinline)) static void *find_or_add(pv_block **field, pv_block *map, const pv_shape *element, uint64_t key) {
    void *entry = pv_map_find(map, element, key);
    return entry ? entry : add_key(field, map, element, key);
}

/* A small map is searched without a frame. */
void *pv_map_add(pv_block **field, const pv_shape *element, uint64_t key) {
    pv_block *map = ONCE(*field);
    if (!map || ONCE(map->index_mask)) return find_or_add(field, map, element, key);
    void *entry = find_in_order(map, element, key);
    return entry ? entry : add_key(field, map, element, key);
}

void pv_map_discard(pv_block *map, const pv_shape *element, uint64_t key) {
    const uint64_t *entry = pv_map_find(map, element, key);
    uint64_t count = entry ? ONCE(map->count) : 0;
    if (!count) return;
    uint32_t position = (uint32_t)((entry - map->words) / element->words), mask = ONCE(map->index_mask);
    if (mask) {
        vacate(map, element, mask, (uint32_t)(slot_of(map, element, mask, key) - index_of(map, element)));
        if (position != count - 1) *slot_of(map, element, mask, *at(map, element, count - 1)) = position + 1;
    }
    pv_swap(map, element, position, count - 1);
    map->count = count - 1;
}

bool pv_map_has_lost(const pv_block *map, const pv_shape *element) {
    for (uint64_t i = 0; i < pv_count(map); i++)
        if (!pv_deref(*at(map, element, i))) return true;
    return map && map->lost;
}

__attribute__((noinline)) static void copy_any(pv_block **field, const pv_block *source, const pv_shape *element) {
    uint64_t count = pv_count(source);
    pv_clear(*field);
    pv_block *block = source ? reserve(field, element, count) : NULL;
    if (!block) return;
    if (!element->container_count) copy_words(block->words, source->words, count * element->words);
    else for (uint64_t i = 0; i < count; i++) pv_copy_row(at(block, element, i), at(source, element, i), element);
    block->count = count;
    block->lost = source->lost;
    if (element->form == PV_RANGES) block->root = source->root;
    if (is_map(element)) rebuild_index(block, element);
}

void pv_copy(pv_block **field, const pv_block *source, const pv_shape *element) {
    pv_block *block = ONCE(*field);
    if (block == source) return;
    if (!block || !source || element->form != PV_LIST || element->container_count) return copy_any(field, source, element);
    uint64_t count = ONCE(source->count);
    if (count > block->capacity) return copy_any(field, source, element);
    block->count = count;
    copy_words(block->words, source->words, count * element->words);
}

/* A text is a list of words, padded with zeros. */
void pv_set_text(pv_block **field, const char *text, size_t length) {
    uint64_t count = (length + sizeof(uint64_t) - 1) / sizeof(uint64_t);
    pv_clear(*field);
    pv_block *block = count ? reserve(field, &shape_list_word, count) : NULL;
    if (!block) return;
    memmove(block->words, text, length); /* it may be the field's own text */
    memset((char *)block->words + length, 0, count * sizeof(uint64_t) - length);
    block->count = count;
}
