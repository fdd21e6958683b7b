/* The handle table. Writers take a lock. A reader takes it only to confirm a miss. */
#include "runtime.h"

#define FIRST_TABLE_BITS 12
#define OPTIMISTIC_STEPS 16

typedef struct {
    unsigned bits;
    pv_object *buckets[];
} table;

static os_lock lock;
static table *handles;
static size_t live_objects;
static pv_object *free_slots[PV_KIND_COUNT];

static pv_object **bucket_of(table *in, uint64_t handle) {
    /* Handles are mostly addresses. Keeping neighbours in neighbouring buckets keeps a large table in cache. */
    uint64_t mixed = (handle >> 4) + ((handle >> (in->bits + 4) ^ handle << 60) * 0x9e3779b97f4a7c15u >> 24);
    return &in->buckets[mixed & (((uint64_t)1 << in->bits) - 1)];
}

static void insert(table *into, pv_object *object) {
    pv_object **bucket = bucket_of(into, object->handle);
    object->next = *bucket;
    __atomic_store_n(bucket, object, __ATOMIC_RELEASE);
}

static void resize(unsigned bits) {
    table *larger = pv_arena_take(sizeof(table) + (sizeof(pv_object *) << bits));
    if (!larger) return;
    larger->bits = bits;
    for (size_t i = 0; handles && i < (size_t)1 << handles->bits; i++) {
        for (pv_object *object = handles->buckets[i], *next; object; object = next) {
            next = object->next;
            insert(larger, object);
        }
    }
    __atomic_store_n(&handles, larger, __ATOMIC_RELEASE);
}

void pv_objects_start(void) {
    os_lock_init(&lock, false);
    resize(FIRST_TABLE_BITS);
}

void pv_objects_lock(void) { os_lock_wait(&lock); }
void pv_objects_unlock(void) { os_unlock(&lock); }

static pv_object *search(const pv_domain *domain, uint64_t kind, uint64_t handle) {
    pv_object *foreign = NULL;
    for (pv_object *object = *bucket_of(handles, handle); object; object = object->next) {
        if (object->handle != handle || object->kind != kind) continue;
        if (object->domain == domain || (domain && object->domain == domain->instance)) return object;
        foreign = object;
    }
    return foreign;
}

pv_object *pv_lookup(const pv_domain *domain, uint64_t kind, uint64_t handle) {
    if (!handle) return NULL;
    pv_object *object = __atomic_load_n(bucket_of(__atomic_load_n(&handles, __ATOMIC_ACQUIRE), handle), __ATOMIC_ACQUIRE);
    for (int step = 0; object && step < OPTIMISTIC_STEPS; step++) {
        if (object->handle == handle && object->kind == kind && object->self && (!domain || object->domain == domain))
            return object;
        object = __atomic_load_n(&object->next, __ATOMIC_ACQUIRE);
    }
    pv_objects_lock();
    object = search(domain, kind, handle);
    pv_objects_unlock();
    return object;
}

static void leave_parent(pv_object *object) {
    pv_object *parent = pv_deref(object->parent);
    if (object->next_sibling) object->next_sibling->previous_sibling = object->previous_sibling;
    if (object->previous_sibling) object->previous_sibling->next_sibling = object->next_sibling;
    else if (parent) parent->first_child = object->next_sibling;
}

static void join_parent(pv_object *object, pv_object *parent) {
    object->parent = pv_ref_of(parent);
    object->previous_sibling = object->next_sibling = NULL;
    if (!object->parent) return;
    object->next_sibling = parent->first_child;
    if (parent->first_child) parent->first_child->previous_sibling = object;
    parent->first_child = object;
}

extern void (*const pv_clear_fields[])(void *object); /* generated, by kind */

static pv_object *new_object(pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent) {
    pv_domain *domain = call->domain;
    const pv_shape *shape = pv_object_shapes[kind];
    pv_object *object = free_slots[kind];
    if (object) free_slots[kind] = object->next;
    else if (!(object = pv_arena_take(shape->words * sizeof(uint64_t)))) return NULL;
    pv_clear_fields[kind](object);
    object->handle = handle;
    object->kind = kind;
    object->domain = domain;
    object->user = 0;
    object->creations = 1;
    object->elder = call->created;
    call->created = object;
    join_parent(object, parent);
    pv_ref self = (uintptr_t)object >> PV_RECORD_ALIGNMENT_BITS << PV_GENERATION_BITS | object->generation;
    __atomic_store_n(&object->self, self, __ATOMIC_RELEASE);
    __atomic_store_n(&object->key, pv_key(domain, kind), __ATOMIC_RELEASE);
    insert(handles, object);
    if (++live_objects > (size_t)1 << handles->bits) resize(handles->bits + 1);
    return object;
}

pv_object *pv_create(pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent, bool retrieved) {
    pv_domain *domain = call->domain;
    if (!handle) return NULL;
    pv_objects_lock();
    pv_object *object = search(domain, kind, handle);
    if (!object || object->domain != domain) {
        object = new_object(call, kind, handle, parent);
    } else if (!retrieved) {
        object->creations++;
        if (object->key) pv_doubt_object(object);
        object->key = 0;
    } else if (object->parent != pv_ref_of(parent)) {
        leave_parent(object);
        join_parent(object, parent);
    }
    pv_objects_unlock();
    return object;
}

void pv_share(pv_object *object) { __atomic_add_fetch(&object->creations, 1, __ATOMIC_RELAXED); }

pv_object *pv_create_or_share(pv_call *call, uint64_t kind, uint64_t handle, pv_object *parent) {
    if (!handle) return NULL;
    pv_objects_lock();
    pv_object *object = search(call->domain, kind, handle);
    if (object && object->domain == call->domain) pv_share(object);
    else object = new_object(call, kind, handle, parent);
    pv_objects_unlock();
    return object;
}

static void release(pv_object *object) {
    while (object->first_child) release(object->first_child);
    leave_parent(object);
    pv_object **link = bucket_of(handles, object->handle);
    while (*link != object) link = &(*link)->next;
    *link = object->next;
    live_objects--;
    if (pv_wary) pv_forget_doubts(object);
    object->key = 0;
    __atomic_store_n(&object->self, 0, __ATOMIC_RELEASE);
    if (++object->generation >> PV_GENERATION_BITS) return; /* reuse would bring old references back to life */
    object->next = free_slots[object->kind];
    free_slots[object->kind] = object;
}

/* An object that shares its handle stays for its twins, which may have another parent. */
static void release_one_creation(pv_object *object) {
    if (object->creations == 1 || !__atomic_sub_fetch(&object->creations, 1, __ATOMIC_ACQ_REL)) release(object);
}

void pv_destroy(pv_object *object) {
    pv_objects_lock();
    if (object && object->self) release_one_creation(object);
    pv_objects_unlock();
}

void pv_destroy_children(pv_object *object) {
    pv_objects_lock();
    while (object->first_child) release(object->first_child);
    pv_objects_unlock();
}

pv_object *pv_next_child(const pv_object *parent, const pv_object *previous) {
    pv_object *child = previous ? previous->next_sibling : parent->first_child;
    return child && child->self && child->parent == parent->self ? child : NULL;
}
