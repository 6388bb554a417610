#include <stdio.h>
#include <stdlib.h>
#include <time.h>

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

/* Prints the seconds a run takes in the quickest batch of 20 ms, and then the results. */
static void report(void (*run)(void), const double *results, int count, int timed) {
  double best = 1e9;
  if (!timed) run();
  for (double begin = now(); timed && now() - begin < 0.4;) {
    int calls = 0;
    double start = now();
    do {
      run();
      calls++;
    } while (now() - start < 0.02);
    double each = (now() - start) / calls;
    if (each < best) best = each;
  }
  printf("%.6e\n", best);
  for (int i = 0; i < count; i++) printf("%.17g\n", results[i]);
}
