/* platform.h for Linux. */
#define _GNU_SOURCE
#include "platform.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <fenv.h>
#include <link.h>
#include <linux/futex.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

#define HELPER_STACK_SIZE (8u << 20)
#define MAX_SEGMENTS 8
#define LOCK_SPINS 1000
#define LOCK_POLL_NS 1000000

extern void __lsan_disable(void) __attribute__((weak));
extern void __lsan_enable(void) __attribute__((weak));
extern void __asan_get_shadow_mapping(size_t *scale, size_t *offset);

static pthread_key_t thread_key;
static char program[PV_PATH_SIZE];

/* Probing. The kernel reports a bad address as EFAULT where the processor would raise a signal. */

/* The slow way, for sandboxes and emulators: passes one byte through a pipe. */
static bool through_pipe(uintptr_t address, bool write_back) {
    int ends[2];
    if (pipe2(ends, O_CLOEXEC)) return true;
    bool usable = syscall(SYS_write, ends[1], address, 1) == 1;
    if (usable && write_back) usable = syscall(SYS_read, ends[0], address, 1) == 1;
    close(ends[0]);
    close(ends[1]);
    return usable;
}

static bool pipe_reads(uintptr_t address) { return through_pipe(address, false); }
static bool pipe_writes(uintptr_t address) { return through_pipe(address, true); }

/* These two calls reach memory as the process itself does, so unlike process_vm_readv they also see memory that a
 * GPU driver has mapped. A sandbox may begin to refuse them at any time. */

static bool kernel_reads(uintptr_t address) {
    /* The mask is fetched before the invalid `how` is refused. */
    if (syscall(SYS_rt_sigprocmask, ~0, address & ~(uintptr_t)7, NULL, 8) == 0 || errno == EINVAL) return true;
    return errno != EFAULT && pipe_reads(address);
}

static bool kernel_writes(uintptr_t address) {
    /* Adds zero atomically, so a value that another thread writes meanwhile is not lost. */
    static uint32_t unwatched;
    int add_zero = FUTEX_OP(FUTEX_OP_ADD, 0, FUTEX_OP_CMP_EQ, 0x7a5);
    if (syscall(SYS_futex, &unwatched, FUTEX_WAKE_OP_PRIVATE, 0, 0, address & ~(uintptr_t)3, add_zero) >= 0) return true;
    return errno != EFAULT && pipe_writes(address);
}

static bool (*reads)(uintptr_t) = kernel_reads;
static bool (*writes)(uintptr_t) = kernel_writes;

static void choose_probes(void) {
    void *forbidden = mmap(NULL, PV_PAGE_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    uint64_t allowed = 0;
    if (reads((uintptr_t)forbidden) || !reads((uintptr_t)&allowed)) reads = pipe_reads;
    if (writes((uintptr_t)forbidden) || !writes((uintptr_t)&allowed)) writes = pipe_writes;
    munmap(forbidden, PV_PAGE_SIZE);
}

static bool probe(bool (*method)(uintptr_t), uintptr_t address) {
#ifdef __SANITIZE_ADDRESS__
    /* Garbage may point into the sanitizer's shadow memory. That is mapped, but instrumented code faults on it. */
    size_t scale, shadow;
    __asan_get_shadow_mapping(&scale, &shadow);
    if (address - shadow < (uintptr_t)__builtin_frame_address(0) >> scale) return false;
#endif
    int saved = errno;
    bool usable = address >= PV_PAGE_SIZE && method(address);
    errno = saved;
    return usable;
}

bool os_page_readable(uintptr_t address) { return probe(reads, address); }
bool os_page_writable(uintptr_t address) { return probe(writes, address); }

bool os_range_mapped(uintptr_t address, size_t size) {
    /* MS_ASYNC does nothing but look for holes. */
    uintptr_t into_page = address % (uintptr_t)sysconf(_SC_PAGESIZE);
    int saved = errno;
    bool mapped = syscall(SYS_msync, address - into_page, size + into_page, MS_ASYNC) == 0 || errno != ENOMEM;
    errno = saved;
    return mapped;
}

static os_span segments[MAX_SEGMENTS];
static size_t segment_count;
os_span os_program_data;
static uintptr_t heap_start = UINTPTR_MAX;

static int note_program_segments(struct dl_phdr_info *module, size_t size, void *unused) {
    (void)size, (void)unused;
    for (int i = 0; i < module->dlpi_phnum && segment_count < MAX_SEGMENTS; i++) {
        const ElfW(Phdr) *header = &module->dlpi_phdr[i];
        if (header->p_type != PT_LOAD || !(header->p_flags & PF_R)) continue;
        uintptr_t low = module->dlpi_addr + header->p_vaddr;
        os_span *last = segment_count ? &segments[segment_count - 1] : NULL;
        bool adjoins = last && low / PV_PAGE_SIZE <= (last->low + last->size - 1) / PV_PAGE_SIZE + 1;
        if (adjoins) last->size = low + header->p_memsz - last->low;
        else segments[segment_count++] = (os_span){low, header->p_memsz};
    }
    if (segment_count) os_program_data = segments[segment_count - 1];
    return 1; /* the program comes first, and libraries can be unloaded */
}

static void find_heap(void) {
    enum { START_BRK_FIELD = 47 };
    char status[2048] = "";
    FILE *file = fopen("/proc/self/stat", "re");
    if (!file) return;
    const char *field = fgets(status, sizeof status, file) ? strrchr(status, ')') : NULL;
    for (int number = 2; field && number < START_BRK_FIELD; number++) field = strchr(field + 1, ' ');
    uintptr_t start = field ? strtoull(field, NULL, 10) : 0;
    if (start) heap_start = start;
    fclose(file);
}

bool os_always_mapped(uintptr_t address, size_t size, bool write) {
    if (address >= heap_start) return address + size <= (uintptr_t)sbrk(0);
    for (size_t i = 0; i < segment_count && !write; i++)
        if (os_span_holds(segments[i], address, size)) return true;
    return false;
}

void os_start(void (*before_fork)(void), void (*in_parent)(void), void (*in_child)(void), void (*thread_ended)(void *)) {
    choose_probes();
    find_heap();
    dl_iterate_phdr(note_program_segments, NULL);
    if (!realpath("/proc/self/exe", program)) snprintf(program, sizeof program, "%s", program_invocation_name);
    pthread_key_create(&thread_key, thread_ended);
    pthread_atfork(before_fork, in_parent, in_child);
}

void *os_reserve(size_t size) {
    void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return memory == MAP_FAILED ? NULL : memory;
}

void os_discard(void *memory, size_t size) {
    uintptr_t mask = (uintptr_t)sysconf(_SC_PAGESIZE) - 1, start = ((uintptr_t)memory + mask) & ~mask;
    uintptr_t end = ((uintptr_t)memory + size) & ~mask;
    int saved = errno;
    if (start < end) madvise((void *)start, end - start, MADV_DONTNEED);
    errno = saved;
}

bool os_lock_within(os_lock *lock, unsigned milliseconds) {
    for (int spin = 0; spin < LOCK_SPINS; spin++) /* most holders are done sooner than a system call */
        if (!__atomic_load_n(&lock->held, __ATOMIC_RELAXED) && os_lock_try(lock)) return true;
    int saved = errno;
    bool taken;
    __atomic_fetch_add(&lock->waiters, 1, __ATOMIC_SEQ_CST);
    for (uint32_t start = os_clock_tick(); !(taken = os_lock_try(lock)) && os_clock_tick() - start < milliseconds;)
        syscall(SYS_futex, &lock->held, FUTEX_WAIT_PRIVATE, true, &(struct timespec){.tv_nsec = LOCK_POLL_NS});
    __atomic_fetch_sub(&lock->waiters, 1, __ATOMIC_RELAXED);
    errno = saved;
    return taken;
}

void os_lock_wake(os_lock *lock) { syscall(SYS_futex, &lock->held, FUTEX_WAKE_PRIVATE, 1); }

uint32_t os_clock_tick(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
    return (uint32_t)now.tv_sec * 1000 + (uint32_t)now.tv_nsec / 1000000;
}

uint64_t os_thread_id(void) { return (uint64_t)syscall(SYS_gettid); }

bool os_thread_exists(uint64_t id) { return kill((pid_t)id, 0) == 0 || errno != ESRCH; }

void os_thread_stack(uintptr_t *low, uintptr_t *high) {
    pthread_attr_t attributes;
    void *base = NULL;
    size_t size = 0;
    if (!pthread_getattr_np(pthread_self(), &attributes)) {
        pthread_attr_getstack(&attributes, &base, &size);
        pthread_attr_destroy(&attributes);
    }
    *low = (uintptr_t)base;
    *high = *low + size;
}

void os_thread_notify_end(void *argument) { pthread_setspecific(thread_key, argument); }

bool os_thread_spawn(void *(*function)(void *), void *argument) {
    pthread_t thread;
    pthread_attr_t attributes;
    sigset_t all, previous;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, HELPER_STACK_SIZE);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    sigfillset(&all); /* the application's signals must not be delivered to a thread of ours */
    pthread_sigmask(SIG_SETMASK, &all, &previous);
    bool started = pthread_create(&thread, &attributes, function, argument) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    pthread_attr_destroy(&attributes);
    return started;
}

void os_run_unnoticed(void (*function)(void *), void *argument) {
    int saved = errno;
    fenv_t floating_point;
    fegetenv(&floating_point);
    fesetenv(FE_DFL_ENV);
    if (__lsan_disable) __lsan_disable();
    function(argument);
    if (__lsan_enable) __lsan_enable();
    fesetenv(&floating_point);
    errno = saved;
}

void os_run_without_signals(void (*function)(void *), void *argument) {
    static const int spared[] = {SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};
    sigset_t held, previous;
    sigfillset(&held);
    for (size_t i = 0; i < sizeof spared / sizeof *spared; i++) sigdelset(&held, spared[i]);
    pthread_sigmask(SIG_BLOCK, &held, &previous);
    function(argument);
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
}

typedef struct {
    uintptr_t address, bias;
    const char *path;
} module_search;

static int holds_address(struct dl_phdr_info *module, size_t size, void *argument) {
    (void)size;
    module_search *search = argument;
    for (int i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *header = &module->dlpi_phdr[i];
        if (header->p_type == PT_LOAD && search->address - module->dlpi_addr - header->p_vaddr < header->p_memsz) {
            search->bias = module->dlpi_addr;
            search->path = *module->dlpi_name ? module->dlpi_name : program;
            return 1;
        }
    }
    return 0;
}

const char *os_module_of(uintptr_t address, uintptr_t *bias) {
    module_search search = {.address = address};
    dl_iterate_phdr(holds_address, &search);
    if (bias) *bias = search.bias;
    return search.path;
}

const char *os_program(void) { return program; }

void *os_global_symbol(const char *name) { return dlsym(RTLD_DEFAULT, name); }

bool os_load_globally(const char *library) { return dlopen(library, RTLD_NOW | RTLD_GLOBAL) != NULL; }

/* It stays loaded: merely loading libpython 3.13 leaves a function of its own to be called when this thread ends. */
bool os_find_library(const char *library, char path[PV_PATH_SIZE]) {
    struct link_map *module;
    void *handle = dlopen(library, RTLD_LAZY | RTLD_NODELETE);
    bool found = handle && !dlinfo(handle, RTLD_DI_LINKMAP, &module) && realpath(module->l_name, path);
    if (handle) dlclose(handle);
    return found;
}

bool os_real_path(const char *path, char resolved[PV_PATH_SIZE]) { return realpath(path, resolved) != NULL; }

bool os_is_executable(const char *path) { return access(path, X_OK) == 0; }

bool os_exists(const char *path) { return access(path, F_OK) == 0; }

char **os_environment(void) { return environ; }

int64_t os_file_identity(int file) {
    struct stat status;
    int saved = errno, error = fstat(file, &status) ? errno : 0;
    errno = saved;
    if (error) return error == EBADF ? -1 : 0;
    /* Device nodes and anonymous inodes stand for many objects at once, and have no size. */
    return status.st_size > 0 ? (int64_t)((status.st_dev << 40 ^ status.st_ino) & INT64_MAX) : 0;
}

uint64_t os_process_id(void) { return (uint64_t)getpid(); }

int os_create_file(const char *path) { return open(path, O_RDWR | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666); }

bool os_append(int file, const void *data, size_t size) {
    ssize_t written;
    do written = write(file, data, size);
    while (written < 0 && errno == EINTR);
    return written == (ssize_t)size;
}

void *os_map_new_file(const char *path, size_t size) {
    int file = os_create_file(path);
    if (file < 0) return NULL;
    /* Allocated now, since a full disk would otherwise surface later, as SIGBUS. */
    int error = posix_fallocate(file, 0, (off_t)size);
    void *memory = error ? MAP_FAILED : mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    close(file);
    if (error) errno = error;
    return memory == MAP_FAILED ? NULL : memory;
}

void os_write_error(const char *text) { os_append(STDERR_FILENO, text, strlen(text)); }
