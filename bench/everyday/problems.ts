/** Ten problems from the textbooks, which were not chosen to suit uwdg. bench/peers/everyday.cpp and .py pose the same. */
import type { Problem } from "uwdg";

/** Of a Fourier peer. The head of everyday.cpp names the methods. */
export type Setting = [points: number, steps: number, method: string];

export interface Everyday {
  name: string;
  /** Periodic, with a parameter p that scales one physical quantity. */
  problem: Problem;
  /** The fastest that reach a relative error of 1e-6 at p = 1, from a scan over six methods. */
  cpp: Setting;
  numpy: Setting;
  /** That of the run in C++ against which errors are measured. */
  reference: Setting;
}

export function posed({ problem }: Everyday, p: number): Problem {
  return { ...problem, parameters: { p }, boundary: "periodic" };
}

export const EVERYDAY: Everyday[] = [
  {
    name: "collisions",
    problem: {
      domain: [-25, 25],
      equation: "i u_t + u_xx + 2|u|^2 u = 0",
      initial: "sech(x + 6) exp(i x) + p sech(p (x - 6)) exp(-i x)",
      time: { end: 25 },
    },
    cpp: [320, 1664, "s4"],
    numpy: [320, 1664, "s4"],
    reference: [1024, 5120, "s6"],
  },
  {
    name: "condensate",
    problem: {
      domain: [-16, 16],
      equation: "i u_t = -u_xx/2 + (x^2/2 + 20 p |u|^2) u",
      initial: "exp(-(x - 1)^2/8)/2",
      time: { end: "20pi" },
    },
    cpp: [160, 1344, "s4"],
    numpy: [160, 704, "s6"],
    reference: [512, 5120, "s6"],
  },
  {
    name: "shock",
    problem: {
      domain: [-8, 8],
      equation: "i u_t + 0.02 u_xx - 25|u|^2 u = 0",
      initial: "sqrt(0.2 + p exp(-x^2))",
      time: { end: 3 },
    },
    cpp: [1024, 147, "s6"],
    numpy: [896, 272, "s4"],
    reference: [4096, 640, "s6"],
  },
  {
    name: "cavity",
    problem: {
      domain: [-10, 10],
      equation: "u_t = -(1 + 4 i p) u + i |u|^2 u + i u_xx + 2",
      initial: "2/(1 + 4 i p) + sqrt(8 p) sech(sqrt(4 p) x) exp(0.45i)",
      time: { end: 4 },
    },
    cpp: [128, 360, "e4"],
    numpy: [128, 145, "s6"],
    reference: [512, 640, "s6"],
  },
  {
    name: "fission",
    problem: {
      domain: [-40, 40],
      equation: "u_t = i u_xx/2 + 0.025 u_xxx + i |u|^2 u - 0.008 dx(|u|^2 u)",
      initial: "2 p sech(x)",
      time: { end: 2 },
    },
    cpp: [1280, 896, "e4"],
    numpy: [1280, 896, "e4"],
    reference: [4096, 2560, "r8"],
  },
  {
    name: "raman",
    problem: {
      domain: [-30, 50],
      equation: {
        u: "i u_t + u_xx/2 + (0.82 |u|^2 + 0.18 R) u = 0",
        R: "R_xx + (100/32) R_x + ((50/12.2)^2 + (50/32)^2) (R - |u|^2) = 0",
      },
      initial: "p sech(p x)",
      time: { end: 20 },
    },
    cpp: [256, 168, "s4"],
    numpy: [256, 168, "s4"],
    reference: [1024, 640, "s6"],
  },
  {
    name: "managed",
    problem: {
      domain: [-40, 40],
      equation: "i u_t + if(mod(t + 1/4, 1) < 1/2, 2.1, -1.9) u_xx + |u|^2 u = 0",
      initial: "0.7 p exp(-x^2/2)",
      time: { end: 20 },
    },
    cpp: [192, 240, "s6"],
    numpy: [192, 400, "s4"],
    reference: [512, 1280, "s6"],
  },
  {
    name: "laser",
    problem: {
      domain: [-256, 256],
      equation: "i u_t = -u_xx/2 + (0.04 p sin(pi t/110)^2 sin(2 pi t/55) x - 1/sqrt(x^2 + 2)) u",
      initial: "exp(1 - sqrt(x^2 + 2)) (1 + sqrt(x^2 + 2))/3",
      time: { end: 110 },
    },
    cpp: [1280, 560, "s4"],
    numpy: [1280, 287, "s6"],
    reference: [4096, 2560, "s6"],
  },
  {
    name: "barrier",
    problem: {
      domain: [-100, 100],
      equation: "i u_t + u_xx = 4 p sech(x)^2 u",
      initial: "exp(-(x + 25)^2/16 + 2i x)",
      time: { end: 12 },
    },
    cpp: [448, 94, "s4"],
    numpy: [448, 94, "s4"],
    reference: [1024, 640, "s6"],
  },
  {
    name: "kdv",
    problem: {
      domain: [0, 2],
      equation: "u_t + u u_x + 0.000484 u_xxx = 0",
      initial: "p cos(pi x)",
      time: { end: "3.6/pi" },
    },
    cpp: [160, 1856, "e4"],
    numpy: [160, 1856, "e4"],
    reference: [512, 10240, "e4"],
  },
];
