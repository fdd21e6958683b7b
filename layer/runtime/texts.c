/* Strings, as compiled rules read them. */
#include "guard.h"

pv_text pv_text_at(pv_call *call, const char *pointer, bool nullable) {
    if (!pointer && nullable) return (pv_text){"", 0};
    int64_t length = pv_text_length(call, (uintptr_t)pointer);
    call->stopped = length < 0;
    return (pv_text){pointer, (uint64_t)length};
}

uint64_t pv_text_position(pv_text text, const char *const *sorted, uint64_t count) {
    for (uint64_t low = 0, high = count; low < high;) {
        uint64_t middle = (low + high) / 2;
        int order = strncmp(sorted[middle], text.data, text.length);
        if (!order && strlen(sorted[middle]) == text.length) return middle;
        if (order < 0) low = middle + 1;
        else high = middle;
    }
    return count;
}
