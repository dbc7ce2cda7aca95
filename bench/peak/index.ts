import { add, get, mul, set } from "../../assembly/simd";

/** 56 f64x2 operations a round, half of them multiplications, in chains short enough never to wait. */
export function spin(rounds: i32, data: usize): void {
  const chain = new Registers(12);
  const one = get(data, 12);
  for (let n = 0; n < 12; n++) chain[n] = get(data, n);
  for (; rounds > 0; rounds--) {
    for (let copy = 0; copy < 4; copy++) {
      for (let n = 0; n < 7; n++) chain[n] = mul(chain[n], one);
      for (let n = 7; n < 14; n++) chain[7 + ((n + 2 * copy) % 5)] = add(chain[7 + ((n + 2 * copy) % 5)], one);
    }
  }
  for (let n = 0; n < 12; n++) set(data, n, chain[n]);
}
