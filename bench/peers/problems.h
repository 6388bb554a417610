// The models of ../problems.js, written by hand as one would for speed.
#include <array>
#include <cmath>

// By column, so that the product with a vector runs in SIMD.
template <int GROUPS>
struct Contacts {
  double byColumn[GROUPS][GROUPS];
  Contacts() {
    for (int a = 0; a < GROUPS; a++)
      for (int b = 0; b < GROUPS; b++) {
        double years = 80.0 * std::abs(a - b) / GROUPS;
        byColumn[b][a] = 16.0 / GROUPS * (0.3 + 3 / (1 + years / 4) + 1 / (1 + std::abs(years - 28) / 3));
      }
  }
  void times(const double *__restrict shares, double *__restrict force) const {
    for (int a = 0; a < GROUPS; a++) force[a] = 0;
    for (int b = 0; b < GROUPS; b++)
      for (int a = 0; a < GROUPS; a++) force[a] += byColumn[b][a] * shares[b];
  }
};

struct Ages18 {
  static constexpr int n = 18;
  std::array<double, 5 * n> initial{};
  Contacts<n> contacts;
  double q = 0.03, sigma = 0.25, gamma = 0.2, share = 0.6, nu = 0.002, omega = 0.004;
  Ages18() {
    for (int a = 0; a < n; a++) initial[a] = 200000 - 5000 * (a + 1), initial[n + a] = 10;
  }
  void rhs(double, const double *__restrict y, double *__restrict d) const {
    const double *S = y, *E = y + n, *A = y + 2 * n, *I = y + 3 * n, *R = y + 4 * n;
    double shares[n], force[n];
    for (int b = 0; b < n; b++) shares[b] = (I[b] + 0.5 * A[b]) / (S[b] + E[b] + A[b] + I[b] + R[b]);
    contacts.times(shares, force);
    for (int a = 0; a < n; a++) {
      double infection = q * S[a] * force[a], onset = sigma * E[a], immunity = nu * S[a] - omega * R[a];
      d[a] = -infection - immunity;
      d[n + a] = infection - onset;
      d[2 * n + a] = (1 - share) * onset - gamma * A[a];
      d[3 * n + a] = share * onset - gamma * I[a];
      d[4 * n + a] = gamma * (A[a] + I[a]) + immunity;
    }
  }
};

struct Ages80 {
  static constexpr int n = 80;
  std::array<double, 4 * n> initial{};
  Contacts<n> contacts;
  double q = 0.025, sigma = 0.25, gamma = 0.2, ageing = 1.0 / 365, N[n];
  Ages80() {
    for (int a = 0; a < n; a++) N[a] = 50000, initial[a] = 49998, initial[2 * n + a] = 2;
  }
  void rhs(double, const double *__restrict y, double *__restrict d) const {
    const double *S = y, *E = y + n, *I = y + 2 * n, *R = y + 3 * n;
    double shares[n], force[n];
    for (int b = 0; b < n; b++) shares[b] = I[b] / N[b];
    contacts.times(shares, force);
    for (int a = 0; a < n; a++) {
      double infection = q * S[a] * force[a];
      d[a] = -infection;
      d[n + a] = infection - sigma * E[a];
      d[2 * n + a] = sigma * E[a] - gamma * I[a];
      d[3 * n + a] = gamma * I[a];
    }
    for (int a = 0; a < n - 1; a++) d[a] -= ageing * S[a], d[3 * n + a] -= ageing * R[a];
    for (int a = 1; a < n; a++) d[a] += ageing * S[a - 1], d[3 * n + a] += ageing * R[a - 1];
  }
};

struct Dengue {
  std::array<double, 8> initial{9995, 0, 5, 0, 15000, 12000, 0, 0};
  double mu = 1.0 / 25000, bites = 0.6, toHost = 0.3, toVector = 0.3, nu = 0.2, gamma = 0.15;
  double eggs = 2, K = 30000, emerges = 0.08, muL = 0.1, muV = 0.1, nuV = 0.1;
  void rhs(double, const double *__restrict y, double *__restrict d) const {
    double S = y[0], E = y[1], I = y[2], R = y[3], L = y[4], U = y[5], V = y[6], W = y[7];
    double N = S + E + I + R, each = bites / N;
    double ofHosts = each * toHost * W * S, ofVectors = each * toVector * U * I;
    d[0] = mu * N - ofHosts - mu * S;
    d[1] = ofHosts - (nu + mu) * E;
    d[2] = nu * E - (gamma + mu) * I;
    d[3] = gamma * I - mu * R;
    d[4] = eggs * (1 - L / K) * (U + V + W) - (emerges + muL) * L;
    d[5] = emerges * L - ofVectors - muV * U;
    d[6] = ofVectors - (nuV + muV) * V;
    d[7] = nuV * V - muV * W;
  }
};

struct Hospital {
  std::array<double, 10> initial{4999900, 100};
  double beta = 0.5, sigma = 0.33, delta = 0.5, gamma = 0.2, kappa = 0.1, stay = 0.12;
  void rhs(double, const double *__restrict y, double *__restrict d) const {
    double S = y[0], E = y[1], P = y[2], A = y[3], I = y[4], Q = y[5], H = y[6], C = y[7], R = y[8];
    double infection = beta * S * (P + 0.5 * A + I + 0.05 * Q) / (S + E + P + A + I + R);
    d[0] = -infection;
    d[1] = infection - sigma * E;
    d[2] = sigma * E - delta * P;
    d[3] = 0.4 * delta * P - gamma * A;
    d[4] = 0.6 * delta * P - (gamma + kappa) * I;
    d[5] = kappa * I - gamma * Q;
    d[6] = 0.2 * gamma * Q - stay * H;
    d[7] = stay * (0.25 * H - C);
    d[8] = gamma * (A + I + 0.8 * Q) + stay * (0.75 * H + 0.6 * C);
    d[9] = 0.4 * stay * C;
  }
};

struct Water {
  std::array<double, 5> initial{9999, 1};
  double mu = 1.0 / 12000, drinks = 0.2, kappaH = 1500, kappaL = 1e6, gamma = 0.2, omega = 0.002;
  double sheds = 10, chi = 1, delta = 1.0 / 30;
  void rhs(double, const double *__restrict y, double *__restrict d) const {
    double S = y[0], I = y[1], R = y[2], H = y[3], L = y[4];
    double infection = drinks * S * (H / (kappaH + H) + L / (kappaL + L));
    d[0] = mu * 10000 + omega * R - infection - mu * S;
    d[1] = infection - (gamma + mu) * I;
    d[2] = gamma * I - (omega + mu) * R;
    d[3] = sheds * I - chi * H;
    d[4] = chi * H - delta * L;
  }
};

struct Seasonal {
  std::array<double, 3> initial{0.07, 0.0003, 0.0002};
  double beta = 2.4, swing = 0.1, mu = 1.0 / 22000, sigma = 1.0 / 9, gamma = 1.0 / 6, imports = 1e-7;
  void rhs(double t, const double *__restrict y, double *__restrict d) const {
    double infection = beta * (1 + swing * std::sin(2 * M_PI / 365 * t)) * y[0] * (y[2] + imports);
    d[0] = mu - infection - mu * y[0];
    d[1] = infection - (sigma + mu) * y[1];
    d[2] = sigma * y[1] - (gamma + mu) * y[2];
  }
};

struct Binding {
  std::array<double, 5> initial{1e6, 1, 0, 1000, 0};
  double s = 1e4, death = 0.01, k = 2e-6, delta = 0.7, p = 100, c = 20, on = 10, off = 5000;
  void rhs(double, const double *__restrict y, double *__restrict d) const {
    double T = y[0], I = y[1], V = y[2], A = y[3], B = y[4];
    d[0] = s - death * T - k * T * V;
    d[1] = k * T * V - delta * I;
    d[2] = p * I - c * V - on * V * A + off * B;
    d[3] = (off + c) * B - on * V * A;
    d[4] = -d[3];
  }
  // Column by column.
  std::array<double, 25> jacobian(const double *y) const {
    double T = y[0], V = y[2], A = y[3];
    return {-death - k * V, k * V,  0,           0,       0,
            0,              -delta, p,           0,       0,
            -k * T,         k * T,  -c - on * A, -on * A, on * A,
            0,              0,      -on * V,     -on * V, on * V,
            0,              0,      off,         off + c, -off - c};
  }
};
