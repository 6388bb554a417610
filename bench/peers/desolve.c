#include "problem-a.h"

void derivs(int *count, double *t, double *y, double *dy, double *out, int *ip) { rhs(y, dy); }
