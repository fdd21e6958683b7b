/* The instances and devices that are open. A closed domain is kept for the next one. */
#include "jobs.h"

#include <string.h>

static pv_domain *domains;
static uint64_t instances_opened;

/* In a forked child, the threads that held locks are gone. */
void pv_domains_start(void) {
    for (pv_domain *domain = domains; domain; domain = domain->next_domain) os_lock_init(&domain->lock, false);
}

static pv_domain *new_domain(void) {
    pv_domain *domain = pv_arena_take(sizeof *domain + PV_FACT_COUNT * sizeof(uint64_t) + PV_ENTRY_COUNT);
    if (!domain) return NULL;
    domain->facts = (uint64_t *)(domain + 1);
    domain->modes = (uint8_t *)(domain->facts + PV_FACT_COUNT);
    os_lock_init(&domain->lock, false);
    domain->next_domain = domains;
    __atomic_store_n(&domains, domain, __ATOMIC_RELEASE);
    return domain;
}

pv_domain *pv_domain_open(pv_domain *instance) {
    pv_objects_lock();
    pv_domain *domain = domains;
    while (domain && domain->in_use) domain = domain->next_domain;
    if (!domain) domain = new_domain();
    if (domain) domain->in_use = true;
    if (domain) domain->serial = instance ? 0 : ++instances_opened;
    pv_objects_unlock();
    if (!domain) return NULL;
    domain->instance = instance ? instance : domain;
    domain->owner = 0;
    memset(domain->next, 0, sizeof domain->next);
    memset(domain->facts, 0, PV_FACT_COUNT * sizeof(uint64_t));
    memset(domain->watched, 0, sizeof domain->watched);
    if (instance) memcpy(domain->modes, instance->modes, PV_ENTRY_COUNT);
    else memset(domain->modes, 0, PV_ENTRY_COUNT);
    return domain;
}

/* An instance takes its leaked devices with it. */
void pv_domain_close(pv_domain *closed) {
    pv_objects_lock();
    for (pv_domain *domain = domains; domain; domain = domain->next_domain) {
        if (domain != closed && domain->instance != closed) continue;
        domain->dispatch_key = NULL;
        domain->instance = domain;
        domain->in_use = false;
        domain->serial = 0;
    }
    pv_objects_unlock();
}

pv_domain *pv_domain_by_key(const void *dispatch_key) {
    pv_domain *domain = dispatch_key ? __atomic_load_n(&domains, __ATOMIC_ACQUIRE) : NULL;
    while (domain && domain->dispatch_key != dispatch_key) domain = domain->next_domain;
    return domain;
}

pv_domain *pv_newest_instance(void) {
    pv_domain *newest = NULL;
    for (pv_domain *domain = __atomic_load_n(&domains, __ATOMIC_ACQUIRE); domain; domain = domain->next_domain)
        if (domain->serial > (newest ? newest->serial : 0)) newest = domain;
    return newest;
}

void pv_watch(pv_domain *instance, uint32_t structure) { instance->watched[structure % PV_WATCH_BITS / 8] |= 1u << structure % 8; }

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
static PFN_vkVoidFunction physical_device_command(const pv_domain *domain, const char *name) {
    PFN_vkVoidFunction by_instance = domain->get_proc_addr(domain->handle, name);
    if (!domain->get_physical_device_proc_addr || (by_instance && !is_of_extension(name))) return by_instance;
    PFN_vkVoidFunction by_physical_device = domain->get_physical_device_proc_addr(domain->handle, name);
    return by_instance && (by_physical_device || !is_loaders(by_instance)) ? by_instance : by_physical_device;
}

PFN_vkVoidFunction pv_next_function(pv_domain *domain, uint64_t entry) {
    const pv_entry_point *point = &pv_entry_points[entry];
    if (domain->next[entry]) return domain->next[entry];
    if (point->kind == KIND_VkPhysicalDevice) return domain->next[entry] = physical_device_command(domain, point->name);
    /* Asked for a device's command, an instance may give a stub that dispatches on whatever it is passed. */
    if (domain == domain->instance && point->kind != KIND_VkInstance) return NULL;
    return domain->next[entry] = domain->get_proc_addr(domain->handle, point->name);
}
