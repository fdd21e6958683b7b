/* The lock, the way in and out of every command, and the exports that steering.py wraps. */
#include "driver.h"

#include <pthread.h>
#include <time.h>

typedef struct {
    uint64_t calls, arguments[MAX_ARGUMENTS];
    uint64_t forced_calls, failing;
    VkResult forced;
    bool paused;
} Record;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static Record records[COMMAND_COUNT];
Controls controls;
Answers answers;
atomic_bool steered;

static void acquire(void) { pthread_mutex_lock(&lock); }
void leave(void) { pthread_mutex_unlock(&lock); }
void wake(void) { pthread_cond_broadcast(&changed); }

static void after_fork_in_child(void) {
    changed = (pthread_cond_t)PTHREAD_COND_INITIALIZER;
    leave();
}

__attribute__((constructor)) static void start(void) {
    answers = default_answers;
    pthread_atfork(acquire, leave, after_fork_in_child);
}

uint64_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000ull + time.tv_nsec;
}

/* Gives the lock up until something changes. False once the deadline has passed. */
bool wait_until(uint64_t deadline) {
    struct timespec time = {deadline / 1000000000, deadline % 1000000000};
    return now() < deadline && !pthread_cond_clockwait(&changed, &lock, CLOCK_MONOTONIC, &time);
}

uint64_t float_bits(float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static bool does_its_work(VkResult result) {
    return result == VK_SUBOPTIMAL_KHR || result == VK_INCOMPLETE || result == VK_OPERATION_DEFERRED_KHR ||
           result == VK_OPERATION_NOT_DEFERRED_KHR;
}

Call enter(int command, const uint64_t *arguments, bool losable) {
    acquire();
    if (!steered) return (Call){.runs = true};
    Record *record = &records[command];
    record->calls++;
    memcpy(record->arguments, arguments, sizeof record->arguments);
    if (record->paused) {
        record->paused = false;
        controls.paused_calls++;
        wake();
        while (controls.paused_calls) wait_until(UINT64_MAX);
    }
    if (losable && controls.device_lost) return (Call){.forced = VK_ERROR_DEVICE_LOST};
    if (!record->forced_calls) return (Call){.runs = true};
    record->forced_calls--;
    return (Call){record->failing || does_its_work(record->forced), record->forced, record->failing};
}

void pass(int command, const uint64_t *arguments) {
    enter(command, arguments, false);
    leave();
}

void fail_batch(const Call *call, VkResult result, void **handles, uint32_t count) {
    if (!handles || (call->runs && !call->failing)) return;
    for (uint32_t i = 0; i < count; i++) {
        if (call->runs && !(i < 64 && call->failing >> i & 1)) continue;
        if (call->runs) destroy(handles[i], VK_OBJECT_TYPE_UNKNOWN);
        handles[i] = VK_NULL_HANDLE;
    }
}

static int compare_name(const void *name, const void *entry) { return strcmp(name, ((const EntryPoint *)entry)->name); }

const EntryPoint *entry_point(const char *name) {
    return name ? bsearch(name, entry_points, ENTRY_POINT_COUNT, sizeof *entry_points, compare_name) : NULL;
}

/* Every program would have to enable the portability subset if it were offered, so that one is on request. */
bool offered(size_t extension) {
    return controls.toggled_extensions[extension] == !strcmp(extensions[extension].name, "VK_KHR_portability_subset");
}

/* The exports. Those that take a name return false where it is unknown. */

#define LOCKED __attribute__((cleanup(finish))) int locked = (acquire(), 0)

static void finish(int *locked) {
    advance();
    leave();
}

static Record *record_of(const char *command) {
    const EntryPoint *entry = entry_point(command);
    return entry ? &records[entry->command] : NULL;
}

EXPORT void null_driver_reset(void) {
    LOCKED;
    memset(records, 0, sizeof records);
    controls = (Controls){};
    answers = default_answers;
    steered = true;
}

EXPORT bool null_driver_force(const char *command, VkResult result, uint64_t calls, uint64_t failing) {
    LOCKED;
    Record *record = record_of(command);
    if (record) record->forced = result, record->forced_calls = calls, record->failing = failing;
    return record;
}

EXPORT bool null_driver_arrivals(const char *command, uint64_t *out, size_t capacity) {
    LOCKED;
    Record *record = record_of(command);
    if (record) memcpy(out, &record->calls, MIN(capacity, 1 + MAX_ARGUMENTS) * sizeof *out);
    return record;
}

EXPORT bool null_driver_pause(const char *command) {
    LOCKED;
    Record *record = record_of(command);
    if (record) record->paused = true;
    return record;
}

EXPORT bool null_driver_await_pause(uint64_t timeout) {
    LOCKED;
    for (uint64_t deadline = now() + timeout; !controls.paused_calls && wait_until(deadline);) {}
    return controls.paused_calls;
}

EXPORT bool null_driver_control(const char *name, uint64_t value) {
#define CONTROL(member) {#member, &controls.member}
    static const struct { const char *name; uint64_t *value; } table[] = {
        CONTROL(device_lost), CONTROL(drop_reservations), CONTROL(repeat_handle), CONTROL(paused_calls), CONTROL(split_group),
        CONTROL(size), CONTROL(alignment), CONTROL(memory_type_bits), CONTROL(requires_dedicated),
        CONTROL(no_export), CONTROL(no_import), CONTROL(dedicated_only), CONTROL(compatible_handle_types),
        CONTROL(foreign_micromaps), CONTROL(first_revisions),
        CONTROL(foreign_engines), CONTROL(no_default_engine), CONTROL(plain_optical_flow),
        CONTROL(surfaces_lost), CONTROL(resizes), CONTROL(unable_families), CONTROL(missing_present_mode),
    };
    LOCKED;
    for (size_t i = 0; i < LENGTH(table); i++)
        if (!strcmp(name, table[i].name)) return *table[i].value = value, true;
    return false;
}

EXPORT void null_driver_hold(bool holding) {
    LOCKED;
    if (!controls.holding) controls.released_submissions = submissions;
    controls.holding = holding;
}

EXPORT void null_driver_release(uint64_t count) {
    LOCKED;
    controls.released_submissions += count;
}

EXPORT bool null_driver_complete(VkDeferredOperationKHR operation, VkResult result) {
    LOCKED;
    Object *object = find(operation, VK_OBJECT_TYPE_DEFERRED_OPERATION_KHR);
    object->value = result;
    return object->handle;
}

EXPORT bool null_driver_offer(const char *name, bool wanted) {
    LOCKED;
    const EntryPoint *entry = entry_point(name);
    if (entry) return controls.hidden_entry_points[entry - entry_points] = !wanted, true;
    for (size_t i = 0; i < EXTENSION_COUNT; i++)
        if (!strcmp(name, extensions[i].name)) return controls.toggled_extensions[i] ^= offered(i) != wanted, true;
    return false;
}

/* The nth place where a limit or feature is stored. */
EXPORT void *null_driver_field(const char *name, int nth, const char **layout) {
    for (const Field *field = fields; field->name; field++)
        if (!strcmp(name, field->name) && !nth--) return *layout = field->layout, (char *)&answers + field->offset;
    return NULL;
}

EXPORT bool null_driver_override_format(VkFormat format, const FormatFeatures *features,
                                        const VkImageFormatProperties *limits) {
    LOCKED;
    for (FormatOverride *slot = controls.formats; slot < controls.formats + LENGTH(controls.formats); slot++) {
        if (slot->format && slot->format != format) continue;
        slot->format = format;
        if (features) slot->has_features = true, slot->features = *features;
        if (limits) slot->has_limits = true, slot->limits = *limits;
        return true;
    }
    return false;
}

EXPORT void null_driver_format_features(VkFormat format, FormatFeatures *out) {
    LOCKED;
    *out = format_features(format);
}

EXPORT size_t null_driver_live_objects(void) {
    LOCKED;
    return live_objects;
}
