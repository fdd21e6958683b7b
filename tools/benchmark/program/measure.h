/* Timing. Each figure is in nanoseconds a call, and the median of its batches. */
#pragma once
#include "scene.h"

#define CALLS 1000 /* in a batch, which is timed as a whole */
#define BATCHES 31

typedef void (*Call)(VkCommandBuffer commands);

double now(void);
double resident_bytes(void);
double private_bytes(void); /* counted page by page, and without code, where the former is an estimate */
double median(double times[BATCHES]);
void print(const char *figure, double value);

/* `before` and `after` surround each batch of `count` calls, and are not timed. */
double measure_within(Call before, Call call, Call after, int count);
static inline double measure(Call call) { return measure_within(NULL, call, NULL, CALLS); }
double measure_threads(Call call, unsigned thread_count, int count);
/* A batch submits one recording `count` times, and waits for the queue. */
double measure_submission(Call record, int count);
/* The bytes by which the process grows over `count` calls, once it is warm. */
double growth(Call call, long count);

/* The modes of main.c. */
typedef void Mode(long number);
Mode calls, copies, live, churn, repeats, images, draws, hazards, frames, descriptors, modules, pipelines, large_module;
