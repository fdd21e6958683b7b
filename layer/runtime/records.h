/* Native state: one record per Vulkan object, and the containers in its fields.
 *
 * Memory here is type-stable: a record's slot is only ever reused for the same kind of object, and keeps its
 * containers' storage. So a reader that races with a writer may see a stale value but never a wild pointer,
 * and reads need no lock. Python declares the fields (vuids/api/records.py). A row is a whole number of 64-bit words. */
#pragma once
#include "platform.h"

typedef struct pv_domain pv_domain;
struct pv_call;

/* A record's address and its generation. It reads as NULL once the object is destroyed. */
typedef uint64_t pv_ref;
#define PV_RECORD_ALIGNMENT_BITS 6
#define PV_GENERATION_BITS 22

typedef struct pv_object {
    pv_ref self; /* 0 while the slot is free */
    uint64_t handle;
    uint64_t kind;
    pv_domain *domain;
    uintptr_t key;      /* its pv_key; 0 once it is destroyed, or shares its handle with a twin whose fields it may hold */
    uintptr_t user;     /* the thread that is in a call which needs the object for itself */
    struct pv_object *next; /* in its hash bucket, or among the free slots */
    pv_ref parent;
    struct pv_object *first_child, *next_sibling, *previous_sibling;
    uint32_t creations, generation;
    struct pv_object *elder; /* the one that its call made before it; valid during that call */
} pv_object;

/* The storage of a list, map or text. A field of one of these types points to it, or is NULL. */
typedef struct pv_block {
    uint64_t count;
    uint64_t lost; /* of a map: how many destroyed keys it has dropped */
    uint32_t capacity;
    union {
        uint32_t index_mask; /* of a map: 0 while it is small enough to be searched in order */
        uint32_t root;       /* of a range map: a position plus one */
    };
    struct pv_block *next_spare; /* NULL while it is in use; the last spare block points to itself */
    uint64_t words[];
} pv_block;

/* How an element of a range map starts. */
typedef struct {
    uint64_t start, end;
    uint32_t children[2];
} pv_range;
#define PV_RANGE_WORDS 3

#define PV_CAPACITY_BITS 30

/* The layout of a record, a row, or a container's element. A map's element starts with its key. */
typedef struct pv_shape {
    const char *name;
    uint32_t words;
    enum { PV_ROW, PV_LIST, PV_RANGES, PV_MAP, PV_OBJECT_MAP } form;
    uint32_t container_count;
    const struct pv_container_field {
        uint32_t word;
        const struct pv_shape *element;
    } *containers;
    pv_block **spares; /* outgrown blocks, by the logarithm of their capacity */
} pv_shape;

extern const pv_shape *const pv_object_shapes[]; /* by kind */
extern const pv_shape *const pv_shapes[];        /* all, then NULL */
extern const pv_shape shape_list_word, shape_ranges_word;

/* Where a kind of object has a field, or the container that holds it. A token names a class and a field of it. */
typedef struct {
    uint64_t token;
    uint32_t kind, offset, size;
} pv_holding;
extern const pv_holding pv_holdings[]; /* by token, then a zeroed one */
extern const size_t pv_holding_count;

/* Tells domain and kind in one comparison, as a domain is larger than any kind. It is never 0. */
static inline uintptr_t pv_key(const pv_domain *domain, uint64_t kind) { return (uintptr_t)domain + kind + 1; }

static inline pv_object *pv_slot(pv_ref ref) {
    return (pv_object *)(ref >> PV_GENERATION_BITS << PV_RECORD_ALIGNMENT_BITS);
}

/* Here and in pv_element, the compiler sees that a result is not NULL, which spares the caller's test. */
static inline void *pv_deref(pv_ref ref) {
    pv_object *slot = pv_slot(ref);
    return slot && LIKELY(slot->self == ref) ? slot : NULL;
}

static inline pv_ref pv_ref_of(const void *object) { return object ? ((const pv_object *)object)->self : 0; }

/* arena.c */
void pv_arena_start(void);
void *pv_arena_take(size_t size);
void pv_arena_lock(void);
void pv_arena_unlock(void);

/* objects.c */
void pv_objects_start(void);
void pv_objects_lock(void);
void pv_objects_unlock(void);
/* The object with this handle: the domain's own if it has one, else that of another device or instance. */
pv_object *pv_lookup(const pv_domain *domain, uint64_t kind, uint64_t handle);
/* `retrieved` objects, such as queues, may be handed out any number of times. */
pv_object *pv_create(struct pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent, bool retrieved);
/* Each of these asks for one more pv_destroy. */
pv_object *pv_create_or_share(struct pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent);
void pv_share(pv_object *object);
void pv_destroy(pv_object *object);
void pv_destroy_children(pv_object *object);
/* The child after `previous`, or the first for NULL. */
pv_object *pv_next_child(const pv_object *parent, const pv_object *previous);

/* containers.c. Functions that add return NULL when memory has run out. */
const pv_shape *pv_shape_named(const char *name);
void pv_reset(uint64_t *row, const pv_shape *shape);
void pv_copy_row(uint64_t *row, const uint64_t *source, const pv_shape *shape);
void pv_copy(pv_block **field, const pv_block *source, const pv_shape *element);
bool pv_rows_equal(const uint64_t *first, const uint64_t *second, const pv_shape *shape, uint32_t first_word);
void pv_swap(pv_block *block, const pv_shape *element, uint64_t first, uint64_t second);
bool pv_list_resize(pv_block **field, const pv_shape *element, uint64_t count);
void *pv_list_add(pv_block **field, const pv_shape *element);
void pv_list_remove(pv_block *list, const pv_shape *element, uint64_t first, uint64_t count);
void *pv_map_find(const pv_block *map, const pv_shape *element, uint64_t key);
void *pv_map_add(pv_block **field, const pv_shape *element, uint64_t key);
void pv_map_discard(pv_block *map, const pv_shape *element, uint64_t key);
bool pv_map_has_lost(const pv_block *map, const pv_shape *element);
void pv_set_text(pv_block **field, const char *text, size_t length);

/* scratch.c: the one row of a shape that the whole process shares. */
void *pv_process_row(const pv_shape *shape);

/* ranges.c */
pv_range *pv_range_at(const pv_block *map, const pv_shape *element, uint64_t point);
/* The first range that ends after a point. */
pv_range *pv_range_after(const pv_block *map, const pv_shape *element, uint64_t point);
/* A range that begins at `start` and reaches no further than `end`, split off or else added. */
pv_range *pv_range_carve(pv_block **field, const pv_shape *element, uint64_t start, uint64_t end);
/* Joins the ranges that meet at a point, if their rows are equal. */
void pv_range_merge(pv_block *map, const pv_shape *element, uint64_t point);
/* Lets the range that ends at `start` reach to `end`, if there is one and nothing lies between. */
bool pv_range_stretch(pv_block *map, const pv_shape *element, uint64_t start, uint64_t end);
bool pv_range_erase(pv_block **field, const pv_shape *element, uint64_t start, uint64_t end);

static inline uint64_t pv_count(const pv_block *block) { return block ? block->count : 0; }

static inline void *pv_element(const pv_block *block, uint32_t words, uint64_t position) {
    if (UNLIKELY(!block || position >= block->count)) return NULL;
    void *element = (void *)&block->words[position * words];
    if (!element) __builtin_unreachable();
    return element;
}

static inline void *pv_list_pop(pv_block *list, const pv_shape *element) {
    uint64_t position = pv_count(list) - 1;
    void *last = pv_element(list, element->words, position);
    if (last) list->count = position;
    return last;
}

static inline void pv_clear(pv_block *block) {
    if (block) block->count = block->lost = block->index_mask = 0;
}
