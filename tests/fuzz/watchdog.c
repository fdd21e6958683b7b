/* Ends a process that crashes, or whose call takes too much processor time or memory, with a native backtrace. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <execinfo.h>
#include <signal.h>
#include <stdint.h>
#include <string.h>
#include <sys/resource.h>
#include <time.h>
#include <unistd.h>

#define TICK_MS 50
#define DEADLOCK_S 150
#define MEMORY_KB (1 << 20)

volatile uint64_t progress; /* changes when a call begins and when it ends */
static long patience_ms, memory_at_start;

static void say(const char *text) { (void)!write(STDERR_FILENO, text, strlen(text)); }

static long memory(void) {
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    return usage.ru_maxrss;
}

static void crashed(int number) {
    void *frames[200];
    say(progress % 2 ? "Native frames, in a call:\n" : "Native frames:\n");
    backtrace_symbols_fd(frames, backtrace(frames, 200), STDERR_FILENO);
    _exit(128 + number);
}

/* Processor time, so that a busy machine does not look like a hang. */
static void tick(int number __attribute__((unused))) {
    static uint64_t seen;
    static long spent_ms;
    spent_ms = progress == seen ? spent_ms + TICK_MS : 0;
    seen = progress;
    if (spent_ms < patience_ms && memory() - memory_at_start < MEMORY_KB) return;
    say(spent_ms < patience_ms ? "Out of memory\n" : "Out of time\n");
    raise(SIGABRT);
}

/* A call that waits spends no processor time. */
static void look_for_deadlock(int number __attribute__((unused))) {
    static uint64_t seen;
    if (progress == seen) say("Out of patience\n"), raise(SIGABRT);
    seen = progress;
}

/* While a rule runs in a Python program, the layer holds back all signals but those of a crash. */
static void every(struct timespec period, clockid_t clock, int number) {
    timer_t timer;
    timer_create(clock, &(struct sigevent){.sigev_notify = SIGEV_SIGNAL, .sigev_signo = number}, &timer);
    timer_settime(timer, 0, &(struct itimerspec){period, period}, NULL);
}

void watch(long milliseconds) {
    static const int fatal[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};
    backtrace((void *[1]){0}, 1); /* loads the unwinder, which a handler must not */
    patience_ms = milliseconds;
    memory_at_start = memory();
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        sigaction(fatal[i], &(struct sigaction){.sa_handler = crashed, .sa_flags = SA_ONSTACK}, NULL);
    sigaction(SIGSYS, &(struct sigaction){.sa_handler = tick, .sa_flags = SA_RESTART}, NULL);
    sigaction(SIGTRAP, &(struct sigaction){.sa_handler = look_for_deadlock, .sa_flags = SA_RESTART}, NULL);
    every((struct timespec){0, TICK_MS * 1000000}, CLOCK_PROCESS_CPUTIME_ID, SIGSYS);
    every((struct timespec){DEADLOCK_S, 0}, CLOCK_MONOTONIC, SIGTRAP);
}

int is_the_layers(void *function) {
    Dl_info module;
    return dladdr(function, &module) && strstr(module.dli_fname, "libVkLayer");
}
