/* The questions that compiled rules put to the driver, as vuids/api/driver.py does for interpreted ones. */
#include "guard.h"

#include <errno.h>

PFN_vkVoidFunction pv_callee(const pv_call *call, bool of_instance, uint64_t entry, uint64_t slot) {
    return call->facts[slot] ? pv_next_function(of_instance ? call->domain->instance : call->domain, entry) : NULL;
}

/* Integers and pointers all travel in 64-bit registers or stack slots, so one signature serves. */
typedef uint64_t word, (*any_command)(word, word, word, word, word, word, word, word, word, word);

uint64_t pv_ask(pv_call *call, PFN_vkVoidFunction function, const uint64_t given[PV_MAX_ASKED_WORDS]) {
    int saved = errno;
    pv_unlock(call);
    uint64_t result = ((any_command)function)(given[0], given[1], given[2], given[3], given[4], given[5], given[6],
                                              given[7], given[8], given[9]);
    pv_lock(call);
    errno = saved;
    return result;
}

pv_array pv_blanks(pv_call *call, uint64_t count, uint64_t size, int64_t stype) {
    char *data = count <= PV_MAX_GUARDED_STRUCTURES ? pv_scratch_memory(call, count * size) : NULL;
    call->stopped = !data;
    for (uint64_t i = 0; data && stype >= 0 && i < count; i++) *(VkStructureType *)(data + i * size) = (VkStructureType)stype;
    return (pv_array){data, count, size};
}
