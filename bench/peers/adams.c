/* Diethelm, Ford and Freed's predictor-corrector for problem B, summing the whole history at every step. */
#include <math.h>
#include "timing.h"

double results[101 * 3], q;
int steps;

static inline void rhs(const double *y, double *dy) {
  double incidence = 0.2 * y[0] * y[1] / (1 + 0.1 * y[0] + 0.02 * y[1] + 0.003 * y[0] * y[1]);
  dy[0] = 0.9 - incidence - 0.1 * y[0];
  dy[1] = incidence - 0.61 * y[1];
  dy[2] = 0.5 * y[1] - 0.1 * y[2];
}

static void run(void) {
  double start[3] = {15, 5, 0}, y[3], dy[3], history[3], scale = pow(100.0 / steps, q) / tgamma(q + 2);
  double *a = malloc(8 * (steps + 1)), *b = malloc(8 * (steps + 1)), *f[3];
  /* Both tables are stored backwards, so that the sums run forwards and vectorise. */
  for (int k = 0; k <= steps; k++) {
    b[steps - k] = (q + 1) * (pow(k + 1, q) - pow(k, q));
    a[steps - k] = pow(k + 2, q + 1) - 2 * pow(k + 1, q + 1) + pow(k, q + 1);
  }
  rhs(start, dy);
  for (int i = 0; i < 3; i++) {
    f[i] = malloc(8 * (steps + 1));
    f[i][0] = dy[i];
    results[i] = start[i];
  }
  for (int n = 0; n < steps; n++) {
    const double *an = a + steps - n, *bn = b + steps - n;
    for (int i = 0; i < 3; i++) {
      double predictor = bn[0] * f[i][0], corrector = (pow(n, q + 1) - (n - q) * pow(n + 1, q)) * f[i][0];
      for (int j = 1; j <= n; j++) {
        predictor += bn[j] * f[i][j];
        corrector += an[j] * f[i][j];
      }
      y[i] = start[i] + scale * predictor;
      history[i] = corrector;
    }
    rhs(y, dy);
    for (int i = 0; i < 3; i++) y[i] = start[i] + scale * (history[i] + dy[i]);
    rhs(y, dy);
    for (int i = 0; i < 3; i++) {
      f[i][n + 1] = dy[i];
      if ((n + 1) % (steps / 100) == 0) results[3 * ((n + 1) / (steps / 100)) + i] = y[i];
    }
  }
  free(a), free(b), free(f[0]), free(f[1]), free(f[2]);
}

int main(int count, char **args) {
  q = atof(args[1]);
  steps = atoi(args[2]);
  report(run, results, 101 * 3, 1);
}
