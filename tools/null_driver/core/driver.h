/* What the parts of the null driver share. One lock guards it all, and every null_vk function runs under it. */
#pragma once
#define _GNU_SOURCE
#define VK_NO_PROTOTYPES
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "vulkan.h"

#include "generated.h"

#define EXPORT __attribute__((visibility("default")))
#define LENGTH(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define ALIGN(value, alignment) (((value) + (alignment) - 1) / (alignment) * (alignment))

#define GPU_COUNT 2
#define SPARSE_BLOCK 65536
#define ORDINARY_MEMORY_TYPES \
    (((1u << MEMORY_TYPE_COUNT) - 1) & ~(1u << MEMORY_TYPE_TILE | 1u << MEMORY_TYPE_LAZILY_ALLOCATED))

/* Generated tables */

typedef enum { LEVEL_INSTANCE, LEVEL_PHYSICAL_DEVICE, LEVEL_DEVICE } Level;
typedef struct { const char *name; void *function; int command; Level level; } EntryPoint;
typedef struct { const char *name; uint32_t revision; bool instance; } Extension;
typedef struct { const char *name, *layout; size_t offset; } Field; /* layout: for Python's struct module */
typedef struct { VkFormatFeatureFlags2 linear, optimal, buffer; } FormatFeatures;
typedef struct {
    VkFormat format;
    uint32_t block_size, block_width, block_height, planes;
    VkImageAspectFlags aspects;
    bool ycbcr;
    FormatFeatures features;
} Format;

extern const EntryPoint entry_points[ENTRY_POINT_COUNT]; /* sorted by name */
extern const Extension extensions[EXTENSION_COUNT];
extern const Field fields[];   /* ends with no name */
extern const Format formats[]; /* ends with VK_FORMAT_UNDEFINED */
extern const Answers default_answers;
void answer_one(void *structure);

/* objects.c */

typedef struct {
    enum { AWAIT, SIGNAL, SET } action;
    void *target;
    uint64_t value;
    VkQueue queue;
    uint64_t submission;
} Step;
typedef struct { Step *items; size_t count, capacity; } Steps;

typedef struct {
    VkImageCreateFlags flags;
    VkFormat format;
    VkExtent3D extent;
    uint32_t levels, layers, samples;
    VkImageUsageFlags usage;
} Shape;

typedef struct {
    VkDeviceSize size;
    char *bytes; /* made by the first map */
    bool imported;
    char *view; /* the mapped range, which lies outside `bytes` after a placed map */
    VkDeviceSize view_offset, view_size;
} Memory;

typedef struct Object {
    uintptr_t loader_data; /* the first word of a dispatchable object is the loader's */
    void *handle;          /* NULL while the slot is free */
    VkObjectType type;
    uint32_t creations;
    struct Object *parent, *children, *next, *previous;
    uint64_t key;   /* tells the retrieved children of a parent apart */
    uint64_t value; /* of a fence, event or semaphore; else what its type needs to remember */
    VkDeviceAddress address;
    union {
        Memory memory;
        Shape image;
        struct { VkDeviceSize size; VkBufferCreateFlags flags; VkBufferUsageFlags2 usage; } buffer;
        struct { uint32_t images, acquired, next, resizes; bool shared; } swapchain;
        Steps recorded;
        bool timeline;
    };
} Object;

Object *create(void *parent, VkObjectType type);
Object *retrieve(void *parent, VkObjectType type, uint64_t key);
/* Never NULL: a handle that is not a live one of this type gives a blank object, whose `handle` is NULL. */
Object *find(void *handle, VkObjectType type);
void destroy(void *handle, VkObjectType type);
void destroy_children(Object *parent);
extern size_t live_objects;

/* outputs.c */

void *chained(const void *structure, VkStructureType type);
#define CHAINED(structure, type) chained((structure), VK_STRUCTURE_TYPE_##type)
void copy_body(void *to, const void *from, size_t size);
void answer(void *chain);
VkResult settle_count(uint32_t *count, bool wanted, uint32_t available);
/* Where `stride` exceeds `size`, each item goes into a structure that begins with sType and pNext. */
VkResult enumerate(uint32_t *count, void *out, size_t stride, const void *items, size_t size, uint32_t available);
VkResult enumerate_bytes(size_t *size, void *out);
#define ENUMERATE(count, out, items) enumerate(count, out, sizeof *(out), items, sizeof *(items), LENGTH(items))
void *foreign_handle(void);
int export_fd(void);
void import_fd(int fd);

/* memory.c, resources.c and formats.c */

void release_memory(Memory *memory);
VkDeviceAddress address_of(void *handle);
const Format *format_info(VkFormat format);
FormatFeatures format_features(VkFormat format);
VkSparseImageFormatProperties sparse_format(VkFormat format);

/* instance.c */

VkExternalMemoryProperties external_memory(VkExternalMemoryHandleTypeFlagBits type);

/* queues.c */

void advance(void);
void signal_now(void *handle);
VkResult defer(VkDeferredOperationKHR operation, VkResult result);

/* steering.c */

typedef struct {
    bool runs;
    VkResult forced;
    uint64_t failing; /* the elements of a batch that fail, a bit each; 0 for all */
} Call;

typedef struct {
    VkFormat format;
    bool has_features, has_limits;
    FormatFeatures features;
    VkImageFormatProperties limits;
} FormatOverride;

typedef struct {
    uint64_t device_lost, drop_reservations, repeat_handle, paused_calls, holding, released_submissions, split_group;
    uint64_t size, alignment, memory_type_bits, requires_dedicated; /* of memory requirements, where not 0 */
    uint64_t no_export, no_import, dedicated_only, compatible_handle_types, foreign_micromaps;
    uint64_t foreign_engines, no_default_engine, plain_optical_flow;
    uint64_t surfaces_lost, resizes, unable_families, missing_present_mode; /* the mode plus 1 */
    uint64_t first_revisions;
    FormatOverride formats[32];
    bool toggled_extensions[EXTENSION_COUNT], hidden_entry_points[ENTRY_POINT_COUNT];
} Controls;

extern Controls controls;
extern Answers answers;
extern atomic_bool steered;
extern uint64_t submissions;

Call enter(int command, const uint64_t *arguments, bool losable);
void leave(void);
void pass(int command, const uint64_t *arguments);
void fail_batch(const Call *call, VkResult result, void **handles, uint32_t count);
uint64_t float_bits(float value);
uint64_t now(void);
bool wait_until(uint64_t deadline);
void wake(void);
const EntryPoint *entry_point(const char *name);
bool offered(size_t extension);
