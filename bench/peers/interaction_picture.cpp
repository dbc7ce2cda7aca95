// Fourier on FFTW for Hirota's equation, i u_t + u_xx + 2|u|^2 u + i eps (u_xxx + 6|u|^2 u_x) = 0. Its nonlinear flow is
// no phase, so the steps are Runge-Kutta in the interaction picture: classical (order 4), or Dormand and Prince's (order 8).
// Build: g++ -O3 -march=native -ffast-math interaction_picture.cpp -lfftw3 -lm
// Usage: a.out hirota POINTS STEPS ORDER    Prints JSON; set-up and planning are not timed.
#include <fftw3.h>

#include <chrono>
#include <complex>
#include <cstdio>
#include <numeric>
#include <vector>

using Complex = std::complex<double>;
using Tableau = std::vector<std::vector<double>>;  // The rows of A from the second on, and then b.
const double eps = 0.02, length = 400, end = 5;

Complex soliton(double height, double centre, double k, double x, double t) {
  double square = height * height, speed = 2 * k + eps * (square - 3 * k * k);
  double frequency = k * k - square + eps * (3 * square * k - k * k * k), y = height * (x - centre - speed * t);
  return std::polar(std::abs(y) > 700 ? 0 : height / std::cosh(y), k * x - frequency * t);
}

Complex parting(double x, double t) { return soliton(4, 70, 1, x, t) + soliton(0.25, -70, -1, x, t); }

Tableau tableauOf(int order) {
  if (order == 4) return {{0.5}, {0, 0.5}, {0, 0, 1}, {1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6}};
  return {
      {0.05260015195876773},
      {0.0197250569845379, 0.0591751709536137},
      {0.02958758547680685, 0, 0.08876275643042054},
      {0.2413651341592667, 0, -0.8845494793282861, 0.924834003261792},
      {0.037037037037037035, 0, 0, 0.17082860872947386, 0.12546768756682242},
      {0.037109375, 0, 0, 0.17025221101954405, 0.06021653898045596, -0.017578125},
      {0.03709200011850479, 0, 0, 0.17038392571223998, 0.10726203044637328, -0.015319437748624402,
       0.008273789163814023},
      {0.6241109587160757, 0, 0, -3.3608926294469414, -0.868219346841726, 27.59209969944671, 20.154067550477894,
       -43.48988418106996},
      {0.47766253643826434, 0, 0, -2.4881146199716677, -0.590290826836843, 21.230051448181193, 15.279233632882423,
       -33.28821096898486, -0.020331201708508627},
      {-0.9371424300859873, 0, 0, 5.186372428844064, 1.0914373489967295, -8.149787010746927, -18.52006565999696,
       22.739487099350505, 2.4936055526796523, -3.0467644718982196},
      {2.273310147516538, 0, 0, -10.53449546673725, -2.0008720582248625, -17.9589318631188, 27.94888452941996,
       -2.8589982771350235, -8.87285693353063, 12.360567175794303, 0.6433927460157636},
      {0.054293734116568765, 0, 0, 0, 0, 4.450312892752409, 1.8915178993145003, -5.801203960010585,
       0.3111643669578199, -0.1521609496625161, 0.20136540080403034, 0.04471061572777259}};
}

int main(int, char** argv) {
  int n = atoi(argv[2]), steps = atoi(argv[3]);
  const Tableau rows = tableauOf(atoi(argv[4]));
  int stages = rows.size();
  double dx = length / n, dt = end / steps;
  auto x = [&](int j) { return (j + 0.5) * dx - length / 2; };
  auto array = [&] { return reinterpret_cast<Complex*>(fftw_alloc_complex(n)); };
  auto plan = [&](Complex* from, Complex* to, int sign) {
    return fftw_plan_dft_1d(n, reinterpret_cast<fftw_complex*>(from), reinterpret_cast<fftw_complex*>(to), sign, FFTW_MEASURE);
  };
  Complex *spectrum = array(), *stage = array(), *work = array(), *u = array(), *slope = array();
  fftw_plan toValues = plan(stage, u, FFTW_BACKWARD), toSlopes = plan(work, slope, FFTW_BACKWARD);
  fftw_plan toSpectrum = plan(u, work, FFTW_FORWARD);

  // The linear flow from the step's start to each stage, and then to its end.
  std::vector<double> k(n);
  std::vector<std::vector<Complex>> flow(stages + 1, std::vector<Complex>(n)), rate(stages, std::vector<Complex>(n));
  for (int j = 0; j < n; j++) {
    u[j] = parting(x(j), 0) / double(n);
    k[j] = 2 * M_PI / length * (j <= n / 2 ? j : j - n);
    for (int i = 0; i <= stages; i++) {
      double node = i ? std::accumulate(rows[i - 1].begin(), rows[i - 1].end(), 0.0) : 0;
      flow[i][j] = std::polar(1.0, (eps * k[j] - 1) * k[j] * k[j] * node * dt);
    }
  }
  fftw_execute(toSpectrum);
  std::copy(work, work + n, spectrum);
  std::copy(work, work + n, stage);

  auto start = std::chrono::steady_clock::now();
  for (int step = 0; step < steps; step++) {
    for (int i = 0; i < stages; i++) {
      for (int j = 0; j < n; j++) work[j] = Complex(-k[j] * stage[j].imag(), k[j] * stage[j].real());
      fftw_execute(toValues);
      fftw_execute(toSlopes);
      for (int j = 0; j < n; j++)
        u[j] = dt / n * std::norm(u[j]) * (Complex(-2 * u[j].imag(), 2 * u[j].real()) - 6 * eps * slope[j]);
      fftw_execute(toSpectrum);
      // In pieces that stay in the cache.
      for (int first = 0; first < n; first += 128) {
        int last = std::min(n, first + 128);
        for (int j = first; j < last; j++) rate[i][j] = std::conj(flow[i][j]) * work[j];
        std::copy(spectrum + first, spectrum + last, stage + first);
        for (int m = 0; m <= i; m++)
          if (double weight = rows[i][m])
            for (int j = first; j < last; j++) stage[j] += weight * rate[m][j];
        for (int j = first; j < last; j++) stage[j] *= flow[i + 1][j];
      }
    }
    std::copy(stage, stage + n, spectrum);
  }
  std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;

  fftw_execute(toValues);
  double square = 0;
  for (int j = 0; j < n; j++) square += std::norm(u[j] - parting(x(j), end)) * dx;
  printf("{\"seconds\": %g, \"l2Error\": %g}\n", seconds.count(), std::sqrt(square));
}
