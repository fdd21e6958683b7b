/* The part of platform.h that walks the stack, by the call frame information of ELF modules.
 *
 * The compiler's own unwinder believes what it finds, and so crashes on Wine's system call dispatcher and at the base
 * of many fibers. This one follows only the plain rules of compiled functions, probes each word that it reads, and
 * ends the stack at anything else. */
#include "platform.h"

#include <string.h>

#ifdef __aarch64__
enum { FRAME_POINTER = 29, RETURN_ADDRESS = 30, STACK_POINTER = 31 };
#else
enum { FRAME_POINTER = 6, STACK_POINTER = 7, RETURN_ADDRESS = 16 };
#endif

#define ADDRESS_MASK (((uintptr_t)1 << 48) - 1) /* a return address may be signed in its upper bits */
#define MAX_REMEMBERED 4
#define NO_REGISTER UINT64_MAX
#define UNTOUCHED 0 /* as the place of a saved register */
#define LOST 1

typedef struct {
    void *text, *data;
    uintptr_t function;
} bases;
extern const uint8_t *_Unwind_Find_FDE(uintptr_t address, bases *found);

typedef struct {
    uintptr_t return_address, stack_pointer, frame_pointer;
    uintptr_t readable_low, readable_high;
} frame;

/* How to leave a frame: it ends at an offset from a register, and the saved registers lie at offsets from that end. */
typedef struct {
    uint64_t base;
    int64_t end, return_address, frame_pointer;
} way_out;

typedef struct {
    const uint8_t *next;
    uint64_t code_unit;
    int64_t data_unit;
    uintptr_t location;
    way_out now, initial, remembered[MAX_REMEMBERED];
    int depth;
} reader;

static uint64_t fixed(reader *from, size_t size) {
    uint64_t value = 0;
    memcpy(&value, from->next, size);
    from->next += size;
    return value;
}

static uint64_t leb128(reader *from, bool is_signed) {
    uint64_t value = 0, shift = 0, byte;
    do {
        byte = *from->next++;
        if (shift < 64) value |= (byte & 0x7f) << shift;
        shift += 7;
    } while (byte & 0x80);
    return is_signed && byte & 0x40 && shift < 64 ? value | UINT64_MAX << shift : value;
}

static uint64_t number(reader *from) { return leb128(from, false); }
static int64_t scaled(reader *from, bool is_signed) { return (int64_t)(leb128(from, is_signed) * (uint64_t)from->data_unit); }
static size_t pointer_size(uint64_t encoding) { return (encoding & 7) == 2 ? 2 : (encoding & 7) == 3 ? 4 : 8; }

static void skip_block(reader *from) {
    uint64_t size = number(from);
    from->next += size;
}

static void place(reader *from, uint64_t saved, int64_t offset) {
    if (saved == RETURN_ADDRESS) from->now.return_address = offset;
    if (saved == FRAME_POINTER) from->now.frame_pointer = offset;
}

static void restore(reader *from, uint64_t saved) {
    place(from, saved, saved == RETURN_ADDRESS ? from->initial.return_address : from->initial.frame_pointer);
}

/* DWARF's DW_CFA_ instructions. The last three hold their first operand in their low bits. */
enum {
    NOP, ADVANCE_1 = 2, ADVANCE_2, ADVANCE_4, OFFSET_EXTENDED, RESTORE_EXTENDED, UNDEFINED, SAME_VALUE, REGISTER,
    REMEMBER_STATE, RESTORE_STATE, DEF_CFA, DEF_CFA_REGISTER, DEF_CFA_OFFSET, DEF_CFA_EXPRESSION, EXPRESSION,
    OFFSET_EXTENDED_SF, DEF_CFA_SF, DEF_CFA_OFFSET_SF, NEGATE_RA_STATE = 0x2d, ARGS_SIZE,
    ADVANCE = 0x40, OFFSET = 0x80, RESTORE = 0xc0,
};

static bool obey(reader *from) {
    uint8_t code = *from->next++, low = code & 0x3f;
    uint64_t saved;
    switch (code >= ADVANCE ? code - low : code) {
    case NOP: case NEGATE_RA_STATE: break;
    case ARGS_SIZE: number(from); break;
    case ADVANCE: from->location += low * from->code_unit; break;
    case ADVANCE_1: case ADVANCE_2: case ADVANCE_4:
        from->location += fixed(from, 1u << (code - ADVANCE_1)) * from->code_unit;
        break;
    case OFFSET: place(from, low, scaled(from, false)); break;
    case OFFSET_EXTENDED: case OFFSET_EXTENDED_SF:
        saved = number(from);
        place(from, saved, scaled(from, code == OFFSET_EXTENDED_SF));
        break;
    case RESTORE: restore(from, low); break;
    case RESTORE_EXTENDED: restore(from, number(from)); break;
    case SAME_VALUE: place(from, number(from), UNTOUCHED); break;
    case UNDEFINED: place(from, number(from), LOST); break;
    case REGISTER: place(from, number(from), LOST), number(from); break;
    case EXPRESSION: place(from, number(from), LOST), skip_block(from); break;
    case REMEMBER_STATE:
        if (from->depth == MAX_REMEMBERED) return false;
        from->remembered[from->depth++] = from->now;
        break;
    case RESTORE_STATE:
        if (!from->depth) return false;
        from->now = from->remembered[--from->depth];
        break;
    case DEF_CFA: from->now.base = number(from), from->now.end = (int64_t)number(from); break;
    case DEF_CFA_SF: from->now.base = number(from), from->now.end = scaled(from, true); break;
    case DEF_CFA_REGISTER: from->now.base = number(from); break;
    case DEF_CFA_OFFSET: from->now.end = (int64_t)number(from); break;
    case DEF_CFA_OFFSET_SF: from->now.end = scaled(from, true); break;
    case DEF_CFA_EXPRESSION: from->now.base = NO_REGISTER, skip_block(from); break;
    default: return false;
    }
    return true;
}

static bool obey_until(reader *from, const uint8_t *end, uintptr_t return_address) {
    while (from->next < end && from->location < return_address)
        if (!obey(from)) return false;
    return true;
}

/* Reads the entry that functions share. Gives the size of an address in a function's own entry, or 0. */
static size_t read_common_entry(reader *from) {
    uint64_t length = fixed(from, 4);
    const uint8_t *end = from->next + length;
    from->next += 5; /* its identifier and version */
    const char *letters = (const char *)from->next;
    if (*letters != 'z') return 0;
    from->next += strlen(letters) + 1;
    from->code_unit = number(from);
    from->data_unit = (int64_t)leb128(from, true);
    if (number(from) != RETURN_ADDRESS) return 0;
    uint64_t extra = number(from);
    const uint8_t *instructions = from->next + extra;
    size_t size = sizeof(void *);
    for (; *letters; letters++) {
        uint64_t encoding = strchr("LPR", *letters) ? fixed(from, 1) : 0;
        if (*letters == 'P') from->next += pointer_size(encoding);
        if (*letters == 'R') size = pointer_size(encoding);
    }
    from->next = instructions;
    return obey_until(from, end, UINTPTR_MAX) ? size : 0;
}

static bool find_way_out(uintptr_t return_address, way_out *way) {
    bases found;
    reader from = {.next = _Unwind_Find_FDE(return_address - 1, &found), .now.base = NO_REGISTER};
    if (!from.next) return false;
    uint64_t length = fixed(&from, 4);
    const uint8_t *own = from.next;
    uint64_t distance = fixed(&from, 4);
    from.next = own - distance;
    size_t address_size = read_common_entry(&from);
    if (!address_size) return false;
    from.initial = from.now;
    from.location = found.function;
    from.next = own + 4 + 2 * address_size;
    skip_block(&from);
    bool understood = obey_until(&from, own + length, return_address);
    *way = from.now;
    return understood && (way->base == STACK_POINTER || way->base == FRAME_POINTER) && way->return_address < 0;
}

static bool load(frame *at, uintptr_t address, uintptr_t *word) {
    bool on_own_stack = address >= at->readable_low && address < at->readable_high;
    if (address % sizeof *word || !(on_own_stack || os_page_readable(address))) return false;
    *word = *(const uintptr_t *)address;
    return true;
}

/* Goes to the caller. False at the end of what can be known. */
static bool leave(frame *at) {
    way_out way;
    if (!find_way_out(at->return_address, &way)) return false;
    uintptr_t end = (way.base == STACK_POINTER ? at->stack_pointer : at->frame_pointer) + (uintptr_t)way.end;
    if (end <= at->stack_pointer || !load(at, end + (uintptr_t)way.return_address, &at->return_address)) return false;
    if (way.frame_pointer == LOST) at->frame_pointer = 0;
    else if (way.frame_pointer != UNTOUCHED && !load(at, end + (uintptr_t)way.frame_pointer, &at->frame_pointer)) return false;
    at->stack_pointer = end;
    return (at->return_address &= ADDRESS_MASK) != 0;
}

/* The frame of the function that calls this. A fiber's stack has no known end, so each of its words is probed. */
__attribute__((noinline)) static frame this_frame(uintptr_t stack_low, uintptr_t stack_high) {
    uintptr_t top = (uintptr_t)__builtin_dwarf_cfa();
    return (frame){(uintptr_t)__builtin_return_address(0), top, *(const uintptr_t *)__builtin_frame_address(0), top,
                   top >= stack_low ? stack_high : 0};
}

/* The loader, and layers by their usual name. */
static bool is_between(uintptr_t address) {
    const char *path = os_module_of(address, NULL);
    if (!path) return false;
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    return !strncmp(name, "libvulkan.", strlen("libvulkan.")) || !strncmp(name, "libVkLayer", strlen("libVkLayer"));
}

void os_call_stack(uintptr_t return_address, uintptr_t stack_low, uintptr_t stack_high, uintptr_t callers[PV_MAX_CALLERS + 1]) {
    frame at = this_frame(stack_low, stack_high);
    size_t count = 0;
    bool walking = true;
    while (walking && at.return_address != return_address) walking = leave(&at);
    if (!walking && !is_between(return_address)) callers[count++] = return_address;
    while (walking && is_between(at.return_address)) walking = leave(&at);
    for (; walking && count < PV_MAX_CALLERS; walking = leave(&at)) callers[count++] = at.return_address;
    callers[count] = 0;
}

bool os_frame_holding(uintptr_t address, uintptr_t found[4]) {
    uintptr_t low, high;
    os_thread_stack(&low, &high);
    frame at = this_frame(low, high);
    if (address < at.stack_pointer || address < low || address >= high) return false;
    do {
        found[0] = at.return_address, found[1] = at.stack_pointer, found[2] = at.frame_pointer;
        if (!leave(&at)) return false;
    } while ((found[3] = at.stack_pointer) <= address);
    return true;
}
