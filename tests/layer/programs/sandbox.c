/* Forbids the system calls with which the layer probes memory, then passes a good and a bad pointer. */
#include "setup.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/futex.h>
#include <linux/seccomp.h>
#include <stddef.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#define LOAD(member) BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, member))
#define FORBID(call, argument, value)                                                        \
    LOAD(nr), BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, call, 0, 3), LOAD(args[argument]),         \
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, value, 0, 1), BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | EPERM)

static void enter_sandbox(void) {
    struct sock_filter filter[] = {FORBID(SYS_rt_sigprocmask, 0, ~0u), FORBID(SYS_futex, 1, FUTEX_WAKE_OP_PRIVATE),
                                   BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW)};
    struct sock_fprog program = {sizeof filter / sizeof *filter, filter};
    REQUIRE(!prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) && !prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program));
}

int main(int count, char **arguments) {
    (void)arguments;
    if (count == 1) enter_sandbox();
    start();
    if (count > 1) enter_sandbox();
    VkCommandPool pool;
    VkCommandBuffer commands = new_command_buffer(&pool);
    VkBuffer *buffer = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    vkCreateBuffer(device, &valid_buffer, NULL, buffer);
    vkDestroyBuffer(device, *buffer, NULL);
    vkCmdSetScissor(commands, 0, 1, mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    vkCmdSetScissor(commands, 0, 1, mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    vkDestroyCommandPool(device, pool, NULL);
    stop();
    return 0;
}
