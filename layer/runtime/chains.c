/* The instances and devices that are open. A closed chain is kept for the next one. */
#include "jobs.h"

#include <string.h>

static pv_chain *chains;
static uint64_t instances_opened;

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
    if (chain) chain->serial = instance ? 0 : ++instances_opened;
    pv_objects_unlock();
    if (!chain) return NULL;
    chain->instance = instance ? instance : chain;
    chain->owner = 0;
    memset(chain->next, 0, sizeof chain->next);
    memset(chain->facts, 0, PV_FACT_COUNT * sizeof(uint64_t));
    memset(chain->watched, 0, sizeof chain->watched);
    if (instance) memcpy(chain->modes, instance->modes, PV_ENTRY_COUNT);
    else memset(chain->modes, 0, PV_ENTRY_COUNT);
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
        chain->serial = 0;
    }
    pv_objects_unlock();
}

pv_chain *pv_chain_by_key(const void *dispatch_key) {
    pv_chain *chain = dispatch_key ? __atomic_load_n(&chains, __ATOMIC_ACQUIRE) : NULL;
    while (chain && chain->dispatch_key != dispatch_key) chain = chain->next_chain;
    return chain;
}

pv_chain *pv_newest_instance(void) {
    pv_chain *newest = NULL;
    for (pv_chain *chain = __atomic_load_n(&chains, __ATOMIC_ACQUIRE); chain; chain = chain->next_chain)
        if (chain->serial > (newest ? newest->serial : 0)) newest = chain;
    return newest;
}

void pv_watch(pv_chain *instance, uint32_t structure) { instance->watched[structure % PV_WATCH_BITS / 8] |= 1u << structure % 8; }

static bool is_of_extension(const char *command) {
    size_t length = strlen(command);
    return command[length - 1] >= 'A' && command[length - 1] <= 'Z';
}

static bool is_loaders(PFN_vkVoidFunction function) {
    const char *module = os_module_of((uintptr_t)function, NULL);
    return module && strstr(module, "libvulkan.");
}

/* Where no driver owns up to a physical device's command that the loader does not know, the loader takes it for a
 * device's, and gives a stub that crashes on anything else. It gives such a stub only when asked by instance. */
static PFN_vkVoidFunction physical_device_command(const pv_chain *chain, const char *name) {
    PFN_vkVoidFunction by_instance = chain->get_proc_addr(chain->handle, name);
    if (!chain->get_physical_device_proc_addr || (by_instance && !is_of_extension(name))) return by_instance;
    PFN_vkVoidFunction by_physical_device = chain->get_physical_device_proc_addr(chain->handle, name);
    return by_instance && (by_physical_device || !is_loaders(by_instance)) ? by_instance : by_physical_device;
}

PFN_vkVoidFunction pv_next_function(pv_chain *chain, uint64_t entry) {
    const pv_entry_point *point = &pv_entry_points[entry];
    if (chain->next[entry]) return chain->next[entry];
    if (point->kind == KIND_VkPhysicalDevice) return chain->next[entry] = physical_device_command(chain, point->name);
    /* Asked for a device's command, an instance may give a stub that dispatches on whatever it is passed. */
    if (chain == chain->instance && point->kind != KIND_VkInstance) return NULL;
    return chain->next[entry] = chain->get_proc_addr(chain->handle, point->name);
}
