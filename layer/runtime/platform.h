/* All that the runtime needs from the operating system. A port implements this header. */
#pragma once
#include <fenv.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define PV_EXPORT __attribute__((visibility("default")))
#define PV_HIDDEN __attribute__((visibility("hidden"))) /* spares the users of a variable a load */
#define PV_INLINE static inline __attribute__((always_inline))
#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define PV_PAGE_SIZE 4096u /* the smallest there is; probing larger pages in such steps is only redundant */
#define PV_PATH_SIZE 4096

void os_start(void (*before_fork)(void), void (*in_parent)(void), void (*in_child)(void), void (*thread_ended)(void *));

/* Memory. Nothing that the runtime reserves is ever unmapped. */
void *os_reserve(size_t size);
/* Gives back the whole pages of a range, which then read as zeros. */
void os_discard(void *memory, size_t size);
bool os_page_readable(uintptr_t address);
bool os_page_writable(uintptr_t address);
/* Whether every page of a range is taken, even if by a mapping that allows no access. */
bool os_range_mapped(uintptr_t address, size_t size);
typedef struct {
    uintptr_t low, size;
} os_span;
static inline bool os_span_holds(os_span span, uintptr_t address, uint64_t size) {
    return address - span.low < span.size && size <= span.size - (address - span.low);
}
/* Whether a range lies in the program's own image or main heap, which need no probe. */
bool os_always_mapped(uintptr_t address, size_t size, bool write);
PV_HIDDEN extern os_span os_program_data; /* the last readable part of that image, which is mostly all of it */

/* A lock that any thread may release. Releasing has no fence and may miss a new waiter, so waiters also poll. */
typedef struct {
    uint32_t held, waiters;
} os_lock;
bool os_lock_within(os_lock *lock, unsigned milliseconds);
void os_lock_wake(os_lock *lock);
static inline void os_lock_init(os_lock *lock, bool held) { *lock = (os_lock){.held = held}; }
static inline bool os_lock_try(os_lock *lock) { return !__atomic_exchange_n(&lock->held, true, __ATOMIC_ACQUIRE); }
static inline void os_lock_wait(os_lock *lock) {
    while (!os_lock_try(lock) && !os_lock_within(lock, 1000)) {}
}
static inline void os_unlock(os_lock *lock) {
    __atomic_store_n(&lock->held, false, __ATOMIC_RELEASE);
    if (__atomic_load_n(&lock->waiters, __ATOMIC_RELAXED)) os_lock_wake(lock);
}

uint32_t os_clock_tick(void); /* in milliseconds; cheap, and changes every few of them */

/* Threads. */
uint64_t os_thread_id(void);
bool os_thread_exists(uint64_t id);
void os_thread_stack(uintptr_t *low, uintptr_t *high);
void os_thread_notify_end(void *argument);
bool os_thread_spawn(void *(*function)(void *), void *argument);
/* Runs a function so that errno, the floating-point state and a leak checker notice nothing of it. */
void os_run_unnoticed(void (*function)(void *), void *argument);
/* Runs a function with this thread's signals held back, other than those of a crash or a debugger. */
void os_run_without_signals(void (*function)(void *), void *argument);

/* Guards compute as Python does, whatever rounding and traps the application has chosen, and leave no flag raised.
 * <fenv.h> does the same, but too slowly for every call. */
#ifdef __x86_64__
typedef uint32_t os_float_state;
static inline os_float_state os_float_enter(void) {
    enum { DEFAULTS = 0x1f80, FLAGS = 0x3f };
    os_float_state state = __builtin_ia32_stmxcsr();
    if ((state & ~FLAGS) != DEFAULTS) __builtin_ia32_ldmxcsr(DEFAULTS);
    return state;
}
/* Reading the state first would wait for all the arithmetic. */
static inline void os_float_leave(os_float_state state) { __builtin_ia32_ldmxcsr(state); }
#else
typedef fenv_t os_float_state;
static inline os_float_state os_float_enter(void) {
    os_float_state state;
    fegetenv(&state);
    fesetenv(FE_DFL_ENV);
    return state;
}
static inline void os_float_leave(os_float_state state) { fesetenv(&state); }
#endif

/* A jump back into a function that is still running. The compiler's own is the cheapest, where there is one. */
#ifdef __x86_64__
typedef void *os_landing[5];
#define os_prepare_landing(landing) __builtin_setjmp(landing)
#define os_land(landing) __builtin_longjmp(landing, 1)
#else
#include <setjmp.h>
typedef jmp_buf os_landing;
#define os_prepare_landing(landing) _setjmp(landing)
#define os_land(landing) _longjmp(landing, 1)
#endif

/* Code. */
#define PV_MAX_CALLERS 32
/* This thread's return addresses from the given one outwards, less the loader and the layers at their start, then 0. */
void os_call_stack(uintptr_t return_address, uintptr_t stack_low, uintptr_t stack_high, uintptr_t callers[PV_MAX_CALLERS + 1]);
/* The frame of this thread's stack that holds an address: where it is, its stack and frame pointers, and its end. */
bool os_frame_holding(uintptr_t address, uintptr_t frame[4]);
/* The path of the module that holds an address, or NULL. `bias` receives what loading added to its addresses. */
const char *os_module_of(uintptr_t address, uintptr_t *bias);
const char *os_program(void);
void *os_global_symbol(const char *name);
bool os_load_globally(const char *library);
/* Its symbols stay hidden from the host's. `export` is one of them, by which another copy in the host is recognised. */
void *os_load_privately(const char *path, const char *export);
void *os_symbol(void *library, const char *name);
typedef int os_once_flag; /* starts as zero */
void os_once(os_once_flag *flag, void (*function)(void));
/* The file that the dynamic linker would load for a name or a path. */
bool os_find_library(const char *library, char path[PV_PATH_SIZE]);
/* A twin of libpython shares no state and no symbol with any other in the process. NULL if there can be none. */
void *os_load_twin(const char *libpython);
void *os_twin_symbol(void *twin, const char *name);
/* Makes a copy of an extension module that binds to the twin. */
bool os_copy_for_twin(const char *module, char path[PV_PATH_SIZE]);

/* Files. */
bool os_real_path(const char *path, char resolved[PV_PATH_SIZE]);
bool os_is_executable(const char *path);
bool os_exists(const char *path);
char **os_environment(void);
/* The same for all descriptors of one shared memory object, 0 if other files may have it too, -1 if not open. */
int64_t os_file_identity(int file);
uint64_t os_process_id(void);
int os_create_file(const char *path); /* a new one, for appending; negative on failure */
bool os_append(int file, const void *data, size_t size);
void *os_map_new_file(const char *path, size_t size);
int os_open(const char *path); /* for reading; negative on failure */
int os_open_cache(const char *name, bool writing); /* in the user's cache folder; made if it is for writing */
size_t os_read_at(int file, void *data, size_t size, uint64_t offset);
bool os_write_at(int file, const void *data, size_t size, uint64_t offset);
void os_close(int file);
void os_write_error(const char *text);
