// Uses Vulkan before main, while an exception unwinds, and after main.
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

extern "C" {
#include "setup.h"
}

static struct Context {
    Context() { start(); }
    ~Context() {
        misuse(device);
        stop();
    }
} context;

struct Unwinding {
    ~Unwinding() { misuse(device); }
};

int main() try {
    Unwinding unwinding;
    throw std::runtime_error("expected");
} catch (const std::runtime_error &) {
    return 0;
}
