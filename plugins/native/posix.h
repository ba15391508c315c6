/* All that the library asks of the operating system. A port needs only another posix.c. */
#ifndef MSA_POSIX_H
#define MSA_POSIX_H

#include <stdbool.h>
#include <stddef.h>

#define REINSTALL "run 'msa install' again, then restart the host"

/* A process and the private socket to it. All zeros is none. */
typedef struct {
    int pid, parent, socket;
} Child;

typedef enum { TRANSFER_DONE, TRANSFER_INTERRUPTED, TRANSFER_CLOSED, TRANSFER_TIMED_OUT } Transfer;

/* Returns 0, or an errno value. */
int child_start(Child *self, const char *const *arguments, const char *const *environment);

/* Both give up after `seconds` without progress. A write advances `bytes` and `size`, and is
 * interrupted if the child has something to say that must be read first. */
Transfer child_read(Child *self, void *bytes, size_t size, int seconds);
Transfer child_write(Child *self, const char **bytes, size_t *size, int seconds);

/* Words for how a child whose socket closed has ended. */
void child_fate(Child *self, char *text, size_t size);
void child_stop(Child *self);

char *const *host_environment(void);
void beside_library(const char *name, char *path, size_t size);

/* One line on standard error. */
__attribute__((format(printf, 1, 2))) void report(const char *format, ...);

#endif
