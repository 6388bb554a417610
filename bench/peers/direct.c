/* Gillespie's direct method for an SIR model, with xoshiro256++ and output on each day. */
#include <math.h>
#include <stdint.h>
#include "timing.h"

#define DAYS 201
double results[DAYS * 3], beta = 0.5, recovery = 0.2, N = 100000;
static uint64_t s[4];

static inline uint64_t rotated(uint64_t x, int k) { return (x << k) | (x >> (64 - k)); }

/* In (0, 1]. */
static inline double uniform(void) {
  uint64_t result = rotated(s[0] + s[3], 23) + s[0], t = s[1] << 17;
  s[2] ^= s[0];
  s[3] ^= s[1];
  s[1] ^= s[2];
  s[0] ^= s[3];
  s[2] ^= t;
  s[3] = rotated(s[3], 45);
  return ((result >> 11) + 1) * 0x1p-53;
}

__attribute__((noinline)) static void run(void) {
  s[0] = 0x9e3779b97f4a7c15, s[1] = 0xbf58476d1ce4e5b9, s[2] = 0x94d049bb133111eb, s[3] = 1;
  double S = N - 100, I = 100, R = 0, t = 0, contact = beta / N;
  for (int day = 0;;) {
    double infection = contact * S * I, total = infection + recovery * I;
    t = total > 0 ? t - log(uniform()) / total : INFINITY;
    for (; day < t; day++) {
      if (day == DAYS) return;
      results[3 * day] = S, results[3 * day + 1] = I, results[3 * day + 2] = R;
    }
    if (uniform() * total <= infection) S--, I++;
    else I--, R++;
  }
}

int main(void) { report(run, results, DAYS * 3, 1); }
