/* Shader modules and pipelines. */
#include "measure.h"
#include "studio.h"

#define OP(code, operands) ((operands + 1) << 16 | (code))
#define SALT 0x5a175a17u /* a constant of material.frag */

/* Each module differs from the others, and is the same in every run. */
void modules(long unused) {
    (void)unused;
    double times[BATCHES];
    Code code = read_code("material.frag.spv");
    uint32_t *salt = code.words;
    while (*salt != SALT) salt++;
    for (int batch = 0; batch < BATCHES; batch++) {
        ++*salt;
        double start = now();
        new_module(code);
        times[batch] = now() - start;
    }
    print("a module", median(times));
}

static void create_and_destroy(VkCommandBuffer unused) {
    (void)unused;
    scene.vkDestroyPipeline(scene.device, new_pipeline(studio.fragment, studio.layout, studio.render_pass), NULL);
}

void pipelines(long unused) {
    (void)unused;
    build_studio();
    print("one thread", measure_threads(create_and_destroy, 1, 100));
    print("two threads", measure_threads(create_and_destroy, 2, 100));
}

#define EMIT(...) \
    for (uint32_t words_[] = {__VA_ARGS__}, i_ = 0; i_ < sizeof words_ / sizeof *words_; i_++) *end++ = words_[i_]

/* A compute shader whose entry point calls many functions, each of a hundred additions. */
void large_module(long size) {
    enum { MAIN = 1, VOID, SIGNATURE, FLOAT, ONE, FIRST_FREE, ADDITIONS = 100, IDS = ADDITIONS + 2 };
    uint32_t functions = (uint32_t)size / (ADDITIONS * 20), *words = malloc(2 * (size_t)size), *end = words, id = FIRST_FREE;
    EMIT(0x07230203, 0x10000, 0, FIRST_FREE + functions * (IDS + 1) + 1, 0,
         OP(17, 1), 1, OP(14, 2), 0, 1,          /* Capability Shader; MemoryModel Logical GLSL450 */
         OP(15, 4), 5, MAIN, 0x6e69616d, 0,      /* EntryPoint GLCompute "main" */
         OP(16, 5), MAIN, 17, 1, 1, 1,           /* ExecutionMode LocalSize */
         OP(19, 1), VOID, OP(33, 2), SIGNATURE, VOID, OP(22, 2), FLOAT, 32, OP(43, 3), FLOAT, ONE, 0x3f800000);
    for (uint32_t function = 0; function < functions; function++) {
        EMIT(OP(54, 4), VOID, id, 0, SIGNATURE, OP(248, 1), id + 1); /* Function; Label */
        id += 2;
        for (int i = 0; i < ADDITIONS; i++, id++) EMIT(OP(129, 4), FLOAT, id, i ? id - 1 : ONE, ONE); /* FAdd */
        EMIT(OP(253, 0), OP(56, 0)); /* Return; FunctionEnd */
    }
    EMIT(OP(54, 4), VOID, MAIN, 0, SIGNATURE, OP(248, 1), id);
    for (uint32_t i = 0; i < functions; i++) EMIT(OP(57, 3), VOID, id + 1 + i, FIRST_FREE + i * IDS); /* FunctionCall */
    EMIT(OP(253, 0), OP(56, 0));
    Code code = {words, (size_t)(end - words) * sizeof *words};
    new_module(read_code("mesh.vert.spv")); /* a layer may load its validator for the first */
    double start = now();
    new_module(code);
    print("a byte", (now() - start) / (double)code.size);
}
