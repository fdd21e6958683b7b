#define _GNU_SOURCE
#include "measure.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

double resident_bytes(void) {
    long pages = 0;
    FILE *file = fopen("/proc/self/statm", "r");
    if (!file || fscanf(file, "%*d %ld", &pages) != 1) exit(1);
    fclose(file);
    return (double)(pages * sysconf(_SC_PAGESIZE));
}

double private_bytes(void) {
    char line[256];
    long kilobytes = -1;
    FILE *file = fopen("/proc/self/smaps_rollup", "r");
    while (file && fgets(line, sizeof line, file)) sscanf(line, "Anonymous: %ld", &kilobytes);
    if (kilobytes < 0) exit(1);
    fclose(file);
    return (double)kilobytes * 1024;
}

void print(const char *figure, double value) { printf("%s\t%f\n", figure, value); }

static int by_size(const void *a, const void *b) { return (*(double *)a > *(double *)b) - (*(double *)a < *(double *)b); }

double median(double times[BATCHES]) {
    qsort(times, BATCHES, sizeof *times, by_size);
    return times[BATCHES / 2];
}

typedef struct {
    Call before, call, after;
    int count;
    pthread_barrier_t *together; /* each batch starts when the other thread's does */
    double time;
} Job;

static void *run(void *argument) {
    Job *job = argument;
    double times[BATCHES];
    Recorder recorder = new_recorder();
    for (int batch = 0; batch < BATCHES; batch++) {
        begin(recorder);
        if (job->before) job->before(recorder.commands);
        if (job->together) pthread_barrier_wait(job->together);
        double start = now();
        for (int i = 0; i < job->count; i++) job->call(recorder.commands);
        times[batch] = (now() - start) / job->count;
        if (job->after) job->after(recorder.commands);
        end(recorder);
    }
    vkDestroyCommandPool(scene.device, recorder.pool, NULL);
    job->time = median(times);
    return NULL;
}

double measure_within(Call before, Call call, Call after, int count) {
    Job job = {before, call, after, count, NULL, 0};
    run(&job);
    return job.time;
}

double measure_threads(Call call, unsigned thread_count, int count) {
    pthread_t threads[2];
    pthread_barrier_t together;
    Job jobs[2];
    double total = 0;
    pthread_barrier_init(&together, NULL, thread_count);
    for (unsigned i = 0; i < thread_count; i++) {
        jobs[i] = (Job){NULL, call, NULL, count, &together, 0};
        pthread_create(&threads[i], NULL, run, &jobs[i]);
    }
    for (unsigned i = 0; i < thread_count; i++) pthread_join(threads[i], NULL), total += jobs[i].time;
    pthread_barrier_destroy(&together);
    return total / thread_count;
}

double measure_submission(Call record, int count) {
    double times[BATCHES];
    Recorder recorder = new_recorder();
    begin(recorder);
    record(recorder.commands);
    end(recorder);
    for (int batch = 0; batch < BATCHES; batch++) {
        double start = now();
        for (int i = 0; i < count; i++) submit(recorder);
        vkQueueWaitIdle(scene.queue);
        times[batch] = (now() - start) / count;
    }
    vkDestroyCommandPool(scene.device, recorder.pool, NULL);
    return median(times);
}

double growth(Call call, long count) {
    Recorder recorder = new_recorder();
    double before = 0;
    for (long batch = 0; batch < count / CALLS; batch++) {
        if (batch == BATCHES) before = resident_bytes();
        begin(recorder);
        for (int i = 0; i < CALLS; i++) call(recorder.commands);
        end(recorder);
    }
    return resident_bytes() - before;
}
