/* main MODE [NUMBER]: prints lines of "<figure>\t<value>". The shaders lie in the working folder. */
#include "measure.h"

#include <string.h>

static void start(long unused) { (void)unused; }

#define MODE(name) {#name, name}
static const struct {
    const char *name;
    Mode *run;
} modes[] = {MODE(start), MODE(calls), MODE(copies), MODE(live), MODE(churn), MODE(repeats), MODE(images), MODE(draws),
             MODE(hazards), MODE(frames), MODE(descriptors), MODE(modules), MODE(pipelines), MODE(large_module)};

int main(int count, char **arguments) {
    double began = now();
    open_device();
    print("start-up time", now() - began);
    print("start-up memory", resident_bytes());
    print_layers();
    for (size_t i = 0; count > 1 && i < sizeof modes / sizeof *modes; i++)
        if (!strcmp(arguments[1], modes[i].name)) return modes[i].run(count > 2 ? atol(arguments[2]) : 0), 0;
    return 2;
}
