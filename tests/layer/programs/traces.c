/* Sets up process-wide state, makes the layer start Python and report, and requires that all is as it was. */
#define _GNU_SOURCE
#include "setup.h"

#include <dirent.h>
#include <errno.h>
#include <fenv.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

static volatile sig_atomic_t alarms;

static void on_signal(int number) {
    if (number == SIGSEGV || number == SIGBUS) _exit(98); /* probing must not come through here */
    alarms++;
}

static int entries_of(const char *folder) {
    int count = 0;
    DIR *listing = opendir(folder);
    while (readdir(listing)) count++;
    closedir(listing);
    return count;
}

static char *describe_process(void) {
    char *text;
    size_t size;
    sigset_t mask;
    FILE *out = open_memstream(&text, &size);
    fprintf(out, "locale %s\nrounding %d traps %d\n", setlocale(LC_ALL, NULL), fegetround(), fegetexcept());
    fprintf(out, "threads %d descriptors %d\n", entries_of("/proc/self/task"), entries_of("/proc/self/fd"));
    for (char **variable = environ; *variable; variable++) fprintf(out, "%s\n", *variable);
    sigprocmask(SIG_BLOCK, NULL, &mask);
    for (int number = 1; number < SIGSYS; number++) {
        struct sigaction action;
        sigaction(number, NULL, &action);
        fprintf(out, "signal %d: %p %d\n", number, (void *)action.sa_handler, sigismember(&mask, number));
    }
    fclose(out);
    return text;
}

int main(void) {
    const int handled[] = {SIGALRM, SIGINT, SIGSEGV, SIGBUS};
    for (int i = 0; i < 4; i++) sigaction(handled[i], &(struct sigaction){.sa_handler = on_signal}, NULL);
    fesetround(FE_UPWARD);
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    printf("before ");
    char *before = describe_process();

    setitimer(ITIMER_REAL, &(struct itimerval){{0, 1000}, {0, 1000}}, NULL);
    start();
    feclearexcept(FE_ALL_EXCEPT);
    errno = EDOM;
    misuse(device);
    VkCommandPool pool;
    VkCommandBuffer commands = new_command_buffer(&pool);
    vkCmdSetViewport(commands, 0, 1, (const VkViewport *)4096);
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){.width = __builtin_nanf(""), .height = 1, .maxDepth = 1});
    vkCmdSetViewport(commands, 0, 1, &(VkViewport){.x = .1f, .y = 1e-9f, .width = 99.9f, .height = 99.9f});
    REQUIRE(errno == EDOM);
    REQUIRE(!fetestexcept(FE_ALL_EXCEPT));
    vkDestroyCommandPool(device, pool, NULL);
    stop();
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);

    char *after = describe_process();
    if (strcmp(before, after)) fprintf(stderr, "before:\n%s\nafter:\n%s\n", before, after);
    REQUIRE(!strcmp(before, after) && alarms);
    printf("after");
    return 0;
}
