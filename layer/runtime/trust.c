/* State that knows when it is incomplete: what a tracker would have written, had it not ended early, is in doubt.
 *
 * A check that reads a field in doubt is skipped. A tracker that does goes on, and all that it writes is in doubt too.
 * Doubts are ranges of addresses in records. Where the object cannot be told, they are fields, for a whole device. */
#include "runtime.h"

#define FIELD_BITS 32 /* of a token; without them it stands for all fields of a class */

struct pv_suspicion {
    const uint64_t *tokens; /* of the tracker's writes, up to a 0 */
    bool *placed;           /* for each, whether an object that has the field was found */
    bool *settled;          /* and whether that is the only one that the tracker can have meant */
    bool is_wide;           /* the program is valid, so no finding explains what a later check would see */
};

bool pv_wary;
static os_lock lock;
static pv_block *doubts;

void pv_trust_start(void) { os_lock_init(&lock, false); }

static void doubt(pv_block **map, uint64_t start, uint64_t end) {
    os_lock_wait(&lock);
    pv_wary = true;
    if (pv_range_erase(map, &shape_ranges_word, start, end)) pv_range_carve(map, &shape_ranges_word, start, end);
    os_unlock(&lock);
}

static bool meets(const pv_block *map, uint64_t start, uint64_t end) {
    const pv_range *range = pv_range_after(map, &shape_ranges_word, start);
    return range && range->start < end;
}

void pv_trust(const void *row, uint64_t size) {
    if (!pv_wary) return;
    os_lock_wait(&lock);
    pv_range_erase(&doubts, &shape_ranges_word, (uintptr_t)row, (uintptr_t)row + size);
    os_unlock(&lock);
}

void pv_forget_doubts(pv_object *object) {
    pv_trust(object, pv_object_shapes[object->kind]->words * sizeof(uint64_t));
    if (object->kind == KIND_VkDevice || object->kind == KIND_VkInstance) pv_clear(object->domain->doubts);
}

bool pv_doubted(pv_call *call, const void *field, uint64_t size, uint64_t token) {
    if (!pv_wary) return false;
    os_lock_wait(&lock);
    bool doubted = meets(doubts, (uintptr_t)field, (uintptr_t)field + size) ||
                   (call->domain && meets(call->domain->doubts, token, token + 1));
    os_unlock(&lock);
    if (doubted && call->tracking) call->misled = true;
    else if (doubted) pv_journal_count_skip(call->entry);
    return doubted && !call->tracking;
}

static const pv_holding *first_holding(uint64_t token) {
    size_t low = 0;
    for (size_t high = pv_holding_count; low < high;) {
        size_t middle = (low + high) / 2;
        if (pv_holdings[middle].token < token) low = middle + 1;
        else high = middle;
    }
    return &pv_holdings[low];
}

static void doubt_holding(const pv_object *object, const pv_holding *holding) {
    doubt(&doubts, (uintptr_t)object + holding->offset, (uintptr_t)object + holding->offset + holding->size);
}

void pv_doubt_object(const pv_object *object) {
    for (size_t i = 0; i < pv_holding_count; i++)
        if (pv_holdings[i].kind == object->kind) doubt_holding(object, &pv_holdings[i]);
}

static bool outlasts_mistakes(const pv_object *object) {
    return object->kind == KIND_VkInstance || object->kind == KIND_VkPhysicalDevice || object->kind == KIND_VkDevice ||
           object->kind == KIND_VkQueue;
}

void pv_suspect(const pv_suspicion *suspicion, const pv_object *object) {
    if (!object || !object->self || (!suspicion->is_wide && outlasts_mistakes(object))) return;
    for (size_t i = 0; suspicion->tokens[i]; i++) {
        if (suspicion->settled[i]) continue;
        for (const pv_holding *each = first_holding(suspicion->tokens[i]); each->token == suspicion->tokens[i]; each++) {
            if (each->kind != object->kind) continue;
            doubt_holding(object, each);
            suspicion->placed[i] = true;
        }
    }
}

/* The command's guard finds every handle that counts, so it is run again, for that alone. */
static void suspect_arguments(pv_call *call, const pv_suspicion *suspicion) {
    uint64_t trail = call->trail, needs_python = call->needs_python;
    bool used_floats = call->uses_floats;
    call->needs_python = call->structures = 0;
    const pv_domain *scope = call->scope;
    call->suspicion = suspicion;
    call->scope = NULL;
    call->commands = NULL; /* for good, as calls with doubts are rare */
    pv_steps[call->entry][PV_CHECK](call);
    call->suspicion = NULL;
    call->scope = scope;
    call->trail = trail;
    call->needs_python = needs_python;
    if (call->uses_floats && !used_floats) os_float_leave(call->float_state);
    call->uses_floats = used_floats;
}

void pv_distrust(pv_call *call, const uint64_t *tokens) {
    size_t count = 0, open = 0;
    while (tokens[count]) count++;
    if (!count || !call->domain) return;
    bool placed[count], settled[count];
    for (size_t i = 0; i < count; i++) placed[i] = settled[i] = first_holding(tokens[i])->token != tokens[i];
    pv_suspicion suspicion = {tokens, placed, settled, call->misled || call->twin};

    for (const pv_object *created = call->created; created; created = created->elder) pv_suspect(&suspicion, created);
    if (call->subject && call->subject->kind == KIND_VkCommandBuffer) pv_suspect(&suspicion, call->subject);
    for (size_t i = 0; i < count; i++) open += !(settled[i] = placed[i]);
    if (!open) return;

    pv_suspect(&suspicion, call->twin);
    pv_suspect(&suspicion, pv_deref(call->domain->owner));
    suspect_arguments(call, &suspicion);
    for (size_t i = 0; i < count && suspicion.is_wide; i++) {
        uint64_t length = (uint32_t)tokens[i] ? 1 : (uint64_t)1 << FIELD_BITS;
        if (!placed[i]) doubt(&call->domain->doubts, tokens[i], tokens[i] + length);
    }
}

void pv_end_tracker_early(pv_call *call, const uint64_t *tokens) {
    call->tracking = call->stopped = false;
    pv_distrust(call, tokens);
    pv_begin_trackers(call);
}

void pv_begin_python_tracker(pv_call *call) {
    call->tracking = true;
    call->misled = false;
    call->twin = NULL;
}

bool pv_end_python_tracker(pv_call *call) {
    call->tracking = false;
    return call->misled;
}
