/* Safe use of what the application passes: its memory, its pNext chains and its handles. */
#include "shortcuts.h"

#include <string.h>

#define PROBES_BEFORE_TRUST 16
#define PAGE_OF(address) ((address) & ~(uintptr_t)(PV_PAGE_SIZE - 1))

static pv_recent_page *recent_page(const pv_call *call, uintptr_t address) {
    return &call->thread->recent_pages[address / PV_PAGE_SIZE % PV_RECENT_PAGES];
}

/* A probe costs more than the rest of a recording call. So a page that such calls keep using is trusted until
 * the clock's next tick, a few milliseconds at most. Nothing else is trusted for longer than one call. */
static bool page_readable(pv_call *call, uintptr_t address) {
    if (pv_entry_points[call->entry].locks) return os_page_readable(address);
    pv_recent_page *recent = recent_page(call, address);
    uint32_t tick = os_clock_tick();
    if (recent->page != PAGE_OF(address) || recent->tick != tick) *recent = (pv_recent_page){PAGE_OF(address), tick, 0};
    if (recent->probes == PROBES_BEFORE_TRUST) return true;
    recent->probes = os_page_readable(address) ? recent->probes + 1 : 0;
    return recent->probes;
}

static bool probed_already(const pv_call *call, uintptr_t address, uint64_t size) {
    for (int i = 0; i < call->range_count && i < PV_REMEMBERED_RANGES; i++)
        if (os_span_holds(call->readable[i], address, size)) return true;
    return false;
}

static os_span pages_of(uintptr_t address, uint64_t size) {
    return (os_span){PAGE_OF(address), PAGE_OF(address + size - 1) + PV_PAGE_SIZE - PAGE_OF(address)};
}

__attribute__((noinline)) static bool pages_allow(pv_call *call, uintptr_t address, uint64_t size, bool write) {
    if (!write && probed_already(call, address, size)) return true;
    for (uintptr_t page = address; page < address + size; page = PAGE_OF(page) + PV_PAGE_SIZE)
        if (!(write ? os_page_writable(page) : page_readable(call, page))) return false;
    if (call->range_count == 2 * PV_REMEMBERED_RANGES) call->range_count = PV_REMEMBERED_RANGES;
    call->readable[call->range_count++ % PV_REMEMBERED_RANGES] = pages_of(address, size);
    return true;
}

__attribute__((noinline)) static bool probe(pv_call *call, uintptr_t address, uint64_t size, bool write) {
    if (!address || address + size < address) return false;
    if (!size) return true;
    if (!os_always_mapped(address, size, write) && !pages_allow(call, address, size, write)) return false;
#ifdef __SANITIZE_ADDRESS__ /* then what it reports is an access that was not probed, never the application's garbage */
    extern void *__asan_region_is_poisoned(void *address, size_t size);
    return !__asan_region_is_poisoned((void *)address, size);
#else
    call->known = pages_of(address, size);
    return true;
#endif
}

__attribute__((noinline, unused)) static bool probe_trusted(pv_call *call, const pv_recent_page *recent, uintptr_t address,
                                                            uint64_t size) {
    if (recent->tick != os_clock_tick()) return probe(call, address, size, false);
    call->known = (os_span){recent->page, PV_PAGE_SIZE};
    return true;
}

/* Two common cases get the same answer by a shorter way. */
bool pv_probe(pv_call *call, uintptr_t address, uint64_t size, bool write) {
#ifndef __SANITIZE_ADDRESS__
    if (write) return probe(call, address, size, true);
    if (os_span_holds(os_program_data, address, size)) return call->known = os_program_data, true;
    const pv_recent_page *recent = recent_page(call, address);
    if (recent->probes == PROBES_BEFORE_TRUST && os_span_holds((os_span){recent->page, PV_PAGE_SIZE}, address, size) &&
        !pv_entry_points[call->entry].locks)
        return probe_trusted(call, recent, address, size);
#endif
    return probe(call, address, size, write);
}

/* A hole is remembered, since the interpreter's own allocations may fill it before the rule looks again. */
bool pv_is_mapped(pv_call *call, uintptr_t address, uint64_t size) {
    if (!os_range_mapped(address, size)) call->vacant = address;
    return address != call->vacant;
}

bool pv_read(pv_call *call, uintptr_t address, uint64_t size, char *copy) {
    call->progress++;
    if (call->abandoned || !pv_accessible(call, address, size, false)) return false;
    if (copy) memcpy(copy, (const void *)address, size);
    return true;
}

int64_t pv_text_length(pv_call *call, uintptr_t address) {
    for (uintptr_t cursor = address; pv_read(call, cursor, 1, NULL);) {
        do
            if (!*(const char *)cursor) return (int64_t)(cursor - address);
        while (++cursor % PV_PAGE_SIZE);
    }
    return -1;
}

/* Whether a string ends in readable memory and is UTF-8. */
bool pv_is_text(pv_call *call, uintptr_t address) {
    static const uint32_t smallest[] = {0, 0, 0x80, 0x800, 0x10000};
    if (pv_text_length(call, address) < 0) return false;
    for (const uint8_t *byte = (const uint8_t *)address; *byte;) {
        if (LIKELY(*byte < 0x80)) {
            byte++;
            continue;
        }
        int length = __builtin_clz(~((uint32_t)*byte << 24));
        uint32_t point = *byte++ & 0x7fu >> length;
        if (length == 1 || length > 4) return false;
        for (int i = 1; i < length; i++) {
            if (*byte >> 6 != 2) return false;
            point = point << 6 | (*byte++ & 0x3f);
        }
        if (point < smallest[length] || point > 0x10ffff || (point >= 0xd800 && point < 0xe000)) return false;
    }
    return true;
}

/* Stops the running rule where the chain is broken, because the structure may or may not have been meant. */
__attribute__((noinline)) static const void *search_chain(pv_call *call, const VkBaseInStructure *link, VkStructureType type,
                                                          uint64_t size) {
    for (int length = 0; link; link = link->pNext) {
        if (++length > PV_MAX_CHAIN_LENGTH || !pv_accessible(call, (uintptr_t)link, sizeof *link, false)) break;
        if (link->sType != type) continue;
        if (!pv_accessible(call, (uintptr_t)link, size, false)) break;
        return link;
    }
    call->stopped = link != NULL;
    return NULL;
}

/* Most chains are one structure on the stack, and most rules look for another. */
const void *pv_find_chained(pv_call *call, const void *head, VkStructureType type, uint64_t size) {
    const VkBaseInStructure *link = ((const VkBaseInStructure *)head)->pNext;
    if (link && os_span_holds(call->stack, (uintptr_t)link, sizeof *link) && link->sType != type && !link->pNext) return NULL;
    return search_chain(call, link, type, size);
}

pv_object *pv_find_afresh(const pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = pv_lookup(call->domain, kind, handle);
    if (object) *pv_recent(call->thread, handle) = object;
    return object;
}

void *pv_tracked_afresh(pv_call *call, uint64_t kind, uint64_t handle) {
    pv_object *object = pv_find_afresh(call, kind, handle);
    if (object && object->key && !call->suspicion) return object;
    if (call->suspicion) pv_suspect(call->suspicion, object);
    else if (object && call->tracking) call->twin = object;
    else if (object) pv_journal_count_skip(call->entry);
    return call->suspicion ? object : NULL;
}

/* Only exclusive users leave a mark. Counting readers would make threads share a cache line on every call.
 * Two that mark an object in the same instant go unnoticed, which saves every call a locked instruction. */
uint64_t pv_contention(pv_call *call, pv_object *object, bool exclusive) {
    uintptr_t me = (uintptr_t)call->thread, user = __atomic_load_n(&object->user, __ATOMIC_RELAXED);
    if (object != call->contested) { /* remembered, since the other thread may be done before Python looks */
        if (user == me || !object->key) return PV_USABLE;
        if (!user && (!exclusive || call->claim_count == PV_MAX_CLAIMS)) return PV_USABLE;
        if (!user) {
            pv_claim(call, object);
            return PV_USABLE;
        }
        if (!call->contested) call->contested = object;
    }
    return exclusive ? PV_TAKEN : PV_IN_USE;
}

__attribute__((noinline)) static uint64_t misuse_afresh(pv_call *call, uint64_t kind, uint64_t handle, bool exclusive) {
    pv_object *object = pv_find_afresh(call, kind, handle);
    if (!object) return PV_DEAD;
    if (call->suspicion) return pv_suspect(call->suspicion, object), PV_USABLE;
    const pv_domain *domain = call->domain;
    if (domain && object->domain != domain && object->domain != domain->instance && object->domain->instance != domain)
        return PV_FOREIGN;
    return pv_contention(call, object, exclusive);
}

pv_object *pv_find(const pv_call *call, uint64_t kind, uint64_t handle) { return pv_find_inline(call, kind, handle); }
void *pv_tracked(pv_call *call, uint64_t kind, uint64_t handle) { return pv_tracked_inline(call, kind, handle); }

void *pv_own_commands(pv_call *call, uint64_t handle) {
    return LIKELY(call->commands) ? call->commands : pv_tracked_afresh(call, KIND_VkCommandBuffer, handle);
}

void *pv_current_commands(const pv_call *call) {
    pv_object *subject = call->subject;
    return subject && subject->self && subject->kind == KIND_VkCommandBuffer ? subject : NULL;
}

uint64_t pv_misuse(pv_call *call, uint64_t kind, uint64_t handle, bool exclusive) {
    pv_object *object = *pv_recent(call->thread, handle);
    if (!pv_is_plainly(call, object, kind, handle)) return misuse_afresh(call, kind, handle, exclusive);
    return pv_contention(call, object, exclusive);
}
