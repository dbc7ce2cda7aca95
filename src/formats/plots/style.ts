/** Colours and ticks, for the plots of reports and of the playground alike. */

/** Six of Okabe and Ito's colours, which stay distinct for colour-blind readers, and a violet. All show on dark too. */
const COLOURS = ["#1a80c4", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8a6fd6"];
const DASHES = [[], [7, 4], [2, 3], [9, 3, 2, 3]];

/** When the colours run out, they return with dashes. */
export function lineStyle(n: number): { colour: string; dash: number[] } {
  return { colour: COLOURS[n % COLOURS.length], dash: DASHES[Math.floor(n / COLOURS.length) % DASHES.length] };
}

export function powerOfTen(exponent: number): string {
  return `10${String(exponent).replace(/./g, (digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻")}`;
}

export function tickLabel(value: number): string {
  const [mantissa, exponent] = value.toExponential(9).split("e").map(Number);
  if (value === 0 || (exponent > -4 && exponent < 6)) return String(Number(value.toPrecision(10))).replace("-", "−");
  return `${Math.abs(mantissa) === 1 ? String(mantissa).slice(0, -1) : `${mantissa}×`}${powerOfTen(exponent)}`.replace(
    "-",
    "−",
  );
}

/** Multiples of 1, 2 or 5 times a power of ten, with fewer than `most` gaps between them. */
export function roundTicks(low: number, high: number, most = 7): number[] {
  const unit = 10 ** Math.floor(Math.log10((high - low) / most));
  const spacing = [1, 2, 5, 10, 20].map((factor) => factor * unit).find((each) => (high - low) / each < most);
  if (!spacing) return [low];
  const [first, last] = [Math.ceil(low / spacing - 1e-9), Math.floor(high / spacing + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, n) => (first + n) * spacing);
}
