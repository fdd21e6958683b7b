/* For Python hosts to load. */
#include "setup.h"

#include <pthread.h>
#include <signal.h>

static void *work(void *unused) {
    start();
    misuse(device);
    stop();
    return unused;
}

void here(void) { work(NULL); }

void on_a_thread(void) {
    pthread_t thread;
    pthread_create(&thread, NULL, work, NULL);
    pthread_join(thread, NULL);
}

void interrupted(void) {
    raise(SIGINT);
    work(NULL);
}

void open_device(void) { start(); }
void close_device(void) { stop(); }
void mistake(void) { misuse(device); }
