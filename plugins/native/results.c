#include "results.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Far beyond any recording, and far below where sums of times overflow. */
#define LONGEST_TIME (1000000 * NANOSECONDS)

typedef struct {
    char *next;
    size_t left;
} Cursor;

/* The next `count` items, or NULL if they are not all there. Each array fills whole 8-byte words,
 * which keeps the one after it aligned. */
static void *take(Cursor *cursor, uint64_t count, size_t item_size) {
    if (count > cursor->left / item_size) return NULL;
    size_t size = ((size_t)count * item_size + 7) / 8 * 8;
    if (size > cursor->left) return NULL;
    void *items = cursor->next;
    cursor->next += size;
    cursor->left -= size;
    return items;
}

static char *take_label(Cursor *labels) {
    char *label = labels->next, *end = memchr(label, '\0', labels->left);
    if (!end) return NULL;
    labels->next = end + 1;
    labels->left -= (size_t)(end + 1 - label);
    return label;
}

static bool split_time(int64_t time, int64_t origin, int *sec, int *nsec) {
    if (time < 0 || time > LONGEST_TIME) return false;
    int64_t seconds = (origin + time) / NANOSECONDS;
    *sec = (int)seconds;
    *nsec = (int)((origin + time) % NANOSECONDS);
    return *sec == seconds;
}

static bool read_list(VampFeatureList *list, const VampOutputDescriptor *output, Cursor *cursor,
                      int64_t origin) {
    const uint32_t *sizes = take(cursor, 2, sizeof *sizes);
    if (!sizes) return false;
    uint32_t count = sizes[0];
    uint64_t value_count = (uint64_t)count * output->binCount;
    const int64_t *times = take(cursor, count, sizeof *times);
    const int64_t *durations = take(cursor, count, sizeof *durations);
    float *values = take(cursor, value_count, sizeof *values);
    Cursor labels = {take(cursor, sizes[1], 1), sizes[1]};
    if (!times || !durations || !values || !labels.next) return false;
    for (size_t i = 0; i < value_count; i++)
        if (!isfinite(values[i])) return false;
    if (!count) return !labels.left;

    list->features = calloc(count, 2 * sizeof *list->features);
    if (!list->features) return false;
    list->featureCount = count;
    for (size_t i = 0; i < count; i++) {
        VampFeature *feature = &list->features[i].v1;
        VampFeatureV2 *extent = &list->features[count + i].v2;
        feature->hasTimestamp = true;
        feature->valueCount = output->binCount;
        feature->values = values + i * output->binCount;
        feature->label = take_label(&labels);
        extent->hasDuration = output->hasDuration;
        if (!feature->label || !split_time(times[i], origin, &feature->sec, &feature->nsec) ||
            !split_time(durations[i], 0, &extent->durationSec, &extent->durationNsec))
            return false;
    }
    return !labels.left;
}

bool results_read(Results *self, const Plugin *plugin, void *message, size_t size, int64_t origin) {
    *self = (Results){.message = message};
    Cursor cursor = {message, size};
    bool good = true;
    for (unsigned i = 0; good && i < plugin->output_count; i++)
        good = read_list(&self->lists[i], &plugin->outputs[i], &cursor, origin);
    if (good && !cursor.left) return true;
    results_clear(self);
    return false;
}

void results_clear(Results *self) {
    for (unsigned i = 0; i < MOST_OUTPUTS; i++) free(self->lists[i].features);
    free(self->message);
    *self = (Results){0};
}
