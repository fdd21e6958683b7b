/* Makes the calls of a volley. It is built without unwind tables, so the layer's walk of the stack ends here: through
 * Python's frames, that walk takes longer than all else. */
#include <stdint.h>
#include <string.h>

extern volatile uint64_t progress;

typedef struct {
    void *address;
    const char *content;
    size_t size;
} change;

typedef struct {
    const char *description;
    const change *changes; /* up to one without an address */
} patch;

/* As in volleys.py. */
typedef struct {
    void *function;
    const uint64_t *words;
    uint64_t count, floats; /* of the words; a bit for each that is a float */
    change undo;
    const patch *patches;
    char *note; /* gets the descriptions of the call in progress */
    size_t note_size;
} volley;

static void make(const change *each) { memcpy(each->address, each->content, each->size); }

static void call(const volley *of) {
    uint64_t i[20] = {0};
    double f[4] = {0}; /* a register holds a float in its low half */
    for (uint64_t each = 0, next_i = 0, next_f = 0; each < of->count; each++)
        memcpy(of->floats >> each & 1 ? (void *)&f[next_f++] : &i[next_i++], &of->words[each], sizeof *of->words);
    progress++;
    ((void (*)(uint64_t, ...))of->function)(i[0], i[1], i[2], i[3], i[4], i[5], i[6], i[7], i[8], i[9], i[10], i[11], i[12],
                                            i[13], i[14], i[15], i[16], i[17], i[18], i[19], f[0], f[1], f[2], f[3]);
    progress++;
}

/* For each call, `choices` holds a number of patches and then their positions. */
void fire(const volley *of, const uint32_t *choices, int calls) {
    while (calls--) {
        size_t noted = 0;
        for (uint32_t left = *choices++; left; left--) {
            const patch *chosen = &of->patches[*choices++];
            for (const change *each = chosen->changes; each->address; each++) make(each);
            for (const char *text = chosen->description; *text && noted + 1 < of->note_size;) of->note[noted++] = *text++;
        }
        of->note[noted] = 0;
        call(of);
        make(&of->undo);
    }
}
