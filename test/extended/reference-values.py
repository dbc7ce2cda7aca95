"""Prints reference-values.json: formulas of x at a few x, from mpmath at 60 digits, each as (re, im) in 36 digits."""
import json

import mpmath as m

m.mp.dps = 60
ANY = "-17.25 -2.5 -0.7 -1e-9 1e-20 0.001 0.3 0.49 0.51 1.1 3 9.5 25"
POSITIVE = "1e-250 1e-9 0.3 0.70703125 0.999999523162841796875 1.0009765625 1.5 10 1e30 1e250"
WITHIN = "-0.96875 -0.5 0.001 0.3 0.75 0.9990234375"
TURNS = "-1000.5 -4 -1.3 1e-12 0.3 0.785 1 2 3 5 6 40 123456.75"
FEW = "-1.5 0.3 2.25"

cases = {f"{name}(x)": (getattr(m, name), ANY) for name in "sinh cosh tanh coth sech csch asinh atan erf floor ceil sign".split()}
cases |= {f"{name}(x)": (getattr(m, name), TURNS) for name in "sin cos tan cot sec csc".split()}
cases |= {f"{name}(x)": (getattr(m, name), WITHIN) for name in "asin acos atanh".split()}
cases |= {f"{name}(x)": (getattr(m, name), POSITIVE) for name in "log ln log10 sqrt".split()}
for name in "exp log sqrt sin cos tan cot sec csc sinh cosh tanh coth sech csch asin acos atan asinh acosh atanh arg conj re im".split():
    cases[f"{name}(x + 0.7i)"] = (lambda x, f=getattr(m, name): f(m.mpc(x, "0.7")), FEW)
cases |= {
    "exp(x)": (m.exp, ANY + " -600 700"),
    "erfc(x)": (m.erfc, ANY + " 0.5 0.875 2 5 9.375 12"),
    "log2(x)": (lambda x: m.log(x, 2), POSITIVE),
    "acosh(x)": (m.acosh, "1.0009765625 1.5 30 1e100"),
    "abs(x)": (abs, FEW),
    "abs(x + 0.7i)": (lambda x: abs(m.mpc(x, "0.7")), FEW + " 1e200"),
    "atan2(x, -0.3)": (lambda x: m.atan2(x, m.mpf("-0.3")), ANY),
    "pow(x, 0.3)": (lambda x: x ** m.mpf("0.3"), "-2 0.001 0.3 7"),
    "x^-7 + 2^x": (lambda x: x**-7 + 2**x, FEW),
    "round(x)": (m.nint, "-2.6 0.3 7.7"),
    "mod(x, 0.7)": (lambda x: x % m.mpf("0.7"), FEW),
    "min(x, 0.1, pi) + max(x, 1/3)": (lambda x: min(x, m.mpf("0.1")) + max(x, m.mpf(1) / 3), FEW),
    "if(x > 0.3 + 1e-25 or x < -1, pi, e)": (lambda x: m.pi if x > 1 or x < -1 else m.e, FEW),
    "x*1.00000000000000000000000123": (lambda x: x * m.mpf("1.00000000000000000000000123"), FEW),
    "x*(1 + 1e-20) + (1 + 1e-22 - 1)": (lambda x: x * (1 + m.mpf("1e-20")) + m.mpf("1e-22"), FEW),
    "x^(20*0.1)*floor(10*0.1)": (lambda x: x * x, FEW),
    "1/cosh(1000x) + exp(-1/(x - x)^2) + x": (lambda x: x, "-1.5 2.25"),
}
for name in "sn cn dn".split():
    for parameter in ["0", "1e-12", "0.5", "0.9990234375"]:
        cases[f"{name}(x, {parameter})"] = (lambda x, f=m.ellipfun(name), p=m.mpf(parameter): f(x, p), "-6.5 1e-9 0.7 2.5")
cases |= {f"x*ellipk({p})": (lambda x, p=m.mpf(p): x * m.ellipk(p), "1") for p in ["0", "0.3", "0.999999523162841796875"]}
values = {
    formula: [[x, m.nstr(m.re(f(m.mpf(x))) + 0, 36), m.nstr(m.im(f(m.mpf(x))), 36)] for x in points.split()]
    for formula, (f, points) in cases.items()
}
print(json.dumps({"source": f"mpmath {m.__version__}, by reference-values.py", "values": values}))
