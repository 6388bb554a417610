/* Not constants, since a solver's parameters are only known when it runs. */
double births = 270200000 * 6.25e-3, mu = 6.25e-3, contact = 0.31e-8, progress = 1.0 / 14, delta = 0.06667,
       leaving = 6.25e-3 + 7.344e-7, v = 0.31;
double initial[4] = {270129572, 35214, 24836, 9874};

static inline void rhs(const double *y, double *dy) {
  double infection = contact * y[2] * y[0];
  dy[0] = births - infection - v * y[0] - mu * y[0];
  dy[1] = infection - progress * y[1] - mu * y[1];
  dy[2] = progress * y[1] - delta * y[2] - leaving * y[2];
  dy[3] = v * y[0] + delta * y[2] - mu * y[3];
}
