/* The instances and devices that are open. A closed chain is kept for the next one. */
#include "runtime.h"

#include <string.h>

static pv_chain *chains;

/* In a forked child, the threads that held locks are gone. */
void pv_chains_start(void) {
    for (pv_chain *chain = chains; chain; chain = chain->next_chain) os_lock_init(&chain->lock, false);
}

static pv_chain *new_chain(void) {
    pv_chain *chain = pv_arena_take(sizeof *chain + PV_FACT_COUNT * sizeof(uint64_t) + PV_ENTRY_COUNT);
    if (!chain) return NULL;
    chain->facts = (uint64_t *)(chain + 1);
    chain->modes = (uint8_t *)(chain->facts + PV_FACT_COUNT);
    os_lock_init(&chain->lock, false);
    chain->next_chain = chains;
    __atomic_store_n(&chains, chain, __ATOMIC_RELEASE);
    return chain;
}

pv_chain *pv_chain_open(pv_chain *instance) {
    pv_objects_lock();
    pv_chain *chain = chains;
    while (chain && chain->in_use) chain = chain->next_chain;
    if (!chain) chain = new_chain();
    if (chain) chain->in_use = true;
    pv_objects_unlock();
    if (!chain) return NULL;
    chain->instance = instance ? instance : chain;
    chain->owner = 0;
    memset(chain->next, 0, sizeof chain->next);
    memset(chain->facts, 0, PV_FACT_COUNT * sizeof(uint64_t));
    if (instance) memcpy(chain->modes, instance->modes, PV_ENTRY_COUNT);
    return chain;
}

/* An instance takes its leaked devices with it. */
void pv_chain_close(pv_chain *closed) {
    pv_objects_lock();
    for (pv_chain *chain = chains; chain; chain = chain->next_chain) {
        if (chain != closed && chain->instance != closed) continue;
        chain->dispatch_key = NULL;
        chain->instance = chain;
        chain->in_use = false;
    }
    pv_objects_unlock();
}

pv_chain *pv_chain_by_key(const void *dispatch_key) {
    pv_chain *chain = dispatch_key ? __atomic_load_n(&chains, __ATOMIC_ACQUIRE) : NULL;
    while (chain && chain->dispatch_key != dispatch_key) chain = chain->next_chain;
    return chain;
}

PFN_vkVoidFunction pv_next_function(pv_chain *chain, uint64_t entry) {
    const pv_entry_point *point = &pv_entry_points[entry];
    if (chain->next[entry]) return chain->next[entry];
    /* Asked for a device's command, an instance may give a stub that dispatches on whatever it is passed. */
    if (chain == chain->instance && point->kind != KIND_VkInstance && point->kind != KIND_VkPhysicalDevice) return NULL;
    PFN_vkVoidFunction function = chain->get_proc_addr(chain->handle, point->name);
    if (!function && point->kind == KIND_VkPhysicalDevice && chain->get_physical_device_proc_addr)
        function = chain->get_physical_device_proc_addr(chain->handle, point->name);
    return chain->next[entry] = function;
}
