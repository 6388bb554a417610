#include "problem-a.h"
#include "timing.h"

double results[62 * 4], h = 0.01;

__attribute__((noinline)) static void run(void) {
  double y[4], w[4], k1[4], k2[4], k3[4], k4[4];
  for (int i = 0; i < 4; i++) results[i] = y[i] = initial[i];
  for (int day = 1; day < 62; day++) {
    for (int n = 0; n < 100; n++) {
      rhs(y, k1);
      for (int i = 0; i < 4; i++) w[i] = y[i] + h / 2 * k1[i];
      rhs(w, k2);
      for (int i = 0; i < 4; i++) w[i] = y[i] + h / 2 * k2[i];
      rhs(w, k3);
      for (int i = 0; i < 4; i++) w[i] = y[i] + h * k3[i];
      rhs(w, k4);
      for (int i = 0; i < 4; i++) y[i] += h / 6 * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i]);
    }
    for (int i = 0; i < 4; i++) results[4 * day + i] = y[i];
  }
}

int main(void) { report(run, results, 62 * 4, 1); }
