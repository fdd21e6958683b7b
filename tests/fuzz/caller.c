/* Makes the calls of a volley. It is built without unwind tables, so the layer's walk of the stack ends here: through
 * Python's frames, that walk takes longer than all else. */
#include <stdint.h>
#include <string.h>

extern volatile uint64_t progress;

/* `floats` has a bit for each of the words that is one. */
void call_with(void *function, const uint64_t *words, int count, uint64_t floats) {
    uint64_t i[20] = {0};
    double f[4] = {0}; /* a register holds a float in its low half */
    for (int each = 0, next_i = 0, next_f = 0; each < count; each++)
        memcpy(floats >> each & 1 ? (void *)&f[next_f++] : &i[next_i++], &words[each], sizeof *words);
    progress++;
    ((void (*)(uint64_t, ...))function)(i[0], i[1], i[2], i[3], i[4], i[5], i[6], i[7], i[8], i[9], i[10], i[11], i[12],
                                        i[13], i[14], i[15], i[16], i[17], i[18], i[19], f[0], f[1], f[2], f[3]);
    progress++;
}
