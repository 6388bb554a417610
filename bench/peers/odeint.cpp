#include <array>
#include <boost/numeric/odeint.hpp>
#include <string>
#include <vector>
#include "problem-a.h"
#include "timing.h"

using namespace boost::numeric::odeint;
using State = std::array<double, 4>;

double results[62 * 4], tolerance;
std::vector<double> days;

template <class Stepper>
void solve(Stepper stepper) {
  State y = {initial[0], initial[1], initial[2], initial[3]};
  double *out = results;
  integrate_times(
      stepper, [](const State &x, State &dx, double) { rhs(x.data(), dx.data()); }, y, days.begin(), days.end(), 0.1,
      [&](const State &x, double) { out = std::copy(x.begin(), x.end(), out); });
}

int main(int, char **args) {
  std::string name = args[1];
  tolerance = atof(args[2]);
  for (int day = 1; day <= 62; day++) days.push_back(day);
  void (*run)() = [] { solve(make_dense_output(1e-30, tolerance, runge_kutta_dopri5<State>())); };
  if (name == "fehlberg78") run = [] { solve(make_controlled(1e-30, tolerance, runge_kutta_fehlberg78<State>())); };
  if (name == "cash_karp") run = [] { solve(make_controlled(1e-30, tolerance, runge_kutta_cash_karp54<State>())); };
  report(run, results, 62 * 4, std::string(args[3]) == "timed");
}
