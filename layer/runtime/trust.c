/* State that knows when it is incomplete: what a tracker would have written, had it not ended early, is in doubt.
 *
 * A check that reads a field in doubt is skipped. A tracker that does goes on, and all that it writes is in doubt too.
 * Doubts are bytes of records, in a hash map, so what one costs does not depend on how many there are.
 * Where the object cannot be told, they are fields, for a whole device. */
#include "runtime.h"

#define FIELD_BITS 32 /* of a token; without them it stands for all fields of a class */
#define LINE 64
#define MET_BITS 6

typedef struct {
    uint64_t number; /* an address, divided by LINE */
    uint64_t bytes;  /* a bit for each that is in doubt */
} line;

typedef struct {
    const pv_holding *holdings; /* the first with its token */
    bool is_placed;             /* an object that has the field was found */
} written_field;

struct pv_suspicion {
    written_field *fields;
    size_t count;
    const pv_object **met; /* recent suspects, as each rule of a guard names the same ones again */
    bool is_wide;          /* the program is valid, so no finding explains what a later check would see */
};

static pv_block *spare_lines[PV_CAPACITY_BITS + 1];
static const pv_shape shape_lines = {"lines", sizeof(line) / sizeof(uint64_t), PV_MAP, 0, NULL, spare_lines};

bool pv_wary;
static os_lock lock;
static pv_block *doubts;

void pv_trust_start(void) { os_lock_init(&lock, false); }

static uintptr_t next_line(uintptr_t address) { return (address / LINE + 1) * LINE; }

/* The bits of the bytes from `start` to `end`, or to the end of its line. */
static uint64_t bits_of(uintptr_t start, uintptr_t end) {
    uint64_t from_start = UINT64_MAX << start % LINE;
    return end < next_line(start) ? from_start & ~(UINT64_MAX << end % LINE) : from_start;
}

static void doubt_holding(const pv_object *object, const pv_holding *holding) {
    pv_wary = true;
    for (uintptr_t at = (uintptr_t)object + holding->offset, end = at + holding->size; at < end; at = next_line(at)) {
        line *each = pv_map_add(&doubts, &shape_lines, at / LINE);
        if (each) each->bytes |= bits_of(at, end);
    }
}

static bool any_doubted(uintptr_t start, uintptr_t end) {
    for (uintptr_t at = start; at < end; at = next_line(at)) {
        const line *each = pv_map_find(doubts, &shape_lines, at / LINE);
        if (each && each->bytes & bits_of(at, end)) return true;
    }
    return false;
}

static void doubt_everywhere(pv_domain *domain, uint64_t token) {
    uint64_t end = token + ((uint32_t)token ? 1 : (uint64_t)1 << FIELD_BITS);
    os_lock_wait(&lock);
    pv_wary = true;
    const pv_range *known = pv_range_at(domain->doubts, &shape_ranges_word, token);
    if ((!known || known->end < end) && pv_range_erase(&domain->doubts, &shape_ranges_word, token, end))
        pv_range_carve(&domain->doubts, &shape_ranges_word, token, end);
    os_unlock(&lock);
}

void pv_trust(const void *row, uint64_t size) {
    if (!pv_wary) return;
    os_lock_wait(&lock);
    for (uintptr_t at = (uintptr_t)row, end = at + size; at < end; at = next_line(at)) {
        line *each = pv_map_find(doubts, &shape_lines, at / LINE);
        if (each && !(each->bytes &= ~bits_of(at, end))) pv_map_discard(doubts, &shape_lines, at / LINE);
    }
    os_unlock(&lock);
}

void pv_forget_doubts(pv_object *object) {
    pv_trust(object, pv_object_shapes[object->kind]->words * sizeof(uint64_t));
    if (object->kind == KIND_VkDevice || object->kind == KIND_VkInstance) pv_clear(object->domain->doubts);
}

bool pv_doubted(pv_call *call, const void *field, uint64_t size, uint64_t token) {
    if (!pv_wary) return false;
    os_lock_wait(&lock);
    bool doubted = any_doubted((uintptr_t)field, (uintptr_t)field + size) ||
                   (call->domain && pv_range_at(call->domain->doubts, &shape_ranges_word, token));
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
    return pv_holdings[low].token == token ? &pv_holdings[low] : NULL;
}

void pv_doubt_object(const pv_object *object) {
    os_lock_wait(&lock);
    for (size_t i = 0; i < pv_holding_count; i++)
        if (pv_holdings[i].kind == object->kind) doubt_holding(object, &pv_holdings[i]);
    os_unlock(&lock);
}

static bool outlasts_mistakes(const pv_object *object) {
    return object->kind == KIND_VkInstance || object->kind == KIND_VkPhysicalDevice || object->kind == KIND_VkDevice ||
           object->kind == KIND_VkQueue;
}

void pv_suspect(const pv_suspicion *suspicion, const pv_object *object) {
    if (!object || !object->self || (!suspicion->is_wide && outlasts_mistakes(object))) return;
    const pv_object **met = &suspicion->met[(uintptr_t)object * 0x9e3779b97f4a7c15u >> (64 - MET_BITS)];
    if (*met == object) return;
    *met = object;
    os_lock_wait(&lock);
    for (written_field *field = suspicion->fields; field < suspicion->fields + suspicion->count; field++) {
        for (const pv_holding *each = field->holdings; each->token == field->holdings->token; each++) {
            if (each->kind != object->kind) continue;
            doubt_holding(object, each);
            field->is_placed = true;
        }
    }
    os_unlock(&lock);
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
    call->kept_memos = 0; /* or it would not look again, and afterwards would take twins for plain objects */
    pv_steps[call->entry][PV_CHECK](call);
    call->kept_memos = 0;
    call->suspicion = NULL;
    call->scope = scope;
    call->trail = trail;
    call->needs_python = needs_python;
    if (call->uses_floats && !used_floats) os_float_leave(call->float_state);
    call->uses_floats = used_floats;
}

static size_t keep_unplaced(pv_suspicion *suspicion) {
    size_t kept = 0;
    for (size_t i = 0; i < suspicion->count; i++)
        if (!suspicion->fields[i].is_placed) suspicion->fields[kept++] = suspicion->fields[i];
    return suspicion->count = kept;
}

void pv_distrust(pv_call *call, const uint64_t *tokens) {
    size_t count = 0;
    while (tokens[count]) count++;
    if (!count || !call->domain) return;
    written_field fields[count];
    const pv_object *met[1 << MET_BITS] = {0};
    pv_suspicion suspicion = {fields, 0, met, call->misled || call->twin};
    for (size_t i = 0; i < count; i++) {
        const pv_holding *holdings = first_holding(tokens[i]);
        if (holdings) fields[suspicion.count++] = (written_field){holdings, false};
    }

    for (const pv_object *created = call->created; created; created = created->elder) pv_suspect(&suspicion, created);
    if (call->subject && call->subject->kind == KIND_VkCommandBuffer) pv_suspect(&suspicion, call->subject);
    if (!keep_unplaced(&suspicion)) return;

    pv_suspect(&suspicion, call->twin);
    pv_suspect(&suspicion, pv_deref(call->domain->owner));
    suspect_arguments(call, &suspicion);
    if (!suspicion.is_wide) return;
    for (size_t left = keep_unplaced(&suspicion); left--;) doubt_everywhere(call->domain, fields[left].holdings->token);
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
