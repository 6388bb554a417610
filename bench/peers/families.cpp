// Solves the model PROBLEM of problems.h. Arguments: METHOD TOLERANCE once|timed END INTERVALS.
#include <algorithm>
#include <boost/numeric/odeint.hpp>
#include <string>
#include <vector>
#include "problems.h"
#include "timing.h"

using namespace boost::numeric::odeint;

PROBLEM model;
using State = decltype(model.initial);
constexpr int SIZE = std::tuple_size_v<State>;

std::vector<double> times, results;
double relative, absolute;

template <class Stepper>
void withBoost(Stepper stepper) {
  State y = model.initial;
  auto out = results.begin();
  auto system = [](const State &x, State &dx, double t) { model.rhs(t, x.data(), dx.data()); };
  auto keep = [&](const State &x, double) { out = std::copy(x.begin(), x.end(), out); };
  integrate_times(stepper, system, y, times.begin(), times.end(), 0.1, keep);
}

#ifdef STIFF
#include <cvode/cvode.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

// BDF with the exact Jacobian. It is set up once, as a program with many runs would.
struct Cvode {
  SUNContext context;
  N_Vector y;
  void *solver;

  static int rates(double t, N_Vector x, N_Vector dx, void *) {
    model.rhs(t, N_VGetArrayPointer(x), N_VGetArrayPointer(dx));
    return 0;
  }

  static int partials(double, N_Vector x, N_Vector, SUNMatrix into, void *, N_Vector, N_Vector, N_Vector) {
    auto entries = model.jacobian(N_VGetArrayPointer(x));
    std::copy(entries.begin(), entries.end(), SUNDenseMatrix_Data(into));
    return 0;
  }

  Cvode() {
    SUNContext_Create(nullptr, &context);
    y = N_VNew_Serial(SIZE, context);
    SUNMatrix jacobian = SUNDenseMatrix(SIZE, SIZE, context);
    solver = CVodeCreate(CV_BDF, context);
    CVodeInit(solver, rates, 0, y);
    CVodeSetLinearSolver(solver, SUNLinSol_Dense(y, jacobian, context), jacobian);
    CVodeSetJacFn(solver, partials);
    CVodeSStolerances(solver, relative, absolute);
    CVodeSetMaxNumSteps(solver, -1);
  }

  void run() {
    double *state = N_VGetArrayPointer(y), reached;
    std::copy(model.initial.begin(), model.initial.end(), state);
    CVodeReInit(solver, 0, y);
    auto out = results.begin();
    for (double time : times) {
      if (time > 0) CVode(solver, time, y, &reached, CV_NORMAL);
      out = std::copy(state, state + SIZE, out);
    }
  }
};
#endif

int main(int, char **args) {
  std::string method = args[1];
  relative = atof(args[2]);
  absolute = 1e-9 * relative * *std::max_element(model.initial.begin(), model.initial.end());
  double end = atof(args[4]);
  int intervals = atoi(args[5]);
  for (int row = 0; row <= intervals; row++) times.push_back(end * row / intervals);
  results.resize(times.size() * SIZE);

  void (*run)() = [] { withBoost(make_dense_output(absolute, relative, runge_kutta_dopri5<State>())); };
  if (method == "fehlberg78")
    run = [] { withBoost(make_controlled(absolute, relative, runge_kutta_fehlberg78<State>())); };
#ifdef STIFF
  static Cvode cvode;
  if (method == "CVODE") run = [] { cvode.run(); };
#endif
  report(run, results.data(), results.size(), std::string(args[3]) == "timed");
}
